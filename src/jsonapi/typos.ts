// The mistakes that a caller makes with options and hooks: a misspelt name, and a promise where a value belongs.
import { fail } from "./error.ts";
import { isObject, isPromise, show } from "./json.ts";

/** Gives what a synchronous hook returned, and refuses a promise. */
export function hookResult<Result>(result: Result, hook: string): Result {
  if (!isPromise(result)) return result;
  // Nobody will await it, and an unhandled rejection would end the process.
  if (result instanceof Promise) result.catch(() => {});
  const detail = `The hook ${show(hook)} gave a promise. It must be synchronous.`;
  return fail("invalid-option", detail, { parameter: hook });
}

/** Refuses an option that is set to none of its choices. */
export function checkChoice(option: string, value: unknown, choices: readonly unknown[]): void {
  if (value === undefined || choices.includes(value)) return;
  fail("invalid-option", `The option "${option}" must be one of ${choices.join(", ")}.`, { parameter: option });
}

/** Refuses an option that does not exist. A misspelt guard or filter would otherwise just be missing. */
export function checkNames(options: object | undefined, names: string): void {
  const known = names.split(" ");
  checkSpelling(options, known);
  for (const [name, value] of Object.entries(options ?? {})) {
    if (value !== undefined && !known.includes(name)) refuseName(name, `Choose from ${known.join(", ")}.`);
  }
}

/**
 * Refuses an option whose name is nearly a known one, and a promise as the value of a known one.
 * Any other name passes, since callers spread a parsed query or their own settings into options.
 */
export function checkSpelling(options: object | undefined, known: readonly string[]): void {
  // A function that is given to `map` gets an index as its options.
  if (!options || typeof options === "number") return;
  if (!isObject(options) || isPromise(options))
    fail("invalid-option", `Expected an object, not ${show(options)}.`, { parameter: "options" });
  for (const name in options) {
    const value = options[name];
    if (known.includes(name)) {
      // The `context` is the caller's own, and may be anything.
      if (isPromise(value) && name !== "context")
        fail("invalid-option", `The option ${show(name)} is a promise. Await it first.`, { parameter: name });
    } else if (value !== undefined && !(name === "types" && isObject(value))) {
      // Options by type are no typo for `type`: one object of options may serve several functions.
      const meant = known.find((each) => isNearMiss(name, each));
      if (meant !== undefined) refuseName(name, `Did you mean ${show(meant)}?`);
    }
  }
}

function refuseName(name: string, advice: string): never {
  return fail("invalid-option", `There is no option ${show(name)}. ${advice}`, { parameter: name });
}

/** True if two names differ only in case and separators, or by a typo. A long name may have two. */
export function isNearMiss(given: string, known: string): boolean {
  const letters = (name: string): string => name.toLowerCase().replace(/[-_ ]/g, "");
  const typos = known.length < 8 ? 1 : 2;
  return withinTypos(letters(given), letters(known), known.length < 3 ? 0 : typos);
}

/** A typo is a letter added, left out or changed, or two letters swapped. */
function withinTypos(a: string, b: string, typos: number): boolean {
  if (a === b) return true;
  if (typos === 0 || Math.abs(a.length - b.length) > typos) return false;
  let at = 0;
  while (a[at] === b[at]) at++;
  const restMatches = (skipA: number, skipB: number): boolean =>
    withinTypos(a.slice(at + skipA), b.slice(at + skipB), typos - 1);
  const swapped = a[at] === b[at + 1] && a[at + 1] === b[at];
  return restMatches(1, 0) || restMatches(0, 1) || restMatches(1, 1) || (swapped && restMatches(2, 2));
}
