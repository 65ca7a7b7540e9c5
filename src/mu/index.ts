// The configuration and the dialect of mu-cl-resources. It is translation only: the handler of `./server` does the work.
export type { Handler } from "../server/handler.ts";
export { type ReadMuDomainOptions, readMuDomain } from "./config/read-folder.ts";
export type { MuAttribute, MuDomain, MuRelationship, MuResource, MuSettings } from "./domain.ts";
export { createMuHandler, type MuHandlerOptions } from "./handler.ts";
export { fetchInMuSession } from "./session.ts";
