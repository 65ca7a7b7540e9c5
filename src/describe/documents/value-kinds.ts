// From the JSON values that an attribute has been seen with to the value type that keeps them all as they are.
import { ExactNumber } from "../../jsonapi/text/exact-number.ts";
import { single } from "../../metatype/context.ts";
import type { AttributeDescription, ValueTypeName } from "../../metatype/description.ts";
import { isIri, isWellFormed } from "../../metatype/ids.ts";
import { readDate, readDateTime } from "../../metatype/values/dates.ts";

/** What has been seen of an attribute: the types of its lone values, and of the items of its arrays. */
export interface Kinds {
  readonly lone: Set<Kind>;
  readonly items: Set<Kind>;
  listed: boolean;
}

/** `big` is an integer that no double holds. */
type Kind = ValueTypeName | "big";

/** Starts the notes on an attribute. */
export function createKinds(): Kinds {
  return { lone: new Set(), items: new Set(), listed: false };
}

/** Notes one value of an attribute. */
export function noteValue(kinds: Kinds, value: unknown): void {
  if (value === null || value === undefined) return;
  if (!Array.isArray(value)) kinds.lone.add(kindOf(value));
  else for (const item of value) kinds.items.add(kindOf(item));
  kinds.listed ||= Array.isArray(value);
}

function kindOf(value: unknown): Kind {
  if (typeof value === "boolean") return "boolean";
  if (typeof value === "number") return Number.isSafeInteger(value) ? "integer" : "double";
  if (value instanceof ExactNumber || typeof value === "bigint")
    return /^-?\d{1,1000}$/.test(String(value)) ? "big" : "json";
  // Half a surrogate pair cannot stand in a literal, but JSON can escape it.
  if (typeof value !== "string" || !isWellFormed(value)) return "json";
  if (readDate(value)) return "date";
  if (readDateTime(value, true)) return "dateTime";
  return /^https?:\/\/[^/]/.test(value) && isIri(value) && !/%(?![\da-f]{2})|[[\]]|#.*#/i.test(value)
    ? "iri"
    : "string";
}

function widest(kinds: ReadonlySet<Kind>): ValueTypeName {
  const within = (...allowed: Kind[]): boolean => kinds.size > 0 && [...kinds].every((kind) => allowed.includes(kind));
  const only = single([...kinds]);
  if (only !== undefined && only !== "big") return only;
  if (within("integer", "big")) return "integer";
  if (within("integer", "double")) return "double";
  return within("string", "date", "dateTime", "iri") ? "string" : "json";
}

/** The attribute for what has been seen. An array's order and repeats are part of its value, so it is ordered. */
export function attributeFor({ lone, items, listed }: Kinds): AttributeDescription {
  if (!listed) return { type: widest(lone) };
  const type = lone.size === 0 ? widest(items) : "json";
  return type === "json" ? { type } : { type, many: true, ordered: true };
}
