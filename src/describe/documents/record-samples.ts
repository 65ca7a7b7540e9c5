import { isObject, listOf, type Members, membersOf } from "../../jsonapi/json.ts";
import { isReservedKey } from "../../metatype/records.ts";

/** Makes a sample document of nested records, to infer from. A value is a target if it has an id and a type. */
export function sampleOfRecords({ data, included }: { data: unknown; included: readonly unknown[] }): Members {
  const isTarget = (value: unknown): value is Members =>
    isObject(value) && (value.id ?? value.lid) !== undefined && typeof value.type === "string";
  const roots = listOf(data).filter(isObject);
  const records = [...roots, ...included.filter(isObject)];
  const resources: Members[] = [];
  for (const record of records) {
    const attributes: Members = {};
    const relationships: Members = {};
    for (const [key, value] of Object.entries(record)) {
      if (isReservedKey(key)) continue;
      const targets = listOf(value);
      if (targets.length === 0 || !targets.every(isTarget)) attributes[key] = value;
      else relationships[key] = { data: value };
      if (Object.hasOwn(relationships, key)) for (const target of targets.filter(isTarget)) records.push(target);
    }
    resources.push({ type: record.type, id: record.id, attributes, relationships });
  }
  // An empty value looks like an attribute, until another record of the type shows a target under that key.
  const linked = new Set(
    resources.flatMap(({ type, relationships }) =>
      Object.keys(membersOf(relationships)).map((key) => JSON.stringify([type, key])),
    ),
  );
  for (const resource of resources) {
    const fields = Object.entries(membersOf(resource.attributes));
    resource.attributes = Object.fromEntries(
      fields.filter(([key]) => !linked.has(JSON.stringify([resource.type, key]))),
    );
  }
  return { data: resources.slice(0, roots.length), included: resources.slice(roots.length) };
}
