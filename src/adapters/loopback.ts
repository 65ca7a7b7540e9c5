// Metatypes from the models of loopback-datasource-juggler. Only their shape is read, so LoopBack itself is not imported.
import { hasMember, isObject, type Members, own } from "../jsonapi/json.ts";
import { hookResult } from "../jsonapi/typos.ts";
import { type MetatypeOptions, type Metatypes, untyped } from "../metatype/define.ts";
import type { ValueTypeName } from "../metatype/description.ts";
import { type Call, resolveOption } from "../metatype/options.ts";
import type { LooseShapes } from "../metatype/static/records.ts";
import {
  type Additions,
  assemble,
  binaryColumn,
  type Column,
  type ModelReading,
  modelsIn,
  OWN_KEYS,
  type RecordClass,
  readColumns,
} from "./assemble.ts";

interface LoopbackProperty {
  type: { name?: string } | { name?: string }[];
  required?: boolean;
  default?: unknown;
  defaultFn?: string;
  generated?: boolean;
}

interface LoopbackRelation {
  type: string;
  multiple: boolean;
  embed: boolean;
  keyFrom: string;
  keyTo: string;
  modelTo?: LoopbackModel;
  polymorphic?: { discriminator: string };
}

interface LoopbackModel extends RecordClass {
  modelName: string;
  pluralModelName: string;
  relations?: { [name: string]: LoopbackRelation };
  definition: {
    properties: { [name: string]: LoopbackProperty };
    settings: { hidden?: string[]; hiddenProperties?: string[]; protected?: string[]; protectedProperties?: string[] };
    idNames(): string[];
  };
}

type Models = ReadonlyMap<unknown, LoopbackModel>;

const VALUE_TYPES = new Map<unknown, ValueTypeName>([
  ["String", "string"],
  ["Text", "string"],
  ["Number", "double"],
  ["Boolean", "boolean"],
  ["Date", "dateTime"],
]);

/** The view of a model that another one includes. It leaves out the `protected` properties, as LoopBack does. */
const NESTED = "nested";

/**
 * Reads LoopBack models, such as `app.models`. A model's type is its plural name, and its hidden
 * properties are `writeOnly`. Its instances then go straight into `toDocument`.
 *
 * @example
 * ```ts
 * import juggler from "loopback-datasource-juggler";
 *
 * const Note = new juggler.DataSource("memory").define("note", { text: String });
 * const resource = toResource(fromLoopback([Note]), new Note({ id: 1, text: "Hello" }));
 * console.log(resource); // → { type: 'notes', id: '1', attributes: { text: 'Hello' } }
 * ```
 */
export function fromLoopback(
  models: Iterable<RecordClass> | { readonly [name: string]: RecordClass },
  additions?: Additions,
  options?: MetatypeOptions,
): Metatypes<LooseShapes> {
  // The juggler's own typings leave out some of what its models have.
  const list = modelsIn(models, (model) => hasMember(model, "pluralModelName"), "LoopBack models") as LoopbackModel[];
  const byName = new Map(
    list.filter(({ modelName }) => !modelName.startsWith("AnonymousModel_")).map((model) => [model.modelName, model]),
  );
  return assemble(
    Array.from(byName.values(), (model) => readModel(model, byName, additions, options)),
    additions,
    options,
  );
}

function readModel(
  model: LoopbackModel,
  models: Models,
  additions: Additions | undefined,
  callersOptions: MetatypeOptions | undefined,
): ModelReading {
  const { properties, settings } = model.definition;
  const hidden = new Set(settings.hiddenProperties ?? settings.hidden);
  const idKeys = model.definition.idNames();
  const foreignKeys = new Set<string>();
  const relationships = Object.entries(model.relations ?? {}).flatMap(([key, relation]) => {
    const hasKeyColumn = relation.type === "belongsTo" || relation.type === "referencesMany";
    const holdsId =
      hasKeyColumn &&
      !hidden.has(relation.keyFrom) &&
      String(idKeys) !== relation.keyFrom &&
      String(relation.modelTo?.definition.idNames() ?? relation.keyTo) === relation.keyTo;
    // What is embedded stays the JSON attribute that holds it.
    if (relation.embed || (relation.modelTo && !models.has(relation.modelTo.modelName))) return [];
    if (holdsId) foreignKeys.add(relation.keyFrom).add(relation.polymorphic?.discriminator ?? relation.keyFrom);
    return readRelation(key, relation, holdsId, models);
  });
  const related = new Set(relationships.map(({ key }) => key));
  const attributes = Object.entries(properties).flatMap(([key, property]) =>
    foreignKeys.has(key) || related.has(key) ? [] : readProperty(key, property),
  );
  const columns = [...attributes, ...relationships].map((column) =>
    hidden.has(column.key)
      ? { ...column, property: { ...column.property, readOnly: undefined, writeOnly: true } }
      : column,
  );

  const name = model.pluralModelName;
  const { description, options } = readColumns(name, idKeys, columns);
  const guarded = new Set(
    (settings.protectedProperties ?? settings.protected ?? []).map((key) => OWN_KEYS.get(key) ?? key),
  );
  const nested = Object.fromEntries(relationships.map(({ key }) => [OWN_KEYS.get(key) ?? key, { view: NESTED }]));
  const added = own(additions?.types, name)?.properties;
  const guardedKeys = [...guarded].filter((key) => own(description.properties, key) && own(added, key) !== null);
  // A view's deny list replaces the type's, so this one must hold the caller's too.
  const byType = untyped(callersOptions?.types);
  const callersList = own(byType, name)?.outgoing?.except ?? byType?.["*"]?.outgoing?.except;
  const except = (record: Members, call: Call): string[] => [
    ...guardedKeys,
    ...(hookResult(resolveOption(callersList, record, call), "except") ?? []),
  ];
  return {
    name,
    model,
    description,
    options: {
      outgoing: { ...options.outgoing, relationships: nested },
      views: { [NESTED]: guarded.size > 0 ? { outgoing: { except } } : {} },
    },
  };
}

function readProperty(key: string, property: LoopbackProperty): Column {
  const many = Array.isArray(property.type);
  const name = [property.type].flat()[0]?.name;
  if (!many && (name === "Buffer" || name === "Binary")) return binaryColumn(key);
  const type = VALUE_TYPES.get(name) ?? "json";
  const required = property.required === true && property.default === undefined && !property.defaultFn;
  return {
    key,
    property: {
      type,
      ...(many && type !== "json" && { many, ordered: true }),
      ...(required && { required }),
      ...(property.generated && { readOnly: true }),
    },
  };
}

function readRelation(key: string, relation: LoopbackRelation, holdsId: boolean, models: Models): Column {
  const { modelTo, multiple, keyFrom, polymorphic } = relation;
  const get = (row: Members): unknown => {
    // On an instance the relation is a method, and what `include` loaded lies beside it.
    const cached = isObject(row.__cachedRelations) ? row.__cachedRelations[key] : undefined;
    const loaded = typeof row[key] === "function" ? cached : row[key];
    if (loaded !== undefined || modelTo || !holdsId || !polymorphic) return loaded;
    const id = row[keyFrom];
    return id === undefined || id === null
      ? id
      : { id, type: models.get(row[polymorphic.discriminator])?.pluralModelName };
  };
  return {
    key,
    get,
    property: {
      to: modelTo?.pluralModelName ?? "*",
      ...(multiple && { many: true }),
      ...(holdsId && modelTo && { foreignKey: keyFrom }),
    },
  };
}
