// Loading files into a `--db` folder: each file once, and whole or not at all.
import { createHash } from "node:crypto";
import { resolve } from "node:path";
import type { Quad } from "@rdfjs/types";
import { defineMetatypes, type Metatypes } from "../../metatype/define.ts";
import type { Description } from "../../metatype/description.ts";
import type { LooseShapes } from "../../metatype/static/records.ts";
import { batchesOf } from "../../rdf/syntax/syntax.ts";
import { checkStorable } from "../../store/rdfjs/quadstore.ts";
import { scopeQuads } from "../io/blank-scopes.ts";
import { runToEnd } from "../io/each-document.ts";
import type { InputFile } from "../io/files.ts";
import { namesOf, type OpenInput, openFiles, openInputs, prefixesOf } from "../io/input.ts";
import { type Batches, gatherGraph, gatherIfSmall, quadsToServe } from "../io/quads.ts";
import { blamingFile, say, UsageError } from "../messages.ts";
import { describeGraph, type MappingFlags, metatypesForDocuments, readMetatypes } from "../metatypes.ts";
import type { Database, Manifest } from "./database.ts";
import { keepNames } from "./description.ts";

type LoadedFile = Manifest["files"][number];

/** How many quads of a large load are written at a time. */
const BATCH = 5000;

/** A parser's labels are distinct only within one process. The file's hash keeps them so across starts. */
function scopeOf({ hash }: LoadedFile): string {
  return `f${hash.slice(0, 12)}_`;
}

/** Loads the files that the folder does not have yet, and gives the metatypes to serve it with. */
export async function loadFolder(
  folder: string,
  database: Database,
  paths: readonly string[],
  flags: MappingFlags,
): Promise<Metatypes<LooseShapes>> {
  const { unfinished, ...manifest } = database.manifest;
  const { files, entries } = await findNewFiles(paths, manifest.files);
  const missing = unfinished?.files.find(({ hash }) => !entries.some((entry) => entry.hash === hash));
  if (missing)
    throw new UsageError(
      `The load of ${missing.name || "standard input"} into ${folder} was cut short. Name that file again to finish it, or use a new folder.`,
    );
  const inputs = await openInputs(files, flags);
  const given = flags.metatypes === undefined ? undefined : await readMetatypes(flags.metatypes, flags);
  let description: Description = manifest.description ?? { types: {} };
  if (inputs.length === 0 && (given || manifest.description))
    return given ?? defineMetatypes(description, { limits: flags.limit });

  const documents = inputs.filter(({ format }) => format !== "rdf");
  const forDocuments = given ?? (await metatypesForDocuments(documents, flags));
  async function* newQuads(from: readonly OpenInput[]): Batches {
    for (const [index, input] of from.entries()) {
      const scope = entries[index] ? scopeOf(entries[index]) : "";
      for await (const batch of quadsToServe(input, flags, forDocuments)) {
        await blamingFile(input.name, () => checkStorable(batch));
        yield scopeQuads(batch, scope);
      }
    }
  }
  // The first pass reads every file to its end, so a fault in one leaves the folder as it was.
  const firstPass = await gatherIfSmall(newQuads(inputs));
  const wasEmpty = unfinished?.wasEmpty ?? (await database.isEmpty());
  if (!given && wasEmpty && Array.isArray(firstPass) && firstPass.length === 0)
    throw new UsageError(
      "The database is empty, so nothing can be inferred. Name a file to load, or a description with -m.",
    );
  if (unfinished) await blamingFile(folder, () => removeBlankNodes(database, unfinished.files.map(scopeOf)));
  if (given || (wasEmpty && documents.length === inputs.length)) {
    await runToEnd(batchesOf(firstPass, BATCH));
    if (!given) description = forDocuments.description;
  } else {
    async function* allQuads(): Batches {
      yield* database.batches();
      yield* batchesOf(firstPass, BATCH);
    }
    const graph = await blamingFile(namesOf([{ name: folder }, ...inputs]), () => gatherGraph(allQuads(), flags));
    const prefixes = { ...description.prefixes, ...prefixesOf(inputs) };
    description = keepNames(description, describeGraph(graph, prefixes, flags));
  }

  const done: Manifest = { ...manifest, files: [...manifest.files, ...entries], ...(!given && { description }) };
  await blamingFile(folder, async () => {
    if (Array.isArray(firstPass)) return database.save(firstPass, done);
    await database.save([], { ...manifest, unfinished: { files: entries, wasEmpty } });
    for await (const batch of batchesOf(newQuads(inputs.map((input) => ({ ...input, isQuiet: true }))), BATCH))
      await database.patch([], batch);
    await database.save([], done);
  });
  return given ?? defineMetatypes(description, { limits: flags.limit });
}

async function findNewFiles(
  paths: readonly string[],
  loaded: readonly LoadedFile[],
): Promise<{ files: InputFile[]; entries: LoadedFile[] }> {
  const files: InputFile[] = [];
  const entries: LoadedFile[] = [];
  for (const file of paths.length > 0 ? openFiles(paths) : []) {
    const entry = { name: file.path ? resolve(file.path) : "", hash: await blamingFile(file.name, () => hashOf(file)) };
    // Loading a file again, even an edited one, would bring back what clients have deleted.
    const all = [...loaded, ...entries];
    const known =
      all.find(({ hash }) => hash === entry.hash) ?? all.find(({ name }) => name !== "" && name === entry.name);
    if (known && known.hash !== entry.hash)
      say(
        `${file.name}: warning: The file has changed since it was loaded, and is not loaded again. Use a new --db folder, or put the additions in a new file.`,
      );
    if (known) continue;
    files.push(file);
    entries.push(entry);
  }
  return { files, entries };
}

async function hashOf(file: InputFile): Promise<string> {
  const hash = createHash("sha256");
  file.keep();
  for await (const chunk of file.read()) hash.update(chunk);
  return hash.digest("hex");
}

/** Takes out the blank nodes of a load that was cut short. Loading again gives them other labels, and all else again. */
async function removeBlankNodes(database: Database, scopes: readonly string[]): Promise<void> {
  const isStale = ({ subject, object, graph }: Quad): boolean =>
    [subject, object, graph].some(
      (term) => term.termType === "BlankNode" && scopes.some((scope) => term.value.startsWith(scope)),
    );
  for await (const batch of database.batches()) await database.patch(batch.filter(isStale), []);
}
