// The arguments of `pull`, and those that let `infer` take a URL.
import { type Command, InvalidArgumentError, Option } from "commander";
import { UsageError } from "../../messages.ts";
import { inferFromUrl, pull } from "./pull.ts";
import { isUrl, type ServiceFlags } from "./service.ts";

function addHeader(text: string, headers: [string, string][]): [string, string][] {
  const [, name, value = ""] = /^([\w!#$%&'*+.^`|~-]+):\s*([\t -~\x80-\xFF]*)$/.exec(text) ?? [];
  if (name === undefined) throw new InvalidArgumentError('Expected "Name: value".');
  return [...headers, [name, value]];
}

function parseCount(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError("Expected a whole number.");
  return Number(text);
}

/** Adds the flags that say how to reach a service. */
export function withServiceOptions(command: Command): Command {
  return command
    .option(
      "-H, --header <header>",
      'a header for this origin alone, as in "Authorization: Bearer …"; may be repeated',
      addHeader,
      [],
    )
    .option("--timeout <ms>", "how long one attempt may take (default: 30000)", parseCount)
    .option("--retries <n>", "how often to try a page again (default: 3)", parseCount);
}

/** The action of `infer`: the given one for files, and a pull for a URL. */
export function orFromUrl<Flags>(
  fromFiles: (files: string[], flags: Flags) => Promise<void>,
): (files: string[], flags: Flags & ServiceFlags & { shacl?: boolean }) => Promise<void> {
  return async (files, flags) => {
    const url = files.find(isUrl);
    if (url === undefined) return fromFiles(files, flags);
    if (files.length > 1 || flags.shacl || flags.from)
      throw new UsageError("A URL names a JSON:API service. Give one alone, with no files, --shacl or --from.");
    return inferFromUrl(url, flags);
  };
}

/** Adds `pull`. `shared` are the options that other commands have too, and `iri` checks an IRI. */
export function addPullCommand(program: Command, shared: readonly Option[], iri: (text: string) => string): Command {
  const command = program
    .command("pull")
    .description("copy a JSON:API collection or a whole service, as RDF")
    .argument("<url>", "the first page of a collection, or the entry point of a service");
  for (const option of shared) command.addOption(option);
  return withServiceOptions(command)
    .option("--partial", "after a failure, still print or store the pages that came")
    .option("--save-metatypes <file>", "write the description that is used")
    .addOption(
      new Option("--db <folder>", "write to a folder that serve can open; needs quadstore and classic-level").conflicts(
        ["sparql", "to"],
      ),
    )
    .addOption(new Option("--sparql <url>", "write to a SPARQL endpoint").conflicts("to"))
    .option("--sparql-update <url>", "the endpoint for updates, if it is another")
    .option("--graph <iri>", "the graph to use at that endpoint", iri)
    .option("--prune", "remove from the store what the service has deleted")
    .action(pull);
}
