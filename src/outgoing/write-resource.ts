// The fields of one record, onto its resource object.
import { generatedWriter } from "#generate";
import type { ResourceObject } from "../jsonapi/document.ts";
import { isObject, type Members, own, put, show } from "../jsonapi/json.ts";
import { isMemberName } from "../jsonapi/names.ts";
import { isBlank } from "../metatype/ids.ts";
import { type Attribute, fieldNamed, type Property, type Type } from "../metatype/model.ts";
import { spell } from "../metatype/naming.ts";
import { attributeOf } from "../metatype/property.ts";
import { heldValue, isUndeclaredKey } from "../metatype/records.ts";
import { resourceUrl } from "../metatype/route.ts";
import { annotate, annotateFrom } from "./annotate.ts";
import { schedule } from "./identify.ts";
import { heldTargets, iriOfRecord, screenRecord } from "./source.ts";
import { annotated, writeEdge, writeRelationship } from "./write-relationship.ts";
import { callOf, Entry, enqueue, fault, type ResourceDraft, type Visit, type Writer, warn } from "./writer.ts";

/**
 * There is none outside Node. Generated code calls these steps for all that is irregular, so that faults and warnings
 * have one home. They stand in the call, so that a bundler drops them along with it.
 */
export const generated = /* @__PURE__ */ generatedWriter({
  Entry,
  enqueue,
  schedule,
  writeValue,
  writeUndeclared,
  writeEdge,
  writeRelationship,
  annotate,
  annotated,
});

/** Writes everything but the identity. `known` is what earlier visits wrote of the same resource. */
export function writeResource(
  writer: Writer,
  visit: Visit,
  resource: ResourceObject,
  known: ResourceObject | undefined,
): void {
  const { type, record, include, options } = visit;
  const fieldset = writer.fieldsets?.get(type);
  if (options?.replace) {
    Object.assign(resource, withinFieldset(options.replace(record, callOf(writer, type)), fieldset));
    return;
  }
  const screen = writer.options.screen ?? (options && screenRecord);
  const screened = screen?.(type, record, options ?? {}, callOf(writer, type));
  const url = writer.baseUrl === undefined ? undefined : urlOf(writer.baseUrl, type, resource);
  const isBare = !screened && !fieldset && url === undefined && !known;
  const draft: ResourceDraft = isBare
    ? visit
    : { type, record, include, options, values: screened?.values, passes: screened?.passes, fieldset, url, known };
  (generated?.planOf(type)?.writeFields ?? writeFields)(writer, draft, resource);
  if (type.iriAttribute) writeIri(writer, draft, type.iriAttribute, resource);
  if (type.placed.length > 0) writePlaced(writer, draft, resource);
  if (options) annotateFrom(writer, resource, options, record, type);
}

function urlOf(baseUrl: string, type: Type, { id }: ResourceObject): string | undefined {
  return id === undefined || isBlank(id) || type.name === "" ? undefined : resourceUrl(baseUrl, type, id);
}

/** What a `replace` hook gave, without the fields that were not asked for. */
function withinFieldset(resource: ResourceObject, fieldset: ResourceDraft["fieldset"]): ResourceObject {
  if (!fieldset) return resource;
  const kept = { ...resource };
  for (const member of ["attributes", "relationships"] as const) {
    const fields = Object.entries(kept[member] ?? {}).filter(([name]) => fieldset.has(name));
    if (fields.length > 0) Object.assign(kept, { [member]: Object.fromEntries(fields) });
    else delete kept[member];
  }
  return kept;
}

function isHidden(writer: Writer, { passes }: ResourceDraft, property: Property): boolean {
  return (writer.request ? property.readOnly : property.writeOnly) || passes?.(property.key) === false;
}

/** Writes the attributes, the relationships, and the links and meta that the record brings. */
function writeFields(writer: Writer, draft: ResourceDraft, resource: ResourceObject): void {
  const { type, record, values = record, fieldset, url } = draft;
  let attributes: Members | undefined;
  for (const attribute of type.attributes) {
    if (isHidden(writer, draft, attribute) || fieldset?.has(attribute.name) === false) continue;
    const value = heldValue(values, attribute);
    if (value === undefined) continue;
    attributes ??= {};
    put(attributes, attribute.name, writeValue(writer, attribute, value));
  }
  if (type.open) attributes = writeUndeclared(writer, draft, attributes);
  if (attributes !== undefined) resource.attributes = attributes;

  for (const relationship of type.relationships) {
    if (isHidden(writer, draft, relationship)) continue;
    // A relationship outside the fieldset is still followed: its targets may be included.
    const object = writeRelationship(writer, draft, relationship, heldTargets(values, relationship));
    if (object === undefined || fieldset?.has(relationship.name) === false) continue;
    resource.relationships ??= {};
    put(resource.relationships, relationship.name, object);
  }

  if (url !== undefined) resource.links = { self: url };
  annotate(writer, resource, values.$links, values.$meta);
}

function writeValue(writer: Writer, attribute: Attribute, value: unknown): unknown {
  if (value === null) return null;
  return (
    attribute.write(value, false, writer.model.limits.depth) ??
    fault(writer, "invalid-value", `Expected ${attribute.expected}, not ${show(value)}.`, attribute.in, attribute.name)
  );
}

function writeUndeclared(writer: Writer, draft: ResourceDraft, declared: Members | undefined): Members | undefined {
  const { type, record } = draft;
  let attributes = declared;
  for (const [key, value] of Object.entries(record)) {
    if (value === undefined || typeof value === "function" || !isUndeclaredKey(type, key)) continue;
    const name = spell(key, writer.model.naming);
    if (draft.passes?.(key) === false || draft.fieldset?.has(name) === false) continue;
    if (
      !isMemberName(name) ||
      name === "id" ||
      name === "type" ||
      fieldNamed(type, name) ||
      own(attributes, name) !== undefined
    ) {
      warn(writer, "not-carried", `The key ${show(key)} gives no free and legal field name. Declare it with a "name".`);
      continue;
    }
    attributes ??= {};
    attributes[name] = writeValue(writer, attributeOf(name, { type: "json" }), value);
  }
  return attributes;
}

/** A record need not hold the attribute that shows its IRI, since its id says the same. */
function writeIri(writer: Writer, draft: ResourceDraft, attribute: Attribute, resource: ResourceObject): void {
  const iri = iriOfRecord(draft.type, draft.record);
  if (iri && !isHidden(writer, draft, attribute) && draft.fieldset?.has(attribute.name) !== false)
    resource.attributes = { [attribute.name]: iri, ...resource.attributes };
}

/** Writes the properties that stand in `meta` or `links`. */
function writePlaced(writer: Writer, draft: ResourceDraft, resource: ResourceObject): void {
  for (const attribute of draft.type.placed) {
    const held = isHidden(writer, draft, attribute) ? undefined : heldValue(draft.values ?? draft.record, attribute);
    if (held === undefined) continue;
    const value = writeValue(writer, attribute, held);
    const link = own<unknown>(resource.links, attribute.name);
    // A link object that came in keeps its other members.
    const member = {
      [attribute.name]:
        attribute.in === "links" && isObject(link) && typeof value === "string" ? { ...link, href: value } : value,
    };
    if (attribute.in === "meta") annotate(writer, resource, undefined, member);
    else annotate(writer, resource, member, undefined);
  }
}
