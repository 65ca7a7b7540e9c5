// The command's arguments. Each command's work is in a module of its own.
import { Command, InvalidArgumentError, Option } from "commander";
import { version } from "../../package.json" with { type: "json" };
import { DOCUMENT_KINDS } from "../jsonapi/document.ts";
import { DEFAULT_LIMITS } from "../jsonapi/limits.ts";
import { isIri } from "../metatype/ids.ts";
import { DEFAULT_SERVER_LIMITS } from "../server/options.ts";
import { convert, OUTPUT_FORMATS } from "./commands/convert.ts";
import { describe, SCHEMAS } from "./commands/describe.ts";
import { inferCommand, normalizeCommand, validateCommand } from "./commands/documents.ts";
import { addPullCommand, orFromUrl, withServiceOptions } from "./commands/pull/command.ts";
import { serve } from "./commands/serve.ts";
import { DOCUMENT_FORMATS, FORMATS } from "./io/input.ts";
import { parseLimit } from "./limits.ts";
import { orFromMu } from "./metatypes.ts";

function parseList(text: string): string[] {
  return text
    .split(",")
    .map((item) => item.trim())
    .filter(Boolean);
}

function parseIri(text: string): string {
  if (!isIri(text)) throw new InvalidArgumentError("Expected an absolute IRI, such as https://example.org/.");
  return text;
}

/** A URL may hold `=` in its query, so the last one divides. */
function contextCopy(text: string, copies: ReadonlyMap<string, string> = new Map()): Map<string, string> {
  const [, url = "", file = ""] = /^(.+)=([^=]+)$/.exec(text) ?? [];
  if (!isIri(url)) throw new InvalidArgumentError("Expected URL=FILE, as in https://schema.org=schema.jsonld.");
  return new Map(copies).set(url, file);
}

function parsePort(text: string): number {
  if (!/^\d+$/.test(text) || Number(text) > 65_535)
    throw new InvalidArgumentError("Expected a number from 0 to 65535.");
  return Number(text);
}

function inference(flag: string, purpose: string): Option {
  return new Option(flag, `when inferring, ${purpose}`).conflicts("metatypes");
}

const options = {
  metatypes: (otherwise: string) => new Option("-m, --metatypes <file>", `the description, as JSON${otherwise}`),
  from: (formats: readonly string[] = FORMATS) =>
    new Option("--from <format>", "the input's format; by default its name tells, then its content").choices(formats),
  to: () => new Option("--to <format>", "the output's format").choices(OUTPUT_FORMATS),
  type: (purpose: string) => new Option("--type <names>", purpose).argParser(parseList),
  base: () =>
    new Option("--base <iri>", "where inferred IRIs live, and what relative ones are resolved against").argParser(
      parseIri,
    ),
  mu: (purpose: string) =>
    new Option("--mu <folder>", purpose).conflicts([
      "metatypes",
      "shacl",
      "type",
      "inverses",
      "keepOrder",
      "plurals",
      "url",
    ]),
  fetchContexts: () => new Option("--fetch-contexts", "let JSON-LD fetch its remote contexts"),
  context: () =>
    new Option("--context <url=file>", "a local copy of a remote JSON-LD context; may be repeated").argParser(
      contextCopy,
    ),
  inverses: () => inference("--inverses", "give each relationship one that leads back"),
  keepOrder: () => inference("--keep-order", "keep the order of each to-many in JSON:API input, as an rdf:List"),
  noPlurals: () => inference("--no-plurals", "apply no English plurals to the names of types and classes"),
  limit: (defaults: object = DEFAULT_LIMITS) =>
    new Option("--limit <name=n>", "change a limit, as in size=300MB or quads=Infinity; may be repeated")
      .argParser(parseLimit)
      .default(
        defaults,
        Object.entries(defaults)
          .map((entry) => entry.join("="))
          .join(" "),
      ),
};

/** Adds the options of every command that reads both JSON:API and RDF, and can infer a description from them. */
function withInputOptions(command: Command, limits?: object): Command {
  return command
    .addOption(options.base())
    .addOption(options.inverses())
    .addOption(options.keepOrder())
    .addOption(options.noPlurals())
    .addOption(options.fetchContexts())
    .addOption(options.context())
    .addOption(options.limit(limits));
}

const INFERRED = "; by default it is inferred from the input";
const FILES = "the input, which may be gzip; by default, standard input";

function examples(...lines: string[]): string {
  return `\nExamples:\n${lines.map((line) => `  metatype-jsonapi ${line}\n`).join("")}`;
}

