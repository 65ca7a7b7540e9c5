// The fast path of `toDocument`, which is about four times as fast as the general mapper on 100 to 1,000 articles.
// Hooks may have run by the time it meets an irregular part, so it cannot give up: it hands that part to the general steps.

import type { ResourceIdentifier, ResourceObject } from "../jsonapi/document.ts";
import { isObject, type Members } from "../jsonapi/json.ts";
import { indexKey } from "../metatype/identity.ts";
import { toWireId } from "../metatype/ids.ts";
import type { Attribute, Context, Property, Relationship, Type } from "../metatype/model.ts";
import { IS_REFERENCE, isReferenceBy } from "../metatype/records.ts";
import type { Entry, Include, ResourceDraft, Writer } from "../outgoing/writer.ts";
import { each, evaluate, quote } from "./code.ts";

/** The functions that are generated for one type. The first two give nothing for a record that is irregular. */
interface WritePlan {
  schedulePrimary(writer: Writer, record: Members, position: number): Entry | undefined;
  linkTo(writer: Writer, target: unknown, include: Include, targets: Context): ResourceIdentifier | undefined;
  writeFields(writer: Writer, draft: ResourceDraft, resource: ResourceObject): void;
}

/** The way into the generated code. */
export interface GeneratedWriter {
  /** The generated functions of a type, where there can be any. */
  planOf(type: Type): WritePlan | undefined;
  /** Gives nothing for a record that is irregular. */
  schedulePrimary(writer: Writer, record: unknown, position: number): Entry | undefined;
}

/** Gives the writer whose code calls the steps of the general mapper by these names. */
export function generatedWriter(steps: object): GeneratedWriter | undefined {
  function planOf(type: Type): WritePlan | undefined {
    type.plans.outgoing ??= generatePlan(type, { ...steps, planOf }) ?? false;
    return (type.plans.outgoing as WritePlan | false) || undefined; // Only the line above sets it.
  }

  function schedulePrimary(writer: Writer, record: unknown, position: number): Entry | undefined {
    if (!isObject(record) || !isRegularCall(writer) || writer.options.view !== undefined) return undefined;
    const { context } = writer;
    const type = record.type === undefined ? context.sole : context.candidates.get(record.type as string); // Any other value finds none.
    return type && planOf(type)?.schedulePrimary(writer, record, position);
  }

  return { planOf, schedulePrimary };
}

/** Generated code may identify records only if they state their type in `type`, and the call has no options by type. */
function isRegularCall({ typeOf, options }: Writer): boolean {
  return (typeOf === undefined || typeOf === "type") && !options.types;
}

/** Gives nothing where the runtime forbids generated code, or a field cannot be got and set by its name alone. */
function generatePlan(type: Type, steps: object): WritePlan | undefined {
  const fields = [...type.attributes, ...type.relationships];
  if (type.idKey in Object.prototype || fields.some(({ shadowed, name }) => shadowed || name === "__proto__"))
    return undefined;
  return evaluate(
    { ...steps, type, isObject, indexKey, isReferenceBy, IS_REFERENCE, isRegularCall, toWireId },
    `${wireIdCode(type)}
    ${identityCode(type)}
    ${fieldsCode(type)}
    return { schedulePrimary, linkTo, writeFields };`,
  );
}

/**
 * Declares `wireIdOf`, for a string or a whole number. The commonest id is the base and a plain id, and to find that
 * with one match makes the mapper 1.7× as fast. The last character of the base tells most other IRIs apart.
 */
function wireIdCode({ base }: Type): string {
  const pattern = base && `^${base.replace(/[$()*+.?[\\\]^{|}]/g, "\\$&")}[\\w-]+$`;
  const isShort = base && `held[${base.length - 1}] === ${quote(base.slice(-1))} && plainUnderBase.test(held)`;
  return `${pattern ? `const plainUnderBase = new RegExp(${quote(pattern)});` : ""}
    function wireIdOf(held) {
      if (typeof held !== "string") return Number.isSafeInteger(held) ? String(held) : undefined;
      ${isShort ? `if (${isShort}) return held.slice(${base.length});` : ""}
      return toWireId(type.base, held);
    }`;
}

/**
 * Declares `schedulePrimary` and `linkTo`, which are half of the gain. They take a record that has an id and no `lid`,
 * where no hook can change its identity.
 */
