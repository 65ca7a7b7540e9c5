// The fields of one record, onto its resource object.
import type { ResourceObject } from "../jsonapi/document.ts";
import { isObject, type Members, own, put, show } from "../jsonapi/json.ts";
import { isMemberName } from "../jsonapi/names.ts";
import { isBlank } from "../metatype/ids.ts";
import { type Attribute, fieldNamed, type Property } from "../metatype/model.ts";
import { spell } from "../metatype/naming.ts";
import { given } from "../metatype/options.ts";
import { attributeOf } from "../metatype/property.ts";
import { heldValue, isUndeclaredKey } from "../metatype/records.ts";
import { resourceUrl } from "../metatype/route.ts";
import { annotate } from "./annotate.ts";
import { screenRecord } from "./source.ts";
import { writeRelationship } from "./write-relationship.ts";
import { callOf, fault, type Visit, type Writer, warn } from "./writer.ts";

/** Tells whether a key may go out. Most calls need none. */
type Passes = ((key: string) => boolean) | undefined;

/** Writes everything but the identity. `known` is what earlier visits wrote of the same resource. */
export function writeResource(writer: Writer, visit: Visit, resource: ResourceObject, known?: ResourceObject): void {
  const { type, options } = visit;
  const call = options && callOf(writer, type);
  if (options?.replace && call) {
    Object.assign(resource, options.replace(visit.record, call));
    return;
  }
  const screen = writer.options.screen ?? (options && screenRecord);
  const screened = screen?.(type, visit.record, options ?? {}, call ?? callOf(writer, type));
  const passes = screened?.passes;
  const record = screened?.values ?? visit.record;
  const fieldset = writer.fieldsets?.get(type);

  let attributes: Members | undefined;
  for (const attribute of type.attributes) {
    const value = heldValue(record, attribute);
    if (value === undefined || isHidden(writer, attribute, passes) || fieldset?.has(attribute.name) === false) continue;
    attributes ??= {};
    put(attributes, attribute.name, writeValue(writer, attribute, value));
  }
  if (type.open)
    attributes = writeUndeclared(
      writer,
      visit,
      attributes,
      (key, name) => passes?.(key) !== false && fieldset?.has(name) !== false,
    );
  if (attributes !== undefined) resource.attributes = attributes;

  const { id } = resource;
  const linked = writer.baseUrl !== undefined && id !== undefined && !isBlank(id) && type.name !== "";
  const url = linked ? resourceUrl(writer.baseUrl, type, id) : undefined;
  for (const relationship of type.relationships) {
    if (isHidden(writer, relationship, passes)) continue;
    // A relationship outside the fieldset is still followed: its targets may be included.
    const object = writeRelationship(writer, visit, record, relationship, url, known);
    if (object === undefined || fieldset?.has(relationship.name) === false) continue;
    resource.relationships ??= {};
    put(resource.relationships, relationship.name, object);
  }

  if (url !== undefined) resource.links = { self: url };
  if (record.$links !== undefined || record.$meta !== undefined)
    annotate(writer, resource, record.$links, record.$meta);
  if (type.placed.length > 0)
    writePlaced(
      writer,
      type.placed.filter((each) => !isHidden(writer, each, passes)),
      record,
      resource,
    );
  if (options && call)
    annotate(writer, resource, given(options.links, visit.record, call), given(options.meta, visit.record, call));
}

function isHidden(writer: Writer, property: Property, passes: Passes): boolean {
  return (writer.request ? property.readOnly : property.writeOnly) || passes?.(property.key) === false;
}

function writeValue(writer: Writer, attribute: Attribute, value: unknown): unknown {
  if (value === null) return null;
  return (
    attribute.write(value, false, writer.model.limits.depth) ??
    fault(writer, "invalid-value", `Expected ${attribute.expected}, not ${show(value)}.`, attribute.in, attribute.name)
  );
}

function writeUndeclared(
  writer: Writer,
  { type, record }: Visit,
  declared: Members | undefined,
  shows: (key: string, name: string) => boolean,
): Members | undefined {
  let attributes = declared;
  for (const [key, value] of Object.entries(record)) {
    if (value === undefined || typeof value === "function" || !isUndeclaredKey(type, key)) continue;
    const name = spell(key, writer.model.naming);
    if (!shows(key, name)) continue;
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

/** Writes the properties that stand in `meta` or `links`. */
function writePlaced(writer: Writer, placed: readonly Attribute[], record: Members, resource: ResourceObject): void {
  for (const attribute of placed) {
    const held = heldValue(record, attribute);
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
