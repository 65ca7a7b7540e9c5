// Records to RDF and back, and the RDF syntaxes.

export { type LoadedGraph, type LoadGraphOptions, loadGraph } from "./large/load-graph.ts";
export { type StreamRecordsOptions, streamRecords } from "./large/stream-records.ts";
export { type FromQuadsOptions, fromQuads } from "./mapping/from-quads.ts";
export { type ToQuadsOptions, toQuads } from "./mapping/to-quads.ts";
export {
  type ParsedRdf,
  type ParseRdfOptions,
  type ParseRdfStreamOptions,
  parseRdf,
  parseRdfStream,
} from "./syntax/parse-rdf.ts";
export type { Prefixes, RdfFormat } from "./syntax/syntax.ts";
export { type WriteRdfOptions, type WriteRdfStreamOptions, writeRdf, writeRdfStream } from "./syntax/write-rdf.ts";
