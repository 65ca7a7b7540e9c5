import type { ErrorObject, ErrorSource } from "./document.ts";

/** Every code that this library reports, with its HTTP status. `docs/errors.md` explains each. */
const STATUS = {
  "invalid-text": 400,
  "invalid-json": 400,
  "invalid-document": 400,
  "invalid-rdf": 400,
  "invalid-query": 400,
  "invalid-id": 400,
  "id-required": 400,
  "type-required": 400,
  "unknown-type": 400,
  "unknown-field": 400,
  "unknown-member": 400,
  "duplicate-resource": 400,
  "query-too-large": 400,
  forbidden: 403,
  "read-only": 403,
  "not-found": 404,
  "method-not-allowed": 405,
  "not-acceptable": 406,
  "type-conflict": 409,
  "id-conflict": 409,
  "write-conflict": 409,
  "precondition-failed": 412,
  "limit-exceeded": 413,
  "unsupported-media-type": 415,
  "invalid-value": 422,
  "field-required": 422,
  "too-many-values": 422,
  "unknown-predicate": 422,
  "not-carried": 422,
  "not-storable": 422,
  "invalid-description": 500,
  "invalid-option": 500,
  "rdf-unmapped": 500,
  "internal-error": 500,
  "store-failed": 502,
  "request-failed": 502,
  "invalid-response": 502,
  "link-loop": 502,
  "incomplete-copy": 502,
  "store-busy": 503,
  "store-timeout": 504,
  "request-timeout": 504,
} as const;

/** The stable `code` of an error or a warning. */
export type ErrorCode = keyof typeof STATUS;

/**
 * Every failure of this library. Throw one from a hook to fail with a status of your own.
 *
 * @example
 * ```ts
 * const error = new JsonApiError({ status: "401", detail: "Log in first." });
 * console.log(error.status, error.errors[0].detail); // → 401 Log in first.
 * ```
 */
export class JsonApiError extends Error {
  override readonly name = "JsonApiError";
  /** The HTTP status that best covers all of `errors`. */
  readonly status: number;
  /** The faults, ready to stand in an error document. */
  readonly errors: ErrorObject[];
  /** Headers for the response that reports it, such as `WWW-Authenticate` or `Retry-After`. */
  declare readonly headers?: { readonly [name: string]: string };

  constructor(
    errors: ErrorObject | ErrorObject[],
    options?: { status?: number; cause?: unknown; headers?: { readonly [name: string]: string } },
  ) {
    const list = Array.isArray(errors) ? errors : [errors];
    const more = list.length > 1 ? ` (and ${list.length - 1} more)` : "";
    super(summarize(list[0] ?? {}) + more, options);
    this.errors = list;
    this.status = options?.status ?? commonStatus(list);
    if (options?.headers) this.headers = options.headers;
  }
}

/** Builds an error object. A string as `source` is a JSON Pointer. */
export function problem(code: ErrorCode, detail: string, source?: string | ErrorSource): ErrorObject {
  const title = code.replaceAll("-", " ").replace(/^.|\b(json|rdf)\b/g, (text) => text.toUpperCase());
  const error: ErrorObject = { status: String(STATUS[code]), code, title, detail };
  if (source !== undefined) error.source = typeof source === "string" ? { pointer: source } : source;
  return error;
}

/** Throws a `JsonApiError` with one fault. */
export function fail(code: ErrorCode, detail: string, source?: string | ErrorSource): never {
  throw new JsonApiError(problem(code, detail, source));
}

/** An error object whose pointer has moved, because its document stands inside another or around the input. */
export function withPointer(error: ErrorObject, move: (pointer: string) => string): ErrorObject {
  return error.source?.pointer === undefined ? error : { ...error, source: { pointer: move(error.source.pointer) } };
}

/** What was thrown, with its pointers moved if it has any. */
export function withMovedPointers(thrown: unknown, move: (pointer: string) => string): unknown {
  if (!(thrown instanceof JsonApiError)) return thrown;
  return new JsonApiError(
    thrown.errors.map((error) => withPointer(error, move)),
    { status: thrown.status, cause: thrown.cause, headers: thrown.headers },
  );
}

/** One line with the place and the cause of a fault. */
export function summarize({ source, detail, title, code }: ErrorObject): string {
  // A server's errors are kept as they came, so a member may be anything.
  const isString = (value: unknown): boolean => typeof value === "string";
  const place = [source?.pointer, source?.parameter, source?.header].filter(isString).find(Boolean);
  return `${place ? `${place}: ` : ""}${[detail, title, code].find(isString) ?? "An error with no description."}`;
}

/** The value as an HTTP error status, if it is one. */
export function errorStatus(value: unknown): number | undefined {
  const status = typeof value === "string" || typeof value === "number" ? Number(value) : 0;
  return Number.isInteger(status) && status >= 400 && status < 600 ? status : undefined;
}

/** The spec asks for "the most generally applicable" status where faults differ. */
export function commonStatus(errors: readonly ErrorObject[]): number {
  const statuses = [...new Set(errors.flatMap((error) => errorStatus(error.status) ?? []))];
  if (statuses.length > 1) return Math.max(...statuses) < 500 ? 400 : 500;
  return statuses[0] ?? 500;
}
