import { listOf, own, pointer, show, type Token } from "../jsonapi/json.ts";
import { addFault, createReport, type Report, throwFaults } from "../jsonapi/report.ts";
import { createContext } from "./context.ts";
import type { Description, PropertyDescription, TypeDescription } from "./description.ts";
import { escapeLocal, wholeIri } from "./ids.ts";
import { indexFields, type Model, type Property, sectionOf, type Type } from "./model.ts";
import { spell } from "./naming.ts";
import { noSuchType } from "./paths.ts";
import { attributeOf, relationshipTo } from "./property.ts";
import { RDF, RDFS, XSD } from "./vocabulary.ts";

/** Types refer to each other, so each is made first and completed once all exist. */
type UnfinishedType = { -readonly [Key in keyof Type]: Type[Key] };

interface Compiler {
  readonly description: Description;
  readonly prefixes: Model["prefixes"];
  readonly types: Map<string, UnfinishedType>;
  readonly report: Report;
  vocab: string | undefined;
}

const NO_FIELDS = indexFields([]);

/** Resolves every name and default of a well-formed description. */
export function compile(
  description: Description,
): Pick<Model, "byPath" | "anywhere" | "prefixes" | "vocab"> & { types: Map<string, UnfinishedType> } {
  const prefixes = { rdf: RDF, rdfs: RDFS, xsd: XSD, ...description.prefixes };
  const types = new Map<string, UnfinishedType>();
  const compiler: Compiler = { description, prefixes, types, report: createReport(), vocab: undefined };
  compiler.vocab = expand(compiler, description.vocab, ["vocab"]);
  const base = expand(compiler, description.base, ["base"]);

  for (const [name, declared] of Object.entries(description.types)) {
    if (declared) types.set(name, draftType(compiler, name, declared, base));
  }
  for (const type of types.values()) type.lineage = lineageOf(compiler, type);
  for (const type of types.values()) type.context = createContext(types, [type]);
  const supertypesFirst = [...types.values()].sort((a, b) => a.lineage.length - b.lineage.length);
  for (const type of supertypesFirst) completeType(compiler, type);

  const byPath = new Map<string, Type>();
  for (const type of types.values()) {
    if (byPath.has(type.path))
      mistake(compiler, ["types", type.name, "path"], `Another type has the path ${show(type.path)}.`);
    byPath.set(type.path, type);
  }
  throwFaults(compiler.report);
  return { types, byPath, anywhere: createContext(types, []), prefixes, vocab: compiler.vocab };
}

function mistake(compiler: Compiler, path: Token[], detail: string): undefined {
  return addFault(compiler.report, "invalid-description", detail, pointer(path));
}

function expand<Other extends null | undefined>(
  compiler: Compiler,
  name: string | Other,
  path: Token[],
): string | Other {
  if (typeof name !== "string" || name === "@id") return name;
  const prefix = name.slice(0, name.indexOf(":"));
  const local = name.slice(prefix.length + 1);
  const namespace = local.startsWith("//") ? undefined : own(compiler.prefixes, prefix);
  if (namespace !== undefined) return namespace + local;
  if (wholeIri(name) === undefined)
    mistake(compiler, path, `The prefix ${show(prefix)} is not declared. Add it to "prefixes".`);
  return name;
}

/** A class or a predicate: as declared, or else in the vocabulary. */
function term(
  compiler: Compiler,
  declared: string | null | undefined,
  name: string,
  path: Token[],
): string | null | undefined {
  return declared === undefined
    ? compiler.vocab && compiler.vocab + escapeLocal(name)
    : expand(compiler, declared, path);
}

function typeNamed(compiler: Compiler, name: string, path: Token[]): UnfinishedType | undefined {
  return compiler.types.get(name) ?? mistake(compiler, path, noSuchType(name, compiler.types.keys()));
}

function draftType(
  compiler: Compiler,
  name: string,
  declared: TypeDescription,
  base: string | undefined,
): UnfinishedType {
  return {
    name,
    family: compiler.types.size,
    alone: true,
    path: (declared.path?.split("/").filter(Boolean) ?? [name]).map(encodeURIComponent).join("/"),
    base: expand(compiler, declared.base, ["types", name, "base"]) ?? (base && `${base}${escapeLocal(name)}/`),
    class: term(compiler, declared.class, name, ["types", name, "class"]),
    idKey: "id",
    idParts: undefined,
    idProperty: undefined,
    writesSuperclasses: false,
    open: false,
    description: declared.description,
    lineage: [],
    context: { named: [], candidates: new Map(), sole: undefined },
    options: {},
    ...NO_FIELDS,
  };
}

