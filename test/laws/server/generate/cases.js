// A whole case: a description, a policy, a graph and the steps to take.
import fc from "fast-check";
import { typesIn } from "../model/types.js";
import { chance, choice, pick } from "./choices.js";
import { descriptionFrom, descriptionSeed } from "./descriptions.js";
import { factSeeds, graphSeed, nodesFrom, statementsFrom } from "./graphs.js";
import { addressSeed, operationSeed } from "./operations.js";
import { policyFrom, policySeed } from "./policies.js";
import { readSeed } from "./reads.js";

const callerSeed = fc.record({ admin: chance(20), accepted: choice, contentLanguage: choice });

export const callerFrom = (seed) => ({
  role: seed.admin ? "admin" : "guest",
  accepted: pick([[], [], ["de"], ["en"], ["fr", "de"]], seed.accepted),
  contentLanguage: pick([undefined, undefined, undefined, "de", "en", "fr"], seed.contentLanguage),
});

export const steps = {
  read: fc.record({ caller: callerSeed, read: readSeed }),
  sendBack: fc.record({ caller: callerSeed, sendBack: addressSeed, atomic: chance(25), spelling: choice }),
  write: fc.record({
    caller: callerSeed,
    write: operationSeed,
    atomic: chance(35),
    more: fc.noBias(fc.array(operationSeed, { maxLength: 1 })),
    badQuery: chance(3),
  }),
};

/** Few rules, so that most writes go through. */
export const LENIENT = { protectedFields: 4, rules: 0, masks: 1, denials: 0 };
export const STRICT = { protectedFields: 15, rules: 2, masks: 1, denials: 1 };

export const caseSeed = (strictness, step) =>
  fc.record({
    steps: fc.noBias(fc.array(step, { minLength: 1, maxLength: 10, size: "max" })),
    policy: policySeed(strictness),
    graph: graphSeed,
    decoys: factSeeds(4),
    description: descriptionSeed(strictness.protectedFields),
  });

/** Gives the world that a case starts in, and `decoys`: statements that could as well have been in its graph. */
export function caseFrom(seed, { namedGraphs }) {
  const description = descriptionFrom(seed.description);
  const world = { description, types: typesIn(description), graph: [] };
  const nodes = nodesFrom(world, seed.graph.nodes);
  const options = { namedGraphs: namedGraphs && seed.graph.namedGraphs };
  return {
    world: {
      ...world,
      policy: policyFrom(world, seed.policy),
      graph: statementsFrom(world, nodes, seed.graph.facts, options),
    },
    decoys: statementsFrom(world, nodes, seed.decoys, options),
  };
}
