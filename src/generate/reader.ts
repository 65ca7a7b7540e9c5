// The fast path of `fromDocument`, which is about four times as fast as the general mapper on 100 to 1,000 articles.
// It reads a whole response, or gives up at the first irregular part. It runs no hook, so the general mapper can then
// start afresh. Below, `undefined` and `false` mean "give up".
import { edgeOf } from "../incoming/read-relationship.ts";
import type { ReadOptions } from "../incoming/reader.ts";
import { isObject, listOf, type Members } from "../jsonapi/json.ts";
import { type Index, indexKey } from "../metatype/identity.ts";
import { toIri } from "../metatype/ids.ts";
import { type Attribute, type Context, isA, type Model, type Relationship, type Type } from "../metatype/model.ts";
import { createRecord, markReference } from "../metatype/records.ts";
import { each, evaluate, quote } from "./code.ts";
import { type Keyed, sizedIndex } from "./table.ts";

/** The state of one call. */
interface Reading {
  readonly model: Model;
  readonly byId: Index<Known>;
  /** Linkage can be read only when all records exist. */
  readonly postponed: Postponed[];
  /** The records of resources with no attributes, which must not be taken for references if they stay empty. */
  readonly mayStayEmpty: Members[];
  /** How many resources have followed their own identifier. */
  repeats: number;
}

/** A record in the index. This and the next are classes for the reason that `Indexed` gives. */
class Known implements Keyed {
  constructor(
    readonly family: number,
    readonly key: string,
    readonly record: Members,
    /** Only identifiers in primary data or `included` have stood for the record, so its resource may still follow. */
    public awaitsResource: boolean,
  ) {}
}

/** A resource whose fields are yet to be read. */
class Postponed {
  constructor(
    readonly readFields: FieldReader,
    readonly record: Members,
    readonly resource: Members,
  ) {}
}

/**
 * The generated function of a type, which gives a resource its record. It takes one kind of repeat: a relationship's URL
 * answers with identifiers as primary data and their resources in `included`, and the two cannot disagree.
 */
type ResourceReader = (reading: Reading, resource: Members) => Members | undefined;

/** Reads everything but the identity. */
type FieldReader = (reading: Reading, record: Members, resource: Members) => boolean;

/** The primary and the included records of a document whose envelope is checked, if all of it is regular. */
export function readFastPath(
  model: Model,
  document: Members,
  context: Context,
  { as = "response", strict, view, types }: ReadOptions,
): { data: Members[]; included: Members[] } | undefined {
  if (as !== "response" || strict || view !== undefined || types) return undefined;
  const primary = listOf(document.data);
  const others = listOf(document.included);
  const byId = sizedIndex<Known>(primary.length + others.length);
  const reading: Reading = { model, byId, postponed: [], mayStayEmpty: [], repeats: 0 };
  const data = readResources(reading, primary, context, true);
  const included = data && readResources(reading, others, model.anywhere, false);
  if (!included) return undefined;
  for (const { readFields, record, resource } of reading.postponed)
    if (!readFields(reading, record, resource)) return undefined;
  for (const record of reading.mayStayEmpty) markReference(record, false);
  return { data, included };
}

/** Primary data keeps its repeats, and `included` has none. */
function readResources(
  reading: Reading,
  resources: readonly unknown[],
  context: Context,
  isPrimary: boolean,
): Members[] | undefined {
  const records: Members[] = [];
  let type: Type | undefined;
  let read: ResourceReader | undefined;
  for (const resource of resources) {
    if (!isObject(resource)) return undefined;
    // Resources of one type mostly stand together.
    if (type === undefined || resource.type !== type.name) {
      type = candidateNamed(context, resource.type);
      read = type && readerOf(type);
    }
    const { repeats } = reading;
    const record = read?.(reading, resource);
    if (!record) return undefined;
    if (isPrimary || reading.repeats === repeats) records.push(record);
  }
  return records;
}

function candidateNamed({ candidates }: Context, stated: unknown): Type | undefined {
  return typeof stated === "string" ? candidates.get(stated) : undefined;
}

/** The record that an identifier leads to, or a new reference. No record changes its type here. */
function targetOf({ model, byId, repeats }: Reading, type: Type | undefined, id: string): Members | undefined {
  if (type === undefined || type.idProperty) return undefined;
  const { family } = type;
  const key = indexKey(type, id);
  const known = byId.get(family, key)?.record;
  if (known !== undefined) {
    const knownAs = type.alone ? type : typeOf(model, known);
    // The general mapper reads a repeat where it first appears, so it may follow links in another order
    // and make this reference as the supertype.
    return knownAs === type || (isA(knownAs, type) && repeats === 0) ? known : undefined;
  }
  if (type.options.incoming?.reference !== undefined) return undefined;
  const reference = createRecord(type, toIri(type.base, id), id);
  if (type.idKey !== "id" || type.idParts) markReference(reference, true);
  byId.put(family, key, new Known(family, key, reference, false));
  return reference;
}

function typeOf({ types }: Model, record: Members): Type {
  return types.get(String(record.type)) as Type; // This file has made the record.
}

/** Linkage as `$relationships` keeps it, for when an identifier has meta. */
function edgesOf({ model }: Reading, targets: Members[], identifiers: { meta?: Members }[]): Members[] {
  return targets.map((record, at) => edgeOf({ type: typeOf(model, record), record }, identifiers[at]?.meta));
}

function readerOf(type: Type): ResourceReader | undefined {
  type.plans.incoming ??= (isCopiedByName(type) && generateReader(type)) ?? false;
  return (type.plans.incoming as ResourceReader | false) || undefined; // Only the line above sets it.
}

