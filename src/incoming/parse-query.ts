import type { ErrorObject } from "../jsonapi/document.ts";
import { JsonApiError } from "../jsonapi/error.ts";
import { ensure, show } from "../jsonapi/json.ts";
import { commaList, type Query, refuseParameter, splitUrl } from "../jsonapi/query.ts";
import { MAX_FAULTS } from "../jsonapi/report.ts";
import { checkNames, checkSpelling } from "../jsonapi/typos.ts";
import { type Metatypes, modelOf } from "../metatype/define.ts";
import { type FieldPath, parseSortKey, resolvePath } from "../metatype/field-path.ts";
import type { Context, Model } from "../metatype/model.ts";
import { choices, fieldsetsOf, includeTree, type Mentionable } from "../metatype/paths.ts";
import { contextOf } from "../metatype/route.ts";
import type { LooseShapes, Shapes, TypeContext } from "../metatype/static/records.ts";
import {
  addComparison,
  comparesAsText,
  createFilterBuilder,
  finishFilter,
  type ParsedFilter,
  parseFilterParameter,
} from "./parse-filter.ts";

/** What a service allows in a query. */
export interface QueryRules {
  /** The size of a page where none is asked for. The default is 20. */
  pageSize?: number;
  /** The greatest size of a page. The default is 1,000. */
  maxPageSize?: number;
  /** The only paths that each parameter may name. An include path also allows the paths that lead to it. */
  only?: { include?: readonly string[]; sort?: readonly string[]; filter?: readonly string[] };
  /** Further parameters to accept as they are, by their whole name, such as `page[cursor]`. */
  custom?: readonly string[];
  /** Accepts `page[after]` and `page[before]`, of the cursor pagination profile. */
  cursors?: boolean;
}

/** The options of `parseQuery`. */
export interface ParseQueryOptions<S extends Shapes = LooseShapes> extends QueryRules {
  /** The endpoint's types, or its URL. Paths start there. */
  type: TypeContext<keyof S>;
}

/** A checked query. Each way of paging comes out as an offset and a limit, and each filter value in a record's form. */
export interface ParsedQuery extends Query {
  sort: string[];
  /** `after` and `before` come only with the option `cursors`. An empty `after` is the start. */
  page: { offset: number; limit: number; after?: string; before?: string };
  filter: ParsedFilter;
  custom: { [name: string]: string };
}

/**
 * Reads and checks the query of a URL. Each fault names its parameter, and a parameter that is not known is one.
 *
 * @example
 * ```ts
 * const { sort, page } = parseQuery(metatypes, "/articles?sort=-published&page[number]=2", { type: "articles" });
 * console.log(sort, page); // → [ '-published' ] { offset: 20, limit: 20 }
 * ```
 */
export function parseQuery<S extends Shapes>(
  metatypes: Metatypes<S>,
  url: string | URL | URLSearchParams,
  options: ParseQueryOptions<NoInfer<S>>,
): ParsedQuery {
  checkSpelling(options, ["type", "pageSize", "maxPageSize", "only", "custom", "cursors"]);
  checkNames(options?.only, "include sort filter");
  const model = modelOf(metatypes);
  return readQuery(model, contextOf(model, options?.type), splitUrl(url).parameters, options ?? {});
}

