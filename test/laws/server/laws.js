// The laws: for each, the cases that it is tried on and how one case is run.
import fc from "fast-check";
import { checkSameUnderScope, takeScopedStep } from "./check/scopes.js";
import { printSetUp, startService } from "./check/service.js";
import { planStep, takeStep } from "./check/steps.js";
import { checkSameAnswers } from "./check/twins.js";
import { callerFrom, caseFrom, caseSeed, LENIENT, STRICT, steps } from "./generate/cases.js";
import { scopeSeed, scopesFrom } from "./generate/scopes.js";
import { differOnlyInConcealed, withOtherRows } from "./model/scope.js";
import { knowledgeOf, withOtherSecrets } from "./model/secrets.js";
import { sameSet, statementKey } from "./model/terms.js";

const differ = (graph, other) => !sameSet(graph.map(statementKey), other.map(statementKey));

/** Takes a step, and counts it as `accepted` or `refused`, and as `changed` if the store did. */
async function countedStep({ engine, law, counts }, service, plan) {
  const { world } = service;
  const answer = await (world.policy.scopes ? takeScopedStep(service, plan) : takeStep(service, engine, plan, law));
  answer.isEngineLimit = Boolean(service.sparql) && answer.errors?.[0].code === "not-storable";
  counts.steps++;
  counts[answer.errors ? "refused" : "accepted"]++;
  if (differ(world.graph, service.world.graph)) counts.changed++;
  return { world, after: service.world, answer };
}

async function onOneGraph(run, { world }, seeds) {
  const service = await run.start(world);
  for (const [number, seed] of seeds.entries()) await countedStep(run, service, planStep(service.world, seed, number));
}

/** All steps have one role, since what is hidden depends on it. */
async function onTwoGraphs(run, { world, decoys }, seeds) {
  const service = await run.start(world);
  const caller = callerFrom(seeds[0].caller);
  const twin = await run.start({ ...world, graph: withOtherSecrets({ ...service.world, caller }, decoys) });
  // An engine that alters a decoy may make it visible.
  if (knowledgeOf({ ...service.world, caller }) !== knowledgeOf({ ...twin.world, caller })) return;
  for (const [number, seed] of seeds.entries()) {
    const plan = planStep(service.world, { ...seed, caller: { ...seed.caller, admin: seeds[0].caller.admin } }, number);
    const results = [];
    for (const one of [service, twin]) {
      if (differ(service.world.graph, twin.world.graph)) run.counts.withSecrets++;
      results.push(await countedStep(run, one, plan));
    }
    if (!checkSameAnswers(plan, ...results)) return;
  }
}

async function onTwoGraphsWithScope(run, { world, decoys }, seeds) {
  const service = await run.start(world);
  const twin = await run.start({ ...world, graph: withOtherRows(service.world, decoys) });
  if (!differOnlyInConcealed(service.world, twin.world)) return;
  for (const [number, seed] of seeds.entries()) {
    const plan = planStep(service.world, seed, number);
    if (differ(service.world.graph, twin.world.graph)) run.counts.withSecrets += 2;
    const results = [await countedStep(run, service, plan), await countedStep(run, twin, plan)];
    if (!checkSameUnderScope(plan, ...results)) return;
  }
}

const withScopes = (cases) => fc.tuple(cases, scopeSeed).map(([seed, scopes]) => ({ ...seed, scopes }));

const often = (arbitrary, weight) => ({ arbitrary, weight });

/** `shares` are the least shares of the steps that must count as each, or the law was tried on too little. */
export const laws = [
  {
    title: "law 5: sending back what a read showed changes no triple",
    cases: caseSeed({ ...STRICT, denials: 0 }, steps.sendBack),
    run: onOneGraph,
    shares: { accepted: 0.5 },
  },
  {
    title: "law 7: a write changes only what it names",
    cases: caseSeed(LENIENT, steps.write),
    run: onOneGraph,
    shares: { changed: 0.25, refused: 0.05 },
  },
  {
    title: "law 8: a fresh read shows what a write stored, as JSON:API and as RDF",
    cases: caseSeed({ ...LENIENT, rules: 1 }, fc.oneof(often(steps.write, 3), often(steps.read, 1))),
    run: onOneGraph,
    readsBack: true,
    shares: { changed: 0.15, accepted: 0.4 },
  },
  {
    title: "law 9: a write is judged by the triples that it changes, however it is spelled",
    cases: caseSeed({ ...STRICT, denials: 2 }, steps.write),
    run: onOneGraph,
    readsBack: true,
    shares: { changed: 0.1, refused: 0.2 },
  },
  {
    title: "law 9: two graphs that differ only in what is hidden give the same answers",
    cases: caseSeed(STRICT, fc.oneof(often(steps.read, 3), often(steps.write, 1))),
    run: onTwoGraphs,
    shares: { withSecrets: 0.4, accepted: 0.3, refused: 0.1 },
  },
  {
    title: "law 9: no write changes a row outside its scope, or moves one out of it",
    cases: withScopes(caseSeed(LENIENT, steps.write)),
    scopedActions: ["update", "update", "read", "create", "delete"],
    run: onOneGraph,
    shares: { changed: 0.15, refused: 0.2 },
  },
  {
    title: "law 9: two graphs that differ only in rows outside the scope give the same answers",
    cases: withScopes(caseSeed(LENIENT, fc.oneof(often(steps.read, 2), often(steps.write, 1)))),
    scopedActions: ["read", "read", "read", "read", "update"],
    run: onTwoGraphsWithScope,
    shares: { withSecrets: 0.3, accepted: 0.3, refused: 0.1 },
  },
];

export const noCounts = () => ({ steps: 0, accepted: 0, refused: 0, changed: 0, withSecrets: 0 });

/** Runs one case on stores of its own. A failure tells all that is needed to repeat it by hand. */
export async function runCase(law, engine, seed, counts) {
  const generated = caseFrom(seed, engine);
  if (seed.scopes) generated.world.policy.scopes = scopesFrom(generated.world, seed.scopes, law.scopedActions);
  const teardowns = [];
  const scope = { teardown: (action) => teardowns.unshift(action), log() {} };
  const services = [];
  const start = async (world) => {
    services.push(await startService(scope, engine.open, world));
    return services.at(-1);
  };
  try {
    await law.run({ law, engine, counts, start }, generated, seed.steps);
  } catch (error) {
    const story = [...printSetUp(generated.world), ...services.flatMap((service) => service.print())];
    throw new Error([error.message, "", ...story].join("\n"), { cause: error });
  } finally {
    for (const action of teardowns) await action();
  }
}
