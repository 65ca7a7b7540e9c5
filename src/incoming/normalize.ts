import type { ErrorObject, JsonApiDocument } from "../jsonapi/document.ts";
import { type ErrorCode, fail, problem } from "../jsonapi/error.ts";
import { isEmptyArray, isObject, type Members, pointer, put, show, type Token } from "../jsonapi/json.ts";
import { disagreement, identityKey, isBare, mergeResources } from "../jsonapi/merge.ts";
import { isForeignMember } from "../jsonapi/names.ts";
import { addFault, createReport, type Report, throwFaults } from "../jsonapi/report.ts";
import { parseDocument } from "../jsonapi/text/parse.ts";
import { checkChoice, checkSpelling } from "../jsonapi/typos.ts";
import { ON_TYPE_CONFLICT, type OnTypeConflict } from "../metatype/context.ts";
import { type Metatypes, modelOf } from "../metatype/define.ts";
import { toIri } from "../metatype/ids.ts";
import type { Context, Type } from "../metatype/model.ts";
import { idText, mayBeRounded, notAnId } from "../metatype/records.ts";
import { contextOf } from "../metatype/route.ts";
import type { LooseShapes, Shapes, TypeContext } from "../metatype/static/records.ts";
import { isMalformedEmpty } from "./read-relationship.ts";
import { type Resolver, resolveType } from "./resolver.ts";

/** The options of `normalize`. */
export interface NormalizeOptions<S extends Shapes = LooseShapes> {
  /** The endpoint's types, or its URL. */
  type?: TypeContext<keyof S>;
  /** The id that the endpoint names. The primary resource gets it if it has none, and another id is a 409. */
  id?: string | number | bigint | undefined;
  onTypeConflict?: OnTypeConflict;
  /** Hears of each repair, as an error object with the code of the fault that was mended. */
  onRepair?: (repair: ErrorObject) => void;
}

interface Mender extends Resolver {
  readonly report: Report;
  readonly repairs: ErrorObject[] | undefined;
}

/**
 * Turns a relaxed document into a valid one. It adds missing types, writes numeric ids as strings,
 * merges duplicate resources, reads `[]` as an empty object and mends malformed empty relationships.
 * All else stays as it is.
 *
 * @example
 * ```ts
 * const document = normalize(metatypes, { data: { id: 9 } }, { type: "people" });
 * console.log(document); // → { data: { type: 'people', id: '9' } }
 * ```
 */
export function normalize<S extends Shapes>(
  metatypes: Metatypes<S>,
  input: unknown,
  options: NormalizeOptions<NoInfer<S>> = {},
): JsonApiDocument {
  checkSpelling(options, ["type", "id", "onTypeConflict", "onRepair"]);
  checkChoice("onTypeConflict", options.onTypeConflict, ON_TYPE_CONFLICT);
  const model = modelOf(metatypes);
  const document = parseDocument(input, model.limits);
  const context = contextOf(model, options.type);
  const repairs = options.onRepair && [];
  const mender: Mender = {
    model,
    document,
    context,
    onConflict: options.onTypeConflict,
    report: createReport(),
    repairs,
  };

  const mended = mendEmpty(mender, document, ["meta", "links", "jsonapi"], []);
  for (const section of ["data", "included"]) {
    const place = section === "data" ? context : model.anywhere;
    if (document[section] === undefined) continue;
    mended[section] = mendEach(document[section], [section], (resource, path) =>
      mendResource(mender, resource, place, path),
    );
  }
  throwFaults(mender.report);
  if (options.id !== undefined) mendPrimaryId(mender, mended.data, options.id);
  mergeDuplicates(mender, mended);
  for (const repair of repairs ?? []) options.onRepair?.(repair);
  return mended;
}

function noteRepair(mender: Mender, code: ErrorCode, detail: string, path: readonly Token[]): void {
  mender.repairs?.push(problem(code, detail, pointer(path)));
}

/** Gives the primary resource the endpoint's id. The resource is our own copy by now. */
function mendPrimaryId(mender: Mender, resource: unknown, given: unknown): void {
  const id = idText(given) ?? fail("invalid-option", notAnId(given), { parameter: "id" });
  if (!isObject(resource))
    fail("invalid-document", `Expected one resource object as data, not ${show(resource)}.`, "/data");
  const base = mender.model.types.get(String(resource.type))?.base;
  if (resource.id === undefined || resource.id === null) {
    resource.id = id;
    noteRepair(mender, "id-required", `The id is now ${show(id)}.`, ["data"]);
  } else if (typeof resource.id !== "string" || toIri(base, resource.id) !== toIri(base, id)) {
    fail("id-conflict", `The id ${show(resource.id)} is not ${show(id)}.`, "/data/id");
  }
}

