// What a handler works out once, and the state of one request.
import { JsonApiError } from "../jsonapi/error.ts";
import type { Negotiated } from "../jsonapi/http/media-type.ts";
import type { Metatypes } from "../metatype/define.ts";
import type { Model } from "../metatype/model.ts";
import type { LooseShapes } from "../metatype/static/records.ts";
import type { Schema } from "../rdf/mapping/schema.ts";
import type { Bounds, Store } from "../store/contract.ts";
import { storeFailed, storeTimedOut } from "../store/failures.ts";
import type { KnownIds } from "./ids.ts";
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
  openStore(): Promise<Store>;
}

/** A response before its last headers are added. */
export interface Answer {
  readonly status: number;
  readonly headers: { readonly [name: string]: string };
  readonly body?: string;
}

/** Gives the request's store when it is first wanted, with the handler's limits on every call. */
export function boundedStore({ options, limits }: Service, request: Request): () => Promise<Store> {
  const open = async (): Promise<Store> => {
    const store = typeof options.store === "function" ? await options.store(request) : options.store;
    const exceeds = store.exceeds?.bind(store);
    const holds = store.holds?.bind(store);
    const declines = store.declines?.bind(store);
    return {
      abilities: store.abilities,
      declines: declines && ((selection) => withinLimits(limits, (bounds) => declines(selection, bounds))),
      read: (nodes, links, given) =>
        withinLimits(limits, (bounds) => store.read(nodes, links, { ...given, ...bounds })),
      select: (selection, links, given) =>
        withinLimits(limits, (bounds) => store.select(selection, links, { ...given, ...bounds })),
      write: (change) => withinLimits(limits, (bounds) => store.write(change, bounds)),
      holds: holds && ((assumptions) => withinLimits(limits, (bounds) => holds(assumptions, bounds))),
      exceeds: exceeds && ((edges, most) => withinLimits(limits, (bounds) => exceeds(edges, most, bounds))),
    };
  };
  let opened: Promise<Store> | undefined;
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
