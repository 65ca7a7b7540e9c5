// Readies a JSON-LD document for expansion, and refuses one whose contexts would blow it up.

import { isObject, listOf } from "../../../jsonapi/json.ts";
import { exceeded } from "../../../jsonapi/limits.ts";
import { ExactNumber } from "../../../jsonapi/text/exact-number.ts";
import { isIri } from "../../../metatype/ids.ts";
import { type Parsing, spend } from "../syntax.ts";
import { markNests, type Nests } from "./nests.ts";

/** An IRI of ordinary length is not charged here, but when it is met in a quad. */
const ORDINARY = 500;

interface Preparation {
  readonly parsing: Parsing;
  readonly numberMark: string;
  readonly nests: Nests;
}

/**
 * Copies the document with exact numbers and nests marked, and charges each key and string for the longest IRI
 * that the contexts around it could make of it. So a context that would blow up is refused unexpanded.
 */
export function prepare(preparation: Preparation, value: unknown, inherited: number): unknown {
  const { parsing, numberMark, nests } = preparation;
  if (value instanceof ExactNumber) return numberMark + value.digits;
  if (typeof value === "string") spend(parsing, Math.max(inherited - ORDINARY, 0));
  if (Array.isArray(value)) return value.map((item) => prepare(preparation, item, inherited));
  if (!isObject(value)) return value;
  const longest = value["@context"] === undefined ? inherited : inherited + longestIri(parsing, value["@context"]);
  spend(parsing, Math.max(longest - ORDINARY, 0) * Object.keys(value).length);
  return Object.fromEntries(
    Object.entries(value).map(([key, member]) => [
      key,
      key === "@context" ? markNests(nests, member) : prepare(preparation, member, longest),
    ]),
  );
}

/**
 * About how many quads a value will give, known before expansion takes the memory for them: one for
 * each innermost value, be it an item of an array or under a key that is not a keyword.
 */
export function estimateQuads(value: unknown): number {
  if (Array.isArray(value)) return value.reduce((sum: number, item) => sum + Math.max(estimateQuads(item), 1), 0);
  if (!isObject(value) || "@value" in value) return 0;
  let sum = 0;
  for (const key in value)
    if (key !== "@context") sum += Math.max(estimateQuads(value[key]), key.startsWith("@") ? 0 : 1);
  return sum;
}

/** The length of the longest IRI that a context defines, following each prefix to its own definition. Notes its prefixes. */
function longestIri(parsing: Parsing, context: unknown): number {
  let total = 0;
  for (const definitions of listOf(context).filter(isObject)) {
    const lengths = new Map<string, number>();
    const lengthOf = (term: string, depth: number): number => {
      const definition = Object.hasOwn(definitions, term) ? definitions[term] : undefined;
      const iri = isObject(definition) ? (definition["@id"] ?? definition["@reverse"]) : definition;
      if (typeof iri !== "string" || lengths.has(term)) return lengths.get(term) ?? 0;
      if (depth > parsing.limits.depth) exceeded(parsing.limits, "depth");
      lengths.set(term, iri.length);
      lengths.set(term, iri.length + lengthOf(iri.split(":", 1)[0] ?? "", depth + 1));
      return lengths.get(term) ?? 0;
    };
    let longest = 0;
    for (const [term, definition] of Object.entries(definitions)) {
      const length = lengthOf(term, 0) + (isObject(definition) ? longestIri(parsing, definition["@context"]) : 0);
      spend(parsing, length);
      longest = Math.max(longest, length);
      if (typeof definition === "string" && /[/#]$/.test(definition) && !term.startsWith("@") && isIri(definition))
        parsing.prefixes.set(term, definition);
    }
    total += longest;
  }
  return total;
}
