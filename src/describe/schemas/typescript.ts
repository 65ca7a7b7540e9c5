import { type Metatypes, modelOf } from "../../metatype/define.ts";
import type { ValueTypeName } from "../../metatype/description.ts";
import type { Property, Type } from "../../metatype/model.ts";
import { identifiersOf } from "../names.ts";

const VALUES: { readonly [Name in ValueTypeName]: string } = {
  string: "string",
  boolean: "boolean",
  integer: "number | bigint",
  decimal: "string",
  double: "number",
  date: "string",
  dateTime: "string",
  iri: "string",
  langString: "string",
  json: "JsonValue",
  term: "Term",
};

const PRELUDE = `export type JsonValue = string | number | boolean | null | JsonValue[] | { [name: string]: JsonValue };

export type Term =
  | { "@id": string }
  | { "@value": string; "@type"?: string; "@language"?: string; "@direction"?: "ltr" | "rtl" };

/** What rides on a record and is not a field. */
export interface Extras {
  lid?: string;
  $meta?: { [name: string]: unknown };
  $links?: { [name: string]: unknown };
  $relationships?: { [key: string]: unknown };
}
`;

/**
 * Writes TypeScript declarations of the records. They import nothing.
 *
 * @example
 * ```ts
 * console.log(toTypeScript(metatypes).includes("export interface Person")); // → true
 * ```
 */
export function toTypeScript(metatypes: Metatypes): string {
  const model = modelOf(metatypes);
  const nameOf = identifiersOf(model, ["JsonValue", "Term", "Extras", "Records"]);
  const typeOf = (property: Property): string => {
    const one =
      property.kind === "attribute"
        ? VALUES[property.type]
        : Array.from(property.targets.candidates.values(), nameOf).join(" | ");
    const array = one.includes("|") ? `(${one})[]` : `${one}[]`;
    const values = property.many ? array : one;
    if (property.kind === "relationship") return property.many ? values : `${values} | null`;
    return `${property.type === "langString" ? `{ [language: string]: ${values} }` : values} | null`;
  };
  const declare = (type: Type): string => {
    const members = new Map([
      [type.idKey, ": string"],
      ["type", `: ${quote(type.name)}`],
    ]);
    if (type.idProperty) members.set("$id", "?: string");
    for (const key of type.idParts ?? []) members.set(key, ": string");
    for (const { foreignKey, many } of type.relationships)
      if (foreignKey !== undefined) members.set(foreignKey, `?: string${many ? "[]" : ""} | null`);
    for (const property of type.byKey.values()) members.set(property.key, `?: ${typeOf(property)}`);
    const lines = Array.from(
      members,
      ([key, rest]) => `${comment(type.byKey.get(key)?.description, "  ")}  ${keyOf(key)}${rest};\n`,
    );
    return `${comment(type.description, "")}export interface ${nameOf(type)} extends Extras {\n${lines.join("")}${type.open ? "  [key: string]: unknown;\n" : ""}}\n`;
  };
  const types = [...model.types.values()];
  const byName = types.map(
    (type) => `  ${keyOf(type.name)}: ${Array.from(type.context.candidates.values(), nameOf).join(" | ")};\n`,
  );
  return [
    PRELUDE,
    ...types.map(declare),
    `/** The record of each type, with its subtypes. */\nexport interface Records {\n${byName.join("")}}\n`,
  ].join("\n");
}

function quote(text: string): string {
  return JSON.stringify(text).replace(/[\u2028\u2029]/g, (char) => `\\u${char.charCodeAt(0).toString(16)}`);
}

function keyOf(key: string): string {
  return /^[A-Za-z_$][\w$]*$/.test(key) ? key : quote(key);
}

function comment(text: string | undefined, indent: string): string {
  return text
    ? `${indent}/** ${text.replaceAll("*/", "*\\/").replace(/\r\n?|[\n\u2028\u2029]/g, `\n${indent} *  `)} */\n`
    : "";
}
