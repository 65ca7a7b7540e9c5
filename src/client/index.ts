// A client that maps a JSON:API service onto records and RDF stores.
export { type ClientOptions, createClient } from "./client.ts";
export type { CallOptions, Client, ConditionalGetOptions, WriteCallOptions } from "./interface.ts";
export type { Pulled, PullOptions } from "./pull/pull.ts";
export type { PullAllOptions, PulledAll } from "./pull/pull-all.ts";
export { type Upserted, type UpsertOptions, upsert } from "./upsert.ts";
