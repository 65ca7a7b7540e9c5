// The `records` format: what `fromDocument` gives, as JSON. JSON is a tree, so a record that comes up again is a reference.
import type { TopLevel } from "../jsonapi/document.ts";
import { fail } from "../jsonapi/error.ts";
import { ExactNumber } from "../jsonapi/exact-number.ts";
import { isObject, listOf, type Members, show } from "../jsonapi/json.ts";
import type { Model } from "../metatype/model.ts";
import { writeDouble } from "../metatype/numbers.ts";
import { isReferenceBy } from "../metatype/records.ts";

/** Records with their document's other members. */
export interface Contents extends TopLevel {
  data: object | null | undefined;
  included: readonly object[];
}

/** A record that lies deeper starts again in `included`, so a long chain does not nest without end. */
const MAX_NESTING = 12;

/** Reads the format. A bare record, or a bare array of them, will do too. */
export function openRecords(json: unknown): Contents {
  const wrapped: Members =
    isObject(json) && "data" in json && !("id" in json || "type" in json) ? json : { data: json };
  const { data, included, meta, links } = wrapped;
  if (typeof data !== "object") fail("invalid-value", `Expected records, not ${show(data)}.`, "");
  return {
    data,
    included: listOf(included).filter(isObject),
    ...(isObject(meta) && { meta }),
    ...(isObject(links) && { links: Object(links) }),
  };
}

/** Writes the format. Each record stands in full once, as near the top as it can. */
export function recordTree(model: Model, { data, included, meta, links }: Contents): object {
  const placed = new Set<unknown>();
  const queue: { record: Members; copy: Members; depth: number }[] = [];
  const leftOver: object[] = [...included];

  const place = (record: unknown, depth: number): unknown => {
    if (!isObject(record)) return record;
    const idKey = model.types.get(String(record.type))?.idKey ?? "id";
    const copy = { [idKey]: record[idKey], type: record.type, lid: record.lid };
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
      const type = model.types.get(String(record.type));
      for (const [key, value] of Object.entries(record)) {
        copy[key] =
          type?.byKey.get(key)?.kind === "relationship"
            ? placeAll(value, depth + 1)
            : Array.isArray(value)
              ? value.map(jsonNumber)
              : jsonNumber(value);
      }
    }
    queue.length = 0;
  };

  const tree = placeAll(data, 0);
  fill();
  const others: unknown[] = [];
  for (const record of leftOver) {
    if (placed.has(record)) continue;
    others.push(place(record, 0));
    fill();
  }
  return { data: tree, included: others.length > 0 ? others : undefined, meta, links };
}

function jsonNumber(value: unknown): unknown {
  return typeof value === "bigint"
    ? new ExactNumber(String(value))
    : typeof value === "number"
      ? writeDouble(value)
      : value;
}
