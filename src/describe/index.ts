// Descriptions from samples and from shapes, and schemas in other languages from a description.
export { type InferFromDocumentsOptions, inferFromDocuments } from "./documents/infer-documents.ts";
export { type InferFromRdfOptions, inferFromQuads } from "./graphs/infer-quads.ts";
export { toJsonLdContext } from "./schemas/context.ts";
export { type JsonSchemaOptions, toJsonSchema } from "./schemas/json-schema.ts";
export { toMermaid } from "./schemas/mermaid.ts";
export { type OpenApiOptions, toOpenApi } from "./schemas/openapi.ts";
export { toShacl } from "./schemas/shacl.ts";
export { toTypeScript } from "./schemas/typescript.ts";
export { inferFromShapes } from "./shapes/infer-shapes.ts";
