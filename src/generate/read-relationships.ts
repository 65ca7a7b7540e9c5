// The code that reads the usual relationships of one type.
import type { Relationship, Type } from "../metatype/model.ts";
import { constructorCode, each, isPlainObject, numberingCode, quote } from "./code.ts";

/** Declares a function that tells whether all of a resource's relationships were usual. */
export function relationshipsCode({ relationships }: Type): string {
  return `${each(relationships, targetCode)}
    ${EXTRAS_CODE}
    ${numberingCode("relationshipNumber", "type.relationships")}
    ${constructorCode(
      "Extras",
      relationships.map(({ key }) => key),
    )}
    function readRelationships(reading, record, relationships) {
      let number = -1;
      let all;
      for (const name in relationships) {
        const given = relationships[name];
        if (!${isPlainObject("given")} || given.id !== undefined) return false;
        const { data, links, meta } = given;
        if (links !== undefined && !${isPlainObject("links")}) return false;
        if (meta !== undefined && !${isPlainObject("meta")}) return false;
        let linkage;
        number = relationshipNumber(name, number + 1);
        switch (number) {
          ${each(relationships, relationshipCase)}
          default: return false;
        }
      }
      return true;
    }`;
}

/** Gives the record for a usual identifier: a bare one, with a string as its id and a type that may stand there. */
function targetCode({ targets: { sole } }: Relationship, index: number): string {
  const typeOfTarget = sole
    ? `identifier.type === ${quote(sole.name)} ? sole${index} : undefined`
    : `candidates${index}.get(identifier.type)`;
  // Most targets are in the document, under the very id that names them.
  const lookUp = `const known = reading.filed.get(${sole?.family}, id);
    if (known !== undefined) return known.record;`;
  return `const { sole: sole${index}, candidates: candidates${index} } = type.relationships[${index}].targets;
    function target${index}(reading, identifier) {
      if (!${isPlainObject("identifier")}) return undefined;
      const { id, lid, meta, attributes, relationships, links } = identifier;
      const target = ${typeOfTarget};
      if (target === undefined || typeof id !== "string" || lid !== undefined) return undefined;
      if (attributes !== undefined || relationships !== undefined || links !== undefined) return undefined;
      if (meta !== undefined && !${isPlainObject("meta")}) return undefined;
      ${sole?.alone ? lookUp : ""}
      return reading.targetOf(target, id);
    }`;
}

function relationshipCase({ key, many, foreignKey }: Relationship, index: number): string {
  const toOne = `const target = data === null ? null : target${index}(reading, data);
    if (target === undefined) return false;
    record[${quote(key)}] = target;
    if (data?.meta !== undefined) linkage = [edgeOf(reading, target, data.meta)];`;
  const toMany = `if (!Array.isArray(data)) return false;
    const targets = new Array(data.length);
    let hasMeta = false;
    for (let at = 0; at < data.length; at++) {
      const target = target${index}(reading, data[at]);
      if (target === undefined) return false;
      targets[at] = target;
      hasMeta ||= data[at].meta !== undefined;
    }
    record[${quote(key)}] = targets;
    if (hasMeta) linkage = edgesOf(reading, targets, data);`;
  const linkageCode = many ? toMany : toOne;
  return `case ${index}:
    if (data !== undefined) {
      ${foreignKey === undefined ? linkageCode : "return false;"}
    }
    if (linkage !== undefined || links !== undefined || meta !== undefined) {
      all ??= record.$relationships = new Extras();
      all[${quote(key)}] = extrasOf(linkage, links, meta);
    }
    break;`;
}

const EXTRAS_CODE = `function extrasOf(linkage, links, meta) {
  if (linkage === undefined && meta === undefined) return { links };
  const extras = {};
  if (linkage !== undefined) extras.linkage = linkage;
  if (links !== undefined) extras.links = links;
  if (meta !== undefined) extras.meta = meta;
  return extras;
}

function edgeOf({ model }, target, meta) {
  const edge = { id: target[model.types.get(target.type).idKey], type: target.type };
  if (meta !== undefined) edge.meta = meta;
  return edge;
}

function edgesOf(reading, targets, identifiers) {
  return targets.map((target, at) => edgeOf(reading, target, identifiers[at].meta));
}`;
