// A mu-cl-resources configuration as plain data, with every name resolved and every IRI whole.
import type { ErrorObject } from "../jsonapi/document.ts";
import type { Description } from "../metatype/description.ts";

/** The predicate of every resource's id. */
export const MU_UUID = "http://mu.semte.ch/vocabularies/core/uuid";

/** The datatype that mu writes booleans with, unless a setting says otherwise. */
export const MU_BOOLEAN = "http://mu.semte.ch/vocabularies/typed-literals/boolean";

/** An attribute, by its name on the wire. */
export interface MuAttribute {
  readonly name: string;
  /** One of mu's value types, such as `datetime` or `string-set`. */
  readonly type: string;
  readonly predicate: string;
  readonly required: boolean;
}

/** A relationship, by its name on the wire. */
export interface MuRelationship {
  readonly name: string;
  /** The path of the resource that it leads to. */
  readonly target: string;
  readonly predicate: string;
  readonly many: boolean;
  readonly inverse: boolean;
}

/** A type, with the fields that its supertype does not give it. */
export interface MuResource {
  /** Its segment in a URL, and its `type` on the wire. */
  readonly path: string;
  readonly class: string;
  /** Where the IRIs of new resources start. */
  readonly base: string;
  /** The path of its supertype. */
  readonly supertype: string | undefined;
  readonly attributes: readonly MuAttribute[];
  readonly relationships: readonly MuRelationship[];
  readonly features: readonly string[];
}

/** The settings that change what a front end or a store sees. */
export interface MuSettings {
  readonly pageSize: number;
  /** Every collection has `meta.count`. */
  readonly count: boolean;
  /** Responses have `cache-keys` and `clear-keys`. */
  readonly cacheHeaders: boolean;
  /** Booleans are written with mu's own datatype. */
  readonly customBoolean: boolean;
  /** The language that is shown for a `language-string` with no tag. */
  readonly fallbackLanguage: string;
  /** The application graph. */
  readonly graph: string;
}

/** What a configuration folder says. */
export interface MuDomain {
  readonly resources: readonly MuResource[];
  readonly settings: MuSettings;
  /** The same types as an ordinary description, for the mappers, the schemas and the plain server. */
  readonly description: Description;
  /** What was skipped. Each `detail` starts with the file and the line. */
  readonly warnings: readonly ErrorObject[];
}
