// Ways to turn generated code off, and to see whether it ran.
import { inspect } from "node:util";
import { JsonApiError } from "metatype-jsonapi";

/** The whole suite also runs on the build that has no generator. */
export const CAN_GENERATE = !process.env.NODE_OPTIONS?.includes("metatype-no-eval");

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

/** Tells whether generated code read the whole document. Only the general mapper asks for `errors`. */
export function isReadByGeneratedCode(document, read) {
  let asked = false;
  const get = () => {
    asked = true;
  };
  read(Object.defineProperty({ ...document }, "errors", { get }));
  return !asked;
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
