// `pull --sparql` on a real Virtuoso.
import test from "ava";
import { drupal, prunedEqualsFresh } from "../support/services.js";
import { startVirtuoso } from "../support/virtuoso.js";

const virtuoso = await startVirtuoso();
test.after.always(() => virtuoso.stop());

test.serial("a pruned copy of Drupal on Virtuoso equals a fresh pull", async (t) => {
  const { endpoint, graph, dump } = virtuoso.open(t, []);
  await prunedEqualsFresh(t, await drupal(t), {
    seed: 3,
    rounds: 4,
    flags: ["--sparql", endpoint, "--graph", graph],
    dump,
  });
});
