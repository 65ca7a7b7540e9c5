// Where `serve` gets its store and its metatypes: memory, a folder, or an endpoint.
import { createHash } from "node:crypto";
import { resolve } from "node:path";
import type { BlankNode, Quad } from "@rdfjs/types";
import { Store as Dataset } from "n3";
import { inferFromQuads } from "../describe/infer-quads.ts";
import { fromDocument } from "../incoming/from-document.ts";
import { listOf } from "../jsonapi/json.ts";
import { defineMetatypes, type Metatypes } from "../metatype/define.ts";
import type { Description } from "../metatype/description.ts";
import type { LooseShapes } from "../metatype/static.ts";
import { blankNode, quad } from "../rdf/terms.ts";
import { toQuads } from "../rdf/to-quads.ts";
import type { Store } from "../store/contract.ts";
import { rdfjsStore } from "../store/rdfjs/index.ts";
import { allTriples, sparqlStore } from "../store/sparql/index.ts";
import { openDatabase } from "./database.ts";
import { type Input, nameOf, readBytes, readInput } from "./input.ts";
import { keepNames } from "./keep-names.ts";
import { about, say, UsageError, warnAbout } from "./messages.ts";
import { inferenceOptions, type MappingFlags, metatypesFor, prefixesOf, readMetatypes } from "./metatypes.ts";
import { openRecords } from "./records.ts";

/** The flags that say where the graph is. */
export interface SourceFlags extends MappingFlags {
  db?: string;
  sparql?: string;
  sparqlUpdate?: string;
  graph?: string;
}

interface Source {
  readonly store: Store;
  readonly metatypes: Metatypes<LooseShapes>;
  close(): Promise<void>;
}

/** Opens the store that the flags name, with the files in it. */
export async function openSource(files: readonly string[], flags: SourceFlags): Promise<Source> {
  if (flags.sparql !== undefined) return openEndpoint(flags.sparql, flags);
  if (flags.db !== undefined) return openFolder(flags.db, files, flags);
  const inputs: Input[] = [];
  for (const file of files.length > 0 ? files : [undefined]) inputs.push(await readInput(file, flags));
  const metatypes = await metatypesFor(inputs, flags);
  const dataset = new Dataset();
  for (const input of inputs) dataset.addQuads(await quadsOf(input, metatypes));
  return { store: rdfjsStore(dataset, { exclusive: true }), metatypes, close: async () => {} };
}

function quadsOf(input: Input, metatypes: Metatypes<LooseShapes>): Promise<Quad[]> {
  return about(input.name, () => {
    if (input.format === "rdf") return input.quads;
    const {
      data,
      included,
      warnings = [],
    } = {
      warnings: undefined,
      ...(input.format === "records" ? openRecords(input.json) : fromDocument(metatypes, input.json)),
    };
    warnings.forEach(warnAbout(input.name));
    return toQuads(metatypes, [...listOf(data), ...included], {
      onWarning: ({ source: _, ...warning }) => warnAbout(input.name)(warning),
    });
  });
}

/** A sample would miss predicates and counts, so inference reads the whole graph, up to this many triples. */
const INFERENCE_LIMIT = 500_000;

async function openEndpoint(endpoint: string, flags: SourceFlags): Promise<Source> {
  const store = sparqlStore({ endpoint, updateEndpoint: flags.sparqlUpdate, graph: flags.graph });
  const close = async (): Promise<void> => {};
  if (flags.metatypes !== undefined) return { store, metatypes: await readMetatypes(flags.metatypes, flags), close };
  const quads = await about("--sparql", () => allTriples({ endpoint, graph: flags.graph }, INFERENCE_LIMIT));
  if (!quads)
    throw new UsageError(
      `The graph has more than ${INFERENCE_LIMIT} triples, too many to infer from. Give a description with -m.`,
    );
  return {
    store,
    metatypes: defineMetatypes(inferFromQuads(quads, inferenceOptions(flags)), { limits: flags.limit }),
    close,
  };
}

async function openFolder(folder: string, files: readonly string[], flags: SourceFlags): Promise<Source> {
  const database = await about(folder, () => openDatabase(folder));
  const { manifest } = database;
  const loaded = [...manifest.files];
  const inputs: (Input & { hash: string })[] = [];
  for (const file of files) {
    const bytes = await about(nameOf(file), () => readBytes(file, flags.limit));
    const entry = { name: file === "-" ? "" : resolve(file), hash: createHash("sha256").update(bytes).digest("hex") };
    // Loading a file again, even an edited one, would bring back what clients have deleted.
    const known =
      loaded.find(({ hash }) => hash === entry.hash) ?? loaded.find(({ name }) => name !== "" && name === entry.name);
    if (known && known.hash !== entry.hash)
      say(
        `${file}: warning: The file has changed since it was loaded, and is not loaded again. Use a new --db folder, or put the additions in a new file.`,
      );
    if (known) continue;
    loaded.push(entry);
    inputs.push({ ...(await readInput(file, flags, bytes)), hash: entry.hash });
  }

  const given = flags.metatypes === undefined ? undefined : await readMetatypes(flags.metatypes, flags);
  const documents = inputs.filter(({ format }) => format !== "rdf");
  const forDocuments =
    given ?? (documents.length > 0 ? await metatypesFor(documents, flags) : defineMetatypes({ types: {} }));
  const quads: Quad[] = [];
  for (const input of inputs)
    for (const item of await quadsOf(input, forDocuments)) quads.push(scoped(item, input.hash));

  let description: Description = manifest.description ?? { types: {} };
  if (!given && (inputs.length > 0 || !manifest.description)) {
    const all = [...(await database.quads()), ...quads];
    if (all.length === 0)
      throw new UsageError(
        "The database is empty, so nothing can be inferred. Name a file to load, or a description with -m.",
      );
    const prefixes = { ...description.prefixes, ...prefixesOf(inputs) };
    description =
      all.length === quads.length && documents.length === inputs.length
        ? forDocuments.description
        : keepNames(description, inferFromQuads(all, { ...inferenceOptions(flags), prefixes }));
  }
  if (inputs.length > 0 || (!given && !manifest.description))
    await about(folder, () =>
      database.save(quads, { format: 1, files: loaded, description: given ? manifest.description : description }),
    );
  return {
    store: database.store,
    metatypes: given ?? defineMetatypes(description, { limits: flags.limit }),
    close: database.close,
  };
}

/** A parser's labels are distinct only within one process. The file's hash keeps them so across starts. */
function scoped(item: Quad, hash: string): Quad {
  const scope = <Term extends Quad["object"] | Quad["graph"]>(term: Term): Term | BlankNode =>
    term.termType === "BlankNode" ? blankNode(`f${hash.slice(0, 12)}_${term.value}`) : term;
  return quad(scope(item.subject), item.predicate, scope(item.object), scope(item.graph));
}
