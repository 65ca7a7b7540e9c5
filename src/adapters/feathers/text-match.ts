// The operators on text, as SQL for Sequelize. Feathers' `$like` will not do: it cannot escape a wildcard on SQLite.

import type { Members } from "../../jsonapi/json.ts";
import type { OperatorRule } from "../../jsonapi/operators.ts";
import type { SequelizeModel } from "../sequelize/shapes.ts";

/** What an operator on text asks. */
export type TextMatch = Extract<OperatorRule, { kind: "text" }>;

/** SQLite refuses a pattern of more than 50,000 bytes, and one character may take 14. */
export const MAX_TEXT_LENGTH = 1000;

/** SQLite's LIKE and lower() know only ASCII, and LIKE always ignores case. A GLOB can list the cases of each letter. */
function globOf(text: string, ignoreCase: boolean): string {
  return Array.from(text, (char) => {
    const cases = ignoreCase ? [char, char.toLowerCase(), char.toUpperCase()] : [char];
    const forms = [...new Set(cases)].filter((form) => [...form].length === 1);
    return forms.length > 1 || "*?[".includes(char) ? `[${forms.join("")}]` : char;
  }).join("");
}

/** The condition that a column matches a text, or with `negated`, that it does not. `field` is its name in the database. */
export function textCondition(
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
