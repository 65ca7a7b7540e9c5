// Descriptions from samples and from shapes, and schemas in other languages from a description.
export { type InferFromDocumentsOptions, inferFromDocuments } from "./infer-documents.ts";
export { type InferFromRdfOptions, inferFromQuads } from "./infer-quads.ts";
export { inferFromShapes } from "./infer-shapes.ts";
export { toJsonLdContext } from "./schemas/context.ts";
export { type JsonSchemaOptions, toJsonSchema } from "./schemas/json-schema.ts";
export { toMermaid } from "./schemas/mermaid.ts";
export { type OpenApiOptions, toOpenApi } from "./schemas/openapi.ts";
export { toShacl } from "./schemas/shacl.ts";
export { toTypeScript } from "./schemas/typescript.ts";
