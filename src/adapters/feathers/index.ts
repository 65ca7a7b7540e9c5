// A Feathers 5 hook that speaks JSON:API to outside callers. Only the context's shape is used, so Feathers itself is not imported.
import { readQuery } from "../../incoming/parse-query.ts";
import type { ErrorObject, JsonApiDocument } from "../../jsonapi/document.ts";
import { commonStatus, errorStatus, JsonApiError } from "../../jsonapi/error.ts";
import { toErrorDocument } from "../../jsonapi/error-document.ts";
import { isObject, listOf, type Members } from "../../jsonapi/json.ts";
import { MEDIA_TYPE, toUri } from "../../jsonapi/media-type.ts";
import { type Metatypes, modelOf, typeNamed } from "../../metatype/define.ts";
import type { Naming } from "../../metatype/description.ts";
import type { LooseShapes } from "../../metatype/static.ts";
import { toDocument } from "../../outgoing/to-document.ts";
import { isPaginated, pageMembers, urlWith } from "./pages.ts";
import { metatypesOfRecords, metatypesOfRequest, type PlainShape, plainRecord } from "./plain.ts";
import { rowOf } from "./requests.ts";

/** The options of `jsonapi`. */
export interface FeathersOptions {
  /** Without them, and for a service that they have no type for, every key of an object is an attribute. */
  metatypes?: Metatypes;
  /** The service's type. By default its path or its Sequelize model tells, or else it is the service's name. */
  type?: string;
  /** The key that holds a plain object's id. By default the service's id field; an object with none gets a hash of its content. */
  identifierKey?: string;
  /** The key that holds an object's type. */
  typeKey?: string;
  /** How a plain object's keys are spelled on the wire. */
  naming?: Naming;
  /** What stands before a service's path in links. By default they are relative. */
  baseUrl?: string;
  /** Shows the message of an unexpected error. For development. */
  expose?: boolean;
  /** Hears of what could not be written. */
  onWarning?: (warning: ErrorObject) => void;
}

/** What the hook uses of a Feathers hook context. */
export interface FeathersContext {
  readonly type?: string | null;
  readonly method: string;
  readonly path: string;
  readonly service: object;
  readonly id?: unknown;
  params: { provider?: string; query?: Members; route?: Members };
  data?: unknown;
  result?: unknown;
  dispatch?: unknown;
  error?: unknown;
  event?: string | null;
  http?: { status?: number; headers?: { [name: string]: string | string[] } };
}

const METHODS = ["find", "get", "create", "update", "patch", "remove"];

/**
 * Maps requests, results and errors for outside callers, and leaves internal calls alone. Register
 * it as the first `around` hook of a service or of the app. As a `before`, `after` or `error` hook
 * it does just that part.
 */
export function jsonapi(
  options: FeathersOptions = {},
): (context: FeathersContext, next?: () => Promise<unknown>) => Promise<void> {
  // Other hooks may add to the query. Links must show it as the caller sent it.
  const queries = new WeakMap<FeathersContext, Members>();
  return async (context, next) => {
    if (!context.params.provider || !METHODS.includes(context.method)) return void (await next?.());
    const phase = next ? "around" : context.type;
    if (!queries.has(context)) queries.set(context, { ...context.params.query });
    const call = { context, options, query: queries.get(context) ?? {}, ...serviceOf(context, options) };
    if (phase === "error") return writeError(call, context.error);
    try {
      if (phase !== "after") readRequest(call);
      await next?.();
      if (phase !== "before") writeResult(call);
    } catch (error) {
      if (phase !== "around") throw error;
      writeError(call, error);
    }
  };
}

interface Call {
  readonly context: FeathersContext;
  readonly options: FeathersOptions;
  readonly query: Members;
  readonly shape: PlainShape;
  /** The metatypes, if they have a type for this service. Its name is the shape's. */
  readonly metatypes: Metatypes<LooseShapes> | undefined;
}

function serviceOf({ path, service }: FeathersContext, options: FeathersOptions): Pick<Call, "shape" | "metatypes"> {
  const { id, options: settings }: Members = Object(service);
  const own = isObject(settings) ? settings : {};
  const model = options.metatypes && modelOf(options.metatypes);
  const last = path.split("/").findLast((segment) => !segment.startsWith(":")) ?? path;
  const instance = typeof own.Model === "function" ? Object.create(own.Model.prototype) : undefined;
  const byModel = instance && typeof model?.typeOf === "function" ? model.typeOf(instance) : undefined;
  const declared = options.type ?? byModel ?? model?.byPath.get(path)?.name ?? model?.types.get(last)?.name;
  const name = declared ?? (typeof own.name === "string" ? own.name : last);
  const idKey = options.identifierKey ?? (typeof id === "string" ? id : "id");
  // The hook hands records from one mapper to another, and never looks at their static types.
  const metatypes = declared === undefined ? undefined : (options.metatypes as Metatypes<LooseShapes> | undefined);
  return { shape: { name, idKey, typeKey: options.typeKey, naming: options.naming }, metatypes };
}

