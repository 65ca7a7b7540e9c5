// Records to RDF and back, and the RDF syntaxes.
export { type FromQuadsOptions, fromQuads } from "./from-quads.ts";
export { type ParsedRdf, type ParseRdfOptions, parseRdf } from "./parse-rdf.ts";
export type { Prefixes, RdfFormat } from "./syntax.ts";
export { type ToQuadsOptions, toQuads } from "./to-quads.ts";
export { type WriteRdfOptions, writeRdf } from "./write-rdf.ts";
