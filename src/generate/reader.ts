// The code that reads the usual resources of one type.
import type { READ_STEPS, ReadPlan } from "../incoming/read-resource.ts";
import type { Attribute, Relationship, Type } from "../metatype/model.ts";
import { each, evaluate, isPlainObject, quote } from "./code.ts";

/** Gives nothing where the runtime forbids generated code. */
export function generateReader(type: Type, steps: typeof READ_STEPS): ReadPlan | undefined {
  return evaluate(
    { ...steps, type },
    `${identifyCode(type)}
    ${attributesCode(type)}
    ${relationshipsCode(type)}
    ${MEMBERS_CODE}
    return { identify, readMembers };`,
  );
}

/** A usual resource has a string as its id, no `lid` and no earlier copy, and no hook makes or changes it. */
function identifyCode({ name, base, alone, family, idKey, idParts, options }: Type): string {
  if (idParts || options.incoming?.before || options.incoming?.create) return "function identify() {}";
  return `const options = type.options.incoming;
    function identify(reader, resource) {
      const { id } = resource;
      if (typeof id !== "string" || resource.lid !== undefined) return undefined;
      const plain = isPlain(id);
      const iri = ${base === undefined ? "id" : `plain ? ${quote(base)} + id : toIri(type.base, id)`};
      const key = ${alone ? "plain ? id : indexKey(type, id)" : "iri"};
      const slot = slotOf(reader.byId, ${family}, key);
      if (entryAt(reader.byId, ${family}, key, slot) !== undefined) return undefined;
      const record = {};
      record[${quote(idKey)}] = iri;
      record.type = ${quote(name)};
      const { position } = reader;
      const entry = { type, sibling: undefined, record, resource, position, repeats: undefined, options };
      putEntry(reader.byId, ${family}, key, slot, entry);
      return entry;
    }`;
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

function attributesCode({ attributes }: Type): string {
  const caseOf = ({ key, name }: Attribute, index: number): string => `case ${quote(name)}:
    value = given === null ? null : read${index}(given, strict, depth);
    if (value === undefined) break;
    record[${quote(key)}] = value;
    fields++;
    continue;`;
  return `${each(attributes, (_, index) => `const read${index} = type.attributes[${index}].read;`)}
    function readAttributes(reader, entry, attributes) {
      const { record } = entry;
      const { strict } = reader;
      const { depth } = reader.model.limits;
      let fields = 0;
      for (const name in attributes) {
        const given = attributes[name];
        let value;
        switch (name) {
          ${each(attributes, caseOf)}
        }
        fields += readAttribute(reader, entry, name, given);
      }
      return fields;
    }`;
}

function relationshipsCode({ relationships }: Type): string {
  return `${each(relationships, targetCode)}
    function readRelationships(reader, entry, relationships) {
      const { record } = entry;
      for (const name in relationships) {
        const given = relationships[name];
        if (${isPlainObject("given")} && given.id === undefined) {
          const { data, links, meta } = given;
          if ((links === undefined || ${isPlainObject("links")}) && (meta === undefined || ${isPlainObject("meta")})) {
            switch (name) {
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

function relationshipCase({ key, name, many, foreignKey, shadowed }: Relationship, index: number): string {
  if (foreignKey !== undefined || shadowed) return "";
  const extras = `((record.$relationships ??= {})[${quote(key)}] ??= {})`;
  const toOne = `const target = data === null ? null : target${index}(reader, data);
    if (target === undefined) break;
    record[${quote(key)}] = target && target.record;
    if (data?.meta !== undefined) ${extras}.linkage = [edgeOf(target, data.meta)];`;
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
    if (hasMeta) ${extras}.linkage = data.map((identifier) => edgeOf(target${index}(reader, identifier), identifier.meta));`;
  return `case ${quote(name)}:
    if (data !== undefined) {
      ${many ? toMany : toOne}
    }
    if (links !== undefined) ${extras}.links = links;
    if (meta !== undefined) ${extras}.meta = meta;
    continue;`;
}
