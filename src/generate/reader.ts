// The code that reads the usual resources of one type.
import type { Members } from "../jsonapi/json.ts";
import type { Attribute, Type } from "../metatype/model.ts";
import { markReference } from "../metatype/records.ts";
import { constructorCode, each, evaluate, isKept, isPlainObject, numberingCode, quote } from "./code.ts";
import { relationshipsCode } from "./read-relationships.ts";
import type { UsualRead } from "./read-usual.ts";

/** Reads everything but the identity. Tells whether all of it was usual. */
type Fill = (reading: UsualRead, record: Members, resource: Members) => boolean;

/** A record, with the resource object that is to fill it. A reference has none. */
export class Filed {
  constructor(
    readonly family: number,
    readonly key: string,
    readonly record: Members,
    readonly resource?: Members,
    readonly fill?: Fill,
    /** No earlier resource object stands for this record. */
    readonly isFirst?: boolean,
  ) {}
}

/** What is generated for one type. It makes a resource's record, and gives nothing if the identity is not usual. */
export type ReadPlan = (reading: UsualRead, resource: Members) => Filed | undefined;

/** A relationship's URL answers with identifiers as primary data, and their resources in `included`. The two cannot disagree. */
function isIdentifierOf(first: Members, second: Members): boolean {
  if (first.type !== second.type || first.id !== second.id || second.meta !== undefined) return false;
  for (const member in first) if (member !== "type" && member !== "id" && member !== "meta") return false;
  return true;
}

/** The generated function of a type, where there can be one. */
export function readPlanOf(type: Type): ReadPlan | undefined {
  type.plans.incoming ??= generateReader(type) ?? false;
  return (type.plans.incoming as ReadPlan | false) || undefined; // Only the line above sets it.
}

/** Gives nothing where the runtime forbids generated code, or the type needs more than its fields copied by name. */
function generateReader(type: Type): ReadPlan | undefined {
  const { reference: _, ...options } = type.options.incoming ?? {};
  const hasOptions = Object.values(options).some((option) => option !== undefined);
  if (hasOptions || type.idParts || type.idProperty || type.placed.length > 0) return undefined;
  if (type.relationships.some(({ shadowed }) => shadowed)) return undefined;
  return evaluate(
    { type, markReference, Filed, isIdentifierOf },
    `${fileCode(type)}
    ${attributesCode(type)}
    ${relationshipsCode(type)}
    ${FILL_CODE}
    return file;`,
  );
}

/** A usual resource has a string as its id, and no `lid`. */
function fileCode({ name, base, alone, family, idKey, byKey }: Type): string {
  return `${constructorCode("Record", [idKey, "type", ...byKey.keys(), "$links", "$relationships"])}
    function file({ filed }, resource) {
      const { id, lid } = resource;
      if (typeof id !== "string" || lid !== undefined) return undefined;
      const plain = isPlain(id);
      const iri = ${base === undefined ? "id" : `plain ? ${quote(base)} + id : toIri(type.base, id)`};
      const key = ${alone ? "plain ? id : indexKey(type, id)" : "iri"};
      const earlier = filed.get(${family}, key);
      const record = earlier === undefined ? new Record() : earlier.record;
      if (earlier === undefined) {
        record[${quote(idKey)}] = iri;
        record.type = ${quote(name)};
      } else if (!isIdentifierOf(earlier.resource, resource)) {
        return undefined;
      }
      const entry = new Filed(${family}, key, record, resource, fill, earlier === undefined);
      filed.put(${family}, key, entry);
      return entry;
    }`;
}

const FILL_CODE = `function fill(reading, record, resource) {
  let hasFields = false;
  for (const member in resource) {
    if (member === "type" || member === "id") continue;
    const given = resource[member];
    if (!${isPlainObject("given")}) return false;
    if (member === "attributes") {
      const count = readAttributes(record, given, reading.model.limits.depth);
      if (count < 0) return false;
      hasFields = count > 0;
    } else if (member === "relationships") {
      if (!readRelationships(reading, record, given)) return false;
    } else if (member === "links") {
      record.$links = given;
    } else if (member === "meta") {
      record.$meta = given;
    } else {
      return false;
    }
  }
  if (!hasFields) markReference(record, false);
  return true;
}`;

/** Declares a function that gives the number of attributes that it has read, or -1. */
function attributesCode({ attributes }: Type): string {
  return `${each(attributes, (_, index) => `const read${index} = type.attributes[${index}].read;`)}
    ${numberingCode("attributeNumber", "type.attributes")}
    function readAttributes(record, attributes, depth) {
      let count = 0;
      let number = -1;
      for (const name in attributes) {
        const given = attributes[name];
        let value;
        number = attributeNumber(name, number + 1);
        switch (number) {
          ${each(attributes, attributeCase)}
        }
        if (value === undefined) return -1;
        count++;
      }
      return count;
    }`;
}

function attributeCase(attribute: Attribute, index: number): string {
  return `case ${index}:
    value = ${isKept(attribute, "given")} ? given : read${index}(given, false, depth);
    record[${quote(attribute.key)}] = value;
    break;`;
}
