// Records to RDF and back, and the RDF syntaxes.
export { type FromQuadsOptions, fromQuads } from "./from-quads.ts";
export { type LoadedGraph, type LoadGraphOptions, loadGraph } from "./load-graph.ts";
export { type ParsedRdf, type ParseRdfOptions, parseRdf } from "./parse-rdf.ts";
export { type ParseRdfStreamOptions, parseRdfStream } from "./parse-rdf-stream.ts";
export { type StreamRecordsOptions, streamRecords } from "./stream-records.ts";
export type { Prefixes, RdfFormat } from "./syntax.ts";
export { type ToQuadsOptions, toQuads } from "./to-quads.ts";
export { type WriteRdfOptions, writeRdf } from "./write-rdf.ts";
export { type WriteRdfStreamOptions, writeRdfStream } from "./write-rdf-stream.ts";
