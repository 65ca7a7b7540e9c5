// The store contract, and the two stores that keep it.
export type {
  Ability,
  Bounds,
  Change,
  Condition,
  Edge,
  GraphLink,
  Hop,
  Membership,
  Operand,
  Order,
  ReadBounds,
  Selection,
  Store,
} from "./contract.ts";
export { type RdfjsStoreOptions, rdfjsStore } from "./rdfjs/index.ts";
export type { RdfjsSource } from "./rdfjs/source.ts";
export { type SparqlStoreOptions, sparqlStore } from "./sparql/index.ts";
