// Looks at the blank nodes around a change before it is made, since a pattern for one of them could match the others.
import type { Quad } from "@rdfjs/types";
import { ensure } from "../../../jsonapi/json.ts";
import type { Bounds, Change } from "../../contract.ts";
import type { Endpoint } from "../protocol/endpoint.ts";
import { readTriples } from "../protocol/rows.ts";
import { batches, union } from "../syntax.ts";
import { type Chain, chainsOf, isCellTriple, isEntry } from "./chains.ts";
import { blankSubjectsPattern, blankValuesPattern, inverseSlotOf, listsPattern, slotOf } from "./slots.ts";

/** The blank nodes that the store holds where a change removes or edits some. */
export interface Survey {
  /** The blank values of each slot. Their cells are read only where a list must be told from others. */
  readonly chains: ReadonlyMap<string, readonly Chain[]>;
  /** How many blank nodes link to an IRI, by inverse slot. */
  readonly blankSubjects: ReadonlyMap<string, number>;
}

/** True if a triple links a blank node that is not acting as a cell to an IRI. */
export function isFromBlank(triple: Quad): boolean {
  return triple.subject.termType === "BlankNode" && triple.object.termType === "NamedNode" && !isCellTriple(triple);
}

/** Groups chains by the slot of their entry. */
export function chainsBySlot(chains: readonly Chain[]): Map<string, Chain[]> {
  const slots = new Map<string, Chain[]>();
  for (const chain of chains) ensure(slots, slotOf(chain.entry), () => []).push(chain);
  return slots;
}

/** Takes no query for a change with no stored blank node, and one for nearly all others. */
export async function surveyBlanks(
  endpoint: Endpoint,
  { remove, lists = [] }: Change,
  bounds: Bounds,
): Promise<Survey> {
  const known = chainsBySlot(chainsOf([...lists, ...remove]));
  const inverseSlots = [...new Set(remove.filter(isFromBlank).map(inverseSlotOf))];
  const patterns = [
    ...batches([...known.keys()], 1000).map(blankValuesPattern),
    ...batches(inverseSlots, 1000).map(blankSubjectsPattern),
  ];
  const parts: Quad[][] = [];
  for (const some of batches(patterns, 2)) parts.push(await readTriples(endpoint, () => union(some), bounds));
  const found = parts.flat();

  const blankSubjects = new Map<string, number>();
  for (const slot of found.filter(isFromBlank).map(inverseSlotOf))
    blankSubjects.set(slot, (blankSubjects.get(slot) ?? 0) + 1);
  const chains = chainsBySlot(chainsOf(found.filter(isEntry)));
  const hasList = (slot: string): boolean => known.get(slot)?.some(({ cells }) => cells.length > 0) === true;
  const crowded = [...chains].filter(([slot, { length }]) => length > 1 && hasList(slot)).map(([slot]) => slot);
  for (const slots of batches(crowded, 1000)) {
    const triples = await readTriples(
      endpoint,
      (scope) => union([blankValuesPattern(slots), listsPattern(slots, scope)]),
      bounds,
    );
    const present = chainsBySlot(chainsOf(triples));
    for (const slot of slots) chains.set(slot, present.get(slot) ?? []);
  }
  return { chains, blankSubjects };
}
