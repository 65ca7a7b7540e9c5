// Pulls that are larger than the heap, or than one change on Virtuoso.
import { join } from "node:path";
import test from "ava";
import { folder, run } from "../support/command.js";
import { sameGraph, turtle } from "../support/graphs.js";
import { listen } from "../support/http.js";
import { mock } from "../support/mock.js";
import { id } from "../support/site.js";
import { startVirtuoso } from "../support/virtuoso.js";

test.serial("a page and a to-many past what Virtuoso takes in one change go in, and are pruned", async (t) => {
  const virtuoso = await startVirtuoso();
  t.teardown(() => virtuoso.stop());
  const mine = '<cars/0> :note "mine".';
  const { endpoint, graph, dump } = virtuoso.open(t, turtle(mine));
  const cars = Array.from({ length: 2500 }, (_, n) => id("cars", `${n}`));
  const { origin, routes } = await mock(t, {
    "/all": {
      data: [
        id("fleets", "1", { relationships: { cars: { data: cars } } }),
        ...cars.slice(0, 1200).map((car) => ({ ...car, attributes: { make: `Škoda ${car.id}`, litres: 1.5 } })),
      ],
    },
  });
  const args = [
    "pull",
    `${origin}/all`,
    "--base",
    "https://example.org/",
    "--sparql",
    endpoint,
    "--graph",
    graph,
    "--prune",
  ];
  t.regex((await run(args)).stderr, /6101 added/);
  t.is((await dump()).length, 6102);
  t.regex((await run(args)).stderr, /0 added, 0 removed, 0 pruned/);
  routes["/all"] = { data: [id("fleets", "1", { relationships: { cars: { data: [] } } })] };
  t.like(await run(args), { code: 0 });
  sameGraph(t, await dump(), `${mine} <fleets/1> a :Fleet.`);
});

test.serial("150 MB of pages go through a heap of 64 MB, to the output and into --db", async (t) => {
  const text = "x".repeat(30_000);
  let fields = { attributes: { text } };
  const origin = await listen(t, (request, response) => {
    const page = Number(request.url.slice(1));
    const data = Array.from({ length: 10 }, (_, n) => id("notes", `${page}-${n}`, fields));
    response.end(JSON.stringify({ data, links: { next: page < 500 ? `/${page + 1}` : null } }));
  });
  const node = ["--max-old-space-size=64"];
  t.is((await run(["pull", `${origin}/1`, "--to", "ntriples"], { node })).stdout.split("\n").length, 10_001);
  // The folder would hold each text in six indexes, so here the bulk is in what RDF does not carry.
  fields = { attributes: { text: "x" }, meta: { text } };
  t.regex((await run(["pull", `${origin}/1`, "--db", join(folder(t), "db")], { node })).stderr, /10000 added/);
});
