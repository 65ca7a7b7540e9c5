// The declarative forms of a Lisp configuration. Any other form is skipped with a warning.
import type { MuAttribute, MuRelationship } from "../domain.ts";
import { type Declarations, type Declared, declare, type SettingValue, skip, type WrittenIri } from "./declarations.ts";
import { type Form, readLisp } from "./lisp.ts";

/** One Lisp file in hand. */
export interface LispFile {
  readonly declarations: Declarations;
  readonly file: string;
  /** Reads the file that a `read-domain-file` at some place names. */
  include(path: string, place: string): Promise<void>;
}

const RESOURCE_KEYS = [":class", ":resource-base", ":on-path", ":properties", ":has-one", ":has-many", ":features"];

const placeOf = ({ file }: LispFile, { line }: Form): string => `${file}:${line}`;
const stringOf = (form: Form | undefined): string | undefined => (form?.kind === "string" ? form.text : undefined);

/** A symbol's name, without its package. A keyword keeps its colon. */
function symbolOf(form: Form | undefined): string | undefined {
  return form?.kind === "symbol" ? form.text.replace(/^[^:]+::?/, "") : undefined;
}

function nameOf(form: Form | undefined): string | undefined {
  return symbolOf(form)?.replace(/^:/, "");
}

/** The items of a list, however it is written. Gives nothing for what is no list. */
function itemsOf(form: Form | undefined): readonly Form[] | undefined {
  if (form === undefined || symbolOf(form) === "nil") return [];
  if (form.kind !== "list") return undefined;
  return symbolOf(form.items[0]) === "list" ? form.items.slice(1) : form.items;
}

function iriOf(form: Form | undefined): WrittenIri | undefined {
  const [head, argument, ...others] = itemsOf(form) ?? [];
  const text = stringOf(argument);
  const maker = symbolOf(head);
  const isPlain = text !== undefined && others.length === 0 && (maker === "s-url" || maker === "s-prefix");
  return isPlain ? { text, isWhole: maker === "s-url" } : undefined;
}

/** The value after each keyword of a list. Of two with one keyword, Lisp takes the first. */
function keywordsOf(items: readonly Form[]): Map<string | undefined, Form | undefined> {
  const values = new Map<string | undefined, Form | undefined>();
  for (let at = 0; at < items.length; at += 2)
    if (!values.has(symbolOf(items[at]))) values.set(symbolOf(items[at]), items[at + 1]);
  return values;
}

/** Adds what one Lisp file declares. */
export async function readLispDomain(reader: LispFile, text: string): Promise<void> {
  const { declarations } = reader;
  for (const form of readLisp(text, reader.file)) {
    const [head, ...rest] = form.kind === "list" ? form.items : [];
    const operator = symbolOf(head) ?? "";
    const [first, second] = rest.map(stringOf);
    if (operator === "in-package") continue;
    if (operator === "add-prefix" && first !== undefined && second !== undefined)
      declarations.prefixes.set(first, second);
    else if (operator === "read-domain-file" && first !== undefined) await reader.include(first, placeOf(reader, form));
    else if (operator === "defparameter" || operator === "defvar") readSettings(reader, form, rest.slice(0, 2));
    else if (operator === "setf" || operator === "setq") readSettings(reader, form, rest);
    else if (operator === "define-resource") readResource(reader, form, rest);
    else
      skip(
        declarations,
        placeOf(reader, form),
        `${operator ? `(${operator} …)` : "This form"} would have to be run. It is skipped.`,
      );
  }
}

function readSettings(reader: LispFile, form: Form, pairs: readonly Form[]): void {
  const place = placeOf(reader, form);
  for (const [name, value] of keywordsOf(pairs)) {
    if (name === undefined) skip(reader.declarations, place, "Only a variable can be set. This is skipped.");
    else reader.declarations.settings.set(name.replaceAll("*", ""), { place, value: settingOf(value) });
  }
}

function settingOf(form: Form | undefined): SettingValue | undefined {
  const symbol = symbolOf(form) ?? "";
  if (symbol === "t" || symbol === "nil") return symbol === "t";
  return /^\d+$/.test(symbol) ? Number(symbol) : (stringOf(form) ?? iriOf(form)?.text);
}

function readResource(reader: LispFile, form: Form, [title, supertypes, ...options]: readonly Form[]): void {
  const { declarations } = reader;
  const name = nameOf(title);
  const place = placeOf(reader, form);
  if (name === undefined || supertypes === undefined || !itemsOf(supertypes)) {
    skip(declarations, place, "A type needs a name and a list of supertypes. It is skipped.");
    return;
  }
  const values = keywordsOf(options);
  for (const [key, value] of values)
    if (!RESOURCE_KEYS.includes(key ?? ""))
      skip(declarations, placeOf(reader, value ?? form), `${key ?? "This key"} is not read. It is skipped.`);

  /** Reads each item of a list, and warns of one that does not have the form that `expected` shows. */
  const each = <Item>(list: Form | undefined, expected: string, read: (item: Form) => Item | undefined): Item[] => {
    const refuse = (where: Form): never[] =>
      skip(declarations, placeOf(reader, where), `Expected ${expected}. This is skipped.`) ?? [];
    return itemsOf(list)?.flatMap((item) => read(item) ?? refuse(item)) ?? refuse(list ?? form);
  };
  const relationshipsAt = (key: string): Declared<MuRelationship>[] =>
    each(values.get(key), '(target :via IRI :as "name")', (item) => relationshipOf(reader, item, key === ":has-many"));
  declare(declarations, {
    place,
    name,
    path: stringOf(values.get(":on-path")),
    class: iriOf(values.get(":class")),
    base: iriOf(values.get(":resource-base")),
    supertypes: each(supertypes, "the name of a type", nameOf),
    attributes: each(values.get(":properties"), "(:name :type IRI)", (item) => attributeOf(reader, item)),
    relationships: [...relationshipsAt(":has-one"), ...relationshipsAt(":has-many")],
    features: each(values.get(":features"), "the name of a feature", nameOf),
  });
}

function attributeOf(reader: LispFile, form: Form): Declared<MuAttribute> | undefined {
  const [first, second, third, ...options] = itemsOf(form) ?? [];
  const name = nameOf(first);
  const type = nameOf(second);
  const predicate = iriOf(third);
  if (!name || !type || !predicate) return undefined;
  return { place: placeOf(reader, form), name, type, predicate, required: options.map(symbolOf).includes(":required") };
}

function relationshipOf(reader: LispFile, form: Form, many: boolean): Declared<MuRelationship> | undefined {
  const [first, ...options] = itemsOf(form) ?? [];
  const values = keywordsOf(options);
  const target = nameOf(first);
  const name = stringOf(values.get(":as"));
  const predicate = iriOf(values.get(":via"));
  const inverse = values.has(":inverse") ? settingOf(values.get(":inverse")) : false;
  if (!target || !name || !predicate || inverse === undefined) return undefined;
  return { place: placeOf(reader, form), name, target, predicate, many, inverse: inverse !== false };
}
