// The code that reads the usual resources of one type.
import type { READ_STEPS, ReadPlan } from "../incoming/read-resource.ts";
import type { Members } from "../jsonapi/json.ts";
import type { Attribute, Relationship, Type } from "../metatype/model.ts";
import { constructorCode, each, evaluate, isPlainObject, quote } from "./code.ts";
import { identifyCode } from "./identify-resource.ts";
import { isParsedJson } from "./parsed-json.ts";

/** Gives nothing where the runtime forbids generated code. */
export function generateReader(type: Type, steps: typeof READ_STEPS): ReadPlan | undefined {
  return evaluate(
    { ...steps, type, isParsedJson, extrasOf },
    `${identifyCode(type)}
    ${attributesCode(type)}
    ${relationshipsCode(type)}
    ${MEMBERS_CODE}
    return { identify, readMembers };`,
  );
}

function extrasOf(linkage: unknown, links: unknown, meta: unknown): object {
  if (linkage === undefined && meta === undefined) return { links };
  const extras: Members = {};
  if (linkage !== undefined) extras.linkage = linkage;
  if (links !== undefined) extras.links = links;
  if (meta !== undefined) extras.meta = meta;
  return extras;
}

// In each `switch` below, a case ends in `continue` if it has done the work. If not, the step after the `switch` does it.

const MEMBERS_CODE = `function readMembers(reader, entry, resource) {
  let fields = 0;
  for (const member in resource) {
    if (member === "type" || member === "id") continue;
    const given = resource[member];
    if (${isPlainObject("given")}) {
      switch (member) {
        case "attributes": fields += readAttributes(reader, entry, given); continue;
        case "relationships": readRelationships(reader, entry, given); continue;
        case "links": entry.record.$links = given; continue;
        case "meta": entry.record.$meta = given; continue;
      }
    }
    fields += readMember(reader, entry, member, given);
  }
  return fields;
}`;

/**
 * A `switch` on names compares them one by one, and one on numbers jumps. So each name is turned into
 * its number, at first by the guess that fields come in the order of the description.
 */
function numberingCode(list: "attributes" | "relationships"): string {
  return `const ${list}Names = [...type.${list}.map(({ name }) => name), ""];
    const ${list}Numbers = new Map(type.${list}.map(({ name }, number) => [name, number]));`;
}

function nextNumberCode(list: "attributes" | "relationships", count: number): string {
  return `number = ${list}Names[number + 1] === name ? number + 1 : (${list}Numbers.get(name) ?? -1);
    if (number === ${count}) number = -1;`;
}

function attributesCode({ attributes }: Type): string {
  const caseOf = ({ key, type, many }: Attribute, index: number): string => {
    const isRight = many
      ? ""
      : type === "string"
        ? 'typeof given === "string"'
        : type === "json"
          ? "isParsedJson(given, depth)"
          : "";
    return `case ${index}:
      value = given === null ${isRight && `|| ${isRight}`} ? given : read${index}(given, strict, depth);
      if (value === undefined) break;
      record[${quote(key)}] = value;
      fields++;
      continue;`;
  };
  return `${each(attributes, (_, index) => `const read${index} = type.attributes[${index}].read;`)}
    ${numberingCode("attributes")}
    function readAttributes(reader, entry, attributes) {
      const { record } = entry;
      const { strict } = reader;
      const { depth } = reader.model.limits;
      let fields = 0;
      let number = -1;
      for (const name in attributes) {
        const given = attributes[name];
        let value;
        ${nextNumberCode("attributes", attributes.length)}
        switch (number) {
          ${each(attributes, caseOf)}
        }
        fields += readAttribute(reader, entry, name, given);
      }
      return fields;
    }`;
}

function relationshipsCode({ relationships }: Type): string {
  return `${each(relationships, targetCode)}
    ${numberingCode("relationships")}
    ${constructorCode(
      "Extras",
      relationships.map(({ key }) => key),
    )}
    function readRelationships(reader, entry, relationships) {
      const { record } = entry;
      let number = -1;
      for (const name in relationships) {
        const given = relationships[name];
        ${nextNumberCode("relationships", relationships.length)}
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
      targets[found] = target.record;
      hasMeta ||= data[found].meta !== undefined;
    }
    if (found < data.length) break;
    record[${quote(key)}] = targets;
    if (hasMeta) linkage = data.map((identifier) => edgeOf(target${index}(reader, identifier), identifier.meta));`;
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
