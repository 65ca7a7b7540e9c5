import { isObject, listOf, type Members } from "../../jsonapi/json.ts";
import { isReservedKey } from "../../metatype/records.ts";

/** Makes a sample document of nested records, to infer from. A value is a target if it has an id and a type. */
export function sampleOfRecords({ data, included }: { data: unknown; included: readonly unknown[] }): Members {
  const isTarget = (value: unknown): value is Members =>
    isObject(value) && (value.id ?? value.lid) !== undefined && typeof value.type === "string";
  const holdsTargets = (value: unknown): boolean => listOf(value).length > 0 && listOf(value).every(isTarget);
  const fieldsOf = (record: Members): [string, unknown][] =>
    Object.entries(record).filter(([key]) => !isReservedKey(key));
  const roots = listOf(data).filter(isObject);
  const records = [...roots, ...included.filter(isObject)];
  // An empty value looks like an attribute, unless another record of the type shows a target under that key.
  const linked = new Set<string>();
  for (const record of records) {
    for (const [key, value] of fieldsOf(record).filter(([, each]) => holdsTargets(each))) {
      linked.add(JSON.stringify([record.type, key]));
      for (const target of listOf(value).filter(isTarget)) records.push(target);
    }
  }
  const resources = records.map((record) => {
    const attributes: Members = {};
    const relationships: Members = {};
    for (const [key, value] of fieldsOf(record)) {
      if (holdsTargets(value)) relationships[key] = { data: value };
      else if (!linked.has(JSON.stringify([record.type, key]))) attributes[key] = value;
    }
    return { type: record.type, id: record.id, attributes, relationships };
  });
  return { data: resources.slice(0, roots.length), included: resources.slice(roots.length) };
}
