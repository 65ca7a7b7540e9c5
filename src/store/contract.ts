// What a store does. Queries and changes are plain data in RDF's own terms: a store knows nothing of metatypes.

import type { Quad } from "@rdfjs/types";
import type { Edge, Node, Value } from "../rdf/terms.ts";

export type { Edge };

/** Nodes, by their classes. */
export interface Membership {
  /** A node with one of these classes is a member. */
  readonly classes: readonly string[];
  /** If given, so is a node with none of the `declared` classes, provided that its IRI starts with one of any `bases`. */
  readonly unclassed?: { readonly declared: readonly string[]; readonly bases?: readonly string[] };
  /** A member of one of these is no member after all. Only a store with the ability `exclusions` is given any. */
  readonly except?: readonly Membership[];
}

/** An edge that counts only between certain nodes. */
export interface Hop extends Edge {
  readonly from?: Membership;
  readonly to?: Membership;
  /** The node that it leads to must pass this too. See the ability `tests`. */
  readonly test?: Test;
}

/** Where to find a node's values, and how to compare them. A value of another kind does not count. */
export interface Operand {
  /** Each step takes any of its hops. With no steps, the value is the node itself. */
  readonly path: readonly (readonly Hop[])[];
  /** `node` compares terms. `iri` compares a node's IRI as text, less the first of `bases` that starts it. */
  readonly kind: "node" | "iri" | "text" | "number" | "boolean" | "date" | "dateTime";
  readonly bases?: readonly string[];
  /**
   * Only literals of these datatypes count, each read by its text as a value of the `kind`. `rdf:langString` stands for
   * tagged text, and `@id` for an IRI. By default, any text counts, and for another kind, XML Schema's datatypes for it.
   * A time with no zone is in UTC. If `xsd:date` is listed for a `dateTime`, a date stands for its midnight in UTC.
   * See the ability `tests`, for this and the next two.
   */
  readonly datatypes?: readonly string[];
  /** Only a number that is written with no fraction and no exponent counts. */
  readonly integers?: boolean;
  /** An order goes by the text in lower case. A condition compares the upper case of that, so that ς meets σ, and ß ss. */
  readonly ignoreCase?: boolean;
}

/** Holds if some value of the operand passes; if `negated`, if none does. */
export interface Condition extends Operand {
  /** `in` takes any number of `values`, `exists` none, and the others one. */
  readonly operator: "in" | "lt" | "lte" | "gt" | "gte" | "contains" | "startsWith" | "exists";
  readonly values: readonly Value[];
  readonly negated: boolean;
  /** For `in`: the value is known to be one of these very terms, so an index can find it. A store may ignore this. */
  readonly terms?: readonly Value[];
}

/** Something that holds of a node, or does not. `all` of no tests holds, and `any` of none does not. */
export type Test =
  | Condition
  | { readonly all: readonly Test[] }
  | { readonly any: readonly Test[] }
  | { readonly not: Test }
  | { readonly member: Membership };

/** What a row is sorted by, for each order: the text of its value, lower-cased if case is ignored, or `null` for none. */
export type SortKeys = readonly (string | null)[];

/** A place in the order of a selection. It holds even if the row that it was taken from has changed or gone. */
export interface Position {
  readonly keys: SortKeys;
  /** It is a blank node only for a store with the ability `blankPositions`. */
  readonly node: Node;
}

/** Sorts by a node's least value. One that has none comes before all others. */
export interface Order extends Operand {
  readonly descending: boolean;
  /**
   * Text in an earlier of these languages hides text in a later one. `""` is for no language, and `de` stands for `de-at`
   * too. Of the tags that come equally early, or are not listed, the least hides the others.
   */
  readonly languages?: readonly string[];
}

/** One page of some nodes. After `order`, they are sorted by IRI. */
export interface Selection {
  readonly members: Membership;
  /** Only the nodes that this edge leads to from this node. Without it, a member must be the subject of a triple. */
  readonly within?: { readonly node: Node; readonly edge: Edge };
  /** The cells of the lists on these predicates are parts of values, and never members. */
  readonly listPredicates: readonly string[];
  readonly where: readonly Condition[];
  readonly order: readonly Order[];
  readonly offset: number;
  readonly limit: number;
  /** More that must hold, besides `where`. See the ability `tests`. */
  readonly tests?: readonly Test[];
  /** Asks for a page of a cursor. It needs no `total`, but the `keys` of its rows. See the ability `cursors`. */
  readonly cursor?: {
    /** Only the rows that come after this. `offset` counts from there. */
    readonly from?: Position;
    /** The whole order is turned round, that of the IRIs too. */
    readonly backwards?: boolean;
  };
}

