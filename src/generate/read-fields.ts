// The code that reads one usual field from `given` onto `record`. A step returns `false` for a field that is not usual.
import type { Attribute, Fields, Relationship } from "../metatype/model.ts";
import { constructorCode, each, quote } from "./code.ts";
import { jsonTestsCode, keptItemTest, keptTest } from "./kept.ts";
import { plainObjectTest } from "./plain.ts";
import { targetCode } from "./read-identity.ts";

/** The fields that a piece of code reads. A step's `index` is its field's place in one of these lists. */
export type FieldLists = Pick<Fields, "attributes" | "relationships">;

/** Declares what the steps call. The code must see the `fields` by that name. */
export function declarationsCode({ attributes, relationships }: FieldLists): string {
  const keys = relationships.map(({ key }) => key);
  return `${each(attributes, (_, index) => `const read${index} = fields.attributes[${index}].read;`)}
    ${jsonTestsCode(attributes)}
    ${each(relationships, targetCode)}
    ${constructorCode("Extras", keys)}
    ${constructorCode("LinksOnly", ["links"])}
    ${EXTRAS_CODE}`;
}

export function attributeStep(attribute: Attribute, index: number): string {
  return `let value = given;
    if (!${keptTest(attribute, "given", index)}) {
      value = undefined;
      ${copyCode(keptItemTest(attribute, "item", index))}
      value ??= read${index}(given, false, depth);
      if (value === undefined) return false;
    }
    record[${quote(attribute.key)}] = value;`;
}

/** Sets `value` to a copy of an array whose items all pass the test. */
function copyCode(test: string | undefined): string {
  if (test === undefined) return "";
  return `if (Array.isArray(given)) value = new Array(given.length);
    for (let at = 0; value !== undefined && at < given.length; at++) {
      const item = given[at];
      if (${test}) value[at] = item;
      else value = undefined;
    }`;
}

/** `allExtras` is the record's `$relationships`, once it has one. */
export function relationshipStep(relationship: Relationship, index: number): string {
  return `if (!${plainObjectTest("given")} || given.id !== undefined) return false;
    const { data, links, meta } = given;
    if (links !== undefined && !${plainObjectTest("links")}) return false;
    if (meta !== undefined && !${plainObjectTest("meta")}) return false;
    let linkage;
    if (data !== undefined) {
      ${linkageCode(relationship, index)}
    }
    if (linkage !== undefined || links !== undefined || meta !== undefined) {
      allExtras ??= record.$relationships = new Extras();
      allExtras[${quote(relationship.key)}] =
        linkage === undefined && meta === undefined ? linksOnly(links) : extrasOf(linkage, links, meta);
    }`;
}

function linkageCode({ key, many, foreignKey }: Relationship, index: number): string {
  if (foreignKey !== undefined) return "return false;";
  if (!many)
    return `const target = data === null ? null : target${index}(reading, data);
      if (target === undefined) return false;
      record[${quote(key)}] = target;
      if (data?.meta !== undefined) linkage = [edgeOf(reading, target, data.meta)];`;
  return `if (!Array.isArray(data)) return false;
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
}

/** These use no filled literal: once a program has kept many, V8 would put all later ones in the old heap. */
const EXTRAS_CODE = `function linksOnly(links) {
  const extras = new LinksOnly();
  extras.links = links;
  return extras;
}

function extrasOf(linkage, links, meta) {
  const extras = {};
  if (linkage !== undefined) extras.linkage = linkage;
  if (links !== undefined) extras.links = links;
  if (meta !== undefined) extras.meta = meta;
  return extras;
}

function edgeOf({ model }, target, meta) {
  const edge = {};
  edge.id = heldId(model.types.get(target.type), target);
  edge.type = target.type;
  if (meta !== undefined) edge.meta = meta;
  return edge;
}

function edgesOf(reading, targets, identifiers) {
  return targets.map((target, at) => edgeOf(reading, target, identifiers[at].meta));
}`;
