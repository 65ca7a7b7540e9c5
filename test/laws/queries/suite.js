// Law 10 on any store: random descriptions, graphs, scopes and queries, against a naive evaluator.
//   generate/  makes the cases
//   model/     says which rows a query has, and in what order. It imports nothing from the library
//   check/     runs a real handler, and compares it with the model
import fc from "fast-check";
import { runs } from "../../support/arbitraries.js";
import { scaled } from "../../support/scale.js";
import { attempt, printFailure } from "./check/cases.js";
import { shrink } from "./check/shrink.js";
import { noCounts } from "./check/steps.js";
import { caseFrom } from "./generate/cases.js";

/** `shares` are the least counts for each query that is asked, or the law was tried on too little. */
const KINDS = {
  small: {
    title: "a query gives the rows of a naive evaluator, in its order",
    size: 16,
    shares: { withRows: 0.4, turns: 0.1 },
  },
  large: {
    title: "a query of hundreds of rows stays right when it is repeated between writes",
    size: 400,
    shares: { long: 0.1 },
  },
  huge: {
    title: "a query of thousands of rows stays right when it is repeated between writes",
    size: 3500,
    shares: { long: 0.1 },
  },
};

/**
 * Declares a test for each kind of case that `cases` has a number for, which is that of the full run. An engine has:
 *
 * - `open`: an opener, as in `test/support/stores.js`
 * - `namedGraphs`: the triples are spread over several graphs
 * - `keepsLabels`: a blank node has the label that it was given
 * - `without`: the traits of values and queries that the engine cannot agree on
 */
export function querySuite(test, name, engine, cases) {
  for (const [kind, count] of Object.entries(cases)) {
    const { title, size, shares } = KINDS[kind];
    test(`${name}: law 10: ${title}`, async (t) => {
      const counts = noCounts();
      const options = runs(scaled(count));
      for (const [index, seed] of fc.sample(fc.noBias(fc.integer()), options).entries()) {
        const failure = await attempt(engine, caseFrom(seed, { size, without: engine.without ?? [] }), counts);
        if (!failure) continue;
        const smallest = await shrink(failure, (smaller) => attempt(engine, smaller));
        return t.fail(`Case ${index + 1} of SEED=${options.seed} failed.\n${printFailure(smallest)}`);
      }
      for (const [counted, share] of Object.entries(shares))
        t.true(counts[counted] >= share * counts.queries, `Too few count as ${counted}: ${JSON.stringify(counts)}`);
    });
  }
}
