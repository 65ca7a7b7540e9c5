// A JSON:API service over any store.
export { createHandler, type Handler } from "./handler.ts";
export { type NodeListener, toNodeListener } from "./http/node.ts";
export type {
  Access,
  CommittedWrite,
  HandlerOptions,
  PendingOperation,
  PendingWrite,
  ScopeQuestion,
  ServerLimits,
} from "./options.ts";
