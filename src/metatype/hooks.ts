// What a hook may give back. Each is wrapped once, so that no mapper or server takes a mistake for an answer.
import { fail } from "../jsonapi/error.ts";
import { isObject, listOf, type Members, membersOf, show } from "../jsonapi/json.ts";
import { hookResult, isNearMiss } from "../jsonapi/typos.ts";
import type { Model, Type } from "./model.ts";
import type { ViewOptions } from "./options.ts";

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
        const [subject] = parameters;
        if (name === "only" || name === "except") checkListedKeys(types, [type], name, result, subject);
        else if (name === "replace" && !isObject(result)) refuseResult(name, "an object", result);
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
 * Refuses a key of an allow or deny list that no type has, since one list may serve many types. Some unknown keys
 * are fair: those that the `subject` has, any of an open type, and any in an allow list, which leaks nothing. Of the
 * last two kinds, only a near miss of a declared key is refused.
 */
export function checkListedKeys(
  types: Model["types"],
  concerned: readonly Type[],
  option: string,
  list: unknown,
  subject?: unknown,
): void {
  // A list may be built as in `["a", isGuest && "b"]`.
  for (const key of listOf(list).filter(Boolean)) {
    if (typeof key !== "string") refuseResult(option, "an array of keys", key);
    const hasKey = ({ byKey }: Type): boolean => byKey.has(key);
    if (concerned.some(hasKey) || key === "id" || key === "type" || [...types.values()].some(hasKey)) continue;
    const isNear = concerned.some(({ byKey }) => [...byKey.keys()].some((known) => isNearMiss(key, known)));
    const mayBeUnknown = option === "only" || concerned.some(({ open }) => open);
    if ((mayBeUnknown && !isNear) || (isObject(subject) && key in { ...subject, ...membersOf(subject.attributes) }))
      continue;
    fail("invalid-option", `No type has the property ${show(key)}.`, { parameter: "types" });
  }
}

/** True for a result that replaces the hook's subject. A `Map`, a `Set` or `true` is one that a hook gives by accident. */
export function isReplacement(result: unknown): result is Members {
  return isObject(result) && !/^(?:Weak)?(?:Map|Set)$/.test(result.constructor?.name);
}

/** What stands for a resource once a hook has run. An arrow function that assigns a member returns that member. */
export function replacementOf(resource: Members, result: unknown): Members {
  return isReplacement(result) && !Object.values(resource).includes(result) ? result : resource;
}
