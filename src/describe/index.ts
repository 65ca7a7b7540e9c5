// Descriptions from samples and from shapes, and schemas in other languages from a description.
export { type InferFromDocumentsOptions, inferFromDocuments } from "./infer-documents.ts";
export { type InferFromRdfOptions, inferFromQuads } from "./infer-quads.ts";
