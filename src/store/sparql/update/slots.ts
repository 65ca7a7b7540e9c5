// A slot is one predicate of one named subject: the place where a field keeps its values.
import type { Quad } from "@rdfjs/types";
import { ensure } from "../../../jsonapi/json.ts";
import { asValue, cellsPattern, iri, RDF_FIRST, RDF_REST, type Scope, term, valuesBlock } from "../syntax.ts";

/** A triple's subject and predicate in SPARQL. It also serves as the slot's key. */
export function slotOf({ subject, predicate }: Quad): string {
  return `${iri(subject.value)} ${iri(predicate.value)}`;
}

/** A triple with no blank node in SPARQL, without its full stop. */
export function spellTriple(triple: Quad): string {
  return `${slotOf(triple)} ${term(asValue(triple.object))}`;
}

/** Binds `?s ?p ?o` to those of some spelled triples that the store holds. */
export function triplesPattern(triples: readonly string[]): string {
  return `${valuesBlock("?s ?p ?o", triples)} ?s ?p ?o .`;
}

/** Binds `?s ?p ?o` to all triples of some slots. */
export function slotsPattern(slots: readonly string[]): string {
  return `${valuesBlock("?s ?p", slots)} ?s ?p ?o .`;
}

/** Groups the triples that have a named subject by their slot. */
export function bySlot(triples: readonly Quad[]): Map<string, Quad[]> {
  const slots = new Map<string, Quad[]>();
  for (const each of triples)
    if (each.subject.termType === "NamedNode") ensure(slots, slotOf(each), () => []).push(each);
  return slots;
}

/** Binds `?s ?p ?o` to the triples of some slots whose object is a blank node. */
export function blankValuesPattern(slots: readonly string[]): string {
  return `${slotsPattern(slots)} FILTER(isBlank(?o))`;
}

/** A triple's predicate and named object in SPARQL, for a triple whose subject is a blank node. */
export function inverseSlotOf({ predicate, object }: Quad): string {
  return `${iri(predicate.value)} ${iri(object.value)}`;
}

/** Binds `?s ?p ?o` to the triples of some inverse slots whose subject is a blank node. */
export function blankSubjectsPattern(inverseSlots: readonly string[]): string {
  return `${valuesBlock("?p ?o", inverseSlots)} ?s ?p ?o . FILTER(isBlank(?s))`;
}

/** Binds `?s ?p ?o` to the item and the successor of each cell from `start` on. */
export function cellTriplesPattern(start: string, scope: Scope): string {
  return `${cellsPattern(start, "?s", scope)} ?s ?p ?o . FILTER(?p IN (${RDF_FIRST}, ${RDF_REST}))`;
}

/** Binds `?s ?p ?o` to the triples of all lists that start at a blank node in some slots. */
export function listsPattern(slots: readonly string[], scope: Scope): string {
  const owner = scope.fresh();
  const predicate = scope.fresh();
  const head = scope.fresh();
  const heads = `${valuesBlock(`${owner} ${predicate}`, slots)} ${owner} ${predicate} ${head} . FILTER(isBlank(${head}))`;
  return `${heads} ${cellTriplesPattern(head, scope)}`;
}
