// The server under load on loopback, for each store.
import { deepStrictEqual } from "node:assert";
import { fork, spawnSync } from "node:child_process";
import { once } from "node:events";
import { figure, table } from "./measure.js";
import { load } from "./packages/load.js";

const SECONDS = 4;
const STORES = ["n3", "quadstore", "Oxigraph as a dataset", "Oxigraph over SPARQL", "Virtuoso"];

async function hammer(url, path) {
  const requests = [{ setupRequest: (request) => ({ ...request, path: path() }) }];
  const result = await load("autocannon")({ url, requests, connections: 4, duration: SECONDS });
  deepStrictEqual([result.non2xx, result.errors], [0, 0]);
  return `${figure(result.requests.total / result.duration)}/s, p99 ${figure(result.latency.p99)} ms`;
}

let next = 0;
const one = () => `/articles/${(next++ * 7919) % 10_000}?include=author`;
const page = () => "/articles?include=author";

const rows = [];
for (const store of STORES) {
  if (store === "Virtuoso" && spawnSync("virtuoso-t", ["-?"]).error) continue;
  const child = fork("bench/serve.js", [store], { execArgv: ["--expose-gc"] });
  const answer = async () => (await once(child, "message"))[0];
  const url = await answer();
  const heaps = [];
  let figures;
  for (let round = 0; round < 3; round++) {
    figures = { "One resource": await hammer(url, one), "A page of 20": await hammer(url, page) };
    child.send("memory");
    heaps.push(figure(await answer()));
  }
  rows.push({ Store: store, ...figures, "Heap after each round, MB": heaps.join(", ") });
  child.disconnect();
  await once(child, "exit");
}
table("Under load", rows);
