// A parsed filter and a parsed sort, in Feathers' query syntax.
import type { ParsedFilter } from "../../incoming/parse-filter.ts";
import { isObject, listOf, type Members, show } from "../../jsonapi/json.ts";
import { OPERATOR_RULES, OPERATORS, type Operator, type OperatorRule } from "../../jsonapi/operators.ts";
import { type Comparisons, type FilterValue, refuseParameter } from "../../jsonapi/query.ts";
import { single } from "../../metatype/context.ts";
import { parseSortKey, resolvePath } from "../../metatype/field-path.ts";
import { toWireId } from "../../metatype/ids.ts";
import type { Type } from "../../metatype/model.ts";
import { type SequelizeModel, sqlTypeOf } from "../sequelize/typings.ts";
import { memberOf, type Table } from "./call.ts";
import { columnIds, columnOf, idColumnsOf, sequelizeColumn, storedValue, valuesOfIds } from "./columns.ts";

/** What a path of a filter or a sort compares. */
interface ComparedColumn {
  readonly table: Table;
  readonly parameter: string;
  /** One column, or the parts of a composite id. */
  readonly columns: readonly string[];
  /** The type whose ids the columns hold, if they hold ids. */
  readonly idsOf: Type | undefined;
}

/** SQLite fails on an expression with very many terms, or with deeply nested parentheses. */
const MAX_GROUP_DEPTH = 8;
const MAX_COMPOSITE_IDS = 200;
/** SQLite refuses a pattern of more than 50,000 bytes, and one character may take 14. */
const MAX_TEXT_LENGTH = 1000;

/** What an operator on text asks. */
type TextMatch = Extract<OperatorRule, { kind: "text" }>;

function comparedColumnOf(table: Table, path: string, parameter: string): ComparedColumn {
  const { steps, targets } = resolvePath(table.type.context, path, parameter);
  const properties = (steps[0] ?? []).map(({ property }) => property);
  const [property] = properties;
  if (!property) return { table, parameter, columns: idColumnsOf(table.type), idsOf: table.type };
  const refuseField = (reason: string): never =>
    refuseParameter(parameter, `This service cannot compare ${show(path)}, because ${reason}.`);
  const column = columnOf(property);
  if (steps.length > 1) refuseField("it is a field of a related resource");
  if (properties.some(({ many }) => many)) refuseField("it has many values");
  if (property.kind === "attribute" && (property.type === "langString" || property.type === "term"))
    refuseField(`it is a ${property.type}`);
  const hasColumn = !table.sequelizeModel || sequelizeColumn(table, column) !== undefined;
  if (!hasColumn || properties.some((each) => columnOf(each) !== column)) refuseField("it has no column of its own");
  return { table, parameter, columns: [column], idsOf: targets[0] };
}

/** The `$sort` for some sort keys. */
export function sortOf(table: Table, keys: readonly string[]): Members {
  const directions = new Map<string, number>();
  for (const { path, descending, ignoreCase } of keys.map(parseSortKey)) {
    if (ignoreCase) refuseParameter("sort", `This service cannot ignore case in a sort. Sort by ${show(path)}.`);
    for (const column of comparedColumnOf(table, path, "sort").columns)
      if (!directions.has(column)) directions.set(column, descending ? -1 : 1);
  }
  return Object.fromEntries(directions);
}

function allOf(conditions: readonly Members[]): Members {
  const only = single(conditions);
  if (only) return only;
  // Some adapters take `$and` only at the top of a query, so conditions on different columns become one object.
  const entries = conditions.flatMap((condition) => Object.entries(condition));
  const arePlain = conditions.every((condition) => condition.constructor === Object);
  return arePlain && new Map(entries).size === entries.length ? Object.fromEntries(entries) : { $and: conditions };
}

function anyOf(conditions: readonly Members[]): Members {
  return single(conditions) ?? { $or: conditions };
}

/** The conditions of a filter. All must hold. */
export function conditionsOf(table: Table, filter: ParsedFilter): Members[] {
  // Sequelize lets a query's `and` replace that of the model's scope, so the scope's conditions are repeated.
  const where = table.sequelizeModel?._scope?.where;
  const ofScope = isObject(where) && where.constructor !== Object ? where : memberOf(where, Symbol.for("and"));
  return [...listOf(ofScope).filter(isObject), ...translateFilter(table, filter, "filter", false, 0)];
}

/**
 * Gives one condition for each entry of a filter. Feathers has no `$not`, so `negated` moves inward by De Morgan's
 * laws: each condition is then the opposite of its entry, and the caller asks for any of them.
 */
function translateFilter(
  table: Table,
  filter: ParsedFilter,
  prefix: string,
  negated: boolean,
  depth: number,
): Members[] {
  const entries: [string, Comparisons | ParsedFilter[]][] = Object.entries(filter);
  return entries.flatMap(([path, entry]): Members[] => {
    const parameter = `${prefix}[${path}]`;
    if (!Array.isArray(entry)) {
      const compared = comparedColumnOf(table, path, parameter);
      return OPERATORS.flatMap((operator): Members[] => {
        const value = entry[operator];
        return value === undefined ? [] : [translateComparison(compared, operator, value, negated)];
      });
    }
    if (depth === MAX_GROUP_DEPTH) refuseParameter(parameter, `Groups may nest at most ${MAX_GROUP_DEPTH} deep.`);
    const membersNegated = path === "not" ? !negated : negated;
    const members = entry.map((member, index) => {
      const conditions = translateFilter(table, member, `${parameter}[${index}]`, membersNegated, depth + 1);
      return membersNegated ? anyOf(conditions) : allOf(conditions);
    });
    const needsAll = path === "or" ? negated : !negated;
    return [needsAll ? allOf(members) : anyOf(members)];
  });
}