function identityCode({
  name,
  alone,
  family,
  idKey,
  idParts,
  idProperty,
  attributes,
  options: { outgoing },
}: Type): string {
  if (idParts || idProperty || outgoing?.before || outgoing?.replace || outgoing?.after)
    return "function schedulePrimary() {} function linkTo() {}";
  // A record with an attribute and no mark is no reference.
  const hasField = attributes[0]
    ? `target[${quote(attributes[0].key)}] !== undefined && target[IS_REFERENCE] === undefined`
    : "false";
  return `const options = type.options.outgoing;

    function scheduleRecord(writer, record, id, include, position) {
      const key = ${alone ? "id" : "indexKey(type, id)"};
      const known = writer.byId.get(${family}, key);
      if (known !== undefined) {
        if (known.record === record && known.include === include && known.type === type) return known;
        return schedule(writer, { type, record, id, lid: undefined, options }, include, position);
      }
      const resource = {};
      resource.type = ${quote(name)};
      resource.id = id;
      const entry = new Entry(type, record, include, options, resource, key);
      writer.byId.put(${family}, key, entry);
      return enqueue(writer, entry, position);
    }

    function schedulePrimary(writer, record, position) {
      const id = record.lid === undefined ? wireIdOf(record[${quote(idKey)}]) : undefined;
      return id === undefined ? undefined : scheduleRecord(writer, record, id, writer.include, position);
    }

    function linkTo(writer, target, include, targets) {
      const isRecord = typeof target === "object";
      if (isRecord && (target.lid !== undefined || target.toHexString !== undefined)) return undefined;
      const id = wireIdOf(isRecord ? target[${quote(idKey)}] : target);
      if (id === undefined) return undefined;
      if (include && isRecord && (${hasField} || !isReferenceBy(${quote(idKey)}, target)))
        scheduleRecord(writer, target, id, include, undefined);
      const identifier = { type: ${quote(name)}, id };
      ${alone ? "" : "writer.unsettled.push({ identifier, type, key: indexKey(type, id), targets });"}
      return identifier;
    }`;
}

/** Declares `writeFields`. */
function fieldsCode({ attributes, relationships, open }: Type): string {
  return `${each(attributes, (_, index) => `const attribute${index} = type.attributes[${index}], write${index} = attribute${index}.write;`)}
    ${each(relationships, edgeCode)}

    function writeFields(writer, draft, resource) {
      const { record, values = record, passes, fieldset, url } = draft;
      const { depth } = writer.model.limits;
      let attributes, relationships, held;
      ${each(attributes, attributeStatement)}
      ${open ? "attributes = writeUndeclared(writer, draft, attributes);" : ""}
      if (attributes !== undefined) resource.attributes = attributes;

      const allExtras = isObject(values.$relationships) ? values.$relationships : undefined;
      const isRegular = isRegularCall(writer) && draft.known === undefined;
      ${each(relationships, relationshipStatement)}
      if (relationships !== undefined) resource.relationships = relationships;

      if (url !== undefined) resource.links = { self: url };
      const { $links, $meta } = values;
      if ($links !== undefined || $meta !== undefined) annotate(writer, resource, $links, $meta);
    }`;
}

function isShown({ key, readOnly, writeOnly }: Property): string {
  const conditions = [`(passes === undefined || passes(${quote(key)}))`];
  if (readOnly) conditions.unshift("!writer.request");
  if (writeOnly) conditions.unshift("writer.request");
  return conditions.join(" && ");
}

function isAskedFor({ name }: Property): string {
  return `(fieldset === undefined || fieldset.has(${quote(name)}))`;
}

function attributeStatement(attribute: Attribute, index: number): string {
  return `if (${isShown(attribute)} && ${isAskedFor(attribute)}) {
    held = values[${quote(attribute.key)}];
    if (held !== undefined) {
      attributes ??= {};
      attributes[${quote(attribute.name)}] =
        held === null ? null : (write${index}(held, false, depth) ?? writeValue(writer, attribute${index}, held));
    }
  }`;
}

/** Gives the identifier of one target, by the generated code of its type if that takes it. */
function edgeCode({ targets: { sole } }: Relationship, index: number): string {
  const bySoleType = `if (stated === undefined || stated === ${quote(sole?.name ?? "")})
    plan = solePlan${index} ??= planOf(context${index}.sole);`;
  const byStatedType = `const targetType = context${index}.candidates.get(stated);
    plan = targetType && planOf(targetType);`;
  return `const relationship${index} = type.relationships[${index}], context${index} = relationship${index}.targets;
    let solePlan${index};
    function edge${index}(writer, target, edge, include) {
      const isId = typeof target === "string" || typeof target === "number";
      const stated = typeof target === "object" && target !== null && !Array.isArray(target) ? target.type : isId ? undefined : null;
      let plan;
      ${sole ? bySoleType : byStatedType}
      return plan?.linkTo(writer, target, include, context${index}) ?? writeEdge(writer, relationship${index}, target, edge, include);
    }`;
}

function relationshipStatement(relationship: Relationship, index: number): string {
  const { key, name, many, foreignKey } = relationship;
  const toOne = `const data = held === null ? null : edge${index}(writer, held, 0, include);`;
  const toMany = `const data = new Array(held.length);
    for (let edge = 0; edge < held.length; edge++) data[edge] = edge${index}(writer, held[edge], edge, include);`;
  return `if (${isShown(relationship)}) {
    held = values[${quote(key)}];
    ${foreignKey === undefined ? "" : `if (held === undefined) held = values[${quote(foreignKey)}];`}
    const extras = allExtras?.[${quote(key)}];
    const fits = held !== undefined && Array.isArray(held) === ${many};
    let object;
    if (isRegular && fits && extras?.linkage === undefined && draft.options?.relationships?.[${quote(key)}] === undefined) {
      const include = draft.include === "all" ? "all" : draft.include?.get(${quote(name)});
      ${many ? toMany : toOne}
      object = { data };
      if (url !== undefined || extras !== undefined) annotated(writer, draft, relationship${index}, object, extras);
    } else {
      object = writeRelationship(writer, draft, relationship${index}, held);
    }
    if (object !== undefined && ${isAskedFor(relationship)}) {
      relationships ??= {};
      relationships[${quote(name)}] = object;
    }
  }`;
}
