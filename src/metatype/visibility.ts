// Which fields of a type a caller may see, with no record at hand. A caller could guess a hidden value by filtering or
// sorting on it, so the server and the Feathers hook both ask here before they run a query.

import { JsonApiError } from "../jsonapi/error.ts";
import { type Members, own } from "../jsonapi/json.ts";
import type { Property, Type } from "./model.ts";
import { type Call, type FieldLists, keyFilter } from "./options.ts";

/** `"by record"` is for a type whose `only` or `except` looks at the record, so that any field may be hidden on some. */
export type Visibility = "shown" | "hidden" | "by record";

/** Tries a type's `only` and `except` for a call. Without a call, those that are functions hide nothing yet. */
export function visibilityOf(type: Type, call?: Call): (property: Property) => Visibility {
  const passes = keyFilterWithoutRecord(type.options.outgoing ?? {}, call);
  return ({ key, writeOnly }) => {
    if (writeOnly) return "hidden";
    if (!passes) return "by record";
    return passes(key) ? "shown" : "hidden";
  };
}

/** Gives nothing if a list looks at the record in any way, or cannot be worked out yet, as before a login. */
function keyFilterWithoutRecord(
  { only, except }: FieldLists<Members>,
  call: Call | undefined,
): ((key: string) => boolean) | undefined {
  let looked = false;
  const onLook = (): never => {
    looked = true;
    throw new Error("This record is a stand-in.");
  };
  // The handler has a trap of every name.
  const standIn = new Proxy({}, new Proxy({}, { get: () => onLook }));
  const resolve = (list: FieldLists<Members>["only"]): readonly string[] | undefined =>
    typeof list === "function" ? call && list(standIn, call) : list;
  try {
    const test = keyFilter(resolve(only), resolve(except));
    return looked ? undefined : test;
  } catch (error) {
    if (error instanceof JsonApiError && !looked) throw error;
    return undefined;
  }
}

/** The `compute` hook that stands between a field's stored value and the caller, if there is one. */
export function maskOf(type: Type, { key }: Property): object | undefined {
  return own(type.options.outgoing?.compute, key);
}

/** True if a field has such a hook. */
export function isComputed(type: Type, property: Property): boolean {
  return maskOf(type, property) !== undefined;
}

/** True if a type has a hook that can rewrite any part of its resources. */
export function isRewritten({ options: { outgoing } }: Type): boolean {
  return (outgoing?.before ?? outgoing?.replace ?? outgoing?.after) !== undefined;
}
