// What the adapters share: each reads its own kind of model, and this makes metatypes of the readings.
import { fail } from "../jsonapi/error.ts";
import {
  hasMember,
  isObject,
  isPromise,
  listOf,
  type Members,
  membersOf,
  own,
  pointer,
  show,
} from "../jsonapi/json.ts";
import { isMemberName } from "../jsonapi/names.ts";
import { checkSpelling, isNearMiss } from "../jsonapi/typos.ts";
import { defineMetatypes, type MetatypeOptions, type Metatypes, untyped } from "../metatype/define.ts";
import type {
  AttributeDescription,
  Description,
  PropertyDescription,
  RelationshipDescription,
  TypeDescription,
} from "../metatype/description.ts";
import { capitalize } from "../metatype/naming.ts";
import { overlay, type TypeOptions } from "../metatype/options.ts";
import type { LooseShapes } from "../metatype/static/records.ts";

/** Part of a description, laid over the one that an adapter reads. It is where RDF keys go. */
export interface Additions extends Omit<Description, "types"> {
  types?: {
    readonly [name: string]: Omit<TypeDescription, "properties"> & {
      /** Keys to add to a property, a new property, or `null` to leave one out. */
      properties?: { readonly [key: string]: Partial<AttributeDescription> | Partial<RelationshipDescription> | null };
    };
  };
}

/** A class whose instances are records. */
export type RecordClass = { readonly prototype: object };

/** What an adapter has read of one model. */
export interface ModelReading {
  readonly name: string;
  readonly model: RecordClass;
  readonly description: TypeDescription;
  readonly options: TypeOptions;
}

/** One property of a model, and how to get it from a row where its key will not do. */
export interface Column {
  readonly key: string;
  readonly property: PropertyDescription;
  readonly get?: ((row: Members) => unknown) | undefined;
}

/** A row's `id`, `type` or `lid` may be a field like any other. JSON:API and records keep those names, so it takes these. */
export const OWN_KEYS: ReadonlyMap<string, string> = new Map(
  ["id", "type", "lid"].map((key) => [key, `own${capitalize(key)}`]),
);

/** The other way: from a record's key to the row's. */
export const ROW_KEYS: ReadonlyMap<string, string> = new Map(Array.from(OWN_KEYS, ([row, record]) => [record, row]));

const READS_COLUMN = Symbol.for("metatype-jsonapi.readsColumn");

/** True for an adapter's own `compute` hook, which shows what the column holds. A caller's may mask it. */
export function readsColumn(hook: object): boolean {
  return READS_COLUMN in hook;
}

/** Reads the columns of an ORM's model, giving each a key and a wire name that are legal. */
export function readColumns(
  name: string,
  idKeys: readonly string[],
  columns: readonly Column[],
): Pick<ModelReading, "description" | "options"> {
  const idKey = idKeys.length === 1 ? idKeys[0] : undefined;
  const fields = columns
    .filter(({ key }) => key !== idKey)
    .map(({ key, property, get }): Column => {
      const ownKey = OWN_KEYS.get(key);
      if (ownKey === undefined) {
        const legal = key.replace(/[^\p{L}\p{N}_-]+/gu, "-").replace(/^[-_]+|[-_]+$/g, "");
        return { key, property: isMemberName(key) ? property : { ...property, name: legal }, get };
      }
      // A record that came from a document has the field under its own key, and its real type under `type`.
      const fromRow = get ?? ((row: Members): unknown => row[key]);
      return {
        key: ownKey,
        property,
        get: (row) => (ownKey in row || (row.type === name && row.constructor === Object) ? row[ownKey] : fromRow(row)),
      };
    });
  const compute = fields.flatMap(({ key, get }) =>
    get ? [[key, Object.assign(get, { [READS_COLUMN]: true })] as const] : [],
  );
  return {
    description: {
      ...(idKeys.length > 0 && idKey !== "id" && { idKey: idKey ?? idKeys }),
      properties: Object.fromEntries(fields.map(({ key, property }) => [key, property])),
    },
    options: compute.length > 0 ? { outgoing: { compute: Object.fromEntries(compute) } } : {},
  };
}

