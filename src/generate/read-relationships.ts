// The code that reads the usual relationships of one type.
import type { Relationship, Type } from "../metatype/model.ts";
import { constructorCode, each, isPlainObject, numberingCode, quote } from "./code.ts";

/** A case ends in `continue` if it has done the work. If not, the general step after the `switch` does it. */
export function relationshipsCode({ relationships }: Type): string {
  return `${each(relationships, targetCode)}
    const edgesOf = (targets, data) => targets.map((target, at) => edgeOf(target, data[at].meta));
    ${EXTRAS_CODE}
    ${numberingCode("relationshipNumber", "type.relationships")}
    ${constructorCode(
      "Extras",
      relationships.map(({ key }) => key),
    )}
    function readRelationships(reader, entry, relationships) {
      const { record } = entry;
      let number = -1;
      for (const name in relationships) {
        const given = relationships[name];
        number = relationshipNumber(name, number + 1);
        if (${isPlainObject("given")} && given.id === undefined) {
          const { data, links, meta } = given;
          if ((links === undefined || ${isPlainObject("links")}) && (meta === undefined || ${isPlainObject("meta")})) {
            let linkage;
            switch (number) {
              ${each(relationships, relationshipCase)}
            }
          }
        }
        readNamedRelationship(reader, entry, name, given);
      }
    }`;
}

/** Gives the entry for a usual identifier: one with a string as its id, whose type may stand there and has no `reference` option. */
function targetCode({ targets: { sole } }: Relationship, index: number): string {
  const context = `type.relationships[${index}].targets`;
  const typeOfTarget = sole
    ? `identifier.type === ${quote(sole.name)} ? sole${index} : undefined`
    : `candidates${index}.get(identifier.type)`;
  return `const { sole: sole${index}, candidates: candidates${index} } = ${context};
    function target${index}(reader, identifier) {
      if (!${isPlainObject("identifier")}) return undefined;
      const { id, meta } = identifier;
      const target = ${typeOfTarget};
      if (target === undefined || typeof id !== "string" || identifier.lid !== undefined) return undefined;
      if (meta !== undefined && !${isPlainObject("meta")}) return undefined;
      const { byId } = reader;
      const known = target.alone ? entryAt(byId, target.family, id, slotOf(byId, target.family, id)) : undefined;
      if (known?.resource !== undefined) return known;
      const isBare = identifier.attributes === undefined && identifier.relationships === undefined && identifier.links === undefined;
      if (!isBare) return undefined;
      const entry = known ?? referenceTo(reader, target, id);
      return entry.resource === undefined && entry.type.options.incoming?.reference !== undefined ? undefined : entry;
    }`;
}

function relationshipCase({ key, many, foreignKey, shadowed }: Relationship, index: number): string {
  if (foreignKey !== undefined || shadowed) return "";
  const toOne = `const target = data === null ? null : target${index}(reader, data);
    if (target === undefined) break;
    record[${quote(key)}] = target && target.record;
    if (data?.meta !== undefined) linkage = [edgeOf(target, data.meta)];`;
  const toMany = `if (!Array.isArray(data)) break;
    const targets = new Array(data.length);
    let hasMeta = false;
    let found = 0;
    for (; found < data.length; found++) {
      const target = target${index}(reader, data[found]);
      if (target === undefined) break;
      targets[found] = target;
      hasMeta ||= data[found].meta !== undefined;
    }
    if (found < data.length) break;
    if (hasMeta) linkage = edgesOf(targets, data);
    for (let at = 0; at < found; at++) targets[at] = targets[at].record;
    record[${quote(key)}] = targets;`;
  return `case ${index}:
    if (data !== undefined) {
      ${many ? toMany : toOne}
    }
    if (linkage !== undefined || links !== undefined || meta !== undefined) {
      record.$relationships ??= new Extras();
      record.$relationships[${quote(key)}] = extrasOf(linkage, links, meta);
    }
    continue;`;
}

const EXTRAS_CODE = `function extrasOf(linkage, links, meta) {
  if (linkage === undefined && meta === undefined) return { links };
  const extras = {};
  if (linkage !== undefined) extras.linkage = linkage;
  if (links !== undefined) extras.links = links;
  if (meta !== undefined) extras.meta = meta;
  return extras;
}`;
