// What a write costs beside small and large relationships, and how it grows with its own size.
import { deepStrictEqual } from "node:assert";
import { defineMetatypes } from "metatype-jsonapi";
import { createHandler } from "metatype-jsonapi/server";
import { turtle } from "../test/support/graphs.js";
import { callerOf } from "../test/support/http.js";
import { withEngine } from "./engines.js";
import { figure, race, table, times } from "./measure.js";
import { BASE } from "./shape.js";

const metatypes = defineMetatypes({
  base: BASE,
  vocab: `${BASE}vocab#`,
  types: {
    people: {
      properties: {
        name: { type: "string" },
        tags: { type: "string", many: true },
        articles: { to: "articles", many: true, inverse: true, predicate: `${BASE}vocab#author` },
        reading: { to: "articles", many: true, ordered: true },
      },
    },
    articles: { properties: { author: { to: "people" } } },
  },
});

const range = (count) => Array.from({ length: count }, (_, n) => n);
const article = (id) => ({ type: "articles", id: `${id}` });
const articles = (count, more = "") =>
  range(count)
    .map((n) => `<articles/${n}> a :articles ${more}.`)
    .join("\n");

async function serve(open, data) {
  const { store } = await open(
    turtle(`<people/1> a :people. <people/2> a :people. <articles/new> a :articles. ${data}`),
  );
  const call = callerOf(BASE, createHandler({ metatypes, store, write: true }));
  return async (line, data) => deepStrictEqual((await call(line, { data })).errors, undefined);
}

const addAndRemove = (name) => async (send) => {
  for (const method of ["POST", "DELETE"]) await send(`${method} /people/1/relationships/${name}`, [article("new")]);
};
let names = 0;
const rename = (send) => send("PATCH /people/1", { id: "1", attributes: { name: `Name ${names++}` } });

/** Each job's time on the smallest data, and its ratio to that on the larger ones. */
async function compare(open, sizes, dataOf, jobs) {
  const senders = [];
  for (const size of sizes) senders.push(await serve(open, dataOf(size)));
  const cells = {};
  for (const [name, job] of Object.entries(jobs)) {
    const measured = await race(
      Object.fromEntries(senders.map((send, index) => [index, { run: () => job(send) }])),
      30_000,
    );
    cells[name] = sizes
      .map((_, index) => (index === 0 ? `${figure(measured[0])} ms` : times(measured[index] / measured[0])))
      .join(", ");
  }
  return cells;
}

/** The best of three times of one large write at each size. `prepare` and `run` get a fresh store each time. */
async function growth(open, sizes, dataOf, run) {
  const best = [];
  for (const size of sizes) {
    const rounds = [];
    for (let round = 0; round < 3; round++) {
      const send = await serve(open, dataOf(size));
      const start = performance.now();
      await run(send, size);
      rounds.push(performance.now() - start);
    }
    best.push(Math.min(...rounds));
  }
  return best.map((time, index) => (index === 0 ? `${figure(time)} ms` : times(time / best[0]))).join(", ");
}

const linkAll = (send, size) => send("PATCH /people/2/relationships/articles", range(size).map(article));
const clearTags = (send) => send("PATCH /people/1", { id: "1", attributes: { tags: [] } });
const tagged = (size) => `<people/1> :tags ${range(size).map((n) => `"tag ${n}"`)}.`;
const authored = (size) => articles(size, "; :author <people/1>");
const listed = (size) =>
  `${articles(size)} <people/1> :reading (${range(size)
    .map((n) => `<articles/${n}>`)
    .join(" ")}).`;

const [beside, growing] = [[], []];
for (const Store of process.argv.length > 2 ? process.argv.slice(2) : ["n3", "quadstore", "Jena", "Virtuoso"]) {
  await withEngine(Store, async (open) => {
    beside.push({
      Store,
      ...(await compare(open, [10, 10_000, 251_000], authored, {
        "Add and remove one": addAndRemove("articles"),
        Rename: rename,
      })),
      ...(await compare(open, [10, 100, 1000], listed, {
        "Append and remove one, in a list": addAndRemove("reading"),
      })),
    });
    // Virtuoso takes about 2,000 triples in one change. The other stores on disk or behind HTTP would near the time limit.
    const scale = { n3: 1, Virtuoso: 1 / 40 }[Store] ?? 1 / 8;
    growing.push({
      Store,
      "Link so many": await growth(
        open,
        [8000, 16_000, 32_000].map((size) => size * scale),
        authored,
        linkAll,
      ),
      "Clear so many literals": await growth(open, [1000, 2000, 4000], tagged, clearTags),
    });
  });
}
table("A small write beside a large relationship", beside);
table("A large write", growing);
