// Relationships that a response shows only in part. Taking such a part for the whole would lose the rest.
import type { DocumentContents } from "../incoming/read-document.ts";
import type { ErrorObject } from "../jsonapi/document.ts";
import { fail, problem } from "../jsonapi/error.ts";
import { isObject, listOf, type Members, membersOf, own, pointer, sameJson, show } from "../jsonapi/json.ts";
import { toIri } from "../metatype/ids.ts";
import type { Model, Property, Relationship, Type } from "../metatype/model.ts";
import { heldId, heldValue, idText } from "../metatype/records.ts";
import { heldTargets } from "../outgoing/source.ts";
import { statedTotal } from "./totals.ts";

type ReceivedContents = DocumentContents<Members | Members[] | null | undefined, Members>;

/** What a record carries for a relationship besides its targets. */
export function extrasOf({ $relationships }: Members, { key }: Property): Members | undefined {
  const extras = isObject($relationships) ? own($relationships, key) : undefined;
  return isObject(extras) ? extras : undefined;
}

/** Tells whether linkage has a link to another page of itself, or fewer targets than its stated total. */
export function isPartOnly(record: Members, property: Property): boolean {
  const extras = extrasOf(record, property);
  if (!extras) return false;
  if (isObject(extras.links) && (extras.links.next ?? extras.links.prev)) return true;
  return (statedTotal(extras.meta) ?? 0) > listOf(heldValue(record, property)).length;
}

/** The id of a relationship's target, which a record may hold as a record or as an id. */
export function targetId(model: Model, target: unknown): string | undefined {
  if (!isObject(target)) return idText(target);
  const type = model.types.get(String(target.type));
  return idText(type ? heldId(type, target) : target.id);
}

/** The relationships whose linkage names a target of an undeclared type, which the record therefore lacks. */
export function withSkippedTargets(
  model: Model,
  document: Members,
  contents: ReceivedContents,
): [Members, Relationship][] {
  if (!contents.warnings.some(({ code }) => code === "unknown-type")) return [];
  const records = [...listOf<Members>(contents.data), ...contents.included];
  const byIdentity = new Map(
    records.map((record) => [`${record.type} ${record.$id ?? targetId(model, record)}`, record]),
  );
  const found: [Members, Relationship][] = [];
  for (const resource of [...listOf(document.data), ...listOf(document.included)].filter(isObject)) {
    const stated = model.types.get(String(resource.type));
    for (const type of stated?.context.candidates.values() ?? model.types.values()) {
      const id = idText(resource.id) ?? "";
      const record = byIdentity.get(`${type.name} ${type.idProperty ? id : toIri(type.base, id)}`);
      if (!record || !isObject(resource.relationships)) continue;
      for (const relationship of type.relationships) {
        const given = own(resource.relationships, relationship.name);
        const linkage = listOf(membersOf(given).data).filter(isObject);
        const hasUndeclared = linkage.some((each) => typeof each.type === "string" && !model.types.has(each.type));
        if (hasUndeclared && listOf(heldValue(record, relationship)).length < linkage.length)
          found.push([record, relationship]);
      }
    }
  }
  return found;
}

function idsOf(model: Model, record: Members, relationship: Relationship): (string | undefined)[] {
  return listOf(heldTargets(record, relationship)).map((target) => targetId(model, target));
}

/** Notes the ids that were read of each partial to-many, as `partial` in `$relationships`. A copy of the record keeps that. */
export function markPartial(model: Model, document: Members, contents: ReceivedContents): void {
  const partial = withSkippedTargets(model, document, contents);
  for (const record of [...listOf<Members>(contents.data), ...contents.included]) {
    if (record.$relationships === undefined) continue;
    for (const relationship of model.types.get(String(record.type))?.relationships ?? [])
      if (heldValue(record, relationship) && isPartOnly(record, relationship)) partial.push([record, relationship]);
  }
  for (const [record, relationship] of partial.filter(([, { many }]) => many)) {
    const others = membersOf(record.$relationships);
    const extras = { ...extrasOf(record, relationship), partial: idsOf(model, record, relationship) };
    record.$relationships = { ...others, [relationship.key]: extras };
  }
}

/** An update's document without the to-manys of which the record holds only a part. */
export function withoutPartial<Document extends { data?: unknown }>(
  model: Model,
  type: Type,
  record: object,
  document: Document,
  onWarning?: (warning: ErrorObject) => void,
): Document {
  const { data } = document;
  if (!isObject(record) || !isObject(data) || !isObject(data.relationships)) return document;
  const isSent = ([name]: [string, unknown]): boolean => {
    const relationship = type.relationshipByName.get(name);
    if (!relationship?.many) return true;
    const read = extrasOf(record, relationship)?.partial;
    if (!Array.isArray(read) && !isPartOnly(record, relationship)) return true;
    const held = idsOf(model, record, relationship);
    const place = pointer(["data", "relationships", name]);
    const what = `The record holds only a part of ${show(name)}`;
    if (Array.isArray(read) && !sameJson(held, read))
      fail("invalid-value", `${what}. Change it with addRelated, removeRelated or setRelated.`, place);
    onWarning?.(problem("not-carried", `${what}, so that is not sent.`, place));
    return false;
  };
  const sent = Object.entries(data.relationships).filter(isSent);
  return { ...document, data: { ...data, relationships: sent.length > 0 ? Object.fromEntries(sent) : undefined } };
}
