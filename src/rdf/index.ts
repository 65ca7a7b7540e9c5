// Records to RDF and back, and the RDF syntaxes.

export { type LoadedGraph, type LoadGraphOptions, loadGraph } from "./large/load-graph.ts";
export { type StreamRecordsOptions, streamRecords } from "./large/stream-records.ts";
export { type FromQuadsOptions, fromQuads } from "./mapping/from-quads.ts";
export { type ToQuadsOptions, toQuads } from "./mapping/to-quads.ts";
export { type ParsedRdf, type ParseRdfOptions, parseRdf } from "./syntax/parse-rdf.ts";
export { type ParseRdfStreamOptions, parseRdfStream } from "./syntax/parse-rdf-stream.ts";
export type { Prefixes, RdfFormat } from "./syntax/syntax.ts";
export { type WriteRdfOptions, writeRdf } from "./syntax/write-rdf.ts";
export { type WriteRdfStreamOptions, writeRdfStream } from "./syntax/write-rdf-stream.ts";
