// The code that reads the resources of one layout: it checks the names once, and then reads each field in turn.
import type { Members } from "../jsonapi/json.ts";
import type { Type } from "../metatype/model.ts";
import { each, quote } from "./code.ts";
import { isPlainObject, plainObjectTest } from "./plain.ts";
import { attributeStep, type FieldLists, relationshipStep } from "./read-fields.ts";
import { allKeys, registerCode } from "./read-identity.ts";

const IDENTIFIER_MEMBERS = ["type", "id", "meta"];
const SECTIONS = ["attributes", "relationships", "links", "meta"];

/** With this many names or more, it is quicker to list an object's keys than to loop over them. */
const MANY_NAMES = 8;

/** Which members and fields a resource object has, in its order. A server gives few layouts to one type. */
export interface Layout extends FieldLists {
  readonly members: readonly string[];
}

/** Gives nothing unless the resource is made of plain objects, with members and fields that are known. */
export function layoutOf(type: Type, resource: unknown): Layout | undefined {
  if (!inheritsNothing(resource) || typeof resource.id !== "string") return undefined;
  const members = Object.keys(resource);
  const isUsual = (member: string): boolean =>
    member === "type" || member === "id" || (SECTIONS.includes(member) && inheritsNothing(resource[member]));
  if (!members.every(isUsual)) return undefined;
  const attributes = fieldsIn(resource.attributes, type.attributeByName);
  const relationships = fieldsIn(resource.relationships, type.relationshipByName);
  return attributes && relationships && { members, attributes, relationships };
}

/** Only then does `Object.keys` give all that the general mapper's `for in` does. */
function inheritsNothing(value: unknown): value is Members {
  return isPlainObject(value) && Object.getPrototypeOf(value) === Object.prototype;
}

function fieldsIn<Field>(section: unknown, byName: ReadonlyMap<string, Field>): Field[] | undefined {
  const fields = Object.keys(section ?? {}).map((name) => byName.get(name));
  return fields.every((field) => field !== undefined) ? fields : undefined;
}

interface Part {
  readonly variable: string;
  readonly names: readonly string[];
}

/** Declares `register`, which passes a resource of any other layout on to `next`. */
export function layoutCode(type: Type, layout: Layout): string {
  const { members, attributes, relationships } = layout;
  const isIdentifier = members.every((member) => IDENTIFIER_MEMBERS.includes(member));
  const registration = {
    guard: each(namedParts(layout), guardCode),
    // The fields of an identifier's record may follow in `included`.
    keys: isIdentifier ? allKeys(type) : keysOf(layout),
    identifierTest: String(isIdentifier),
    hasLinkage: relationships.length > 0,
  };
  const mayLookLikeReference = attributes.length === 0 && !members.includes("links") && !members.includes("meta");
  return `function fill(reading, record, resource) {
      const { depth } = reading.model.limits;
      let allExtras;
      ${each(members, (member) => memberCode(member, layout))}
      ${mayLookLikeReference ? "reading.markLater(record);" : ""}
      return true;
    }
    ${registerCode(type, registration)}`;
}

function keysOf({ members, attributes, relationships }: Layout): string[] {
  const extras = ["links", "meta", "relationships"].filter((member) => members.includes(member));
  return [...[...attributes, ...relationships].map(({ key }) => key), ...extras.map((member) => `$${member}`)];
}

/** The names that a layout has, for the resource object and for each of its sections of fields. */
function namedParts({ members, attributes, relationships }: Layout): Part[] {
  const namesOf = (fields: readonly { name: string }[]): string[] => fields.map(({ name }) => name);
  const sections = [
    { variable: "attributes", names: namesOf(attributes) },
    { variable: "relationships", names: namesOf(relationships) },
  ];
  return [{ variable: "resource", names: members }, ...sections.filter(({ variable }) => members.includes(variable))];
}

/** Passes the resource on, unless this part is a plain object with just these names, in this order. */
function guardCode({ variable, names }: Part): string {
  const passOn = "return next(reading, resource);";
  const byKeys = `if (Object.getPrototypeOf(${variable}) !== Object.prototype) ${passOn}
    const keys = Object.keys(${variable});
    if (keys.length !== ${names.length} ${each(names, (name, at) => `|| keys[${at}] !== ${quote(name)}`)}) ${passOn}`;
  const isOutOfPlace = `${each(names, (name, at) => `count === ${at} ? name !== ${quote(name)} :`)} true`;
  const byLoop = `let count = 0;
    for (const name in ${variable}) {
      if (${isOutOfPlace}) ${passOn}
      count++;
    }
    if (count !== ${names.length}) ${passOn}`;
  return `{
    ${variable === "resource" ? "" : `const { ${variable} } = resource;`}
    if (!${plainObjectTest(variable)}) ${passOn}
    ${names.length >= MANY_NAMES ? byKeys : byLoop}
  }`;
}

function memberCode(member: string, { attributes, relationships }: Layout): string {
  const field = (name: string, step: string): string => `{
    const given = ${member}[${quote(name)}];
    ${step}
  }`;
  switch (member) {
    case "attributes":
      return `const { attributes } = resource;
        ${each(attributes, (attribute, index) => field(attribute.name, attributeStep(attribute, index)))}`;
    case "relationships":
      return `const { relationships } = resource;
        ${each(relationships, (relationship, index) => field(relationship.name, relationshipStep(relationship, index)))}`;
    case "links":
    case "meta":
      return `if (!${plainObjectTest(`resource.${member}`)}) return false;
        record.$${member} = resource.${member};`;
    default:
      return "";
  }
}