/** `parseQuery`, in a context that is already worked out. */
export function readQuery(
  model: Model,
  context: Context,
  parameters: URLSearchParams,
  rules: QueryRules,
  mentionable?: Mentionable,
): ParsedQuery {
  const values = new Map<string, string[]>();
  for (const [name, value] of parameters) ensure(values, name, () => []).push(value);
  const query: Pick<ParsedQuery, "include" | "sort"> = { sort: [] };
  const fields = new Map<string, string[]>();
  const filter = createFilterBuilder();
  const cursors: Cursors = {};
  const page = new Map<string, number>();
  const custom = new Map<string, string>();

  const read = (name: string, texts: string[]): void => {
    const [text = ""] = texts;
    const [, family, first] = /^(\w+)\[([^\]]*)\]$/.exec(name) ?? [];
    const filterParameter = parseFilterParameter(name);
    if (texts.length > 1 && !filterParameter?.itemised) refuseParameter(name, "The parameter is given twice.");
    if (rules.custom?.includes(name)) {
      custom.set(name, text);
    } else if (name === "include") {
      query.include = commaList(text);
      for (const path of query.include) checkAllowed(name, path, rules.only?.include);
      includeTree(context, query.include, mentionable);
    } else if (name === "sort") {
      query.sort = text.split(",");
      for (const { path, ignoreCase } of query.sort.map(parseSortKey)) {
        checkAllowed(name, path, rules.only?.sort);
        checkSortable(path, resolvePath(context, path, name, { mentionable }), ignoreCase);
      }
    } else if (family === "fields" && first !== undefined) {
      fields.set(first, commaList(text));
      fieldsetsOf(model, { [first]: commaList(text) }, mentionable);
    } else if (family === "page" && first !== undefined && PAGE_KEYS.includes(first)) {
      const least = first === "offset" ? 0 : 1;
      const greatest = first === "size" || first === "limit" ? (rules.maxPageSize ?? 1000) : 2 ** 31;
      page.set(first, pageNumber(name, text, least, greatest));
    } else if (rules.cursors && (name === "page[after]" || name === "page[before]")) {
      cursors[first === "after" ? "after" : "before"] = text;
    } else if (filterParameter) {
      checkAllowed(name, filterParameter.path, rules.only?.filter);
      addComparison(filter, filterParameter, texts, resolvePath(context, filterParameter.path, name, { mentionable }));
    } else {
      refuseParameter(
        name,
        `The parameter is not known. Use include, fields[TYPE], filter[FIELD], sort or ${PAGE_KEYS.map((key) => `page[${key}]`).join(", ")}.`,
      );
    }
  };

  const errors: ErrorObject[] = [];
  for (const [name, texts] of values) {
    try {
      if (errors.length < MAX_FAULTS) read(name, texts);
    } catch (error) {
      if (!(error instanceof JsonApiError)) throw error;
      errors.push(...error.errors);
    }
  }
  if (errors.length > 0) throw new JsonApiError(errors);
  const sparse = fields.size > 0 && { fields: Object.fromEntries(fields) };
  return {
    ...query,
    ...sparse,
    page: pageOf(page, cursors, rules),
    filter: finishFilter(filter),
    custom: Object.fromEntries(custom),
  };
}

type Cursors = Pick<ParsedQuery["page"], "after" | "before">;

const PAGE_KEYS = ["number", "size", "offset", "limit"];

function checkAllowed(parameter: string, path: string, allowed: readonly string[] | undefined): void {
  const covers = (each: string): boolean => each === path || (parameter === "include" && each.startsWith(`${path}.`));
  if (allowed && !allowed.some(covers))
    refuseParameter(parameter, `${show(path)} is not allowed here. ${choices(allowed)}`);
}

function pageNumber(parameter: string, text: string, least: number, greatest: number): number {
  const number = /^\d+$/.test(text) ? Number(text) : -1;
  return number >= least && number <= greatest
    ? number
    : refuseParameter(parameter, `Expected a whole number from ${least} to ${greatest}, not ${show(text)}.`);
}

function pageOf(
  page: ReadonlyMap<string, number>,
  cursors: Cursors,
  { pageSize = 20, maxPageSize = 1000 }: QueryRules,
): ParsedQuery["page"] {
  const [number, size, offset, limit] = PAGE_KEYS.map((key) => page.get(key));
  if ((number ?? size) !== undefined && (offset ?? limit) !== undefined) {
    refuseParameter(
      offset === undefined ? "page[limit]" : "page[offset]",
      "Page by number and size, or by offset and limit, not both ways.",
    );
  }
  if ((cursors.after ?? cursors.before) !== undefined && (number ?? offset ?? limit) !== undefined)
    refuseParameter(
      cursors.after === undefined ? "page[before]" : "page[after]",
      "A cursor goes only with page[size].",
    );
  const length = size ?? limit ?? Math.min(pageSize, maxPageSize);
  return { offset: offset ?? ((number ?? 1) - 1) * length, limit: length, ...cursors };
}

function checkSortable(key: string, { steps, attribute }: FieldPath, ignoreCase: boolean): void {
  if (ignoreCase && !comparesAsText(attribute)) refuseParameter("sort", `${show(key)} is no text, so it has no case.`);
  const many = steps.flat().find(({ property }) => property.many);
  if (many)
    refuseParameter("sort", `In ${show(key)}, ${show(many.property.name)} has many values, so it gives no order.`);
  if (attribute?.type === "json") refuseParameter("sort", `${show(key)} is JSON, which has no order.`);
}
