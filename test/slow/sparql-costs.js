// Prints the figures of docs/sparql.md. Run it with `node test/slow/sparql-costs.js`, after a build.
import { edge, literal, node, quad, range, typed, vocab } from "../store/sparql-support.js";
import { startJena } from "../support/jena.js";
import { overHttp } from "../support/stores.js";
import { startVirtuoso } from "../support/virtuoso.js";

const teardowns = [];
const context = { teardown: (step) => teardowns.push(step), log: console.error };

/** The least of three times, in milliseconds. `prepare` gives the call to measure. */
async function measure(prepare) {
  const times = [];
  for (const round of range(3)) {
    const call = await prepare(round);
    const start = performance.now();
    await call();
    times.push(Math.round(performance.now() - start));
  }
  return Math.min(...times);
}

async function clearing(open, count, makeValue) {
  return measure(async () => {
    const { store } = await open(
      context,
      range(count).map((n) => quad(node("a"), vocab("v"), makeValue(n))),
    );
    const remove = await store.read([node("a")], []);
    return () => store.write({ remove, add: [] });
  });
}

/** Calls on a node that has `count` links out and as many in. */
async function callsOnHub(open, count) {
  const [out, back] = [
    (n) => quad(node("a"), vocab("to"), node(`n${n}`)),
    (n) => quad(node(`n${n}`), vocab("back"), node("a")),
  ];
  const name = (n) => quad(node("a"), vocab("name"), literal(`name ${n}`));
  const { store } = await open(context, [name(0), ...range(count).flatMap((n) => [out(n), back(n)])]);
  const links = [edge("to", { only: [out(1), out(-1)] }), edge("back", { inverse: true, only: [back(1)] })];
  const predicates = ["name", "other", "third"].map((each) => vocab(each).value);
  const edges = [edge("to"), edge("back", { inverse: true })].map((each) => ({ node: node("a"), edge: each }));
  return {
    "read with predicates": await measure(() => () => store.read([node("a")], [edge("x"), edge("y")], { predicates })),
    "read with only": await measure(() => () => store.read([node("a")], links, { predicates: [] })),
    exceeds: await measure(() => () => store.exceeds(edges, 5)),
    "rename and link": await measure(
      (n) => () => store.write({ remove: [name(n), out(n)], add: [name(n + 1), back(-n - 1)] }),
    ),
  };
}

const [jena, virtuoso] = await Promise.all([startJena(), startVirtuoso()]);
try {
  for (const [engine, open] of Object.entries({ Oxigraph: overHttp, Jena: jena.open, Virtuoso: virtuoso.open })) {
    for (const [kind, makeValue] of Object.entries({
      strings: (n) => literal(`t${n}`),
      "strings outside ASCII": (n) => literal(`é${n}`),
      doubles: (n) => typed((n / 7).toExponential(), "double"),
    })) {
      const times = [];
      for (const count of [1000, 2000, 4000])
        times.push(await clearing(open, count, makeValue).catch((error) => error.cause?.message ?? error.message));
      console.log(engine, `clear 1,000, 2,000 and 4,000 ${kind}:`, times.join(", "));
    }
    for (const count of [10, 50_000])
      console.log(engine, count, "links:", JSON.stringify(await callsOnHub(open, count)));
  }
} finally {
  for (const step of teardowns) await step();
  await Promise.all([jena.stop(), virtuoso.stop()]);
}
