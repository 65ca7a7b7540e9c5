// Metatypes from Sequelize models. Only their shape is read, so Sequelize itself is not imported.
import { hasMember } from "../../jsonapi/json.ts";
import type { MetatypeOptions, Metatypes } from "../../metatype/define.ts";
import type { ValueTypeName } from "../../metatype/description.ts";
import type { LooseShapes } from "../../metatype/static/records.ts";
import {
  type Additions,
  assemble,
  binaryColumn,
  type Column,
  type ModelReading,
  modelsIn,
  type RecordClass,
  readColumns,
} from "../assemble.ts";
import { jsonGetter, targetsGetter, valueGetter } from "./raw-rows.ts";
import { type SequelizeAttribute, type SequelizeModel, sqlTypeOf } from "./typings.ts";

const VALUE_TYPES: readonly [RegExp, ValueTypeName][] = [
  [/^(?:(?:TINY|SMALL|MEDIUM|BIG)?INT|INTEGER)$/, "integer"],
  [/^(?:DECIMAL|NUMERIC)$/, "decimal"],
  [/^(?:FLOAT|REAL|DOUBLE(?: PRECISION)?)$/, "double"],
  [/^BOOLEAN$/, "boolean"],
  [/^DATEONLY$/, "date"],
  [/^DATE$/, "dateTime"],
  [/^(?:STRING|CHAR|VARCHAR|TEXT|CITEXT|ENUM|UUID|TIME|INET|CIDR|MACADDR)$/, "string"],
];

/**
 * Reads Sequelize models, such as `sequelize.models`. A model's type is its plural name with a small
 * first letter. Its instances then go straight into `toDocument`, and eager-loaded rows are included.
 *
 * @example
 * ```ts
 * import { DataTypes, Sequelize } from "sequelize";
 *
 * const sequelize = new Sequelize({ dialect: "sqlite" });
 * const Note = sequelize.define("Note", { text: DataTypes.TEXT });
 * const resource = toResource(fromSequelize(sequelize.models), Note.build({ id: 1, text: "Hello" }));
 * console.log(resource); // → { type: 'notes', id: '1', attributes: { text: 'Hello' } }
 * ```
 */
export function fromSequelize(
  models: Iterable<RecordClass> | { readonly [name: string]: RecordClass },
  additions?: Additions,
  options?: MetatypeOptions,
): Metatypes<LooseShapes> {
  // Sequelize's own typings leave out some of what its models have.
  const list = modelsIn(models, (model) => hasMember(model, "getAttributes"), "Sequelize models") as SequelizeModel[];
  const byName = new Map(list.map((model) => [model.name, model]));
  return assemble(
    list.map((model) => readModel(model, byName)),
    additions,
    options,
  );
}

function withSmallStart(name: string): string {
  return name.replace(/^\p{Lu}+(?!\p{Ll})|^\p{Lu}/u, (capitals) => capitals.toLowerCase());
}

function pluralName(model: SequelizeModel): string {
  return withSmallStart(model.options.name?.plural ?? model.name);
}

/**
 * For a string as `through`, Sequelize makes a junction model and gives it the plural name of the
 * association. Where another model has that name too, the junction is named after the string.
 */
function typeName(model: SequelizeModel): string {
  const name = pluralName(model);
  const all = Object.values(model.sequelize.models);
  if (!all.some((other) => other.name !== model.name && pluralName(other) === name)) return name;
  const associations = all.flatMap((other) => Object.values(other.associations));
  const isJunction = associations.some(({ through }) => through?.model.name === model.name);
  return isJunction ? withSmallStart(model.sequelize.Sequelize.Utils.pluralize(model.name)) : name;
}

function readModel(model: SequelizeModel, models: ReadonlyMap<string, SequelizeModel>): ModelReading {
  const name = typeName(model);
  const attributes = new Map(Object.entries(model.getAttributes()));
  const idKeys = model.primaryKeyAttributes;
  const foreignKeys = new Set<string>();
  const relationships = Object.entries(model.associations).flatMap(([key, association]): Column[] => {
    const target = models.get(association.target.name);
    if (!target) return [];
    const { foreignKey } = association;
    const to = typeName(target);
    // A column can stand for the target only if it holds the target's id.
    const holdsId =
      association.associationType === "BelongsTo" && String(target.primaryKeyAttributes) === association.targetKey;
    const get = targetsGetter(key, association);
    if (!holdsId) return [{ key, property: { to, ...(association.isMultiAssociation && { many: true }) }, get }];
    if (String(idKeys) === foreignKey)
      return [{ key, property: { to }, get: (row) => (row[key] === undefined ? row[foreignKey] : get(row)) }];
    foreignKeys.add(foreignKey);
    const required = attributes.get(foreignKey)?.allowNull === false;
    return [{ key, property: { to, foreignKey, ...(required && { required }) }, get }];
  });
  const columns = [...attributes]
    .filter(([key]) => !foreignKeys.has(key))
    .map(([key, attribute]) => readAttribute(key, attribute, model, name));
  return { name, model, ...readColumns(name, idKeys, [...columns, ...relationships]) };
}

function readAttribute(key: string, attribute: SequelizeAttribute, model: SequelizeModel, name: string): Column {
  const sql = sqlTypeOf(attribute);
  const type = VALUE_TYPES.find(([pattern]) => pattern.test(sql))?.[1] ?? "json";
  const isJsonText = /^JSONB?$/.test(sql) && model.sequelize.getDialect() === "sqlite";
  const get = isJsonText ? jsonGetter(key, model, name) : valueGetter(key, type);
  const column = sql === "BLOB" ? binaryColumn(key) : { key, property: { type }, get };
  const readOnly = attribute._autoGenerated === true || attribute.autoIncrement === true;
  const required = attribute.allowNull === false && attribute.defaultValue === undefined && !readOnly;
  const description = attribute.comment;
  return {
    ...column,
    property: {
      ...column.property,
      ...(readOnly && { readOnly }),
      ...(required && { required }),
      ...(description && { description }),
    },
  };
}
