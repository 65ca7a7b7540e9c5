// A Feathers 5 hook that speaks JSON:API to outside callers. Only the context's shape is used, so Feathers itself is not imported.
import type { Members } from "../../jsonapi/json.ts";
import { checkSpelling } from "../../jsonapi/typos.ts";
import { prepareAssociations, storeAssociations } from "./associations.ts";
import { createCall, type FeathersContext, type FeathersOptions, type HookCall, isRead } from "./call.ts";
import { refuseGuessing } from "./hidden-fields.ts";
import { withIncludes } from "./include.ts";
import { type SplitQuery, serviceQueryOf, splitQuery } from "./query.ts";
import { readBody } from "./requests.ts";
import { writeError, writeResult } from "./responses.ts";
import { OWN_CALL } from "./targets.ts";

export type { FeathersContext, FeathersOptions } from "./call.ts";

const METHODS = ["find", "get", "create", "update", "patch", "remove"];
const METHODS_WITH_BODY = ["create", "update", "patch"];
const OPTIONS = [
  "metatypes",
  "type",
  "identifierKey",
  "typeKey",
  "naming",
  "translate",
  "baseUrl",
  "expose",
  "onWarning",
];

/** Each call's `params` as they arrived. A `before` hook and an `after` hook that were made apart share them. */
const ARRIVED = new WeakMap<FeathersContext, Members>();

/**
 * Maps requests, results and errors for outside callers, and leaves internal calls alone. Register
 * it as the first `around` hook of a service or of the app. As a `before`, `after` or `error` hook
 * it does just that part.
 *
 * @example
 * ```ts
 * import Feathers from "@feathersjs/feathers";
 *
 * const app = Feathers.feathers().use("notes", { id: "id", get: async (id) => ({ id, text: "Hello" }) });
 * app.hooks({ around: { all: [jsonapi()] } });
 *
 * // This is how a transport calls a service.
 * const service = app.service("notes");
 * const { dispatch } = await service.get(1, { provider: "rest" }, Feathers.createContext(service, "get"));
 * console.log(dispatch.data.attributes); // → { text: 'Hello' }
 * ```
 */
export function jsonapi(
  options: FeathersOptions = {},
): (context: FeathersContext, next?: () => Promise<unknown>) => Promise<void> {
  checkSpelling(options, OPTIONS);
  return async (context, next) => {
    const { params, method } = context;
    const isOutsideCall = Boolean(params.provider) && !(OWN_CALL in params);
    if (!isOutsideCall || !METHODS.includes(method)) {
      await next?.();
      return;
    }
    const phase = next ? "around" : context.type;
    // As an `after` hook alone it has not read the request, so there is nothing to follow up.
    const isAfterAlone = phase === "after" && !ARRIVED.has(context);
    const arrived = ARRIVED.get(context) ?? { ...params, query: { ...params.query } };
    ARRIVED.set(context, arrived);
    const call = createCall(context, isAfterAlone ? { ...options, translate: false } : options, arrived);
    if (phase === "error") return writeError(call, context.error);
    try {
      const query = call.metatypes && splitQuery(call, call.metatypes);
      // An `except` function may need the user, whom a later hook finds. Only a `find` tells nothing until it answers.
      const checksLater = phase === "around" && method === "find";
      if (call.table && query && phase !== "after") refuseGuessing(call.table, query, checksLater ? undefined : params);
      if (phase !== "after") await readRequest(call, query);
      await next?.();
      if (phase === "before") return;
      if (call.table && query && method === "find") refuseGuessing(call.table, query, context.params);
      const stored = call.table && METHODS_WITH_BODY.includes(method) ? await storeAssociations(call, call.table) : {};
      await writeResult(call, query, stored);
    } catch (error) {
      if (phase !== "around") throw error;
      writeError(call, error);
    }
  };
}

async function readRequest(call: HookCall, query: SplitQuery | undefined): Promise<void> {
  const { context, table } = call;
  if (query) context.params = { ...context.params, query: serviceQueryOf(call, query) };
  if (METHODS_WITH_BODY.includes(context.method)) {
    readBody(call);
    if (table) await prepareAssociations(call, table);
  }
  // An include that the caller may not have must fail before anything is written.

  if (table && query?.parsed.include && !isRead(call)) await withIncludes(call, table, [], query.parsed.include);
}
