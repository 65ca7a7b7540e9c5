// What a hook may give back. Each is wrapped once, so that no mapper or server takes a slip for an answer.
import { fail } from "../jsonapi/error.ts";
import { isObject, isStrings, listOf, type Members, show } from "../jsonapi/json.ts";
import { hookResult, isNearMiss } from "../jsonapi/slips.ts";
import type { Model, Type } from "./model.ts";
import type { ViewOptions } from "./options.ts";
import { isUndeclaredKey } from "./records.ts";

/** A `reference` is not among them: a promise of its target is a fair thing to hold. */
const SYNCHRONOUS_HOOKS = ["only", "except", "create", "key", "before", "replace", "after"];

/** Wraps the hooks of a type's options. `types` are all that the description has. */
export function guardHooks(types: Model["types"], type: Type, { incoming, outgoing }: ViewOptions): ViewOptions {
  const guard = <Options extends object>(options: Options): Options => {
    const guarded = { ...options };
    for (const [name, hook] of Object.entries(options)) {
      if (typeof hook !== "function" || !SYNCHRONOUS_HOOKS.includes(name)) continue;
      Reflect.set(guarded, name, (...parameters: unknown[]) => {
        const result = hookResult(hook.apply(options, parameters), name);
        if (name === "only" || name === "except") checkListedKeys(types, type, name, result);
        else if ((name === "create" || name === "replace") && !isObject(result))
          refuseResult(name, "an object", result);
        return result;
      });
    }
    return guarded;
  };
  return { incoming: incoming && guard(incoming), outgoing: outgoing && guard(outgoing) };
}

/** Refuses what a hook gave. */
export function refuseResult(hook: string, expected: string, result: unknown): never {
  return fail("invalid-option", `Expected ${expected} from ${show(hook)}, not ${show(result)}.`, { parameter: hook });
}

/**
 * One function may serve many types, so a key need only be known to one of them. An allow list may
 * come from a user and leaks nothing, so there only a near miss is refused.
 */
function checkListedKeys(types: Model["types"], type: Type, hook: string, result: unknown): void {
  const keys = listOf(result);
  if (!isStrings(keys)) refuseResult(hook, "an array of keys", result);
  for (const key of type.open ? [] : keys) {
    if (type.byKey.has(key) || [...types.values()].some((each) => !isUndeclaredKey(each, key))) continue;
    if (hook === "except" || [...type.byKey.keys()].some((known) => isNearMiss(key, known)))
      fail("invalid-option", `No type has the property ${show(key)}.`, { parameter: hook });
  }
}

/**
 * What stands for a subject once a hook that may replace it has run. A hook that changes it in
 * place often returns something by the way: the member that it assigned, a `Map`, or `true`.
 */
export function replacementOf(subject: Members, result: unknown): Members {
  if (result === subject || !isObject(result) || Symbol.toStringTag in result) return subject;
  return Object.values(subject).includes(result) ? subject : result;
}
