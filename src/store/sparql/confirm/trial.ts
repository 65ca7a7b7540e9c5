// Tries values on a scratch subject, to learn what the engine makes of them without touching anyone's data.

import type { Quad, Term } from "@rdfjs/types";
import { distinct, keyOf, literal, namedNode, quad, type Value } from "../../../rdf/terms.ts";
import { typeName } from "../../../rdf/values.ts";
import type { Bounds } from "../../contract.ts";
import { isStoreFailure } from "../../failures.ts";
import { type Endpoint, isRefusal, send } from "../protocol/endpoint.ts";
import { readTriples } from "../protocol/rows.ts";
import { cleanUpBounds, retryBriefly } from "../protocol/waiting.ts";
import { asValue, batches, createScope, iri, mayBeResolved, term, union } from "../syntax.ts";
import { computedLiteral, literalsToCompute } from "../update/literals.ts";
import { spellTriple } from "../update/slots.ts";
import { inGraph, insertionWriter } from "../update/update.ts";
import { isTextLiteral, readsTheSame } from "./same-value.ts";

/** Every engine keeps this value, so it tells an endpoint that refuses one value from one that takes no updates. */
const CONTROL = literal("control");
const PREDICATE = "urn:metatype-jsonapi:trial:";
const BATCH = 200;

const DAY = String.raw`[12]\d{3}-(?:0[1-9]|1[0-2])-(?:0[1-9]|[12]\d|3[01])`;
const ZONE = String.raw`(?:Z|[+-](?:0\d|1[0-3]):[0-5]\d)?`;

/** The forms that every engine is expected to keep, by datatype. */
const ORDINARY = new Map([
  ["boolean", /^(?:true|false)$/],
  ["integer", /^-?\d{1,15}$/],
  ["decimal", /^-?(?=.{1,15}$)\d+(?:\.\d+)?$/],
  ["double", /^-?(?=[\d.]{1,15}(?:e|$))\d+(?:\.\d+)?(?:e[+-]?\d{1,2})?$/i],
  ["date", new RegExp(`^${DAY}${ZONE}$`)],
  ["dateTime", new RegExp(String.raw`^${DAY}T(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d{1,3})?${ZONE}$`)],
]);

function isDoubtfulIri(node: Term): boolean {
  return node.termType === "NamedNode" && (mayBeResolved(node.value) || node.value.length > 500);
}

function isDoubtfulLiteral(node: Term): boolean {
  return node.termType === "Literal" && !isTextLiteral(node) && !ORDINARY.get(typeName(node))?.test(node.value);
}

/** The terms of a change that an engine might alter or refuse. */
export function doubtfulTerms(add: readonly Quad[], others: readonly Quad[]): Value[] {
  const iris = [...add, ...others].flatMap(({ subject, predicate, object }) =>
    [subject, predicate, object].filter(isDoubtfulIri),
  );
  return distinct([...iris, ...add.map(({ object }) => object).filter(isDoubtfulLiteral)], keyOf).map(asValue);
}

/** A value that the engine does not keep, and what it shows in its place, if anything. */
export interface Alteration {
  readonly given: Value;
  readonly shown: Term | undefined;
}

/** What a trial has found out. */
export interface Trial {
  /** False if not even the control value could be read back. The other members are then empty. */
  readonly showsWrites: boolean;
  readonly altered: readonly Alteration[];
  /** The keys of the literals that the engine keeps only if an expression makes them. */
  readonly toCompute: ReadonlySet<string>;
}

/** Tries values out. Unless it is `thorough`, it stops at the first that the engine does not keep. */
export async function tryValues(
  endpoint: Endpoint,
  values: readonly Value[],
  bounds: Bounds,
  thorough = false,
): Promise<Trial> {
  const altered: Alteration[] = [];
  const toCompute = new Set<string>();
  const pending = values.length > 0 ? batches(values, BATCH) : [[]];
  let takesControl = false;
  const attempt = (some: readonly Value[], compute: boolean) =>
    roundTrip(endpoint, some, compute, bounds).catch((error) => {
      if (some.length > 0 && isRefusal(error, /^The endpoint answered (?:400|422|500)/)) return "refused" as const;
      throw error;
    });

  for (let batch = pending.shift(); batch && (thorough || altered.length === 0); batch = pending.shift()) {
    const shown = await attempt(batch, false);
    if (shown === "refused" && !takesControl) takesControl = (await attempt([], false)) !== undefined;
    if (shown === undefined || (shown === "refused" && !takesControl))
      return { showsWrites: false, altered: [], toCompute: new Set() };
    if (shown === "refused" && batch.length > 1) {
      // A batch of one datatype is often refused for one reason, which computing its values may get round at once.
      const again = batch.every(canBeComputed) ? await attempt(batch, true) : "refused";
      if (keepsAll(batch, again)) for (const each of batch) toCompute.add(keyOf(each));
      else pending.unshift(...batches(batch, Math.ceil(batch.length / 2)));
      continue;
    }
    for (const [index, given] of batch.entries()) {
      const kept = shown === "refused" ? undefined : shown[index];
      if (kept && readsTheSame(given, kept)) continue;
      if (shown === "refused" && canBeComputed(given) && keepsAll([given], await attempt([given], true)))
        toCompute.add(keyOf(given));
      else altered.push({ given, shown: kept });
    }
  }
  return { showsWrites: true, altered, toCompute };
}