/** Builds the command. It throws where commander would exit. */
export function createProgram(): Command {
  const program = new Command("metatype-jsonapi")
    .description("Map JSON:API documents to RDF and back.")
    .version(version)
    .exitOverride()
    .showHelpAfterError("Add --help to see the options.")
    .addHelpText(
      "after",
      "\nResults go to standard output, messages to standard error.\nThe exit code is 0 for success, 1 for bad input and 2 for bad usage.",
    );

  const converting = program
    .command("convert")
    .description("convert between JSON:API, records and RDF")
    .argument("[files...]", FILES)
    .addOption(options.to().makeOptionMandatory())
    .addOption(options.from())
    .addOption(options.metatypes(INFERRED))
    .addOption(options.type("the types of primary data; from RDF, by default every resource"))
    .option(
      "--include <paths>",
      "the related resources to keep, as in comments.author,tags; by default all",
      parseList,
    );
  withInputOptions(converting)
    .addHelpText(
      "after",
      examples("convert response.json --to turtle", "convert data.ttl --to jsonapi --type articles --include author"),
    )
    .action(convert);

  program
    .command("normalize")
    .description("turn a relaxed JSON:API document into a valid one")
    .argument("[files...]", FILES)
    .addOption(options.metatypes(INFERRED))
    .addOption(options.type("the endpoint's types, for primary data that states none"))
    .option("--id <id>", "the endpoint's id: it fills in a missing one, and another is an error")
    .addOption(options.from(DOCUMENT_FORMATS))
    .option("-q, --quiet", "do not list the repairs")
    .addOption(options.limit())
    .addHelpText("after", examples("normalize request.json -m metatypes.json --type articles"))
    .action(normalizeCommand);

  program
    .command("validate")
    .description("check a document against the JSON:API spec")
    .argument("[files...]", FILES)
    .addOption(options.from(DOCUMENT_FORMATS))
    .addOption(new Option("--as <kind>", "what the document is for").choices(DOCUMENT_KINDS).default("response"))
    .addOption(new Option("--spec <version>", "the version to judge by").choices(["1.0", "1.1"]).default("1.1"))
    .addOption(options.limit())
    .addHelpText("after", examples("validate response.json", "validate request.json --as create --spec 1.0"))
    .action(validateCommand);

  const inferring = withServiceOptions(program.command("infer"))
    .description("write a description from JSON:API documents, RDF data, SHACL shapes or a mu configuration")
    .argument("[files...]", "the samples, or the URL of a service; by default, standard input")
    .option("--shacl", "read the files as SHACL shapes")
    .addOption(options.mu("read the configuration of mu-cl-resources in this folder"))
    .addOption(options.from())
    .addOption(options.type("the type of primary data that states none"));
  withInputOptions(inferring)
    .addHelpText(
      "after",
      examples("infer page1.json page2.json > metatypes.json", "infer data.ttl", "infer --shacl shapes.ttl"),
    )
    .action(orFromMu(orFromUrl(inferCommand)));

  program
    .command("describe")
    .description("write a description in another schema language")
    .addOption(options.metatypes("").makeOptionMandatory())
    .addOption(new Option("--as <language>", "what to write").choices(Object.keys(SCHEMAS)).makeOptionMandatory())
    .addOption(options.type("for json-schema, the types of primary data"))
    .option("--url <url>", "for openapi, the URL of the service", parseIri)
    .addOption(options.limit())
    .addHelpText(
      "after",
      examples("describe -m metatypes.json --as openapi", "describe -m metatypes.json --as typescript > records.d.ts"),
    )
    .action(describe);

  const serving = program
    .command("serve")
    .description("serve a graph as a JSON:API service")
    .argument("[files...]", "RDF files or JSON:API documents; with --db, each is loaded once")
    .addOption(options.metatypes("; by default it is inferred from the data"))
    .addOption(options.mu("answer as mu-cl-resources does, with its configuration in this folder"))
    .addOption(
      new Option("--db <folder>", "keep the graph on disk; needs quadstore and classic-level").conflicts("sparql"),
    )
    .option("--sparql <url>", "serve the graph behind a SPARQL endpoint")
    .option("--sparql-update <url>", "the endpoint for updates, if it is another")
    .option("--graph <iri>", "the graph to use at that endpoint", parseIri)
    .option("--write", "let clients write; needs --db or --sparql")
    .option("--port <number>", "the port; 0 picks a free one", parsePort, 3000)
    .option("--host <address>", "the address to bind", "127.0.0.1")
    .option("--url <url>", "the public URL, behind a proxy", parseIri)
    .option("--cors [origins]", "let browsers call from these origins, or from any", parseList)
    .addOption(options.from());
  withInputOptions(serving, { ...DEFAULT_LIMITS, ...DEFAULT_SERVER_LIMITS })
    .addHelpText(
      "after",
      examples(
        "serve data.ttl",
        "serve data.ttl --db ./db --write",
        "serve --mu config/resources data.ttl",
        "serve -m metatypes.json --sparql http://localhost:8890/sparql --graph urn:my:graph",
      ),
    )
    .action(serve);

  const forPull = [
    options.to().default("turtle"),
    options.metatypes("; by default it is inferred from the pages"),
    options.type("the type of primary data that states none"),
    ...[options.base(), options.inverses(), options.keepOrder(), options.noPlurals(), options.limit()],
  ];
  addPullCommand(program, forPull, parseIri).addHelpText(
    "after",
    examples(
      "pull https://api.example/articles > articles.ttl",
      "pull 'https://api.example/articles?include=author' --to jsonld",
      "pull https://api.example/ --db ./copy --prune",
    ),
  );

  return program;
}
