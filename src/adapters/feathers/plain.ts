// Plain objects from a service that has no metatypes: each call gets just enough of a description.
import { createHash } from "node:crypto";
import { forEachIdentifier } from "../../incoming/resolver.ts";
import { isObject, type Members, membersOf, plainJson } from "../../jsonapi/json.ts";
import { DEFAULT_LIMITS } from "../../jsonapi/limits.ts";
import { isMemberName } from "../../jsonapi/names.ts";
import { canonicalJson } from "../../jsonapi/text/stringify.ts";
import { defineMetatypes, type Metatypes } from "../../metatype/define.ts";
import type { Description, Naming, PropertyDescription } from "../../metatype/description.ts";
import { spell } from "../../metatype/naming.ts";
import { isReservedKey } from "../../metatype/records.ts";
import type { LooseShapes } from "../../metatype/static/records.ts";
import { OWN_KEYS } from "../assemble.ts";

/** Where a plain object has its identity. */
export interface PlainShape {
  /** The type of an object that states none: the service's name. */
  readonly name: string;
  readonly idKey: string;
  readonly typeKey: string | undefined;
  readonly naming: Naming | undefined;
}

/** An object as a record. With no id of its own, its id is the SHA-256 of its content. */
export function plainRecord(item: unknown, { name, idKey, typeKey }: PlainShape): Members {
  const json = isObject(item) && typeof item.toJSON === "function" ? item.toJSON() : item;
  const object: Members = isObject(json) ? json : { value: json };
  const fields = Object.entries(object).filter(([key]) => key !== idKey && key !== typeKey);
  const hash = (): string =>
    createHash("sha256")
      .update(canonicalJson(plainJson(object, DEFAULT_LIMITS.depth) ?? null))
      .digest("hex");
  const type = (typeKey === undefined ? undefined : object[typeKey]) ?? name;
  return {
    ...Object.fromEntries(fields.map(([key, value]) => [OWN_KEYS.get(key) ?? key, value])),
    id: object[idKey] ?? hash(),
    type,
  };
}

/** Metatypes under which some records' every key is an attribute. */
export function metatypesOfRecords(records: readonly Members[], { naming }: PlainShape): Metatypes<LooseShapes> {
  const description: Description = {
    naming,
    types: Object.fromEntries(records.map(({ type }) => [String(type), { open: true }])),
  };
  return defineMetatypes(description);
}

/** Metatypes under which a request's every field is read. */
export function metatypesOfRequest(document: Members, { name, typeKey, naming }: PlainShape): Metatypes<LooseShapes> {
  const resource = membersOf(document.data);
  const names = new Set([name]);
  const noteType = ({ type }: Members): void => {
    if (typeof type === "string" && isMemberName(type)) names.add(type);
  };
  if (typeKey !== undefined) noteType(resource);
  forEachIdentifier(resource, noteType);
  const relationships = Object.entries(membersOf(resource.relationships)).flatMap(
    ([wire, relationship]): [string, PropertyDescription][] => {
      const key = spell(wire, naming && "camelCase");
      const many = isObject(relationship) && Array.isArray(relationship.data);
      return isReservedKey(key) || !isMemberName(wire) ? [] : [[key, { to: "*", many, name: wire }]];
    },
  );
  const type = { open: true, properties: Object.fromEntries(relationships) };
  const description: Description = { naming, types: Object.fromEntries(Array.from(names, (each) => [each, type])) };
  return defineMetatypes(description);
}
