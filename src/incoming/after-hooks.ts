import { listOf, type Members } from "../jsonapi/json.ts";
import { replacementOf } from "../metatype/hooks.ts";
import { heldValue } from "../metatype/records.ts";
import { callOf, type Entry, type Reader } from "./reader.ts";

/** Runs each record's `after` hook. Where one gives another record, every link to the old one leads to the new. */
export function runAfterHooks(reader: Reader, byPosition: readonly (Entry | undefined)[]): void {
  const entries = new Set(byPosition.filter((entry) => entry !== undefined));
  const replaced = new Map<unknown, Members>();
  for (const entry of entries) {
    const { type, record, options } = entry;
    entry.record = replacementOf(record, options?.after?.(record, callOf(reader, type)));
    if (entry.record !== record) replaced.set(record, entry.record);
  }
  const current = (target: unknown): unknown => replaced.get(target) ?? target;
  for (const { type, record } of replaced.size > 0 ? entries : []) {
    for (const relationship of type.relationships) {
      const held = heldValue(record, relationship);
      if (!listOf(held).some((target) => replaced.has(target))) continue;
      record[relationship.key] = Array.isArray(held) ? held.map(current) : current(held);
    }
  }
}