/** In SQL a missing value meets no comparison, so the opposite of a comparison must name it. */
function orMissing(column: string, condition: Members): Members {
  return { $or: [condition, { [column]: null }] };
}

function translateComparison(
  compared: ComparedColumn,
  operator: Operator,
  value: FilterValue | readonly FilterValue[],
  negated: boolean,
): Members {
  const { columns, parameter } = compared;
  const [column = "id"] = columns;
  const rule = OPERATOR_RULES[operator];
  const values = listOf(value);
  if (columns.length > 1 && rule.kind === "equality")
    return isAmongCompositeIds(compared, values, rule.negated !== negated);
  if (columns.length > 1 && rule.kind !== "existence")
    refuseParameter(parameter, "A composite id can be compared only by eq, ne and in.");

  const stored = (): unknown[] => values.flatMap((each) => storedForms(compared, column, each));
  switch (rule.kind) {
    case "existence":
      return { [column]: value !== negated ? { $ne: null } : null };
    case "equality":
      return isAmong(column, stored(), rule.negated !== negated);
    case "text":
      return matchesText(compared, column, String(value), rule, negated);
    case "bound": {
      const [bound = refuseParameter(parameter, `The field cannot hold ${show(value)}, so that is no bound for it.`)] =
        stored();
      const condition = { [column]: { [`$${negated ? rule.opposite : operator}`]: bound } };
      return negated ? orMissing(column, condition) : condition;
    }
  }
}

/** The forms in which a column may hold a value. There are none if it cannot hold it. */
function storedForms({ table, idsOf }: ComparedColumn, column: string, value: FilterValue): readonly unknown[] {
  if (idsOf) return columnIds(table, column, toWireId(idsOf.base, String(value)));
  const attribute = sequelizeColumn(table, column);
  return attribute ? listOf(storedValue(attribute, value)) : [value];
}

function isAmong(column: string, values: readonly unknown[], negated: boolean): Members {
  if (!negated) return { [column]: values.length === 1 ? values[0] : { $in: values } };
  // Sequelize drops an empty `$nin`, which would change the meaning of an `$or` around it.
  return orMissing(column, { [column]: values.length === 0 ? { $ne: null } : { $nin: values } });
}

function isAmongCompositeIds(compared: ComparedColumn, ids: readonly FilterValue[], negated: boolean): Members {
  const { table, parameter, columns } = compared;
  if (ids.length > MAX_COMPOSITE_IDS) refuseParameter(parameter, `Name at most ${MAX_COMPOSITE_IDS} composite ids.`);
  if (ids.length === 0) return isAmong(columns[0] ?? "id", [], negated);
  const conditions = ids.map((id) => {
    const parts = valuesOfIds(table, [String(id)]).map(([column, values]) => isAmong(column, values, negated));
    return negated ? anyOf(parts) : allOf(parts);
  });
  return negated ? allOf(conditions) : anyOf(conditions);
}

/** An operator on text, as SQL for Sequelize. Feathers' `$like` will not do: it cannot escape a wildcard on SQLite. */
function matchesText(
  { table, parameter }: ComparedColumn,
  column: string,
  text: string,
  match: TextMatch,
  negated: boolean,
): Members {
  const attribute = sequelizeColumn(table, column);
  if (!table.sequelizeModel || !attribute || !/CHAR$|TEXT$|^STRING$/.test(sqlTypeOf(attribute)))
    return refuseParameter(
      parameter,
      "This service cannot search the field's text. Use eq, ne, in, lt, lte, gt, gte or exists.",
    );
  if (text.length > MAX_TEXT_LENGTH)
    refuseParameter(parameter, `The text may have at most ${MAX_TEXT_LENGTH} characters.`);
  if (storedValue(attribute, text) === undefined) return isAmong(column, [], negated);
  const condition = textCondition(table.sequelizeModel, attribute.field ?? column, text, match, negated);
  return negated ? orMissing(column, condition) : condition;
}

/** SQLite's LIKE and lower() know only ASCII, and LIKE always ignores case. A GLOB can list the cases of each letter. */
function globOf(text: string, ignoreCase: boolean): string {
  return Array.from(text, (char) => {
    const cases = ignoreCase ? [char, char.toLowerCase(), char.toUpperCase()] : [char];
    const forms = [...new Set(cases)].filter((form) => [...form].length === 1);
    return forms.length > 1 || "*?[".includes(char) ? `[${forms.join("")}]` : char;
  }).join("");
}

/** The condition that a column matches a text, or with `negated`, that it does not. `field` is its name in the database. */
function textCondition(
  { name, sequelize }: SequelizeModel,
  field: string,
  text: string,
  { anyBefore, anyAfter, ignoreCase }: TextMatch,
  negated: boolean,
): Members {
  const dialect = sequelize.getDialect();
  const column = sequelize.col(`${name}.${field}`);
  const not = negated ? "NOT " : "";
  const quoted = (pattern: string, wildcard: string): string =>
    sequelize.escape(`${anyBefore ? wildcard : ""}${pattern}${anyAfter ? wildcard : ""}`);
  if (dialect === "sqlite")
    return sequelize.where(column, `${not}GLOB`, sequelize.literal(quoted(globOf(text, ignoreCase), "*")));
  const pattern = quoted(text.replace(dialect === "mssql" ? /[!%_[]/g : /[!%_]/g, "!$&"), "%");
  return sequelize.where(
    ignoreCase ? sequelize.fn("lower", column) : column,
    `${not}LIKE`,
    sequelize.literal(`${ignoreCase ? `lower(${pattern})` : pattern} ESCAPE '!'`),
  );
}