function lineageOf(compiler: Compiler, type: Type): Type[] {
  const parentOf = ({ name }: Type): string | undefined => own(compiler.description.types, name)?.extends;
  const path = ["types", type.name, "extends"];
  const lineage = new Set([type]);
  // A set's iterator also visits what is added on the way.
  for (const ancestor of lineage) {
    const name = parentOf(ancestor);
    if (name === undefined) break;
    const parent = ancestor === type ? typeNamed(compiler, name, path) : compiler.types.get(name);
    if (parent === type)
      mistake(
        compiler,
        path,
        `The types extend each other in a cycle: ${[...lineage, type].map((each) => each.name).join(" → ")}.`,
      );
    else if (parent) lineage.add(parent);
  }
  return [...lineage];
}

function completeType(compiler: Compiler, type: UnfinishedType): void {
  const declared = own(compiler.description.types, type.name) ?? {};
  const parent = type.lineage[1];
  const idKeys = listOf(declared.idKey ?? parent?.idParts ?? parent?.idKey ?? "id");
  type.idParts = idKeys.length > 1 ? idKeys : undefined;
  type.idKey = (idKeys.length === 1 && idKeys[0]) || "id";
  type.family = parent?.family ?? type.family;
  type.alone = !parent && type.context.sole === type;
  type.base ??= parent?.base;
  type.open = declared.open ?? parent?.open ?? false;
  type.writesSuperclasses = declared.writesSuperclasses ?? parent?.writesSuperclasses ?? false;
  type.idProperty = parent?.idProperty;
  const idPath = ["types", type.name, "idPredicate"];
  const predicate = expand(compiler, declared.idPredicate, idPath);
  if (predicate && !parent)
    type.idProperty = {
      ...attributeOf("$id", { type: "string", name: "id", predicate, readOnly: true }),
      isPlainText: true,
    };
  if (predicate && predicate !== type.idProperty?.declared.predicate)
    mistake(compiler, idPath, "A subtype has the ids of its supertype. Declare this there.");
  if (type.idProperty && type.idParts) mistake(compiler, idPath, "A composite id has no predicate.");

  const pathOf = (key: string): Token[] => ["types", type.name, "properties", key];
  const properties = Object.entries(declared.properties ?? {}).flatMap(([key, property]) =>
    property ? compileProperty(compiler, key, property, pathOf(key)) : [],
  );
  Object.assign(type, indexFields([...(parent?.byKey.values() ?? []), ...properties]));
  checkKeys(compiler, type, pathOf);
}

/** No two properties may write to one member. */
function checkKeys(compiler: Compiler, type: Type, pathOf: (key: string) => Token[]): void {
  const taken = new Map<string, string>();
  for (const property of type.byKey.values()) {
    const { key, name } = property;
    if (key === type.idKey)
      mistake(compiler, pathOf(key), `${show(key)} holds the id. Use another key, with "name": ${show(name)}.`);
    // A server may send one name as an attribute and as a relationship, against the spec. A description must say so by `name`.
    const place = sectionOf(property);
    const shared =
      (place === "attributes" || place === "relationships") && name === spell(key, compiler.description.naming);
    const slots = shared ? [`${place} ${name}`, `fields ${name}`] : [`${place} ${name}`];
    const other = slots.map((slot) => taken.get(slot)).find((each) => each !== undefined);
    if (other !== undefined) mistake(compiler, pathOf(key), `${show(other)} has the wire name ${show(name)} too.`);
    for (const slot of slots) taken.set(slot, key);
  }
}

function compileProperty(compiler: Compiler, key: string, declared: PropertyDescription, path: Token[]): Property {
  const resolved = {
    name: declared.name ?? spell(key, compiler.description.naming),
    predicate: term(compiler, declared.predicate, key, [...path, "predicate"]),
  };
  if (declared.to === undefined) {
    return attributeOf(key, {
      ...declared,
      ...resolved,
      datatype: expand(compiler, declared.datatype, [...path, "datatype"]),
    });
  }
  const names = declared.to === "*" ? [] : listOf(declared.to);
  const named = names.flatMap(
    (name, index) => typeNamed(compiler, name, [...path, "to", ...(Array.isArray(declared.to) ? [index] : [])]) ?? [],
  );
  const [first] = named;
  const targets = first && named.length === 1 ? first.context : createContext(compiler.types, named);
  return relationshipTo(targets, key, { ...declared, ...resolved });
}
