// Where a row keeps a field or its id, and in what form a query must give the value.
import { type Members, own } from "../../jsonapi/json.ts";
import type { FilterValue } from "../../jsonapi/query.ts";
import { splitId, toWireId } from "../../metatype/ids.ts";
import type { Property, Relationship, Type } from "../../metatype/model.ts";
import { heldId, idText } from "../../metatype/records.ts";
import { readInteger } from "../../metatype/values/numbers.ts";
import { ROW_KEYS } from "../assemble.ts";
import { type SequelizeAssociation, type SequelizeAttribute, sqlTypeOf } from "../sequelize/typings.ts";
import type { Table } from "./call.ts";

/** The key under which a row has a property. */
export function rowKeyOf({ key }: Property): string {
  return ROW_KEYS.get(key) ?? key;
}

/** The column of a property. For a relationship that is its foreign key, if it has one. */
export function columnOf(property: Property): string {
  return (property.kind === "relationship" ? property.foreignKey : undefined) ?? rowKeyOf(property);
}

/** The columns that make up the id. */
export function idColumnsOf(type: Type): readonly string[] {
  return type.idParts ?? [type.idKey];
}

/** A row's id on the wire. */
export function idOfRow(type: Type, row: Members): string | undefined {
  const id = idText(heldId(type, row));
  return id === undefined ? undefined : toWireId(type.base, id);
}

/** What Sequelize knows of a column. A virtual attribute is no column. */
export function sequelizeColumn({ sequelizeModel }: Table, column: string): SequelizeAttribute | undefined {
  const attribute = own(sequelizeModel?.getAttributes(), column);
  return attribute && sqlTypeOf(attribute) !== "VIRTUAL" ? attribute : undefined;
}

/** The Sequelize association behind a relationship. */
export function associationOf(table: Table, relationship: Relationship): SequelizeAssociation | undefined {
  return own(table.sequelizeModel?.associations, rowKeyOf(relationship));
}

/** A value as its Sequelize column holds it. Gives nothing if the column cannot hold it, since a database may then fail. */
export function storedValue(attribute: SequelizeAttribute, value: FilterValue): unknown {
  const sql = sqlTypeOf(attribute);
  if (typeof value === "number") return Number.isFinite(value) ? value : undefined;
  if (typeof value !== "string") return value;
  if (value.includes("\0")) return undefined;
  if (/INT$|^INTEGER$/.test(sql)) return readInteger(value, false);
  if (sql === "BLOB") return Buffer.from(value, "base64");
  if (sql === "DATEONLY") return /^\d{4}-\d\d-\d\d/.exec(value)?.[0];
  if (sql === "DATE") {
    // A time with no zone is in UTC. Sequelize would read it in the zone of this machine.
    const time = new Date(/(?:Z|[+-]\d\d:\d\d)$/.test(value) ? value : `${value}Z`);
    return /^\d{4}-/.test(value) && !Number.isNaN(time.getTime()) ? time : undefined;
  }
  try {
    if (sql === "ENUM" && typeof attribute.type !== "string") attribute.type.validate?.(value);
  } catch {
    return undefined;
  }
  return sql === "UUID" && !/^[\da-f]{8}(?:-?[\da-f]{4}){3}-?[\da-f]{12}$/i.test(value) ? undefined : value;
}

/** The forms in which a column may hold an id. Where no model tells, digits may be a number or a string. */
export function columnIds(table: Table, column: string, id: string): unknown[] {
  const attribute = sequelizeColumn(table, column);
  const number = readInteger(id, false);
  const forms = attribute ? [storedValue(attribute, id)] : [typeof number === "number" ? number : undefined, id];
  return forms.filter((form) => form !== undefined);
}

/** By column, the values that the rows with these ids have. With a composite id, other rows may have them too. */
export function valuesOfIds(table: Table, ids: readonly string[]): [string, unknown[]][] {
  const columns = idColumnsOf(table.type);
  const parts = ids.map((id) => (table.type.idParts ? splitId(id) : [id])).filter((id) => id.length === columns.length);
  return columns.map((column, index) => [
    column,
    [...new Set(parts.flatMap((id) => columnIds(table, column, id[index] ?? "")))],
  ]);
}