/** `include` and `fields` shape the document. To a database adapter they would look like filters. */
function shapingOf({
  metatypes,
  shape,
  query: { include, fields },
}: Call): Pick<ReturnType<typeof readQuery>, "include" | "fields"> {
  if (!metatypes) return {};
  const model = modelOf(metatypes);
  const parameters = new URLSearchParams(urlWith("", { include, fields }));
  const parsed = readQuery(model, typeNamed(model, shape.name).context, parameters, {});
  return { include: parsed.include, fields: parsed.fields };
}

function readRequest(call: Call): void {
  const { context, metatypes, shape, options } = call;
  if (metatypes) {
    shapingOf(call);
    const { include: _, fields: __, ...query } = context.params.query ?? {};
    context.params = { ...context.params, query };
  }
  const { data, method, id, params } = context;
  if (method !== "create" && method !== "update" && method !== "patch") return;
  // With no metatypes there are no rules to enforce, so a body of another kind, such as a login, may pass.
  const known = metatypes ?? (isObject(data) && "data" in data ? metatypesOfRequest(data, shape) : undefined);
  if (!known) return;
  const idKey = metatypes ? undefined : shape.idKey;
  context.data = rowOf(known, data, {
    type: shape.name,
    id,
    create: method === "create",
    idKey,
    typeKey: options.typeKey,
    context: params,
  });
}

function writeResult(call: Call): void {
  const { context, metatypes, shape, options, query } = call;
  // `dispatch` is what other hooks have made safe to send.
  const result = context.dispatch ?? context.result ?? null;
  const page = context.method === "find" && isPaginated(result) ? result : undefined;
  const items = page?.data ?? result;
  const records = listOf(items).map((item) => (metatypes ? Object(item) : plainRecord(item, shape)));
  const data = Array.isArray(items) || context.method === "find" ? records : (records[0] ?? null);

  const path = context.path.replace(/:(\w+)/g, (_, name) => encodeURIComponent(String(context.params.route?.[name])));
  const url = toUri(`${options.baseUrl?.replace(/\/$/, "") ?? ""}/${path}`);
  const document = toDocument(metatypes ?? metatypesOfRecords(records, shape), data, {
    ...(metatypes && {
      type: shape.name,
      typeOf: options.typeKey,
      onTypeConflict: options.typeKey === undefined ? "context" : "document",
      ...shapingOf(call),
    }),
    ...(page && pageMembers(page, url, query)),
    context: context.params,
    onWarning: options.onWarning,
  });
  // Feathers has a route for each resource of this service, but none for a relationship, or for a hash.
  const addressable = new Set(listOf(items).map((item) => String(Object(item)[shape.idKey])));
  for (const resource of listOf(document.data)) {
    if (addressable.has(String(resource.id)))
      resource.links = { self: `${url}/${encodeURIComponent(String(resource.id))}`, ...resource.links };
  }
  dispatch(context, document);
}

/** Over REST the error becomes the response. Any other transport has no status to say so with, and gets it thrown. */
function writeError({ context, options }: Call, error: unknown): void {
  const document = toErrorDocument(error instanceof JsonApiError ? error : fromFeathersError(error), {
    expose: options.expose,
  });
  if (context.params.provider !== "rest") throw Object.assign(Object(error), { toJSON: () => document });
  Object.assign(context, { error: undefined, result: document, event: null });
  dispatch(context, document, commonStatus(document.errors));
}

/** A Feathers error has its status in `code`. A failed validation lists its faults in `data`. */
function fromFeathersError(error: unknown): unknown {
  if (!isObject(error) || error.type !== "FeathersError") return error;
  const status = errorStatus(error.code) ?? 500;
  const whole = { status, code: error.className, title: error.name, detail: error.message, expose: status < 500 };
  const faults = listOf(error.data)
    .filter(isObject)
    .filter(({ instancePath }) => typeof instancePath === "string");
  if (faults.length === 0) return whole;
  return faults.map(({ instancePath, message }) => ({
    ...whole,
    detail: message,
    source: { pointer: `/data/attributes${instancePath}` },
  }));
}

function dispatch(context: FeathersContext, document: JsonApiDocument, status?: number): void {
  context.dispatch = document;
  context.http = {
    ...context.http,
    ...(status && { status }),
    headers: { ...context.http?.headers, "Content-Type": MEDIA_TYPE },
  };
}
