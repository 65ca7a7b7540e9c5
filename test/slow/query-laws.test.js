import test from "ava";
import * as engines from "../laws/queries/engines.js";
import { querySuite } from "../laws/queries/suite.js";
import { startJena } from "../support/jena.js";
import { FULL } from "../support/scale.js";
import { startVirtuoso } from "../support/virtuoso.js";

const jena = await startJena();

/** Once the mixed values of many cases have met on one predicate, Virtuoso refuses inserts, and may crash on a delete. */
const CASES_FOR_ONE_VIRTUOSO = 5;
let server;
let opened = 0;
async function restart() {
  await server?.stop();
  server = await startVirtuoso();
}
const virtuoso = {
  async open(t, quads) {
    if (opened++ % CASES_FOR_ONE_VIRTUOSO === 0) await restart();
    try {
      return await server.open(t, quads);
    } catch (error) {
      if (!/out of seg data/.test(error.message)) throw error;
      await restart();
      return server.open(t, quads);
    }
  },
  stop: () => server?.stop(),
};
test.after.always(() => Promise.all([jena.stop(), virtuoso.stop()]));

const inNamedGraphs = (engine) => ({ ...engine, namedGraphs: true });
const exclusive = { exclusive: true };

for (const [name, engine, cases] of [
  [
    "exclusive n3 with named graphs",
    inNamedGraphs(engines.n3(exclusive)),
    { small: 20, large: 3, ...(FULL && { huge: 1 }) },
  ],
  ["quadstore", engines.quadstore(), { small: 12 }],
  ["quadstore with named graphs", inNamedGraphs(engines.quadstore()), { small: 12 }],
  ["exclusive quadstore", engines.quadstore(exclusive), { small: 12, large: 2 }],
  ["exclusive quadstore with named graphs", inNamedGraphs(engines.quadstore(exclusive)), { small: 12, large: 2 }],
  ["a store with no abilities", engines.withNoAbilities, { small: 50 }],
  ["Oxigraph as a dataset", engines.oxigraphDataset, { small: 25 }],
  ["Oxigraph over SPARQL", engines.oxigraphOverSparql, { small: 25 }],
  ["Jena", engines.jena(jena), { small: 25 }],
  ["Virtuoso", engines.virtuoso(virtuoso), { small: 25 }],
]) {
  querySuite(test.serial, name, engine, cases);
}
