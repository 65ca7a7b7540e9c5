// mu's query, as ours.
import { commaList, type Query } from "../jsonapi/query.ts";
import {
  attributeNamed,
  type Dialect,
  type DialectType,
  followPath,
  IRI_KEY,
  pathTo,
  twinOf,
  type Walked,
} from "./dialect.ts";
import { translateFilters } from "./filters.ts";

/** A page, counted from 0. With no size, it has every row. */
export interface MuPage {
  readonly number: number;
  readonly size: number | undefined;
  /** A link with no size would give the same. */
  readonly isDefaultSize: boolean;
  /** The response has `meta.count`. */
  readonly isCounted: boolean;
}

/** What a request asks for. */
export interface MuQuery {
  /** The query for the handler. */
  readonly query: Query;

  /** By path, the only fields to show of a type. */
  readonly fieldsets: ReadonlyMap<string, ReadonlySet<string>>;
  /** The page, if the URL is that of a collection. */
  readonly page: MuPage | undefined;
  /** The paths that it includes, and those that it filters or sorts by. */
  readonly included: readonly Walked[];
  readonly compared: readonly Walked[];
  /** How many rows a filter names by their id or IRI, if one does. */
  readonly named: number | undefined;
}

/** The greatest offset and limit that every store takes. */
const MAX_ROWS = 2 ** 30;

/** Translates the query of a URL whose primary data has a type. A parameter that mu does not know is ignored. */
export function translateQuery(
  dialect: Dialect,
  type: DialectType,
  parameters: URLSearchParams,
  isCollection: boolean,
): MuQuery {
  const included = listIn(parameters, "include").map((path) => followPath(type, path.split("."), "include"));
  const fieldsets = new Map<string, Set<string>>();
  for (const [name, value] of parameters) {
    const [, path] = /^fields\[(.*)\]$/s.exec(name) ?? [];
    if (path !== undefined) fieldsets.set(path, new Set(commaList(value).map((each) => each.trim())));
  }
  const shape = {
    include: included.map(({ edges }) => edges.map(({ relationship }) => relationship.key).join(".")),
    fields: fieldsToRead(type, included, fieldsets),
  };

  if (!isCollection) return { fieldsets, included, query: shape, page: undefined, compared: [], named: undefined };

  const { filter, walks, named } = translateFilters(type, parameters);
  const sorts = listIn(parameters, "sort").map((key) => translateSortKey(type, key));
  const page = pageOf(dialect, type, parameters);
  const size = page.size ?? MAX_ROWS;
  const window = { offset: Math.min(page.number * size, MAX_ROWS), limit: Math.max(size, 1) };
  return {
    fieldsets,
    included,
    query: { ...shape, filter, sort: sorts.map(({ key }) => key), page: window },
    page,
    compared: [...walks, ...sorts.map(({ walked }) => walked)],
    named,
  };
}

function listIn(parameters: URLSearchParams, name: string): string[] {
  return commaList(parameters.get(name) ?? "")
    .map((each) => each.trim())
    .filter(Boolean);
}

/** mu shows linkage only where `include` walks it, so no other relationship is read. */
function fieldsToRead(
  primary: DialectType,
  included: readonly Walked[],
  fieldsets: MuQuery["fieldsets"],
): { [type: string]: string[] } {
  const edges = included.flatMap((each) => each.edges);
  const reached = [primary, ...edges.map(({ relationship }) => relationship.target)];
  const entries = Array.from(new Set(reached.flatMap(({ subtypes }) => subtypes)), (type) => {
    const attributes = [...type.attributes.values()].filter(
      ({ name }) => fieldsets.get(type.path)?.has(name) !== false,
    );
    const walked = edges.flatMap(({ from, relationship }) =>
      from.subtypes.includes(type) ? (type.relationships.get(relationship.name) ?? []) : [],
    );
    return [type.path, [IRI_KEY, ...new Set([...attributes, ...walked].map(({ key }) => key))]];
  });
  return Object.fromEntries(entries);
}

function translateSortKey(type: DialectType, text: string): { key: string; walked: Walked } {
  const [, sign = "", noCase, lateSign = "", path = ""] = /^(-?)(:no-case:)?(-?)(.*)$/s.exec(text) ?? [];
  const names = path.split(".");
  const last = names.at(-1) ?? "";
  const toLast = followPath(type, names.slice(0, -1), "sort");
  const attribute = attributeNamed(toLast.end, last);
  const isOwn = !attribute && (last === "id" || last === IRI_KEY);
  const walked = attribute || isOwn ? toLast : followPath(type, names, "sort");
  const kind = attribute?.valueType.comparison ?? "string";
  const isText = kind === "string" || kind === "iri" || kind === "term";
  const identity = isOwn ? last : "id";
  const end = attribute ? twinOf(attribute.key, kind) : identity;
  const whole = pathTo(walked, end);
  return { key: `${sign || lateSign}${noCase && isText ? `lower(${whole})` : whole}`, walked };
}

/** A value that is no number means the default. */
function pageOf({ settings }: Dialect, { features }: DialectType, parameters: URLSearchParams): MuPage {
  const [number, size] = ["page[number]", "page[size]"].map((name) => {
    const text = parameters.get(name)?.trim() ?? "";
    return /^\d+$/.test(text) ? Math.min(Number(text), MAX_ROWS) : undefined;
  });
  const defaultSize = features.includes("no-pagination-defaults") ? undefined : settings.pageSize;
  const chosen = (number ?? size) === undefined ? defaultSize : (size ?? settings.pageSize);
  const isCounted = settings.count || features.includes("include-count");
  return { number: number ?? 0, size: chosen, isDefaultSize: chosen === defaultSize, isCounted };
}
