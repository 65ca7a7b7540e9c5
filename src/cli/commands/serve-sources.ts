// Where `serve` gets its store and its metatypes: memory, a folder, or an endpoint.
import type { Quad } from "@rdfjs/types";
import { Store as Dataset } from "n3";
import type { Metatypes } from "../../metatype/define.ts";
import type { LooseShapes } from "../../metatype/static/records.ts";
import type { Store } from "../../store/contract.ts";
import { rdfjsStore } from "../../store/rdfjs/index.ts";
import { allTriples, type SparqlStoreOptions, sparqlStore } from "../../store/sparql/index.ts";
import { openDatabase } from "../db/database.ts";
import { loadFolder } from "../db/load-folder.ts";
import { scopeOfFile, scopeQuads } from "../io/blank-scopes.ts";
import { holdRdf, openFiles, openInputs, prefixesOf } from "../io/input.ts";
import { gatherAll, quadsToServe } from "../io/quads.ts";
import { blamingFile, UsageError } from "../messages.ts";
import { describeGraph, type MappingFlags, metatypesFor, metatypesForDocuments } from "../metatypes.ts";

/** The flags that say where the graph is. */
export interface SourceFlags extends MappingFlags {
  db?: string;
  sparql?: string;
  sparqlUpdate?: string;
  graph?: string;
  /** More options for the store at `--sparql`. */
  storeOptions?: Partial<SparqlStoreOptions>;
}

interface OpenSource {
  readonly store: Store;
  readonly metatypes: Metatypes<LooseShapes>;
  close(): Promise<void>;
}

/** Opens the store that the flags name, with the files in it. */
export async function openSource(files: readonly string[], flags: SourceFlags): Promise<OpenSource> {
  if (flags.sparql !== undefined) return openEndpoint(flags.sparql, flags);
  if (flags.db !== undefined) return openFolder(flags.db, files, flags);
  const inputs = await openInputs(openFiles(files), flags);
  const isRdf = inputs.every(({ format }) => format === "rdf");
  const forDocuments = isRdf ? undefined : await metatypesForDocuments(inputs, flags);
  const graphs: Quad[][] = [];
  for (const [index, input] of inputs.entries()) {
    if (input.format === "rdf" || !forDocuments) graphs.push(await holdRdf(input, flags));
    else {
      // One document has been held to the limits as JSON already.
      const limits =
        input.format === "jsonapi-lines" ? flags.limit : { ...flags.limit, quads: Infinity, size: Infinity };
      const quads = await blamingFile(input.name, () => gatherAll(quadsToServe(input, flags, forDocuments), limits));
      graphs.push(scopeQuads(quads, scopeOfFile(inputs, index)));
    }
  }
  const quads = graphs.flat();
  const metatypes = forDocuments ?? (await metatypesFor(flags, () => describeGraph(quads, prefixesOf(inputs), flags)));
  return { store: rdfjsStore(new Dataset(quads), { exclusive: true }), metatypes, close: async () => {} };
}

/** A sample would miss predicates and counts, so inference reads the whole graph, up to this many triples. */
const INFERENCE_LIMIT = 500_000;

async function openEndpoint(endpoint: string, flags: SourceFlags): Promise<OpenSource> {
  const store = sparqlStore({
    endpoint,
    updateEndpoint: flags.sparqlUpdate,
    graph: flags.graph,
    ...flags.storeOptions,
  });
  const metatypes = await metatypesFor(flags, async () => {
    const quads = await blamingFile("--sparql", () => allTriples({ endpoint, graph: flags.graph }, INFERENCE_LIMIT));
    if (quads) return describeGraph(quads, {}, flags);
    throw new UsageError(
      `The graph has more than ${INFERENCE_LIMIT} triples, too many to infer from. Give a description with -m.`,
    );
  });
  return { store, metatypes, close: async () => {} };
}

async function openFolder(folder: string, files: readonly string[], flags: SourceFlags): Promise<OpenSource> {
  const database = await blamingFile(folder, () => openDatabase(folder));
  const metatypes = await loadFolder(folder, database, files, flags);
  return { store: database.store, metatypes, close: database.close };
}
