// The options of a handler, and their checks.

import type { Quad } from "@rdfjs/types";
import type { ErrorObject } from "../jsonapi/document.ts";
import { fail } from "../jsonapi/error.ts";
import { isStrings, pointer, show } from "../jsonapi/json.ts";
import type { Filter } from "../jsonapi/query.ts";
import { checkChoice, checkNames } from "../jsonapi/typos.ts";
import type { Metatypes } from "../metatype/define.ts";
import type { Model } from "../metatype/model.ts";
import type { AnyRecord } from "../metatype/static/record-shapes.ts";
import { isUnmapped } from "../rdf/binding/index.ts";
import type { SharedLock } from "../repository/retry.ts";
import type { Store } from "../store/contract.ts";

/** What a request would do to a type. */
export interface Access {
  readonly request: Request;
  readonly action: "read" | "create" | "update" | "delete";
  readonly type: string;
  /** The wire id, where the request names the one resource. */
  readonly id?: string;
}

/** What a caller would do to the rows of a type. */
export type ScopeQuestion = Omit<Access, "id">;

/** One operation of a request that the access rules have passed, and that is about to be committed. */
export interface PendingOperation {
  /** `add` and `remove` change a to-many relationship. To replace a relationship is an `update`. */
  readonly action: "create" | "update" | "delete" | "add" | "remove";
  /** The resource's IRI and type, and the fields that the request names. What a hook sets or deletes here is obeyed. */
  readonly record: AnyRecord;
  /** The resource as it was before the operation, without its to-many relationships. A new one has none. */
  readonly stored: AnyRecord | undefined;
}

/** What a request is about to do. */
export interface PendingWrite {
  readonly request: Request;
  readonly operations: readonly PendingOperation[];
}

/** What a request has changed in the store. */
export interface CommittedWrite {
  readonly request: Request;
  readonly remove: readonly Quad[];
  readonly add: readonly Quad[];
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
  /** The comparisons and the groups of the filters, with the sort keys. */
  filters: number;
  /** The operations of one atomic request. */
  operations: number;
  /** The members of a to-many that the answer to an update lists. A larger one has only its links, unless the request names it. */
  linkageAfterWrite: number;
  /** The triples that one read may load, or one write add. */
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
  linkageAfterWrite: 1000,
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
  /** Gives the rows of a type that the caller may act on: all, none, or those that pass a filter. */
  scope?: (question: ScopeQuestion) => boolean | Filter | Promise<boolean | Filter>;
  /** With `"included"`, a to-many shows its linkage only where `include` walks it. It always has its links. */
  linkage?: "all" | "included";
  /** Runs each write under a lock that all writers of the store share. An engine that does not isolate its updates needs one. */
  lock?: SharedLock;
  /** Switches writing on. */
  write?: boolean;
  /** Sees a request's operations before they are committed, and may change their records. To refuse them, throw a `JsonApiError` or give `false`. */
  beforeCommit?: (write: PendingWrite) => unknown;
  /** Hears of each change once it is in the store. If it fails, the write stands, and `onError` hears of that. */
  afterCommit?: (write: CommittedWrite) => unknown;
  /** Lets a client create a resource whose IRI lies outside its type's base. */
  foreignIds?: boolean;
  /** Gives the id of a new resource. The default is a random UUID. */
  createId?: (type: string) => string;
  /** Gives a page to a request that prefers HTML. With `"navigation"`, it must also be a browser's navigation. */
  html?: boolean | "navigation";
  /** The origins that browsers may call from, or `true` for any. */
  cors?: boolean | readonly string[];
  limits?: Partial<ServerLimits>;
  /** Hears of each failure with a 5xx status, and of a failed read after a write. Its `cause` has what the response leaves out. */
  onError?: (error: unknown, request: Request) => void;
  /** Hears of stored values that a response could not show, and of what was skipped in a request. */
  onWarning?: (warning: ErrorObject, request: Request) => void;
}

/** Refuses options with which a handler could not work. */
export function checkHandlerOptions(model: Model, options: HandlerOptions): void {
  checkNames(
    options,
    "metatypes store baseUrl authorize scope linkage lock write beforeCommit afterCommit foreignIds createId html cors limits onError onWarning",
  );
  const { store, baseUrl, cors = false } = options;
  for (const name of ["write", "foreignIds"] as const) {
    if (typeof (options[name] ?? false) !== "boolean")
      fail("invalid-option", `The option "${name}" must be true or false.`, { parameter: name });
  }
  for (const name of [
    "authorize",
    "scope",
    "lock",
    "beforeCommit",
    "afterCommit",
    "createId",
    "onError",
    "onWarning",
  ] as const) {
    if (options[name] && typeof options[name] !== "function")
      fail("invalid-option", `The option "${name}" must be a function.`, { parameter: name });
  }
  if (![true, false, "navigation"].includes(options.html ?? false))
    fail("invalid-option", 'The option "html" must be true, false or "navigation".', { parameter: "html" });
  checkChoice("linkage", options.linkage, ["all", "included"]);
  if (typeof cors !== "boolean" && !isStrings(cors))
    fail("invalid-option", "Expected an array of origins, or true for any.", { parameter: "cors" });
  if (typeof store !== "function" && typeof store?.select !== "function") {
    fail("invalid-option", "Expected a store. Wrap an RDF/JS one in rdfjsStore().", { parameter: "store" });
  }
  if (
    baseUrl !== undefined &&
    !(/^(?:https?:\/\/|\/)/i.test(String(baseUrl)) && URL.canParse(baseUrl, "http://localhost"))
  ) {
    fail("invalid-option", `Expected an http or https URL, or a path, not ${show(String(baseUrl))}.`, {
      parameter: "baseUrl",
    });
  }
  for (const type of model.types.values()) {
    if (type.idProperty && type.base === undefined)
      fail(
        "rdf-unmapped",
        'A server needs a "base" here, for the IRIs of new resources.',
        pointer(["types", type.name]),
      );
    const gap = [...type.byKey.values()].find(isUnmapped);
    if (type.class !== undefined && !gap) continue;
    const detail = `A server needs a ${gap ? "predicate" : "class"} here. Declare one, or null, or give the description a "vocab".`;
    fail("rdf-unmapped", detail, pointer(["types", type.name, ...(gap ? ["properties", gap.key] : [])]));
  }
}