/**
 * An edge to load from a node: its triples, any list's cells, and the classes of the nodes that it
 * leads to. With `next`, those nodes are loaded whole, with edges of their own.
 */
export interface GraphLink extends Edge {
  readonly next?: readonly GraphLink[];
  /** Of the own triples of the nodes for `next`, only those on these predicates are needed. A store may give more. */
  readonly predicates?: readonly string[];
  /** Only these triples of the edge are needed, and no classes. A store may ignore this, and load the whole edge. */
  readonly only?: readonly Quad[];
  /** For a list: also load every triple whose object is one of its cells. See the ability `listReferences`. */
  readonly references?: boolean;
}

/** Triples to remove, then triples to add. Their graph is the store's business. */
export interface Change {
  readonly remove: readonly Quad[];
  readonly add: readonly Quad[];
  /** Each list that the change edits or removes, as it was read: the triple that holds its head, and those of its cells. */
  readonly lists?: readonly Quad[];
  /** What was read to make the change. If any of it has stopped being true, the store changes nothing, and fails with `write-conflict`. */
  readonly assumes?: readonly Assumption[];
}

/** The triples that match a pattern are just these. A pattern has a subject or an object, and what it lacks matches anything. */
export interface Assumption {
  readonly subject?: Node;
  readonly predicate?: string;
  readonly object?: Node;
  readonly triples: readonly Quad[];
}

/** What bounds one call to a store. */
export interface Bounds {
  readonly signal?: AbortSignal | undefined;
  /** A read that would give more triples fails with `query-too-large`. */
  readonly triples?: number | undefined;
}

/** What bounds a read. */
export interface ReadBounds extends Bounds {
  /** Of the nodes' own triples, only those on these predicates are needed, besides what the links add. A store may give more. */
  readonly predicates?: readonly string[] | undefined;
}

/**
 * What a store can do beyond the three methods' basic meaning. What it does not declare is done above it.
 *
 * - `exclusions`: it obeys a membership's `except`.
 * - `listReferences`: it obeys a link's `references`.
 * - `listEdits`: a change may keep some cells of a list, and replace others.
 * - `tests`: it obeys a selection's `tests`, a hop's `test`, and an operand's `datatypes`, `integers` and `ignoreCase`.
 * - `cursors`: it obeys a selection's `cursor`.
 * - `blankPositions`: a cursor may start from a blank node.
 */
export type Ability = "exclusions" | "listReferences" | "listEdits" | "tests" | "cursors" | "blankPositions";

/** Every ability. */
export const ABILITIES: readonly Ability[] = [
  "exclusions",
  "listReferences",
  "listEdits",
  "tests",
  "cursors",
  "blankPositions",
];

/** Where a graph lives. A blank node's label holds within one result, and in the change that is made from it. */
export interface Store {
  readonly abilities?: readonly Ability[];
  /** True if it would rather not run a selection, though it has the abilities. It must take one with no test and no order. */
  declines?(selection: Selection, bounds?: Bounds): Promise<boolean>;
  /** Gives every triple whose subject is one of the nodes, and what the links add. */
  read(nodes: readonly Node[], links: readonly GraphLink[], bounds?: ReadBounds): Promise<Quad[]>;
  /** Finds a page of nodes, counts all that match, and reads the page. */
  select(
    selection: Selection,
    links: readonly GraphLink[],
    bounds?: ReadBounds,
  ): Promise<{ nodes: Node[]; total: number; quads: Quad[]; keys?: SortKeys[] }>;
  /** Makes a change, whole or not at all. */
  write(change: Change, bounds?: Bounds): Promise<void>;
  /** True if some assumptions are all true at one moment. A write that changes nothing is checked by this. */
  holds?(assumptions: readonly Assumption[], bounds?: Bounds): Promise<boolean>;
  /** Tells of each edge whether it leads from its node to more than `most` values, without loading them. */
  exceeds?(edges: readonly { node: Node; edge: Edge }[], most: number, bounds?: Bounds): Promise<boolean[]>;
}