/** Mends an object, or each object of an array. */
function mendEach(value: unknown, path: Token[], mend: (object: Members, path: Token[]) => Members): unknown {
  if (!Array.isArray(value)) return isObject(value) ? mend(value, path) : value;
  return value.map((item, index) => (isObject(item) ? mend(item, [...path, index]) : item));
}

/** Copies an object, with `{}` for each of these members that is `[]`. */
function mendEmpty(mender: Mender, object: Members, names: readonly string[], path: Token[]): Members {
  const copy = { ...object };
  for (const name of names) {
    if (!isEmptyArray(object[name])) continue;
    copy[name] = {};
    noteRepair(mender, "invalid-document", "The empty array is now an empty object.", [...path, name]);
  }
  return copy;
}

/** Mends the id and the type of a resource or an identifier, and gives that type if it is declared. */
function mendIdentity(mender: Mender, object: Members, context: Context, path: Token[]): [Members, Type | undefined] {
  const mended = mendEmpty(mender, object, ["attributes", "relationships", "links", "meta"], path);
  const id = typeof object.id === "string" || isObject(object.id) ? undefined : idText(object.id);
  if (id !== undefined) {
    mended.id = id;
    noteRepair(mender, "invalid-id", `The id ${id} is now a string.`, [...path, "id"]);
  }
  if (mayBeRounded(object.id)) addFault(mender.report, "invalid-id", notAnId(object.id), pointer([...path, "id"]));
  const type = resolveType(mender, object, context);
  const stated = object.type !== undefined && object.type !== null;
  if ("code" in type) {
    // A type that the metatypes do not know is none of our business, unless the endpoint rules it out.
    const foreign =
      typeof object.type === "string" &&
      !mender.model.types.has(object.type) &&
      (path.length > 2 || type.code === "unknown-type");
    if (!foreign) addFault(mender.report, type.code, type.detail, pointer(stated ? [...path, "type"] : path));
    return [mended, undefined];
  }
  if (object.type === type.name) return [mended, type];
  noteRepair(mender, stated ? "type-conflict" : "type-required", `The type is now ${show(type.name)}.`, path);
  return [Object.assign({ type: type.name, ...mended }, { type: type.name }), type];
}

function mendResource(mender: Mender, resource: Members, context: Context, path: Token[]): Members {
  const [mended, type] = mendIdentity(mender, resource, context, path);
  if (!isObject(mended.relationships)) return mended;
  const relationships = { ...mended.relationships };
  for (const [name, given] of Object.entries(relationships)) {
    if (isForeignMember(name)) continue;
    const at = [...path, "relationships", name];
    const declared = type?.relationshipByName.get(name);
    const targets = declared?.targets ?? mender.model.anywhere;
    let relationship = given;
    if (isMalformedEmpty(given)) {
      const many = declared?.many ?? Array.isArray(given);
      relationship = { ...(isObject(given) && given), data: many ? [] : null };
      noteRepair(mender, "invalid-document", "The relationship now has empty linkage.", at);
    }
    if (!isObject(relationship)) continue;
    const copy = mendEmpty(mender, relationship, ["links", "meta"], at);
    // A relationship's links may not be empty, but they may be absent.
    if (isEmptyArray(relationship.links) && Object.keys(copy).length > 1) delete copy.links;
    if (copy.data !== undefined) {
      copy.data = mendEach(
        copy.data,
        [...at, "data"],
        (identifier, place) => mendIdentity(mender, identifier, targets, place)[0],
      );
    }
    put(relationships, name, copy);
  }
  mended.relationships = relationships;
  return mended;
}

/** Merges each later copy of a resource into the first. The resources are our own copies by now. */
function mergeDuplicates(mender: Mender, document: Members): void {
  const firsts = new Map<string, Members>();
  const isFirst = (resource: unknown, path: Token[]): boolean => {
    if (!isObject(resource) || (path[0] === "data" && isBare(resource))) return true;
    const key = identityKey(resource);
    if (key === undefined) return true;
    const first = firsts.get(key);
    if (!first) {
      firsts.set(key, resource);
      return true;
    }
    noteRepair(mender, "duplicate-resource", "The resource is now merged into its first copy.", path);
    const onConflict = (at: readonly string[]): void =>
      noteRepair(mender, "duplicate-resource", disagreement(String(first.type), at), [...path, ...at]);
    for (const [name, value] of Object.entries(mergeResources(first, resource, onConflict))) put(first, name, value);
    return false;
  };
  for (const section of ["data", "included"]) {
    const resources = document[section];
    if (Array.isArray(resources))
      document[section] = resources.filter((resource, index) => isFirst(resource, [section, index]));
    else if (section === "data") isFirst(resources, [section]);
  }
}
