import type { Members } from "../jsonapi/json.ts";
import { MAX_DEPTH } from "../jsonapi/limits.ts";

/** Tells a value as `JSON.parse` gives it, within a depth. A `json` attribute takes such a value as it is. */
export function isParsedJson(value: unknown, depth: number): boolean {
  if (typeof value !== "object")
    return typeof value === "string" || typeof value === "boolean" || Number.isFinite(value);
  if (value === null) return true;
  const left = Math.min(depth, MAX_DEPTH) - 1;
  if (left < 0) return false;
  if (Array.isArray(value)) {
    for (let index = 0; index < value.length; index++) if (!isParsedJson(value[index], left)) return false;
    return true;
  }
  if (value.constructor !== Object) return false;
  for (const name in value) {
    const member = (value as Members)[name]; // A plain object has members.
    if (typeof member !== "string" && !isParsedJson(member, left)) return false;
  }
  return true;
}
