import type { DocumentKind } from "../jsonapi/document.ts";
import { JsonApiError, withMovedPointers, withPointer } from "../jsonapi/error.ts";
import { parseDocument } from "../jsonapi/text/parse.ts";
import { checkSpelling } from "../jsonapi/typos.ts";
import { type Metatypes, modelOf, type OptionsFor } from "../metatype/define.ts";
import { contextOf } from "../metatype/route.ts";
import type { LooseShapes, Shapes, TypeContext } from "../metatype/static/records.ts";
import { type DocumentContents, readDocument } from "./read-document.ts";
import type { Expected, ReadOptions } from "./reader.ts";

/** The options of `fromDocument`. */
export interface FromDocumentOptions<
  S extends Shapes = LooseShapes,
  Name extends keyof S = keyof S,
  Kind extends DocumentKind = DocumentKind,
  Count extends Expected | undefined = Expected | undefined,
> extends ReadOptions {
  /** The endpoint's types, or its URL. It supplies a missing `type` and bounds a stated one. */
  type?: TypeContext<Name>;
  as?: Kind;
  /** Refuses primary data that is not exactly one resource, or not a list. The result has that type. */
  expect?: Count;
  /** Options by type, for this call alone. */
  types?: OptionsFor<S>;
}

const OPTIONS = [
  "type",
  "as",
  "expect",
  "strict",
  "onTypeConflict",
  "view",
  "types",
  "baseUrl",
  "context",
  "onWarning",
];

type LooseOptions = ReadOptions & { type?: unknown };

/** A request to create or update holds one record. A response may hold many, none, or only meta. */
type DataOf<Item, Kind, Count> = Count extends "one"
  ? Item
  : Count extends "many"
    ? Item[]
    : Kind extends "create" | "update"
      ? Item
      : Item | Item[] | null | (Kind extends "response" ? undefined : never);

/**
 * Reads a JSON:API document, as an object, a string or bytes, into linked records.
 *
 * @example
 * ```ts
 * const document = { data: { id: "9", attributes: { name: "Ada" } } };
 * const { data } = fromDocument(metatypes, document, { type: "people" });
 * console.log(data); // → { id: 'https://example.org/people/9', type: 'people', name: 'Ada' }
 * ```
 */
export function fromDocument<
  S extends Shapes,
  Name extends keyof S = keyof S,
  Kind extends DocumentKind = "response",
  Count extends Expected | undefined = undefined,
>(
  metatypes: Metatypes<S>,
  input: unknown,
  options?: FromDocumentOptions<NoInfer<S>, Name, Kind, Count>,
): DocumentContents<DataOf<S[Name]["record"], Kind, Count>, S[keyof S]["record"]>;
export function fromDocument(
  metatypes: Metatypes,
  input: unknown,
  options?: LooseOptions,
): DocumentContents<unknown, object> {
  checkSpelling(options, OPTIONS);
  const model = modelOf(metatypes);
  return readDocument(model, parseDocument(input, model.limits), contextOf(model, options?.type), options ?? {});
}

/**
 * Reads one resource object into a record, whose relationships hold references.
 *
 * @example
 * ```ts
 * const resource = { type: "articles", id: "1", relationships: { author: { data: { id: "9" } } } };
 * console.log(fromResource(metatypes, resource).author); // → { id: 'https://example.org/people/9', type: 'people' }
 * ```
 */
export function fromResource<S extends Shapes, Name extends keyof S = keyof S>(
  metatypes: Metatypes<S>,
  resource: unknown,
  options?: FromDocumentOptions<NoInfer<S>, Name>,
): S[Name]["record"];
export function fromResource(metatypes: Metatypes, resource: unknown, options: LooseOptions = {}): unknown {
  checkSpelling(options, OPTIONS);
  const model = modelOf(metatypes);
  const document = { data: parseDocument(resource, model.limits) };
  const move = (pointer: string): string => pointer.replace(/^\/data/, "");
  try {
    const { data, warnings } = readDocument(model, document, contextOf(model, options.type), {
      ...options,
      onWarning: undefined,
    });
    if (!data) throw new JsonApiError(warnings);
    for (const warning of warnings) options.onWarning?.(withPointer(warning, move));
    return data;
  } catch (error) {
    throw withMovedPointers(error, move);
  }
}
