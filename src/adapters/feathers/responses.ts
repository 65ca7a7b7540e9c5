// A service's result or error, as the document that goes out.
import type { ErrorObject, JsonApiDocument } from "../../jsonapi/document.ts";
import { commonStatus, errorStatus, JsonApiError } from "../../jsonapi/error.ts";
import { toErrorDocument } from "../../jsonapi/error-document.ts";
import { MEDIA_TYPE, toUri } from "../../jsonapi/http/media-type.ts";
import { isObject, listOf, type Members, membersOf } from "../../jsonapi/json.ts";
import { modelOf, typeNamed } from "../../metatype/define.ts";
import { toDocument } from "../../outgoing/to-document.ts";
import type { FeathersContext, HookCall } from "./call.ts";
import { copyOfRow, setOnCopy, withIncludes } from "./include.ts";
import { isPaginated, pageMembers, requestedPageMembers } from "./pages.ts";
import { metatypesOfRecords, plainRecord } from "./plain.ts";
import { hasFamily, type SplitQuery } from "./query.ts";

/** Writes the result. `stored` has the ids of the relationships that the hook has stored beside the row. */
export async function writeResult(call: HookCall, request: SplitQuery | undefined, stored: Members): Promise<void> {
  const { context, metatypes, shape, options, query } = call;
  // `dispatch` is what other hooks have made safe to send. A hook may have left a promise in it, or in a list.
  const result = (await (context.dispatch ?? context.result)) ?? null;
  const page = context.method === "find" && isPaginated(result) ? result : undefined;
  const items = await Promise.all(listOf(page?.data ?? result));
  const records = metatypes
    ? await recordsOf(call, items, request?.parsed.include, stored)
    : items.map((item) => plainRecord(item, shape));
  const data = Array.isArray(result) || context.method === "find" ? records : (records[0] ?? null);

  const path = context.path.replace(/:(\w+)/g, (_, name) => encodeURIComponent(String(context.params.route?.[name])));
  const url = toUri(`${options.baseUrl?.replace(/\/$/, "") ?? ""}/${path}`);
  const warnings: ErrorObject[] = [];
  const document = toDocument(metatypes ?? metatypesOfRecords(records, shape), data, {
    ...(metatypes && {
      type: shape.name,
      typeOf: options.typeKey,
      onTypeConflict: options.typeKey === undefined ? "context" : "document",
      include: request?.parsed.include,
      fields: request?.parsed.fields,
    }),
    ...(request && hasFamily(request, "page")
      ? requestedPageMembers(page ?? items, request.parsed.page, url, query)
      : page && pageMembers(page, url, query)),
    context: context.params,
    onWarning: (warning) => warnings.push(warning),
  });
  for (const warning of warnings) await options.onWarning?.(warning);

  // Feathers has a route for each resource of this service, but none for a relationship.
  const serviceIds = new Set(items.map((item) => String(membersOf(item)[shape.idKey])));
  const allHaveRoutes = isKnownByServiceId(call);
  for (const resource of listOf(document.data)) {
    if (resource.id !== undefined && (allHaveRoutes || serviceIds.has(resource.id)))
      resource.links = { self: `${url}/${encodeURIComponent(resource.id)}`, ...resource.links };
  }
  dispatch(context, document);
}

async function recordsOf(
  call: HookCall,
  items: readonly unknown[],
  include: readonly string[] | undefined,
  stored: Members,
): Promise<Members[]> {
  const links = Object.entries(stored);
  const rows = items.map((item): Members => {
    // The mapper refuses an item that is no object, and says which it is.
    if (links.length === 0 || !isObject(item)) return item as Members;
    const copy = copyOfRow(item);
    for (const [key, ids] of links) setOnCopy(copy, key, ids);
    return copy;
  });
  return call.table && include && rows.length > 0 ? withIncludes(call, call.table, rows, include) : rows;
}

/** True if a resource's id is the service's id or a hash that stands for it, and not some other key. */
function isKnownByServiceId({ metatypes, shape }: HookCall): boolean {
  const type = metatypes && typeNamed(modelOf(metatypes), shape.name);
  return !type || (!type.idParts && type.idKey === shape.idKey);
}

/** Over REST the error becomes the response. Any other transport has no status to say so with, and gets it thrown. */
export function writeError({ context, options }: HookCall, error: unknown): void {
  const document = toErrorDocument(error instanceof JsonApiError ? error : fromFeathersError(error), {
    expose: options.expose,
  });
  if (context.params.provider !== "rest") {
    const thrown = typeof error === "object" && error !== null ? error : new Error(String(error));
    throw Object.assign(thrown, { toJSON: () => document });
  }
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
