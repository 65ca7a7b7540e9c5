import { listOf, type Members, show } from "../jsonapi/json.ts";
import { replacementOf } from "../metatype/hooks.ts";
import { heldValue } from "../metatype/records.ts";
import { callOf, type Reader, type RecordEntry, warn } from "./reader.ts";

/** Runs each record's `after` hook. Where one gives another record, every link to the old one leads to the new. */
export function runAfterHooks(reader: Reader, entries: readonly RecordEntry[]): void {
  const replaced = new Map<unknown, Members>();
  const warnOf = ({ position, type }: RecordEntry, what: string): void => {
    reader.position = position;
    warn(reader, "not-carried", `What the hook "after" of ${show(type.name)} gave ${what}.`);
  };
  for (const entry of entries) {
    const { type, record, options } = entry;
    const result = replacementOf(record, options?.after?.(record, callOf(reader, type)));
    if (result === record) continue;
    // A hook that fills a cache or starts a timer returns an object too.
    if (result.type === type.name || (type.idKey in record && result[type.idKey] === record[type.idKey])) {
      replaced.set(record, result);
      entry.record = result;
    } else {
      warnOf(entry, "lacks the id and the type. It is skipped");
    }
  }
  const current = (target: unknown): unknown => replaced.get(target) ?? target;
  if (replaced.size === 0) return;
  for (const entry of entries) {
    for (const relationship of entry.type.relationships) {
      const held = heldValue(entry.record, relationship);
      if (!listOf(held).some((target) => replaced.has(target))) continue;
      if (!Reflect.set(entry.record, relationship.key, Array.isArray(held) ? held.map(current) : current(held)))
        warnOf(entry, "is frozen, so it keeps its old links");
    }
  }
}
