// The options of a handler, and the state of one request.
import type { ErrorObject } from "../jsonapi/document.ts";
import { fail, JsonApiError } from "../jsonapi/error.ts";
import { show } from "../jsonapi/json.ts";
import type { Negotiated } from "../jsonapi/media-type.ts";
import type { Metatypes } from "../metatype/define.ts";
import type { Model, Type } from "../metatype/model.ts";
import type { LooseShapes } from "../metatype/static.ts";
import type { Schema } from "../rdf/classes.ts";
import type { Bounds, Store } from "../store/contract.ts";
import { storeFailed, storeTimedOut } from "../store/failures.ts";

/** What a request would do to a type. */
export interface Access {
  readonly request: Request;
  readonly action: "read" | "create" | "update" | "delete";
  readonly type: string;
  /** The wire id, where the request names the one resource. */
  readonly id?: string;
}

/** Bounds on a request. `Infinity` lifts one. */
export interface ServerLimits {
  /** The bytes of a body. */
  body: number;
  /** The size of a page where none is asked for, and the greatest. */
  pageSize: number;
  maxPageSize: number;
  /** The steps in one path of `include`, `filter` or `sort`. */
  pathDepth: number;
  /** The distinct steps in all include paths. */
  includePaths: number;
  /** The included resources of one response. */
  included: number;
  /** The comparisons of the filters, with the sort keys. */
  filters: number;
  /** The operations of one atomic request. */
  operations: number;
  /** The triples that one read may load. */
  triples: number;
  /** The milliseconds that one call to the store may take. */
  storeTimeout: number;
}

/** The limits in force where none are given. */
export const DEFAULT_SERVER_LIMITS: Readonly<ServerLimits> = {
  body: 4 * 2 ** 20,
  pageSize: 20,
  maxPageSize: 1000,
  pathDepth: 5,
  includePaths: 30,
  included: 10_000,
  filters: 20,
  operations: 1000,
  triples: 500_000,
  storeTimeout: 30_000,
};

/** The options of `createHandler`. */
export interface HandlerOptions {
  metatypes: Metatypes;
  /** The store, or a function that picks one for a request. */
  store: Store | ((request: Request) => Store | Promise<Store>);
  /** The public URL of the service. By default, the origin of each request. */
  baseUrl?: string | URL;
  /** Is asked about every type that a request touches. Anything but `true` gives a 403; it may also throw a `JsonApiError`. */
  authorize?: (access: Access) => boolean | Promise<boolean>;
  /** Switches writing on. */
  write?: boolean;
  /** Lets a client create a resource whose IRI lies outside its type's base. */
  foreignIds?: boolean;
  /** Gives the id of a new resource. The default is a random UUID. */
  createId?: (type: string) => string;
  /** The origins that browsers may call from, or `true` for any. */
  cors?: boolean | readonly string[];
  limits?: Partial<ServerLimits>;
  /** Hears of each failure with a 5xx status, and of a failed read after a write. Its `cause` has what the response leaves out. */
  onError?: (error: unknown, request: Request) => void;
  /** Hears of stored values that a response could not show, and of what was skipped in a request. */
  onWarning?: (warning: ErrorObject, request: Request) => void;
}

/** What a handler works out once. */
export interface Service {
  readonly options: HandlerOptions;
  readonly metatypes: Metatypes<LooseShapes>;
  readonly model: Model;
  readonly schema: Schema;
  readonly limits: ServerLimits;
}

/** One request in hand. */
export interface Exchange extends Service {
  readonly request: Request;
  /** The service's public URL with a slash at its end, and this request's. */
  readonly baseUrl: string;
  readonly url: string;
  readonly parameters: URLSearchParams;
  readonly accepted: Negotiated;
  readonly languages: readonly string[];
  /** The one language that the body says it is in. */
  readonly language: string | undefined;
  /** What `authorize` has been asked, so that it is asked once. */
  readonly granted: Set<string>;
  store: Store | undefined;
}

/** Tells whether the request may do this. */
export async function isAllowed(
  { options, request, granted }: Exchange,
  action: Access["action"],
  type: Type,
  id?: string,
): Promise<boolean> {
  const key = JSON.stringify([action, type.name, id]);
  if (!options.authorize || granted.has(key)) return true;
  const allowed =
    (await options.authorize({ request, action, type: type.name, ...(id !== undefined && { id }) })) === true;
  if (allowed) granted.add(key);
  return allowed;
}

/** Refuses the request unless it may do this to each of the types. */
export async function authorize(
  exchange: Exchange,
  action: Access["action"],
  types: Iterable<Type>,
  id?: string,
): Promise<void> {
  for (const type of exchange.options.authorize ? types : []) {
    if (!(await isAllowed(exchange, action, type, id)))
      fail("forbidden", `You may not ${action} resources of the type ${show(type.name)}.`, "");
  }
}

/** Calls the store within the limits. However it fails, the error shows nothing of its insides. */
export async function askStore<Result>(
  exchange: Exchange,
  call: (store: Store, bounds: Bounds) => Promise<Result>,
): Promise<Result> {
  const { options, request, limits } = exchange;
  exchange.store ??= typeof options.store === "function" ? await options.store(request) : options.store;
  const controller = new AbortController();
  let timer: ReturnType<typeof setTimeout> | undefined;
  const deadline = new Promise<never>((_, reject) => {
    timer = setTimeout(
      () => {
        reject(storeTimedOut());
        controller.abort();
      },
      Math.min(limits.storeTimeout, 2 ** 31 - 1),
    );
  });
  try {
    return await Promise.race([deadline, call(exchange.store, { signal: controller.signal, triples: limits.triples })]);
  } catch (error) {
    throw error instanceof JsonApiError ? error : storeFailed("The store failed.", error);
  } finally {
    clearTimeout(timer);
  }
}
