// What a record looks like, whatever its type.
import type { Links, Meta } from "../../jsonapi/document.ts";

/** Stands for a resource whose fields are not at hand. */
export interface Reference<Name extends string = string> {
  id: string;
  type: Name;
  lid?: string;
  /** The wire id, if the type has an `idPredicate`. */
  $id?: string;
}

/** What a relationship carries besides its targets. */
export interface RelationshipExtras {
  links?: Links;
  meta?: Meta;
  /** The edges in order, each with its own meta. Present where any edge has some. */
  linkage?: { id?: string; lid?: string; type?: string; meta?: Meta }[];
  /** The ids that a client has read of a to-many that is known to have more. */
  partial?: readonly (string | undefined)[];
}

/** What rides on a record and is not a field. It goes out as it came, and is not RDF. */
export interface Extras {
  /** The wire id, if the type has an `idPredicate`. Unlike the others, it is a triple. */
  $id?: string;
  $meta?: Meta;
  $links?: Links;
  $relationships?: { [key: string]: RelationshipExtras };
}

/** A record whose type is not known at compile time. */
export interface AnyRecord extends Reference, Extras {
  [key: string]: unknown;
}
