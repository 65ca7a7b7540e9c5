// Ways to turn generated code off, and to see whether it ran.
import { inspect } from "node:util";
import { JsonApiError } from "metatype-jsonapi";

function withFunction(construct, call) {
  const real = globalThis.Function;
  globalThis.Function = new Proxy(real, { construct });
  try {
    return call();
  } finally {
    globalThis.Function = real;
  }
}

/** Runs a call as on a runtime that forbids generated code. Metatypes that meet this stay general for good. */
export function withoutGeneration(call) {
  return withFunction(() => {
    throw new EvalError("Code generation from strings is disallowed.");
  }, call);
}

/** How many times a call generates code. */
export function generationsIn(call) {
  let count = 0;
  withFunction((real, parts) => {
    count++;
    return new real(...parts);
  }, call);
  return count;
}

/** True if generated code read the whole document, so that the general mapper never looked at its first resource. */
export function isReadByGeneratedCode(document, read) {
  const [first, ...others] = [document.data].flat();
  if (first?.id === undefined) return false;
  let isGeneral = false;
  const get = () => {
    isGeneral ||= new Error().stack.includes("identifyResource");
    return first.id;
  };
  const watched = Object.defineProperty({ ...first }, "id", { get, enumerable: true });
  read({ ...document, data: Array.isArray(document.data) ? [watched, ...others] : watched });
  return !isGeneral;
}

/** A result or its faults as text, which shows the order of members and the hidden marks too. */
export function outcomeOf(call) {
  try {
    return inspect(call(), { depth: 9, showHidden: true });
  } catch (error) {
    if (!(error instanceof JsonApiError)) throw error;
    return `refused ${inspect(error.errors, { depth: 9 })}`;
  }
}
