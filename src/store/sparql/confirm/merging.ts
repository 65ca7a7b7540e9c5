// Virtuoso holds only one of `1`, `1.0E0` and `true` in a slot, and only one of a date and the time of its midnight.

import type { Literal, Quad, Term } from "@rdfjs/types";
import { ensure } from "../../../jsonapi/json.ts";
import { literal, namedNode, XSD } from "../../../rdf/terms.ts";
import { isNumber, typeName, valueKey } from "../../../rdf/values.ts";
import { bySlot } from "../update/slots.ts";
import { isTextLiteral } from "./same-value.ts";

const INSTANT = /^(\d{4})(-\d\d(?!:))?(-\d\d(?!:))?(T[\d:.]+)?(Z|[+-]\d\d:\d\d)?$/;

/** A key that literals share if Virtuoso takes them for one value, whatever their datatypes. */
function mergeKey(term: Term): string | undefined {
  const name = typeName(term);
  const keyOfNumber = (number: number): string => valueKey(literal(String(number), namedNode(`${XSD}double`)));
  if (name === "boolean") return keyOfNumber(Number(term.value === "true" || term.value === "1"));
  if (name === "float" && isNumber(term)) return keyOfNumber(Math.fround(Number(term.value)));
  if (isNumber(term)) return valueKey(term);
  const parts = /^(?:date|dateTime|gYear|gYearMonth)$/.test(name) ? INSTANT.exec(term.value) : null;
  if (!parts) return undefined;
  const [, year, month = "-01", day = "-01", time = "T00:00:00", zone] = parts;
  return `time ${Date.parse(year + month + day + time + (zone ?? "Z"))} ${zone === undefined}`;
}

/** Gives an added value that would be lost to another one: to one that is `held` in its slot, or is added with it. */
export function mergingValue(added: readonly Quad[], held: readonly Quad[]): Literal | undefined {
  const heldBySlot = bySlot(held);
  for (const [slot, triples] of bySlot(added)) {
    const datatypes = new Map<string | undefined, Set<string>>();
    for (const { object } of [...triples, ...(heldBySlot.get(slot) ?? [])])
      if (object.termType === "Literal")
        ensure(datatypes, mergeKey(object), () => new Set()).add(object.datatype.value);
    datatypes.delete(undefined);
    for (const { object } of triples)
      if (object.termType === "Literal" && (datatypes.get(mergeKey(object))?.size ?? 0) > 1) return object;
  }
  return undefined;
}

/** Of some values that do not show, those that stand beside a typed literal of another datatype, and may be lost to it. */
export function possiblyMerged(missing: readonly Quad[], shown: readonly Quad[]): Quad[] {
  const datatypeOf = ({ object }: Quad): string[] =>
    object.termType === "Literal" && !isTextLiteral(object) ? [object.datatype.value] : [];
  const shownBySlot = bySlot(shown);
  return [...bySlot(missing)].flatMap(([slot, triples]) => {
    const held = [...new Set(shownBySlot.get(slot)?.flatMap(datatypeOf))];
    return triples.filter((each) => datatypeOf(each).some((own) => held.some((other) => other !== own)));
  });
}
