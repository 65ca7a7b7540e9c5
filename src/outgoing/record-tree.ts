import { fail } from "../jsonapi/error.ts";
import { isObject, isPromise, type Members } from "../jsonapi/json.ts";
import { ExactNumber } from "../jsonapi/text/exact-number.ts";
import { type Metatypes, modelOf } from "../metatype/define.ts";
import { isReferenceBy } from "../metatype/records.ts";
import { writeDouble } from "../metatype/values/numbers.ts";
import { notARecord } from "./source.ts";

/** A record that lies deeper starts again in `included`, so a long chain does not nest without end. */
const MAX_NESTING = 12;

/**
 * Copies linked records as a tree, which `stringify` and `JSON.stringify` can write. Each record stands
 * in full once, as near the top as it can, and elsewhere as a reference. `resolveReferences` links them again.
 * Those of `others` that `data` does not reach come in `included`. Nothing is hidden, not even a `writeOnly` field.
 *
 * @example
 * ```ts
 * const ada = { type: "people", id: "9", articles: [] };
 * ada.articles.push({ type: "articles", id: "1", author: ada });
 * console.log(JSON.stringify(toRecordTree(metatypes, ada).data.articles[0].author)); // → {"id":"9","type":"people"}
 * ```
 */
export function toRecordTree(
  metatypes: Metatypes,
  data: object | null | undefined,
  others: readonly object[] = [],
): { data: unknown; included?: unknown[] } {
  const { types } = modelOf(metatypes);
  if (isPromise(data)) fail("invalid-value", notARecord(data), "/data");
  const placed = new Set<unknown>();
  const queue: { record: Members; copy: Members; depth: number }[] = [];
  const leftOver: object[] = [...others];

  const place = (record: unknown, depth: number): unknown => {
    if (!isObject(record)) return record;
    const idKey = types.get(String(record.type))?.idKey ?? "id";
    const identity = [idKey, "type", "lid"].filter((key) => record[key] !== undefined);
    const copy = Object.fromEntries(identity.map((key) => [key, record[key]]));
    if (placed.has(record)) return copy;
    if (depth > MAX_NESTING) {
      if (!isReferenceBy(idKey, record)) leftOver.push(record);
      return copy;
    }
    placed.add(record);
    queue.push({ record, copy, depth });
    return copy;
  };
  const placeAll = (value: unknown, depth: number): unknown =>
    Array.isArray(value) ? value.map((item) => place(item, depth)) : place(value, depth);
  const fill = (): void => {
    for (const { record, copy, depth } of queue) {
      const type = types.get(String(record.type));
      for (const [key, value] of Object.entries(record)) {
        if (type?.byKey.get(key)?.kind === "relationship") copy[key] = placeAll(value, depth + 1);
        else copy[key] = Array.isArray(value) ? value.map(jsonNumber) : jsonNumber(value);
      }
    }
    queue.length = 0;
  };

  const tree = placeAll(data, 0);
  fill();
  const included: unknown[] = [];
  for (const record of leftOver) {
    if (placed.has(record)) continue;
    included.push(place(record, 0));
    fill();
  }
  return included.length > 0 ? { data: tree, included } : { data: tree };
}

function jsonNumber(value: unknown): unknown {
  if (typeof value === "bigint") return new ExactNumber(String(value));
  return typeof value === "number" ? writeDouble(value) : value;
}
