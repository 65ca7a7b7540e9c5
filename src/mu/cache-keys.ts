// The keys by which mu-cache knows what a response depends on, and what a change has made stale.
import type { DataDocument, ResourceObject } from "../jsonapi/document.ts";
import { listOf, own } from "../jsonapi/json.ts";
import { RDF } from "../metatype/vocabulary.ts";
import { type Dialect, type DialectRelationship, type DialectType, IRI_KEY, typeAt } from "./dialect.ts";
import { MU_UUID } from "./domain.ts";
import type { MuEdge } from "./paths.ts";
import type { MuQuery } from "./query.ts";

/** A node, a class, or a relationship of a class. */
export type CacheKey = { readonly uri: string } | { readonly "ld-resource": string; readonly "ld-relation"?: string };

/** A triple that has come or gone. `object` is there only if it is an IRI. */
export interface ChangedTriple {
  readonly subject: string;
  readonly predicate: string;
  readonly object: string | undefined;
}

const classKey = (type: DialectType): CacheKey => ({ "ld-resource": type.class });

function relationKey(type: DialectType, { predicate, inverse }: DialectRelationship): CacheKey {
  return { "ld-resource": type.class, "ld-relation": `${inverse ? "^" : ""}<${predicate}>` };
}

/** The value of a header. It is JSON in ASCII, with each key once. */
export function toHeader(keys: readonly CacheKey[]): string {
  const texts = new Set(keys.map((key) => JSON.stringify(key)));
  return `[${[...texts]}]`.replace(/[^ -~]/g, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

/** The keys of a read of some type. `via` is the relationship that its URL walks, if it walks one. */
export function keysOfRead(
  type: DialectType,
  via: MuEdge | undefined,
  asked: MuQuery,
  document: DataDocument,
): CacheKey[] {
  const primary = listOf<ResourceObject>(document.data);
  // A row that a filter names, and that is not there yet, has no node to wait for.
  const dependsOnClass = asked.page !== undefined && (via !== undefined || asked.named !== primary.length);
  const nodes = [...(dependsOnClass ? [] : primary), ...(document.included ?? [])];
  const edges = [...listOf(via), ...[...asked.included, ...asked.compared].flatMap((each) => each.edges)];
  return [
    ...(dependsOnClass ? [classKey(type)] : []),
    ...nodes.map((resource) => ({ uri: String(own(resource.attributes, IRI_KEY)) })),
    ...edges.map(({ from, relationship }) => relationKey(from, relationship)),
    ...asked.compared.filter((each) => each.edges.length > 0).map(({ end }) => classKey(end)),
  ];
}

/** The keys of the classes that a resource of a type may be listed under. */
function familyKeys(dialect: Dialect, { lineage, subtypes }: DialectType): CacheKey[] {
  return [...lineage, ...subtypes].map((path) => classKey(typeAt(dialect, path)));
}

/**
 * The keys that a change clears. `written` is the type whose URL the request had. A change from elsewhere does not say
 * which classes its nodes have, so it clears those of every type that reads one of its predicates.
 */
export function keysOfChange(dialect: Dialect, triples: readonly ChangedTriple[], written?: DialectType): CacheKey[] {
  const isClass = ({ predicate }: ChangedTriple): boolean => predicate === `${RDF}type`;
  const predicates = new Set(triples.map(({ predicate }) => predicate));
  const classes = new Set(triples.filter(isClass).map(({ object }) => object));
  const classed = new Set(triples.filter(isClass).map(({ subject }) => subject));
  // A node that gains or loses its id joins or leaves the collections of its classes.
  const hasStrayId = triples.some(({ subject, predicate }) => predicate === MU_UUID && !classed.has(subject));
  const keys: CacheKey[] = written ? familyKeys(dialect, written) : [];
  for (const type of dialect.types.values()) {
    const readsChange = !written && [...type.attributes.values()].some(({ predicate }) => predicates.has(predicate));
    if (readsChange || hasStrayId || classes.has(type.class))
      keys.push(...type.lineage.map((path) => classKey(typeAt(dialect, path))));
    for (const relationship of type.relationships.values()) {
      const targets = typeAt(dialect, relationship.target).subtypes.map((path) => typeAt(dialect, path));
      // A link from elsewhere may have come before its target, which shows only once it has its class.
      const hasNewTarget = !written && targets.some((target) => classes.has(target.class));
      if (predicates.has(relationship.predicate) || hasNewTarget)
        keys.push(...type.lineage.map((path) => relationKey(typeAt(dialect, path), relationship)));
    }
  }
  return [...keys, ...triples.map(({ subject }) => ({ uri: subject }))];
}
