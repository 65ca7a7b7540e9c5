// A collection, or the related resources of a to-many, as a table.
import { parseFilterParameter } from "../../incoming/parse-filter.ts";
import type { ResourceObject } from "../../jsonapi/document.ts";
import { own, sameJson } from "../../jsonapi/json.ts";
import { single } from "../../metatype/context.ts";
import { parseSortKey } from "../../metatype/field-path.ts";
import { type Context, fieldNamed, type Property } from "../../metatype/model.ts";
import { fieldsOf, typesIn } from "../../metatype/paths.ts";
import { authorize } from "../policy/permissions.ts";
import { canCompare } from "../policy/queries.ts";
import type { Result } from "../read/result.ts";
import type { Answer, Exchange } from "../service.ts";
import { holdsText, type Labels, labelFieldsOf, labelledLink, labelOf } from "./labels.ts";
import { type Content, countText, html } from "./markup.ts";
import { FIRST_PAGE, queryText, withParameters } from "./urls.ts";
import { CELL, filledFields, showField } from "./values.ts";

/** More would be too wide to read. A resource's own page has all of its fields. */
const MAX_COLUMNS = 8;

/** The rows of a table, with the fields that it shows. The first column links to each row, by its label. */
interface ResourceTable {
  readonly rows: readonly ResourceObject[];
  readonly labelField: string | undefined;
  readonly columns: readonly string[];
}

/** Chooses the columns: the fields that the rows are sorted by, and then those that most rows have. */
export function tableOf(exchange: Exchange, { query }: Result, rows: readonly ResourceObject[]): ResourceTable {
  const labelField = rows.map((row) => labelOf(exchange, row)?.field).find(Boolean);
  const counts = new Map<string, number>();
  for (const name of rows.flatMap((row) => filledFields(exchange, row))) counts.set(name, (counts.get(name) ?? 0) + 1);
  const repeatsLabel = (name: string): boolean =>
    rows.every(({ attributes }) => sameJson(own(attributes, name), own(attributes, labelField ?? "")));
  for (const name of labelField ? counts.keys() : []) if (repeatsLabel(name)) counts.delete(name);
  for (const { path } of query.sort.map(parseSortKey))
    if (path !== "id" && !path.includes(".")) counts.set(path, Infinity);
  const names = [...counts.keys()].filter((name) => name !== labelField);
  const fullest = names.toSorted((a, b) => Number(counts.get(b)) - Number(counts.get(a)) || 0);
  const chosen = query.fields ? names : fullest.slice(0, MAX_COLUMNS);
  const declared = [...new Set(rows.flatMap((row) => Object.keys({ ...row.attributes, ...row.relationships })))];
  return { rows, labelField, columns: declared.filter((name) => chosen.includes(name)) };
}

/** The head of a column. Where the column has an order, it is a link that sorts by it, or reverses that sort. */
function columnHead({ url }: Exchange, { query }: Result, name: string, fields: readonly Property[]): Content {
  const field = fields.find((each) => each.name === name);
  const attribute = field?.kind === "attribute" && !field.many && field.type !== "json" ? field : undefined;
  if (!attribute && name !== "id") return html`<th scope="col">${name}</th>`;
  const [first] = query.sort.map(parseSortKey);
  const direction = first?.descending ? "descending" : "ascending";
  const order = first?.path === name ? direction : "none";
  const key = attribute && holdsText(attribute) ? `lower(${name})` : name;
  const sorted = withParameters(url, { ...FIRST_PAGE, sort: order === "ascending" ? `-${key}` : key });
  const arrow = { none: "", ascending: " ▲", descending: " ▼" }[order];
  return html`<th scope="col" aria-sort="${order}"><a href="${sorted}">${name}<span aria-hidden="true">${arrow}</span></a></th>`;
}

function showPaging({ paging, query }: Result, count: number): Content {
  const { total, links = {} } = paging ?? {};
  const { offset } = query.page;
  const button = (name: string, text: string): Content => {
    const url = links[name];
    return (
      typeof url === "string" && html`<a class="button" rel="${name}" href="${withParameters(url, {})}">${text}</a>`
    );
  };
  const stretch =
    total !== undefined && count > 0 && `${countText(offset + 1)}–${countText(offset + count)} of ${countText(total)}`;
  if (!links.prev && !links.next) return undefined;
  return html`<nav class="bar" aria-label="Pages">
${links.prev ? [button("first", "First"), button("prev", "Previous")] : undefined}
<span class="quiet">${stretch}</span>
${links.next ? [button("next", "Next"), button("last", "Last")] : undefined}
</nav>`;
}

/** The count, the forms, the table and the links to the other pages. */
export function showCollection(
  exchange: Exchange,
  result: Result,
  context: Context,
  table: ResourceTable,
  labels: Labels,
): Content {
  const { rows, labelField = "id", columns } = table;
  const fields = comparableFields(exchange, context);
  const total = result.paging?.total;
  const expected = single(context.named)?.name;
  const body = rows.map((row) => {
    const subtype = row.type !== expected && html`<small>${row.type}</small>`;
    const cells = columns.map((name) => html`<td>${showField(exchange, labels, row, name, CELL)}</td>`);
    return html`<tr><th scope="row">${labelledLink(exchange, labels, row)}${subtype}</th>${cells}</tr>\n`;
  });
  const head = (name: string): Content => columnHead(exchange, result, name, fields);
  const rowsShown = html`<div class="scroll" role="region" aria-label="Resources" tabindex="0"><table>
<thead><tr>${head(labelField)}${columns.map(head)}</tr></thead>
<tbody>${body}</tbody>
</table></div>`;
  return [
    total !== undefined && html`<p class="quiet">${countText(total)} ${total === 1 ? "resource" : "resources"}</p>`,
    showForms(exchange, fields),
    rows.length > 0 ? rowsShown : html`<p>No resource matches.</p>`,
    showPaging(result, rows.length),
  ];
}

// The search box and the filter form. A form cannot build a parameter's name, so it is answered with a redirect to the
// API's own URL for what it asks.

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
function comparableFields(exchange: Exchange, context: Context): Property[] {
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
function showForms(exchange: Exchange, fields: readonly Property[]): Content {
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
