// An adapter merges its arguments with what it has read. These slips would vanish in the merge, before `defineMetatypes` could see them.
import { fail } from "../jsonapi/error.ts";
import { isObject, isPromise, listOf, membersOf, own, pointer, show } from "../jsonapi/json.ts";
import { checkSpelling, isNearMiss } from "../jsonapi/typos.ts";
import type { TypeDescription } from "../metatype/description.ts";

/** Refuses a promise, which has no members to merge. */
export function refusePromise(value: unknown, name: string): void {
  if (isPromise(value)) fail("invalid-option", `${show(name)} is a promise. Await it first.`, { parameter: name });
}

/** Refuses a promise in an argument, down to the depth that is merged. */
function refusePromises(value: unknown, name: string, depth: number): void {
  refusePromise(value, name);
  if (depth === 0 || !isObject(value)) return;
  for (const [key, member] of Object.entries(value)) refusePromises(member, `${name}.${key}`, depth - 1);
}

function entriesOf(value: unknown): [string, unknown][] {
  return Object.entries(membersOf(value));
}

function refuseNearMiss(name: string, known: Iterable<string>, kind: string, path: readonly string[]): void {
  const meant = [...known].find((each) => isNearMiss(name, each));
  if (meant !== undefined)
    fail("invalid-description", `There is no ${kind} ${show(name)}. Did you mean ${show(meant)}?`, pointer(path));
}

/** Refuses additions that were meant for a type or a property that was read, and miss its name. */
export function checkAdditions(read: ReadonlyMap<string, TypeDescription>, additions: object): void {
  refusePromises(additions, "additions", 4);
  const types = entriesOf(membersOf(additions).types);
  const propertiesOf = (type: unknown): [string, unknown][] => entriesOf(membersOf(type).properties);
  const mentioned = types.flatMap(([, type]) => [
    membersOf(type).extends,
    ...propertiesOf(type).flatMap(([, property]) => listOf(membersOf(property).to)),
  ]);
  for (const [name, type] of types) {
    const known = read.get(name);
    if (known) {
      for (const [key, property] of propertiesOf(type)) {
        if (property === null && !own(known.properties, key))
          refuseNearMiss(key, Object.keys(known.properties ?? {}), "property", ["types", name, "properties", key]);
      }
      continue;
    }
    // Additions may declare a type of their own, whatever its name. Such a type has fields, or is used by another.
    const declaresField = propertiesOf(type).some(([, each]) => membersOf(each).type ?? membersOf(each).to);
    const isNew = declaresField || membersOf(type).extends || membersOf(type).open || mentioned.includes(name);
    if (!isNew) refuseNearMiss(name, read.keys(), "type", ["types", name]);
  }
}

/** Refuses a promise in the options, and a near miss among the options of a type. */
export function checkOptionsOfAdapter(options: object): void {
  refusePromises(options, "options", 5);
  for (const [, layer] of entriesOf(membersOf(options).types))
    if (isObject(layer)) checkSpelling(layer, ["incoming", "outgoing", "views"]);
}
