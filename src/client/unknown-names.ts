// Warnings of names that the description lacks. The service may know more than it does, so they end no call.
import type { ErrorObject } from "../jsonapi/document.ts";
import { JsonApiError, problem } from "../jsonapi/error.ts";
import { show } from "../jsonapi/json.ts";
import type { Query } from "../jsonapi/query.ts";
import { isNearMiss } from "../jsonapi/typos.ts";
import { parseSortKey } from "../metatype/field-path.ts";
import type { Context, Model, Type } from "../metatype/model.ts";
import { choices, fieldsetsOf, fieldsOf, includeTree, typesIn } from "../metatype/paths.ts";
import { isUndeclaredKey } from "../metatype/records.ts";

type WarningListener = ((warning: ErrorObject) => void) | undefined;

/** Warns of each key of a record that a write leaves out because its type has no such property. */
export function warnOfUnknownKeys(type: Type, record: object, onWarning: WarningListener): void {
  if (!onWarning || type.open) return;
  for (const [key, value] of Object.entries(record)) {
    if (value === undefined || typeof value === "function" || !isUndeclaredKey(type, key)) continue;
    const detail = `${show(type.name)} has no property ${show(key)}, so it is not sent. ${choices(type.byKey.keys())}`;
    onWarning(problem("unknown-field", detail, "/data"));
  }
}

/** Warns of undeclared names in a query. A filter or a sort may be the service's own, so there only a near miss counts. */
export function warnOfUnknownNames(model: Model, context: Context, query: Query, onWarning: WarningListener): void {
  if (!onWarning) return;
  const check = (resolve: () => unknown): void => {
    try {
      resolve();
    } catch (error) {
      if (!(error instanceof JsonApiError)) throw error;
      for (const each of error.errors) onWarning(each);
    }
  };
  for (const path of listed(query.include)) check(() => includeTree(context, [path]));
  for (const [type, names] of Object.entries(query.fields ?? {}))
    if (names) check(() => fieldsetsOf(model, { [type]: listed(names) }));

  const known = typesIn([context]).flatMap((type) => fieldsOf(type).map(({ name }) => name));
  const paths = {
    filter: Object.keys(query.filter ?? {}),
    sort: listed(query.sort).map((key) => parseSortKey(key).path),
  };
  for (const [parameter, each] of Object.entries(paths)) {
    for (const [name = ""] of each.map((path) => path.split("."))) {
      const meant = name === "id" || known.includes(name) ? undefined : known.find((field) => isNearMiss(name, field));
      if (meant !== undefined)
        onWarning(
          problem("invalid-query", `${show(name)} is not a field. Did you mean ${show(meant)}?`, { parameter }),
        );
    }
  }
}

/** The names as the service gets them. One item may hold several, with commas between. */
function listed(names: readonly string[] | undefined): string[] {
  return String(names ?? "")
    .split(",")
    .filter(Boolean);
}
