// Laws 5, 7, 8 and 9 on any store: random descriptions, graphs, policies and requests, against a naive model.
//   generate/  makes the cases
//   model/     says what a read shows and what a write may change. It imports nothing from the library
//   check/     runs a real handler, and compares it with the model
import fc from "fast-check";
import { runs } from "../../support/arbitraries.js";
import { scaled } from "../../support/scale.js";
import { laws, noCounts, runCase } from "./laws.js";

const SHRINK_MILLISECONDS = 15_000;

/** Ends the search for a smaller counterexample in time, since each try may start a slow store. */
function withShrinkLimit(run) {
  let deadline;
  return async (seed) => {
    if (deadline !== undefined && Date.now() > deadline) return;
    try {
      await run(seed);
    } catch (error) {
      deadline ??= Date.now() + SHRINK_MILLISECONDS;
      throw error;
    }
  };
}

/**
 * Declares one test for each law, with `cases` cases in the full run. `open` is an opener as in `test/support/stores.js`.
 * `namedGraphs` says that it takes quads in named graphs, and `asStored` gives a term in the form that the engine keeps.
 * `mergesNumbers` says that it cannot tell equal numbers of two datatypes apart on one subject and predicate.
 */
export function lawSuite(test, name, open, options) {
  const { cases, namedGraphs = false, asStored = (term) => term, mergesNumbers = false } = options;
  const engine = { open, namedGraphs, asStored, mergesNumbers };
  for (const law of laws) {
    test(`${name}: ${law.title}`, async (t) => {
      const counts = noCounts();
      const property = fc.asyncProperty(
        law.cases,
        withShrinkLimit((seed) => runCase(law, engine, seed, counts)),
      );
      const result = await fc.check(property, runs(scaled(cases)));
      if (result.failed)
        t.fail(`Case ${result.numRuns} of SEED=${result.seed} failed.\n${result.errorInstance.message}`);
      for (const [count, share] of Object.entries(law.shares)) {
        t.true(counts[count] >= share * counts.steps, `Too few steps count as ${count}: ${JSON.stringify(counts)}`);
      }
    });
  }
}