/** Makes metatypes in which an instance of a model has that model's type. The caller's additions and options win. */
export function assemble(
  readings: readonly ModelReading[],
  additions: Additions = {},
  options: MetatypeOptions = {},
): Metatypes<LooseShapes> {
  const types = new Map<string, TypeDescription>();
  for (const { name, description } of readings) {
    if (types.has(name)) fail("invalid-description", `Two models have the type ${show(name)}.`, "/types");
    types.set(name, description);
  }
  checkAdditions(types, additions);
  checkOptionsOfAdapter(options);
  for (const [name, added] of Object.entries(additions.types ?? {})) {
    const read = types.get(name);
    const keys = Object.keys({ ...read?.properties, ...added.properties }).filter(
      (key) => own(added.properties, key) !== null,
    );
    const properties = keys.map((key) => [key, { ...own(read?.properties, key), ...own(added.properties, key) }]);
    types.set(name, { ...read, ...added, properties: Object.fromEntries(properties) });
  }

  const given = untyped(options.types);
  const byType = readings.map(({ name, options: read }): [string, TypeOptions] => {
    const kept = <Value>(byKey: { [key: string]: Value } | undefined): { [key: string]: Value } | undefined =>
      byKey && Object.fromEntries(Object.entries(byKey).filter(([key]) => own(types.get(name)?.properties, key)));
    const outgoing = read.outgoing && {
      compute: kept(read.outgoing.compute),
      relationships: kept(read.outgoing.relationships),
    };
    const theirs = own(given, name);
    const merged = overlay([{ ...read, outgoing }, theirs]);
    // The caller's links or meta for a relationship must not displace the view that hides its targets' fields.
    const relationships = merged.outgoing?.relationships ?? {};
    for (const [key, ours] of Object.entries(outgoing?.relationships ?? {}))
      relationships[key] = { ...ours, ...relationships[key] };
    return [name, { ...merged, views: { ...read.views, ...theirs?.views } }];
  });

  const byPrototype = new Map(readings.map(({ name, model }) => [model.prototype, name]));
  const typeOf = (record: Members): string | undefined => {
    let prototype = Object.getPrototypeOf(record);
    while (isObject(prototype)) {
      if (byPrototype.has(prototype)) return byPrototype.get(prototype);
      prototype = Object.getPrototypeOf(prototype);
    }
    return typeof record.type === "string" && types.has(record.type) ? record.type : undefined;
  };
  const description: Description = { ...additions, types: Object.fromEntries(types) };
  return defineMetatypes(description, { typeOf, ...options, types: { ...given, ...Object.fromEntries(byType) } });
}

/** The models of a list, or of an object that holds them by name, each once. */
export function modelsIn<Model>(
  models: Iterable<Model> | { readonly [name: string]: Model },
  isModel: (model: Model) => unknown,
  kind: string,
): Model[] {
  const all: unknown[] = isIterable(models) ? [...models] : Object.values(models ?? {});
  // `isModel` checks what the types promise.
  const list = [...new Set(all)] as Model[];
  if (list.length === 0 || !list.every((model) => model && isModel(model))) {
    fail("invalid-option", `Expected ${kind}, in an array or an object.`, { parameter: "models" });
  }
  return list;
}

function isIterable(value: unknown): value is Iterable<unknown> {
  return hasMember(value, Symbol.iterator);
}

/** Gives binary data as Base64, which JSON and RDF can both hold. */
export function binaryColumn(key: string): Column {
  const get = (row: Members): unknown =>
    row[key] instanceof Uint8Array ? Buffer.from(row[key]).toString("base64") : row[key];
  return { key, property: { type: "string", datatype: "xsd:base64Binary" }, get };
}

// An adapter merges its arguments with what it has read. These mistakes would vanish in the merge, before `defineMetatypes` could see them.

/** Refuses a promise, which has no members to merge. */
export function refusePromise(value: unknown, name: string): void {
  if (isPromise(value)) fail("invalid-option", `${show(name)} is a promise. Await it first.`, { parameter: name });
}

/** Refuses a promise in an argument, down to the depth that is merged. */
function refusePromises(value: unknown, name: string, depth: number): void {
  refusePromise(value, name);
  if (depth === 0 || !isObject(value)) return;
  for (const [key, member] of Object.entries(value)) refusePromises(member, `${name}.${key}`, depth - 1);
}

function entriesOf(value: unknown): [string, unknown][] {
  return Object.entries(membersOf(value));
}

function refuseNearMiss(name: string, known: Iterable<string>, kind: string, path: readonly string[]): void {
  const meant = [...known].find((each) => isNearMiss(name, each));
  if (meant !== undefined)
    fail("invalid-description", `There is no ${kind} ${show(name)}. Did you mean ${show(meant)}?`, pointer(path));
}

/** Refuses additions that were meant for a type or a property that was read, and miss its name. */
function checkAdditions(read: ReadonlyMap<string, TypeDescription>, additions: object): void {
  refusePromises(additions, "additions", 4);
  const types = entriesOf(membersOf(additions).types);
  const propertiesOf = (type: unknown): [string, unknown][] => entriesOf(membersOf(type).properties);
  const mentioned = types.flatMap(([, type]) => [
    membersOf(type).extends,
    ...propertiesOf(type).flatMap(([, property]) => listOf(membersOf(property).to)),
  ]);
  for (const [name, type] of types) {
    const known = read.get(name);
    if (known) {
      for (const [key, property] of propertiesOf(type)) {
        if (property === null && !own(known.properties, key))
          refuseNearMiss(key, Object.keys(known.properties ?? {}), "property", ["types", name, "properties", key]);
      }
      continue;
    }
    // Additions may declare a type of their own, whatever its name. Such a type has fields, or is used by another.
    const declaresField = propertiesOf(type).some(([, each]) => membersOf(each).type ?? membersOf(each).to);
    const isNew = declaresField || membersOf(type).extends || membersOf(type).open || mentioned.includes(name);
    if (!isNew) refuseNearMiss(name, read.keys(), "type", ["types", name]);
  }
}

/** Refuses a promise in the options, and a near miss among the options of a type. */
function checkOptionsOfAdapter(options: object): void {
  refusePromises(options, "options", 5);
  for (const [, layer] of entriesOf(membersOf(options).types))
    if (isObject(layer)) checkSpelling(layer, ["incoming", "outgoing", "views"]);
}
