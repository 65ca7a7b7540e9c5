import { isObject, listOf, type Members } from "../jsonapi/json.ts";
import { type Metatypes, modelOf } from "../metatype/define.ts";
import { addEntry, findEntry, type Indexed, MapIndex } from "../metatype/identity.ts";
import { toRecordId } from "../metatype/ids.ts";
import type { Type } from "../metatype/model.ts";
import { heldId, heldValue, idText, isReferenceBy } from "../metatype/records.ts";

interface Held extends Indexed<Held> {
  readonly record: Members;
}

function idOf(type: Type, record: Members): string | undefined {
  const id = idText(heldId(type, record));
  return id === undefined ? undefined : toRecordId(type.base, id);
}

/**
 * Links records from separate responses: each reference among them, or in what they reach, gives
 * way to the record that it names. This changes the records in place. Where two records have one
 * identity, the one earlier in the list is used.
 *
 * @example
 * ```ts
 * const relationships = { author: { data: { id: "9" } } };
 * const article = fromResource(metatypes, { type: "articles", id: "1", relationships });
 * const ada = fromResource(metatypes, { type: "people", id: "9", attributes: { name: "Ada" } });
 * resolveReferences(metatypes, [article, ada]);
 * console.log(article.author.name); // → Ada
 * ```
 */
export function resolveReferences(metatypes: Metatypes, records: Iterable<object>): void {
  const { types } = modelOf(metatypes);
  const typeOf = (record: Members): Type | undefined =>
    typeof record.type === "string" ? types.get(record.type) : undefined;
  const index = new MapIndex<Held>();
  const held: Held[] = [];
  const reached = new Set<unknown>(records);
  for (const record of reached) {
    const type = isObject(record) && typeOf(record);
    if (!type || isReferenceBy(type.idKey, record)) continue;
    const entry = { type, record, sibling: undefined };
    const id = idOf(type, record);
    held.push(entry);
    if (id !== undefined && !findEntry(index, type, id)) addEntry(index, type, id, entry);
    for (const relationship of type.relationships)
      for (const target of listOf(heldValue(record, relationship))) reached.add(target);
  }

  const resolve = (target: unknown): unknown => {
    const type = isObject(target) && typeOf(target);
    const id = type && isReferenceBy(type.idKey, target) ? idOf(type, target) : undefined;
    return (type && id !== undefined && findEntry(index, type, id)?.record) || target;
  };
  for (const { type, record } of held) {
    for (const relationship of type.relationships) {
      const value = heldValue(record, relationship);
      if (value) record[relationship.key] = Array.isArray(value) ? value.map(resolve) : resolve(value);
    }
  }
}
