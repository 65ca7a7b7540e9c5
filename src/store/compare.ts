// Values as the operands of a query see them. This is the contract's meaning, which `sparql/select.ts` spells in SPARQL.
import { withoutExponent } from "../jsonapi/exact-number.ts";
import { fitOf, fromTerm } from "../rdf/literals.ts";
import { compareText, idOf, isNode, type Value, XSD } from "../rdf/terms.ts";
import type { Condition, Operand } from "./contract.ts";

/** A value that can be compared with others of its kind. A number keeps its `digits` for what a double cannot tell apart. */
export type Key = string | { readonly number: number; readonly digits?: string };

const DOUBLE = { type: "double", datatype: undefined } as const;

/** The key of a value, or nothing if it is not of the operand's kind. */
export function sortKey({ kind, bases }: Pick<Operand, "kind" | "bases">, term: Value): Key | undefined {
  const { value } = term;
  if (kind === "node") return isNode(term) ? idOf(term) : undefined;
  if (kind === "iri")
    return term.termType === "NamedNode"
      ? value.slice(bases?.find((base) => value.startsWith(base))?.length)
      : undefined;
  if (term.termType !== "Literal") return kind === "text" && term.termType === "NamedNode" ? value : undefined;
  if (kind === "text") return value;
  const datatype = term.datatype.value;
  if (kind === "date") return datatype === `${XSD}date` ? value.slice(0, 10) : undefined;
  let number = NaN;
  if (kind === "boolean" && datatype === `${XSD}boolean`)
    number = Number(fromTerm({ type: "boolean", datatype }, term));
  // A time with no zone is taken for UTC, so that the order does not depend on this machine.
  if (kind === "dateTime" && datatype.startsWith(`${XSD}dateTime`))
    number = Date.parse(/Z$|[+-]\d\d:\d\d$/.test(value) ? value : `${value}Z`);
  if (kind === "number" && fitOf(DOUBLE, term)) number = Number(fromTerm(DOUBLE, term));
  if (Number.isNaN(number)) return undefined;
  return kind === "number" && Number.isFinite(number) && datatype !== `${XSD}double` && datatype !== `${XSD}float`
    ? { number, digits: value }
    : { number };
}

/** Orders two keys of one kind. Nothing comes first. */
export function compareKeys(a: Key | undefined, b: Key | undefined): number {
  if (a === undefined || b === undefined) return Number(b === undefined) - Number(a === undefined);
  if (typeof a === "string" || typeof b === "string") return compareText(String(a), String(b));
  if (a.number !== b.number) return a.number < b.number ? -1 : 1;
  if (a.digits === b.digits || a.digits === undefined || b.digits === undefined) return 0;
  const [x, y] = [a.digits, b.digits].map((digits) => (withoutExponent(digits) ?? "0").split("."));
  const places = Math.max(x?.[1]?.length ?? 0, y?.[1]?.length ?? 0);
  const scaled = ([whole = "", fraction = ""]: string[] = []): bigint =>
    BigInt(whole.replace(/^[+-]?/, "$&0") + fraction.padEnd(places, "0"));
  return Math.sign(Number(scaled(x) - scaled(y)));
}

/** Makes the test that a condition puts to one value. */
export function testOf(condition: Condition): (term: Value) => boolean {
  const { operator, kind } = condition;
  const wanted = condition.values.map((value) => sortKey({ kind: kind === "iri" ? "text" : kind }, value));
  const [first] = wanted;
  const tests: { [Name in Condition["operator"]]: (key: Key) => boolean } = {
    exists: () => true,
    in: (key) => wanted.some((each) => compareKeys(key, each) === 0),
    lt: (key) => compareKeys(key, first) < 0,
    lte: (key) => compareKeys(key, first) <= 0,
    gt: (key) => compareKeys(key, first) > 0,
    gte: (key) => compareKeys(key, first) >= 0,
    contains: (key) => String(key).includes(String(first)),
    startsWith: (key) => String(key).startsWith(String(first)),
  };
  return (term) => {
    const key = sortKey(condition, term);
    return (
      key !== undefined && (operator === "exists" || operator === "in" || first !== undefined) && tests[operator](key)
    );
  };
}
