// The keys by which mu-cache knows what a response depends on, and what a change has made stale.
import type { DataDocument, ResourceObject } from "../jsonapi/document.ts";
import { fail } from "../jsonapi/error.ts";
import { isObject, listOf, membersOf, own, show } from "../jsonapi/json.ts";
import { RDF } from "../metatype/vocabulary.ts";
import { type Dialect, type DialectRelationship, type DialectType, IRI_KEY, type MuEdge } from "./dialect.ts";
import { MU_UUID } from "./domain.ts";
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

function distinctKeys(keys: readonly CacheKey[]): CacheKey[] {
  return [...new Map(keys.map((key) => [JSON.stringify(key), key])).values()];
}

/** The value of a header. It is JSON in ASCII, with each key once. */
export function toHeader(keys: readonly CacheKey[]): string {
  const json = JSON.stringify(distinctKeys(keys));
  return json.replace(/[^ -~]/g, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`);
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
  // A written resource may be listed under any class of its family.
  const keys = written ? [...written.lineage, ...written.subtypes].map(classKey) : [];
  for (const type of dialect.types.values()) {
    const readsChange = !written && [...type.attributes.values()].some(({ predicate }) => predicates.has(predicate));
    if (readsChange || hasStrayId || classes.has(type.class)) keys.push(...type.lineage.map(classKey));
    for (const relationship of type.relationships.values()) {
      // A link from elsewhere may have come before its target, which shows only once it has its class.
      const hasNewTarget = !written && relationship.target.subtypes.some((target) => classes.has(target.class));
      if (predicates.has(relationship.predicate) || hasNewTarget)
        keys.push(...type.lineage.map((each) => relationKey(each, relationship)));
    }
  }
  return [...keys, ...triples.map(({ subject }) => ({ uri: subject }))];
}

// `POST /.mu/delta`: another service has changed the store, and mu-cache must hear what that makes stale.

/** A server takes headers of about 8 kB. */
const KEYS_AT_ONCE = 40;
const TIMEOUT = 30_000;

function triplesIn(changes: unknown): ChangedTriple[] {
  if (!Array.isArray(changes) || !changes.every(isObject))
    return fail("invalid-document", 'Expected an array of objects with "inserts" and "deletes".', "");
  const iriOf = (term: unknown): string | undefined =>
    isObject(term) && term.type === "uri" && typeof term.value === "string" ? term.value : undefined;
  return changes
    .flatMap(({ inserts, deletes }) => [...listOf(inserts), ...listOf(deletes)])
    .flatMap((triple) => {
      const { subject, predicate, object } = membersOf(triple);
      const iri = iriOf(predicate);
      if (!isObject(subject) || !iri) fail("invalid-document", `Expected a triple of terms, not ${show(triple)}.`, "");
      return { subject: String(subject.value), predicate: iri, object: iriOf(object) };
    });
}

/** Sends the keys of some changes to the cache, if there is one. */
export async function clearCache(dialect: Dialect, changes: unknown, url: string | URL | undefined): Promise<void> {
  const keys = distinctKeys(keysOfChange(dialect, triplesIn(changes)));
  for (let start = 0; url !== undefined && start < keys.length; start += KEYS_AT_ONCE) {
    const headers = { "clear-keys": toHeader(keys.slice(start, start + KEYS_AT_ONCE)) };
    const response = await fetch(url, { method: "POST", headers, signal: AbortSignal.timeout(TIMEOUT) }).catch(() =>
      fail("request-failed", "The cache could not be reached, so it may be stale."),
    );
    await response.body?.cancel();
    if (!response.ok) fail("request-failed", `The cache answered ${response.status}, so it may be stale.`);
  }
}
