import type { ErrorDocument, ErrorObject, TopLevel } from "./document.ts";
import { errorStatus, JsonApiError, problem } from "./error.ts";
import { isObject, listOf, type Members } from "./json.ts";
import { checkSpelling } from "./typos.ts";

/** The options of `toErrorDocument`. */
export interface ErrorDocumentOptions extends TopLevel {
  /** Shows the message of an unexpected error, which may hold secrets. For development. */
  expose?: boolean;
}

/**
 * Writes what was thrown as an error document: a `JsonApiError`, any other `Error`, a plain error
 * object, or an array of these. An `Error` is expected if its `status` or `statusCode` is below 500
 * or it has `expose: true`. Of any other, only the status shows.
 *
 * @example
 * ```ts
 * const { errors } = toErrorDocument(new Error("The password of the database is wrong."));
 * console.log(errors[0].status, errors[0].detail); // → 500 An unexpected error occurred.
 * ```
 */
export function toErrorDocument(errors: unknown, options: ErrorDocumentOptions = {}): ErrorDocument {
  checkSpelling(options, ["expose", "meta", "links", "jsonapi"]);
  const { expose, ...topLevel } = options;
  const objects = listOf(errors).flatMap((error) =>
    error instanceof JsonApiError ? error.errors : fromThrown(error, expose),
  );
  return { ...topLevel, errors: objects.length > 0 ? objects : [fromThrown(undefined)] };
}

function fromThrown(thrown: unknown, expose = false): ErrorObject {
  const error: Members = isObject(thrown) ? thrown : { message: thrown };
  const status = errorStatus(error.status) ?? errorStatus(error.statusCode);
  const plain = isObject(thrown) && !(thrown instanceof Error);
  const expected = typeof error.expose === "boolean" ? error.expose : plain || (status ?? 500) < 500;
  if (expected || expose) {
    const className = error.name === "Error" ? error.constructor.name : error.name;
    const title = error.title ?? (plain ? undefined : className);
    const object = toErrorObject({
      ...error,
      code: error.code,
      status: status ?? (plain ? undefined : 500),
      title,
      detail: error.detail ?? error.message,
    });
    if (Object.keys(object).length > 0) return object;
  }
  return { ...problem("internal-error", "An unexpected error occurred."), status: String(status ?? 500) };
}

/** Keeps the members that an error object may have, each in the form that the spec asks for. */
function toErrorObject(error: Members): ErrorObject {
  const object: Members = {};
  for (const name of ["id", "status", "code", "title", "detail"]) {
    if (typeof error[name] === "string" || typeof error[name] === "number") object[name] = String(error[name]);
  }
  for (const name of ["source", "links", "meta"]) if (isObject(error[name])) object[name] = error[name];
  return object;
}

/** Throws a server's errors as they came, if the document is an error document. `status` is that of its response. */
export function throwServerErrors(document: Members, status?: number): void {
  const { errors } = document;
  if (errors === undefined || errors === null) return;
  if (document.data !== undefined && listOf(errors).length === 0) return;
  throw new JsonApiError(
    listOf(errors).map((error) =>
      isObject(error) ? { ...error, ...toErrorObject(error) } : toErrorObject({ detail: error }),
    ),
    { status },
  );
}
