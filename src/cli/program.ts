// The command's arguments. Each command's work is in a module of its own.
import { Command, InvalidArgumentError, Option } from "commander";
import { version } from "../../package.json" with { type: "json" };
import { DOCUMENT_KINDS } from "../jsonapi/document.ts";
import { DEFAULT_LIMITS, type Limits } from "../jsonapi/limits.ts";
import { isIri } from "../metatype/ids.ts";
import { convert, OUTPUT_FORMATS } from "./convert.ts";
import { inferCommand, normalizeCommand, validateCommand } from "./documents.ts";
import { FORMATS } from "./input.ts";

function list(text: string): string[] {
  return text
    .split(",")
    .map((item) => item.trim())
    .filter(Boolean);
}

function iri(text: string): string {
  if (!isIri(text)) throw new InvalidArgumentError("Expected an absolute IRI, such as https://example.org/.");
  return text;
}

function limit(text: string, limits: Limits): Limits {
  const [, name, value] = /^(size|depth|count)=(\d+)$/.exec(text) ?? [];
  if (name === undefined) throw new InvalidArgumentError("Expected size=N, depth=N or count=N.");
  return { ...limits, [name]: Number(value) };
}

const options = {
  metatypes: (otherwise: string) => new Option("-m, --metatypes <file>", `the description, as JSON${otherwise}`),
  from: () =>
    new Option("--from <format>", "the input's format; by default its name tells, then its content").choices(FORMATS),
  to: () => new Option("--to <format>", "the output's format").choices(OUTPUT_FORMATS),
  type: (purpose: string) => new Option("--type <names>", purpose).argParser(list),
  base: () =>
    new Option("--base <iri>", "where inferred IRIs live, and what relative ones are resolved against").argParser(iri),
  fetchContexts: () => new Option("--fetch-contexts", "let JSON-LD fetch its remote contexts"),
  limit: () =>
    new Option("--limit <name=n>", "change a limit on input; may be repeated").argParser(limit).default(
      DEFAULT_LIMITS,
      Object.entries(DEFAULT_LIMITS)
        .map((entry) => entry.join("="))
        .join(" "),
    ),
};

const INFERRED = "; by default it is inferred from the input";
const FILE = "the input; by default, standard input";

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

  program
    .command("convert")
    .description("convert between JSON:API, records and RDF")
    .argument("[file]", FILE)
    .addOption(options.to().makeOptionMandatory())
    .addOption(options.from())
    .addOption(options.metatypes(INFERRED))
    .addOption(options.type("the types of primary data; from RDF, by default every resource"))
    .option("--include <paths>", "the related resources to keep, as in comments.author,tags; by default all", list)
    .addOption(options.base())
    .addOption(options.fetchContexts())
    .addOption(options.limit())
    .addHelpText(
      "after",
      examples("convert response.json --to turtle", "convert data.ttl --to jsonapi --type articles --include author"),
    )
    .action(convert);

  program
    .command("normalize")
    .description("turn a relaxed JSON:API document into a valid one")
    .argument("[file]", FILE)
    .addOption(options.metatypes(INFERRED))
    .addOption(options.type("the endpoint's types, for primary data that states none"))
    .option("-q, --quiet", "do not list the repairs")
    .addOption(options.limit())
    .addHelpText("after", examples("normalize request.json -m metatypes.json --type articles"))
    .action(normalizeCommand);

  program
    .command("validate")
    .description("check a document against the JSON:API spec")
    .argument("[file]", FILE)
    .addOption(new Option("--as <kind>", "what the document is for").choices(DOCUMENT_KINDS).default("response"))
    .addOption(new Option("--spec <version>", "the version to judge by").choices(["1.0", "1.1"]).default("1.1"))
    .addOption(options.limit())
    .addHelpText("after", examples("validate response.json", "validate request.json --as create --spec 1.0"))
    .action(validateCommand);

  program
    .command("infer")
    .description("write a description from JSON:API documents or RDF data")
    .argument("[files...]", "the samples; by default, standard input")
    .addOption(options.from())
    .addOption(options.type("the type of primary data that states none"))
    .addOption(options.base())
    .addOption(options.fetchContexts())
    .addOption(options.limit())
    .addHelpText("after", examples("infer page1.json page2.json > metatypes.json", "infer data.ttl"))
    .action(inferCommand);

  return program;
}
