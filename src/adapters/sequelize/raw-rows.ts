// A `raw` query gives values as the driver has them. This reads them as an instance would.
import { fail } from "../../jsonapi/error.ts";
import { isObject, type Members, show } from "../../jsonapi/json.ts";
import type { ValueTypeName } from "../../metatype/description.ts";
import { type SequelizeAssociation, type SequelizeModel, sqlTypeOf } from "./typings.ts";

type Getter = (row: Members) => unknown;

/** SQLite and MySQL have 0 and 1 for a boolean. SQLite has text for a double that is not finite. */
const DRIVER_VALUES: { readonly [Name in ValueTypeName]?: ReadonlyMap<unknown, unknown> } = {
  boolean: new Map([
    [0, false],
    [1, true],
  ]),
  double: new Map([
    ["Infinity", Infinity],
    ["-Infinity", -Infinity],
  ]),
};

function isPlain(value: unknown): value is Members {
  return isObject(value) && Object.getPrototypeOf(value) === Object.prototype;
}

/** The getter of a column whose raw value is not its real one. */
export function valueGetter(key: string, type: ValueTypeName): Getter | undefined {
  const values = DRIVER_VALUES[type];
  return values && ((row) => values.get(row[key]) ?? row[key]);
}

/** The getter of a JSON column on SQLite, whose driver gives the text. A string that is the value itself stays. */
export function jsonGetter(key: string, model: SequelizeModel, typeName: string): Getter {
  const attributes = Object.entries(model.getAttributes());
  const columns = attributes.filter(([, attribute]) => sqlTypeOf(attribute) !== "BLOB").map(([name]) => name);
  const [idKey = "id"] = model.primaryKeyAttributes;
  // The driver gives no date, boolean or object, so a row that has one came from `toJSON`.
  const isParsed = (value: unknown): boolean =>
    typeof value === "boolean" || (typeof value === "object" && value !== null);
  const isFromDocument = (row: Members): boolean => row.type === typeName && typeof (row.id ?? row[idKey]) !== "number";
  return (row) => {
    const text = row[key];
    if (typeof text !== "string" || !isPlain(row) || isFromDocument(row)) return text;
    if (columns.some((column) => isParsed(row[column]))) return text;
    try {
      const value: unknown = JSON.parse(text);
      // SQLite gives a stored number as a number, so these digits are a string.
      return typeof value === "number" ? text : value;
    } catch {
      return text;
    }
  };
}

/** Tells what `nest` makes of a join that found no row: an object of nulls, at every depth. */
function isEmptyJoin(value: unknown): boolean {
  const members = isPlain(value) ? Object.values(value) : [];
  return members.length > 0 && members.every((member) => member === null || isEmptyJoin(member));
}

/** The getter of an association, which reads an empty join as no target. */
export function targetsGetter(key: string, { isMultiAssociation }: SequelizeAssociation): Getter {
  return (row) => {
    const held = row[key];
    if (isEmptyJoin(held)) return isMultiAssociation ? [] : null;
    if (isMultiAssociation && isPlain(held)) {
      const detail = `${show(key)} is to-many, but holds one object. A raw query gives one target a row, so use raw: false.`;
      fail("invalid-value", detail, "/data");
    }
    return held;
  };
}
