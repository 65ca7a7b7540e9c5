// The search box and the filter form. A form cannot build a parameter's name, so it is answered with a redirect to the
// API's own URL for what it asks.
import { parseFilterParameter } from "../../incoming/parse-filter.ts";
import { type Context, fieldNamed, type Property } from "../../metatype/model.ts";
import { fieldsOf, typesIn } from "../../metatype/paths.ts";
import { authorize } from "../policy/permissions.ts";
import { canCompare } from "../policy/queries.ts";
import type { Answer, Exchange } from "../service.ts";
import { holdsText, labelFieldsOf } from "./labels.ts";
import { type Content, html } from "./markup.ts";
import { FIRST_PAGE, queryText, withParameters } from "./urls.ts";

/** The names of the forms' own parameters. */
const SEARCH = "searchFor";
const FIELD = "filterField";
const OPERATOR = "filterOperator";
const VALUE = "filterValue";

/** Each field of a search counts twice against the limit on filters. */
const MAX_SEARCHED_FIELDS = 6;

const OPERATOR_NAMES = new Map([
  ["eq", "is"],
  ["icontains", "contains"],
  ["istartsWith", "starts with"],
  ["ne", "is not"],
  ["lt", "is less than"],
  ["gt", "is more than"],
  ["exists", "has a value"],
]);

const isSearch = (name: string): boolean => /^filter\[or\]\[\d+\]\[[^\]]+\]\[icontains\]$/.test(name);

/** The fields that this caller may filter a collection by, with those for labels first. */
export function comparableFields(exchange: Exchange, context: Context): Property[] {
  const types = typesIn([context]);
  const all = [...types.flatMap(labelFieldsOf), ...types.flatMap(fieldsOf)];
  const names = [...new Set(all.map(({ name }) => name))].filter((name) => canCompare(exchange, context, name));
  return names.flatMap((name) => types.map((type) => fieldNamed(type, name)).find(Boolean) ?? []);
}

/** The redirect for a form that was sent, if one was. */
export async function answerForm(exchange: Exchange, context: Context): Promise<Answer | undefined> {
  const sent = exchange.parameters;
  const search = sent.get(SEARCH)?.trim();
  const field = sent.get(FIELD);
  if (search === undefined && field === null) return undefined;
  // The redirect names fields of these types.
  await authorize(exchange, "read", context.candidates.values());
  const parameters = new URLSearchParams(sent);
  for (const name of [SEARCH, FIELD, OPERATOR, VALUE]) parameters.delete(name);
  if (search) {
    const texts = comparableFields(exchange, context).filter((each) => each.kind === "attribute" && holdsText(each));
    const names = texts.length > 0 ? texts.slice(0, MAX_SEARCHED_FIELDS).map(({ name }) => name) : ["id"];
    for (const [index, name] of names.entries()) parameters.set(`filter[or][${index}][${name}][icontains]`, search);
  }
  if (field !== null) {
    const operator = sent.get(OPERATOR) ?? "eq";
    parameters.set(`filter[${field}][${operator}]`, operator === "exists" ? "true" : (sent.get(VALUE) ?? ""));
  }
  return { status: 303, headers: { location: queryText(parameters) || "?" } };
}

/** Carries the present query through a form. */
function hiddenInputs(parameters: URLSearchParams, keeps: (name: string) => boolean): Content {
  return [...parameters]
    .filter(([name]) => !Object.hasOwn(FIRST_PAGE, name) && keeps(name))
    .map(([name, value]) => html`<input type="hidden" name="${name}" value="${value}">`);
}

/** A filter as the form would have put it, if the form could have. */
function filterInWords(name: string, value: string): string | undefined {
  const { groups = [], path, operator = "eq" } = parseFilterParameter(name) ?? {};
  const words = OPERATOR_NAMES.get(operator);
  if (!path || !words || groups.length > 0) return undefined;
  if (operator !== "exists") return `${path} ${words} ${value}`;
  return value === "true" ? `${path} ${words}` : undefined;
}

/** Each filter in force, as a link that takes it away. */
function activeFilters({ url, parameters }: Exchange): Content {
  const chips = [...parameters].flatMap(([name, value]) => {
    if (!name.startsWith("filter[") || isSearch(name)) return [];
    const text = filterInWords(name, value) ?? `${name}=${value}`;
    const without = withParameters(url, { ...FIRST_PAGE, [name]: undefined });
    return html`<a class="chip" href="${without}" aria-label="Remove the filter: ${text}"><bdi>${text}</bdi> ×</a>`;
  });
  return chips.length > 0 && html`<div class="bar">${chips}</div>`;
}

/** The two forms of a collection, and its filters. */
export function showForms(exchange: Exchange, fields: readonly Property[]): Content {
  const { parameters } = exchange;
  const [, searched] = [...parameters].find(([name]) => isSearch(name)) ?? [];
  const names = [...fields.map(({ name }) => name), "id"];
  return html`<div class="bar spread">
<form role="search">${hiddenInputs(parameters, (name) => !isSearch(name))}
<input type="search" name="${SEARCH}" value="${searched}" aria-label="Search" placeholder="Search">
<button>Search</button>
</form>
<form aria-label="Filter">${hiddenInputs(parameters, () => true)}
<select name="${FIELD}" aria-label="Field">${names.map((name) => html`<option value="${name}">${name}</option>`)}</select>
<select name="${OPERATOR}" aria-label="Comparison">${Array.from(OPERATOR_NAMES, ([value, words]) => html`<option value="${value}">${words}</option>`)}</select>
<input name="${VALUE}" aria-label="Value" placeholder="Value" size="14">
<button>Filter</button>
</form>
</div>${activeFilters(exchange)}`;
}
