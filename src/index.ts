// The core: JSON:API documents to records and back. It runs anywhere, and loads no RDF library.
export { type FromDocumentOptions, fromDocument, fromResource } from "./incoming/from-document.ts";
export { type NormalizeOptions, normalize } from "./incoming/normalize.ts";
export type { ParsedFilter } from "./incoming/parse-filter.ts";
export { type ParsedQuery, type ParseQueryOptions, parseQuery } from "./incoming/parse-query.ts";
export type { DocumentContents } from "./incoming/read-document.ts";
export { resolveReferences } from "./incoming/resolve-references.ts";
export type {
  DataDocument,
  DocumentKind,
  ErrorDocument,
  ErrorObject,
  ErrorSource,
  JsonApiDocument,
  JsonApiObject,
  JsonValue,
  Link,
  Linkage,
  LinkObject,
  Links,
  Meta,
  PrimaryData,
  RelationshipObject,
  RelaxedDocument,
  ResourceIdentifier,
  ResourceObject,
  TopLevel,
} from "./jsonapi/document.ts";
export { type ErrorCode, JsonApiError } from "./jsonapi/error.ts";
export { type ErrorDocumentOptions, toErrorDocument } from "./jsonapi/error-document.ts";
export { checkContentType, type Negotiated, negotiate } from "./jsonapi/http/media-type.ts";
export { type Reply, toReply } from "./jsonapi/http/reply.ts";
export type { Members } from "./jsonapi/json.ts";
export type { Limits } from "./jsonapi/limits.ts";
export {
  type Comparisons,
  type Filter,
  type FilterValue,
  type PageLinks,
  paginationLinks,
  type Query,
  toQueryString,
} from "./jsonapi/query.ts";
export { ExactNumber } from "./jsonapi/text/exact-number.ts";
export { parseLines, stringifyLines } from "./jsonapi/text/lines.ts";
export { stringify } from "./jsonapi/text/stringify.ts";
export { type ValidateOptions, validate } from "./jsonapi/validate.ts";
export { defineMetatypes, type MetatypeOptions, type Metatypes, type RecordOf } from "./metatype/define.ts";
export type {
  AttributeDescription,
  Description,
  Naming,
  PropertyDescription,
  RelationshipDescription,
  TypeDescription,
  ValueTypeName,
} from "./metatype/description.ts";
export type { Call, TypeOptions } from "./metatype/options.ts";
export { isReference } from "./metatype/records.ts";
export type { QueryOn, RelatedOf, RelationshipName, TargetsOf } from "./metatype/static/names.ts";
export type { AnyRecord, Reference, RelationshipExtras } from "./metatype/static/record-shapes.ts";
export type { LooseShapes, Shapes, TypedInput, TypedRecord, TypedShapes } from "./metatype/static/records.ts";
export type { TermValue } from "./metatype/values/codecs.ts";
export { toRecordTree } from "./outgoing/record-tree.ts";
export { streamDocument } from "./outgoing/stream-document.ts";
export { type ToDocumentOptions, toDocument, toRelationshipDocument, toResource } from "./outgoing/to-document.ts";
