// What is asked of the store before a change, so that it is refused whole rather than made wrongly.
import type { Literal, Quad } from "@rdfjs/types";
import { fail } from "../../jsonapi/error.ts";
import { show } from "../../jsonapi/json.ts";
import { XSD } from "../../metatype/vocabulary.ts";
import { distinct, keyOf, STRING } from "../../rdf/terms.ts";
import { compareKeys, sortKey } from "../compare.ts";
import type { Bounds } from "../contract.ts";
import { type Endpoint, isRefusal, solutions } from "./endpoint.ts";
import { exactly, termReader } from "./results.ts";
import { term, unaddressable, union } from "./syntax.ts";
import type { BlankSlot } from "./update.ts";

/** Refuses a change that removes only some of the blank nodes on a predicate, since a pattern would take them all. */
export async function checkBlanks(endpoint: Endpoint, slots: readonly BlankSlot[], bounds: Bounds): Promise<void> {
  if (slots.length === 0) return;
  const query = `SELECT (COUNT(*) AS ?count) ${endpoint.from} WHERE { ${union(slots.map(({ pattern }) => pattern))} }`;
  const { rows } = await solutions(endpoint, query, bounds);
  if (Number(rows[0]?.count?.value) > slots.reduce((sum, { count }) => sum + count, 0)) unaddressable();
}

/** Stores differ in how many digits they keep of a long number or of a second. */
function isDemanding({ value, datatype }: Literal): boolean {
  return (
    datatype.value !== STRING &&
    datatype.value.startsWith(XSD) &&
    (/^[+-]?[\d.]{16}|e[+-]?\d{3}$/i.test(value) || /T[\d:]+\.\d{4}/.test(value))
  );
}

function isSame(given: Literal, kept: Literal): boolean {
  const [a, b] = [given, kept].map((each) => sortKey({ kind: "number" }, each));
  const fraction = ({ value }: Literal): string | undefined => /\.(\d*?)0*(?!\d)/.exec(value)?.[1] ?? "";
  return given.value === kept.value || (a === undefined ? fraction(given) === fraction(kept) : compareKeys(a, b) === 0);
}

/** Refuses a change with a literal that the store would round. */
export async function checkLiterals(endpoint: Endpoint, add: readonly Quad[], bounds: Bounds): Promise<void> {
  const literals = distinct(
    add.flatMap(({ object }) => (object.termType === "Literal" && isDemanding(object) ? object : [])),
    keyOf,
  );
  if (literals.length === 0) return;
  const refuse = (what: string): never => fail("not-storable", `The store cannot keep every digit of ${what}.`, "");
  const values = union(literals.map((literal, index) => `BIND(${index} AS ?index) BIND(${term(literal)} AS ?o)`));
  const { rows } = await solutions(endpoint, `SELECT ?index ?o ${exactly("?o")} WHERE { ${values} }`, bounds).catch(
    (error) => {
      throw isRefusal(error, "SR341") ? refuse("so long an integer") : error;
    },
  );
  const termOf = termReader();
  for (const row of rows) {
    const [given, kept] = [literals[Number(row.index?.value)], termOf(row.o, row)];
    if (given && kept?.termType === "Literal" && !isSame(given, kept)) refuse(show(given.value));
  }
}
