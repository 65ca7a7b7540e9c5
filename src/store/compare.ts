// Values as the operands of a query see them. `sparql/query/values.ts` spells the same in SPARQL.

import type { Literal } from "@rdfjs/types";
import { fitOf } from "../rdf/literals.ts";
import { idOf, isNode, keyOf, literal, namedNode, type Value, XSD } from "../rdf/terms.ts";
import { booleanKey, dateKey, type Key, numberKey, timeKey } from "../rdf/values.ts";
import { CONDITION_RULES } from "./conditions.ts";
import type { Condition, Membership, Operand } from "./contract.ts";

/** An operand without its path: how its values are read. */
export type ValueRules = Omit<Operand, "path">;

const DOUBLE = { type: "double", datatype: undefined } as const;

/** True if a literal has one of XML Schema's datatypes for a kind of value. */
export function isOwnDatatype(kind: ValueRules["kind"], term: Literal): boolean {
  if (kind === "number") return fitOf(DOUBLE, term) > 0;
  const { value } = term.datatype;
  return kind === "text" || value === XSD + kind || (kind === "dateTime" && value === `${XSD}dateTimeStamp`);
}

/** True if dates count among the times of an operand. */
export function takesDays({ kind, datatypes }: ValueRules): boolean {
  return kind === "dateTime" && datatypes?.includes(`${XSD}date`) === true;
}

/** The key of a value, or nothing if it is not of the operand's kind. */
export function sortKey(reading: ValueRules, term: Value): Key | undefined {
  const { kind, bases, datatypes } = reading;
  const { value } = term;
  if (kind === "node") return isNode(term) ? idOf(term) : undefined;
  if (term.termType === "BlankNode") return undefined;
  if (term.termType === "NamedNode") {
    if (kind === "iri") return textKey(reading, value.slice(bases?.find((base) => value.startsWith(base))?.length));
    return kind === "text" && datatypes?.includes("@id") !== false ? textKey(reading, value) : undefined;
  }
  if (kind === "iri" || !(datatypes?.includes(term.datatype.value) ?? isOwnDatatype(kind, term))) return undefined;
  if (kind === "text") return textKey(reading, value);
  if (kind === "number") return reading.integers && !/^[+-]?\d+$/.test(value) ? undefined : numberKey(term);
  if (kind === "boolean") return booleanKey(value);
  if (kind === "date") return dateKey(value);
  return (takesDays(reading) ? startOfDayKey(value) : undefined) ?? timeKey(value);
}

function textKey({ ignoreCase }: ValueRules, text: string): string {
  return ignoreCase ? text.toLowerCase() : text;
}

function startOfDayKey(text: string): Key | undefined {
  const day = dateKey(text);
  return day && timeKey(`${day.text}T00:00:00Z`);
}

/** A key as a cursor holds it. */
export function keyToText(key: Key | undefined): string | null {
  return typeof key === "object" ? key.text : (key ?? null);
}

/** The inverse of `keyToText`. It gives nothing for text that is no key of this kind. */
export function keyFromText({ kind }: ValueRules, text: string | null): Key | undefined {
  if (text === null || kind === "text" || kind === "iri" || kind === "node") return text ?? undefined;
  const numberType = /[eINF]/i.test(text) ? "double" : "decimal";
  const datatype = kind === "number" ? numberType : kind;
  return sortKey({ kind }, literal(text, namedNode(XSD + datatype)));
}

/** The key by which a condition compares a value. */
export function conditionKey(reading: ValueRules, term: Value): Key | undefined {
  const key = sortKey(reading, term);
  return reading.ignoreCase && typeof key === "string" ? key.toUpperCase() : key;
}

/** The keys of the values that a condition compares with. */
export function wantedKeys({ kind, ignoreCase, values }: Condition): Key[] {
  return values.flatMap((value) => conditionKey({ kind: kind === "iri" ? "text" : kind, ignoreCase }, value) ?? []);
}

/** Makes the test that a condition puts to one value. */
export function testOf(condition: Condition): (term: Value) => boolean {
  const { operator, terms } = condition;
  if (terms) {
    const keys = new Set(terms.map(keyOf));
    return (term) => keys.has(keyOf(term));
  }
  if (operator === "exists") return (term) => sortKey(condition, term) !== undefined || isNotANumber(condition, term);
  const wanted = wantedKeys(condition);
  const texts = new Set(wanted);
  const { matches, found } = CONDITION_RULES[operator];
  return (term) => {
    const key = conditionKey(condition, term);
    // A list of texts may be long, so one is looked up.
    if (found === "at" && typeof key === "string") return texts.has(key);
    return key !== undefined && wanted.some((each) => matches(key, each));
  };
}

/** NaN is a value, though it has no key. */
function isNotANumber({ kind, integers, datatypes }: ValueRules, term: Value): boolean {
  if (kind !== "number" || integers || term.termType !== "Literal" || term.value !== "NaN") return false;
  return (
    datatypes?.includes(`${XSD}double`) !== false &&
    (datatypes?.includes(term.datatype.value) ?? isOwnDatatype(kind, term))
  );
}

/** True if a node with some classes is a member. */
export function isMember(node: string, own: readonly Value[], { classes, unclassed, except }: Membership): boolean {
  const has = (some: readonly string[]): boolean => own.some((value) => isNode(value) && some.includes(value.value));
  const isUnclassed = (): boolean =>
    unclassed !== undefined &&
    !has(unclassed.declared) &&
    unclassed.bases?.some((base) => node.startsWith(base)) !== false;
  return (has(classes) || isUnclassed()) && !except?.some((other) => isMember(node, own, other));
}
