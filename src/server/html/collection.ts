// A collection, or the related resources of a to-many, as a table.
import type { ResourceObject } from "../../jsonapi/document.ts";
import { own, sameJson } from "../../jsonapi/json.ts";
import { single } from "../../metatype/context.ts";
import { parseSortKey } from "../../metatype/field-path.ts";
import type { Context, Property } from "../../metatype/model.ts";
import type { Result } from "../read/result.ts";
import type { Exchange } from "../service.ts";
import { comparableFields, showForms } from "./forms.ts";
import { holdsText, type Labels, labelledLink, labelOf } from "./labels.ts";
import { type Content, countText, html } from "./markup.ts";
import { FIRST_PAGE, withParameters } from "./urls.ts";
import { CELL, filledFields, showField } from "./values.ts";

/** More would be too wide to read. A resource's own page has all of its fields. */
const MAX_COLUMNS = 8;

/** The rows of a table, with the fields that it shows. The first column links to each row, by its label. */
export interface ResourceTable {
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
