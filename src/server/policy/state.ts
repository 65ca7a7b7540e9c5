// The access policy. Every read and every change passes through the files of this folder, and no rule is applied
// anywhere else. They judge a node by its IRI, its actual types and its fields, however the request has spelled those.
import type { Type } from "../../metatype/model.ts";
import type { Test } from "../../store/contract.ts";

/** The test of which keys a type shows to this caller, or `"by record"` if its lists look at the record. */
export type FieldTest = ((key: string) => boolean) | "by record";

/** What the policy has found out in the course of one request, so that it asks each thing once. */
export interface PolicyState {
  readonly permissions: Map<string, boolean>;
  readonly fieldTests: Map<Type, FieldTest>;
  /** By action and type: the rows that `scope` gives. */
  readonly scopes: Map<string, Test | boolean>;
}

/** Starts the policy for a request. */
export function createPolicy(): PolicyState {
  return { permissions: new Map(), fieldTests: new Map(), scopes: new Map() };
}
