// The code that finds or makes a record by its id: for a resource object, and for the target of a relationship.
import type { Relationship, Type } from "../metatype/model.ts";
import { constructorCode, quote } from "./code.ts";
import { plainObjectTest } from "./plain.ts";

/** What `register` needs to know of the resources that it takes. */
export interface Registration {
  /** Statements that turn away every other resource. */
  readonly guard: string;
  /** What a record should have room for, beside its identity. */
  readonly keys: readonly string[];
  /** A test that the resource has only `type`, `id` and `meta`. */
  readonly identifierTest: string;
  /** Without linkage, a record can be filled at once. */
  readonly hasLinkage: boolean;
}

/** The keys for a record of which nothing is known but its type. */
export function allKeys(type: Type): string[] {
  return [...type.byKey.keys(), "$links", "$meta", "$relationships"];
}

/**
 * Declares `register`, which gives the record of a resource and has `fill` read the rest.
 * It takes one kind of repeat: a relationship's URL answers with identifiers as primary data and their resources in
 * `included`, and the two cannot disagree.
 */
export function registerCode(type: Type, { guard, keys, identifierTest, hasLinkage }: Registration): string {
  const { name, family, idKey } = type;
  return `${constructorCode("Record", [idKey, "type", ...keys])}
    function register(reading, resource) {
      ${guard}
      const { id } = resource;
      if (typeof id !== "string") return undefined;
      const key = ${keyCode(type, "type")};
      const earlier = reading.index.get(${family}, key);
      let record;
      if (earlier === undefined) {
        record = new Record();
        record[${quote(idKey)}] = ${iriCode(type)};
        record.type = ${quote(name)};
        reading.index.put(${family}, key, new IndexEntry(${family}, key, record, ${identifierTest}));
        reading.recordCount++;
      } else {
        record = earlier.record;
        if (!earlier.awaitsResource || record.type !== ${quote(name)} || resource.meta !== undefined) return undefined;
        earlier.awaitsResource = ${identifierTest};
      }
      ${hasLinkage ? "reading.fillLater(fill, record, resource);" : "if (!fill(reading, record, resource)) return undefined;"}
      return record;
    }`;
}

/**
 * Declares a function that gives the record for a usual identifier.
 * That has a string as its id, a type that may stand there, and no fields or links.
 */
export function targetCode({ targets: { sole } }: Relationship, index: number): string {
  const typeOfTarget = sole
    ? `identifier.type === ${quote(sole.name)} ? sole${index} : undefined`
    : `candidates${index}.get(identifier.type)`;
  return `const { sole: sole${index}, candidates: candidates${index} } = fields.relationships[${index}].targets;
    function target${index}(reading, identifier) {
      if (!${plainObjectTest("identifier")}) return undefined;
      const { id, lid, meta, attributes, relationships, links } = identifier;
      const target = ${typeOfTarget};
      if (target === undefined || typeof id !== "string" || lid !== undefined) return undefined;
      if (attributes !== undefined || relationships !== undefined || links !== undefined) return undefined;
      if (meta !== undefined && !${plainObjectTest("meta")}) return undefined;
      ${sole && hasPlainReferences(sole) ? plainTargetCode(sole) : "return reading.targetOf(target, id);"}
    }`;
}

function hasPlainReferences({ alone, idKey, idParts, idProperty, options }: Type): boolean {
  return alone && idKey === "id" && !idParts && !idProperty && options.incoming?.reference === undefined;
}

/** Does what `Reading.targetOf` does for such a type. */
function plainTargetCode(type: Type): string {
  return `const key = ${keyCode(type, "target")};
    const known = reading.index.get(${type.family}, key);
    if (known !== undefined) return known.record;
    const reference = {};
    reference.id = ${iriCode(type)};
    reference.type = ${quote(type.name)};
    reading.index.put(${type.family}, key, new IndexEntry(${type.family}, key, reference, false));
    return reference;`;
}

/** The `indexKey` of `id`. Comparing one character rules out most ids as IRIs under the base. */
function keyCode({ alone, base }: Type, variable: string): string {
  if (base === undefined) return "id";
  if (!alone) return `toIri(${quote(base)}, id)`;
  const last = base.length - 1;
  return `id.length > ${last} && id.charCodeAt(${last}) === ${base.charCodeAt(last)} ? indexKey(${variable}, id) : id`;
}

/** The IRI of `id`, once its `key` is known. */
function iriCode({ alone, base }: Type): string {
  return alone && base !== undefined ? `toIri(${quote(base)}, id)` : "key";
}