/** Virtuoso's parser refuses a time with no zone, although it can hold one. */
function canBeComputed(value: Value): boolean {
  return typeName(value) === "time";
}

function keepsAll(values: readonly Value[], shown: readonly (Term | undefined)[] | "refused" | undefined): boolean {
  return Array.isArray(shown) && values.every((given, index) => shown[index] && readsTheSame(given, shown[index]));
}

/** Writes values, reads them and removes them. Gives what showed for each, or nothing if the control value did not. */
async function roundTrip(
  endpoint: Endpoint,
  values: readonly Value[],
  compute: boolean,
  bounds: Bounds,
): Promise<(Term | undefined)[] | undefined> {
  const subject = namedNode(scratchIri());
  const triples = [...values, CONTROL].map((value, index) => quad(subject, namedNode(PREDICATE + index), value));
  const toCompute = compute ? new Set(values.map(keyOf)) : literalsToCompute(triples);
  const byPredicate = (found: readonly Quad[]): (Term | undefined)[] | undefined => {
    const objects = new Map(found.map(({ predicate, object }) => [predicate.value, object]));
    const shown = triples.map(({ predicate }) => objects.get(predicate.value));
    return shown.pop() && shown;
  };

  // Where reads lag, nothing can be read back. A query that echoes the values still shows what the parser makes of them.
  if (!endpoint.confirm) {
    const rows = triples.map(({ predicate, object }) => {
      const value =
        object.termType === "Literal" && toCompute.has(keyOf(object)) ? computedLiteral(object) : term(asValue(object));
      return `BIND(${term(subject)} AS ?s) BIND(${iri(predicate.value)} AS ?p) BIND(${value} AS ?o)`;
    });
    return byPredicate(await readTriples(endpoint, () => union(rows), bounds));
  }

  const all = `${term(subject)} ?p ?o .`;
  const { template, where } = insertionWriter(toCompute, createScope(false))(triples, new Map());
  // One constant triple for each value would not do: the engine may have stored another value than it is told to delete.
  let removal = `DELETE { ${inGraph(endpoint, all)} } WHERE { ${inGraph(endpoint, all)} }`;
  try {
    await send(endpoint, "update", `INSERT { ${inGraph(endpoint, template)} } WHERE { ${where} }`, bounds);
    const shown = await retryBriefly(
      async () => byPredicate(await readTriples(endpoint, () => `VALUES ?s { ${term(subject)} } ?s ?p ?o .`, bounds)),
      (result) => result !== undefined,
      bounds,
    );
    // Triples that no query sees may be hidden from an update's WHERE as well.
    if (!shown) removal += ` ;\n${deleteData(endpoint, triples)}`;
    return shown;
  } finally {
    await cleanUp(endpoint, removal);
  }
}

/** An update that removes triples with no blank node, whether or not a pattern would find them. */
export function deleteData(endpoint: Pick<Endpoint, "graph">, triples: readonly Quad[]): string {
  const lines = triples.map((triple) => `${spellTriple(triple)} .`);
  return `DELETE DATA { ${inGraph(endpoint, lines.join("\n"))} }`;
}

/** Removes scratch triples, even if the request has been aborted. If that fails, they stay, and no resource has them. */
export async function cleanUp(endpoint: Endpoint, update: string): Promise<void> {
  await send(endpoint, "update", update, cleanUpBounds()).catch(() => {});
}

/** A subject that nothing else has. */
export function scratchIri(): string {
  const hex = Array.from(crypto.getRandomValues(new Uint8Array(16)), (byte) => byte.toString(16).padStart(2, "0")).join(
    "",
  );
  return `urn:uuid:${hex.replace(/^(.{8})(.{4}).(.{3}).(.{3})/, "$1-$2-4$3-8$4-")}`;
}

/** True if queries see a triple in a named graph as part of the default graph. */
export async function defaultGraphIsUnion(endpoint: Endpoint, bounds: Bounds): Promise<boolean> {
  if (endpoint.graph !== undefined) return false;
  const graph = scratchIri();
  const data = inGraph({ graph }, `${iri(graph)} ${iri(`${PREDICATE}0`)} ${term(CONTROL)} .`);
  try {
    await send(endpoint, "update", `INSERT DATA { ${data} }`, bounds);
    return (await readTriples(endpoint, () => `VALUES ?s { ${iri(graph)} } ?s ?p ?o .`, bounds)).length > 0;
  } catch (error) {
    if (isStoreFailure(error)) return false;
    throw error;
  } finally {
    await cleanUp(endpoint, `DELETE DATA { ${data} }`);
  }
}