/** True for a type that needs no more than its fields copied by name. */
function isCopiedByName({ options, idParts, idProperty, placed }: Type): boolean {
  const { reference: _, ...others } = options.incoming ?? {};
  const hasOptions = Object.values(others).some((option) => option !== undefined);
  return !hasOptions && !idParts && !idProperty && placed.length === 0;
}

function generateReader(type: Type): ResourceReader | undefined {
  const { name, family, idKey, attributes, relationships } = type;
  return evaluate(
    { type, Known, Postponed, listOf, toIri, indexKey, targetOf, edgesOf },
    `${each(attributes, (_, index) => `const read${index} = type.attributes[${index}].read;`)}
    ${each(relationships, targetCode)}

    function readAttributes(reading, record, section) {
      const { depth } = reading.model.limits;
      for (const name in section) {
        const given = section[name];
        let value;
        switch (name) { ${each(attributes, attributeCase)} }
        if (value === undefined) return false;
      }
      return true;
    }

    function readRelationships(reading, record, section) {
      for (const name in section) {
        const given = section[name];
        if (!${isPlain("given")} || given.id !== undefined) return false;
        const { data, links, meta } = given;
        if ((links !== undefined && !${isPlain("links")}) || (meta !== undefined && !${isPlain("meta")})) return false;
        let targets, hasMeta = false, extras;
        switch (name) { ${each(relationships, relationshipCase)} default: return false; }
        if (hasMeta) extras.linkage = edgesOf(reading, listOf(targets), listOf(data));
        if (links !== undefined) extras.links = links;
        if (meta !== undefined) extras.meta = meta;
      }
      return true;
    }

    function readFields(reading, record, resource) {
      for (const member in resource) {
        if (member === "type" || member === "id") continue;
        const given = resource[member];
        if (!${isPlain("given")}) return false;
        switch (member) {
          case "attributes": if (!readAttributes(reading, record, given)) return false; break;
          case "relationships": if (!readRelationships(reading, record, given)) return false; break;
          case "links": record.$links = given; break;
          case "meta": record.$meta = given; break;
          default: return false;
        }
      }
      // A record with any attribute cannot be mistaken for a reference, so it needs no mark.
      for (const _ in resource.attributes) return true;
      reading.mayStayEmpty.push(record);
      return true;
    }

    return function readResource(reading, resource) {
      const { id, lid } = resource;
      if (typeof id !== "string" || lid !== undefined) return undefined;
      const key = indexKey(type, id);
      const earlier = reading.byId.get(${family}, key);
      const isIdentifier = (resource.attributes ?? resource.relationships ?? resource.links) === undefined;
      const record = earlier?.record ?? {};
      if (earlier === undefined) {
        record[${quote(idKey)}] = toIri(type.base, id);
        record.type = ${quote(name)};
        reading.byId.put(${family}, key, new Known(${family}, key, record, isIdentifier));
      } else {
        if (!earlier.awaitsResource || record.type !== ${quote(name)} || resource.meta !== undefined) return undefined;
        earlier.awaitsResource = isIdentifier;
        reading.repeats++;
      }
      if (resource.relationships === undefined) return readFields(reading, record, resource) ? record : undefined;
      reading.postponed.push(new Postponed(readFields, record, resource));
      return record;
    };`,
  );
}

/** A test for an object as JSON gives it. */
function isPlain(variable: string): string {
  return `(${variable} !== undefined && ${variable} !== null && ${variable}.constructor === Object)`;
}

/** Declares the function that gives the record for an identifier with an id, a type that may stand there, and no fields. */
function targetCode({ targets: { sole } }: Relationship, index: number): string {
  const typeOfTarget = sole
    ? `identifier.type === ${quote(sole.name)} ? relationship${index}.targets.sole : undefined`
    : `relationship${index}.targets.candidates.get(identifier.type)`;
  return `const relationship${index} = type.relationships[${index}];
    function target${index}(reading, identifier) {
      if (!${isPlain("identifier")}) return undefined;
      const { id, lid, meta, attributes, relationships, links } = identifier;
      if (typeof id !== "string" || lid !== undefined || (meta !== undefined && !${isPlain("meta")})) return undefined;
      if (attributes !== undefined || relationships !== undefined || links !== undefined) return undefined;
      return targetOf(reading, ${typeOfTarget}, id);
    }`;
}

function attributeCase({ name, key }: Attribute, index: number): string {
  return `case ${quote(name)}:
    value = record[${quote(key)}] = given === null ? null : read${index}(given, false, depth);
    break;`;
}

function relationshipCase({ name, key, many, foreignKey }: Relationship, index: number): string {
  const toOne = `targets = data === null ? null : target${index}(reading, data);
    if (targets === undefined) return false;
    hasMeta = data?.meta !== undefined;`;
  const toMany = `if (!Array.isArray(data)) return false;
    targets = new Array(data.length);
    for (let at = 0; at < data.length; at++) {
      targets[at] = target${index}(reading, data[at]);
      if (targets[at] === undefined) return false;
      hasMeta ||= data[at].meta !== undefined;
    }`;
  return `case ${quote(name)}:
    if (data !== undefined) {
      ${foreignKey === undefined ? "" : "return false;"}
      ${many ? toMany : toOne}
      record[${quote(key)}] = targets;
    }
    if (hasMeta || links !== undefined || meta !== undefined) extras = (record.$relationships ??= {})[${quote(key)}] = {};
    break;`;
}
