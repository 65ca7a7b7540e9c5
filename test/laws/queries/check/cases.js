// Runs a case on a store of its own, and tells the story of one that fails.
import { printStatement, VOCAB } from "../model/terms.js";
import { startService } from "./service.js";
import { noCounts, takeStep } from "./steps.js";

/** Gives the failure, if there is one. */
export async function attempt(engine, given, counts = noCounts()) {
  const teardowns = [];
  const log = [];
  const context = {
    teardown: (action) => teardowns.unshift(action),
    log: (...texts) => log.push(...texts),
    fail(message) {
      throw new Error(message);
    },
  };
  try {
    const service = await startService(context, engine, given, log);
    for (const step of given.steps) await takeStep(service, step, counts);
  } catch (error) {
    return { given, error, log };
  } finally {
    for (const action of teardowns) await action();
  }
}

/** All that is needed to repeat a failure by hand. */
export function printFailure({ given: { description, scope, graph }, error, log }) {
  const types = Object.entries(description.types).map(([name, type]) => `${name} ${JSON.stringify(type)}`);
  return [
    error.kind ? error.message : error.stack,
    ...["Types:", ...types.map((line) => line.replaceAll(VOCAB, ":"))],
    ...(scope ? [`Scope: ${JSON.stringify(scope)}`] : []),
    ...["Graph:", ...graph.map(printStatement)],
    ...["Requests:", ...log],
  ].join("\n");
}
