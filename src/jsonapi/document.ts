// The wire types of JSON:API 1.1. `jsonapi-typescript` describes 1.0; these add what 1.1 brought.
// The build inlines that package's declarations, because its raw source does not compile everywhere.
import type * as V1 from "jsonapi-typescript";

/** Any JSON value. */
export type JsonValue = string | number | boolean | null | JsonValue[] | { [name: string]: JsonValue };

/** A meta object. Its members are the user's own, so nothing is assumed of them. */
export type Meta = { [name: string]: unknown };

/** A web link with its target attributes. */
export interface LinkObject extends Pick<Exclude<V1.Link, string>, "href"> {
  rel?: string;
  describedby?: Link;
  title?: string;
  type?: string;
  hreflang?: string | string[];
  meta?: Meta;
}

/** A URI reference, a link object, or `null` for a link that does not exist. */
export type Link = string | LinkObject | null;

/** A links object. */
export type Links = { [Name in keyof (V1.Links & V1.PaginationLinks)]?: Link } & {
  [name: string]: Link | undefined;
};

/** Names one resource: by `id`, or by `lid` while it is new. */
export interface ResourceIdentifier extends Pick<V1.ResourceObject, "type" | "id"> {
  lid?: string;
  meta?: Meta;
}

/** The targets of a relationship. */
export type Linkage = ResourceIdentifier | ResourceIdentifier[] | null;

/** A relationship as a resource object holds it. */
export interface RelationshipObject {
  data?: Linkage;
  links?: Links;
  meta?: Meta;
}

/** A resource with its fields. */
export interface ResourceObject extends ResourceIdentifier {
  attributes?: { [name: string]: unknown };
  relationships?: { [name: string]: RelationshipObject };
  links?: Links;
}

/** Where a fault lies. */
export interface ErrorSource {
  pointer?: string;
  parameter?: string;
  header?: string;
}

/** One fault, or one warning. */
export interface ErrorObject extends Pick<V1.ErrorObject, "status" | "code" | "title" | "detail"> {
  id?: string;
  links?: Links;
  source?: ErrorSource;
  meta?: Meta;
}

/** The `jsonapi` member of a document. */
export interface JsonApiObject extends Pick<V1.ImplementationInfo, "version"> {
  ext?: string[];
  profile?: string[];
  meta?: Meta;
}

/** What a document's `data` may hold. */
export type PrimaryData = ResourceObject | ResourceObject[] | null;

/** The members that every kind of document may have. */
export interface TopLevel {
  jsonapi?: JsonApiObject;
  links?: Links;
  meta?: Meta;
}

/** A document with primary data. */
export interface DataDocument<Data = PrimaryData> extends TopLevel {
  data: Data;
  included?: ResourceObject[];
}

/** A document that reports errors. */
export interface ErrorDocument extends TopLevel {
  errors: ErrorObject[];
}

/** Any JSON:API document. */
export interface JsonApiDocument extends Partial<DataDocument>, Partial<ErrorDocument> {}

/** What a document is for: a response, or one of the three kinds of request. */
export type DocumentKind = "response" | "create" | "update" | "relationship";

/** The kinds of document, for checking an option. */
export const DOCUMENT_KINDS: readonly DocumentKind[] = ["response", "create", "update", "relationship"];

/** An identifier whose `type` may be missing and whose id may be a number. */
export interface RelaxedIdentifier {
  type?: string;
  id?: string | number;
  lid?: string;
  meta?: Meta | [];
}

/** A resource object as `normalize` and `fromDocument` accept it. */
export interface RelaxedResource extends RelaxedIdentifier {
  attributes?: ResourceObject["attributes"] | [];
  relationships?:
    | {
        [name: string]: { data?: RelaxedIdentifier | RelaxedIdentifier[] | null; links?: Links | []; meta?: Meta | [] };
      }
    | [];
  links?: Links | [];
}

/** A document as `normalize` and `fromDocument` accept it. Every valid document is one. */
export interface RelaxedDocument {
  data?: RelaxedResource | RelaxedResource[] | null;
  included?: RelaxedResource[];
  errors?: ErrorObject[];
  jsonapi?: JsonApiObject | [];
  links?: Links | [];
  meta?: Meta | [];
}
