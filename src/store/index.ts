// The store contract, and the two stores that keep it.
export type { Node } from "../rdf/terms.ts";
export type {
  Ability,
  Assumption,
  Bounds,
  Change,
  Condition,
  Edge,
  GraphLink,
  Hop,
  Membership,
  Operand,
  Order,
  Position,
  ReadBounds,
  Selection,
  SortKeys,
  Store,
  Test,
} from "./contract.ts";
export { type RdfjsStoreOptions, rdfjsStore } from "./rdfjs/index.ts";
export type { RdfjsSource } from "./rdfjs/source.ts";
export { type SparqlStoreOptions, sparqlStore } from "./sparql/index.ts";
