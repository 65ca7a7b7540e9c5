// What a handler works out once, and the state of one request.

import { JsonApiError } from "../jsonapi/error.ts";
import type { Negotiated } from "../jsonapi/http/media-type.ts";
import type { Metatypes } from "../metatype/define.ts";
import type { Model } from "../metatype/model.ts";
import type { LooseShapes } from "../metatype/static/records.ts";
import type { Schema } from "../rdf/mapping/schema.ts";
import { type CompleteStore, completeStore } from "../store/complete.ts";
import type { Bounds } from "../store/contract.ts";
import { storeFailed, storeTimedOut } from "../store/failures.ts";
import type { HandlerOptions, ServerLimits } from "./options.ts";
import type { PolicyState } from "./policy/state.ts";

/** What a handler works out once. */
export interface Service {
  readonly options: HandlerOptions;
  readonly metatypes: Metatypes<LooseShapes>;
  readonly model: Model;
  readonly schema: Schema;
  readonly limits: ServerLimits;
}

/** The stored ids that one request has met. Both maps have a type's family in their keys. */
export interface KnownIds {
  readonly nodes: Map<string, string>;
  readonly ids: Map<string, string>;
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
  readonly policy: PolicyState;
  readonly knownIds: KnownIds;
  openStore(): Promise<CompleteStore>;
}

/** A response before its last headers are added. */
export interface Answer {
  readonly status: number;
  readonly headers: { readonly [name: string]: string };
  readonly body?: string;
}

/** Gives the request's store when it is first wanted, with the handler's limits on every call. */
export function boundedStore({ options, limits, schema }: Service, request: Request): () => Promise<CompleteStore> {
  const open = async (): Promise<CompleteStore> => {
    const store = typeof options.store === "function" ? await options.store(request) : options.store;
    return completeStore(store, schema.nodePredicates, (call) => withinLimits(limits, call));
  };
  let opened: Promise<CompleteStore> | undefined;
  return () => {
    opened ??= open();
    return opened;
  };
}

/** However the store fails, the error shows nothing of its insides. */
async function withinLimits<Result>(limits: ServerLimits, call: (bounds: Bounds) => Promise<Result>): Promise<Result> {
  const controller = new AbortController();
  let timer: ReturnType<typeof setTimeout> | undefined;
  const deadline = new Promise<never>((_, reject) => {
    const giveUp = (): void => {
      reject(storeTimedOut());
      controller.abort();
    };
    timer = setTimeout(giveUp, Math.min(limits.storeTimeout, 2 ** 31 - 1));
  });
  try {
    return await Promise.race([deadline, call({ signal: controller.signal, triples: limits.triples })]);
  } catch (error) {
    throw error instanceof JsonApiError ? error : storeFailed("The store failed.", error);
  } finally {
    clearTimeout(timer);
  }
}
