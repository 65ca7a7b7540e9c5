import { JsonApiError } from "metatype-jsonapi";

/** An error object as its code and its place. */
export const brief = ({ code, source }) =>
  `${code} ${source?.pointer ?? source?.parameter ?? source?.header ?? ""}`.trim();

/** Asserts that a call throws a `JsonApiError`, and gives its faults in brief. */
export const faultsOf = (t, call) => t.throws(call, { instanceOf: JsonApiError }).errors.map(brief);

/** Freezes a value and all that it holds, so that a change to it throws. */
export function frozen(value) {
  if (typeof value !== "object" || value === null || Object.isFrozen(value)) return value;
  Object.values(Object.freeze(value)).forEach(frozen);
  return value;
}
