// The access policy. Every read and every change passes through the files of this folder, and no rule is applied
// anywhere else. They judge a node by its IRI, its actual types and its fields, however the request has spelled those.
import type { Property, Type } from "../../metatype/model.ts";
import type { Visibility } from "../../metatype/visibility.ts";
import type { Test } from "../../store/contract.ts";

/** What the policy has found out in the course of one request, so that it asks each thing once. */
export interface PolicyState {
  readonly permissions: Map<string, boolean>;
  readonly visibilities: Map<Type, (property: Property) => Visibility>;
  /** By action and type: the rows that `scope` gives. */
  readonly scopes: Map<string, Test | boolean>;
}

/** Starts the policy for a request. */
export function createPolicy(): PolicyState {
  return { permissions: new Map(), visibilities: new Map(), scopes: new Map() };
}
