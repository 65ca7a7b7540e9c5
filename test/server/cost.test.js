// A write's cost follows its change. These count the triples that pass through the store; the benchmark has the times.
import test from "ava";
import { defineMetatypes } from "metatype-jsonapi";
import { EX, things } from "../support/blog.js";
import { ATOMIC, id, serveSite } from "../support/site.js";
import { openers } from "../support/stores.js";

const range = (count) => Array.from({ length: count }, (_, n) => n);

/** Opens a store that counts its calls, and the triples that it gives and takes. */
const counting = (name, counts) => async (t, quads) => {
  const { store, ...rest } = await openers[name](t, quads);
  const read = async (...given) => {
    const found = await store.read(...given);
    counts.reads++;
    counts.read += found.length;
    return found;
  };
  const write = (change, bounds) => {
    counts.written += change.add.length + change.remove.length;
    return store.write(change, bounds);
  };
  return { ...rest, store: { ...store, read, write } };
};

async function costOf(t, store, options, ...request) {
  const counts = { reads: 0, read: 0, written: 0 };
  const { call } = await serveSite(t, { open: counting(store, counts), limits: { linkageAfterWrite: 5 }, ...options });
  t.is((await call(...request)).errors, undefined);
  return counts;
}

/** People and their articles, with the triple running from one or from the other. */
function authorship(fromPerson, hooks) {
  const link = { predicate: "urn:link" };
  const types = {
    people: {
      properties: { name: { type: "string" }, articles: { to: "articles", many: true, inverse: !fromPerson, ...link } },
    },
    articles: { properties: { author: { to: "people", inverse: fromPerson, ...link } } },
  };
  const triple = (n) =>
    fromPerson ? `<people/1> <urn:link> <articles/${n}>.` : `<articles/${n}> <urn:link> <people/1>.`;
  return (count) => ({
    metatypes: defineMetatypes({ base: EX, vocab: `${EX}vocab#`, types }, { types: { people: hooks } }),
    data: `<people/1> a :people; :name "A". <articles/new> a :articles. ${range(count)
      .map((n) => `<articles/${n}> a :articles. ${triple(n)}`)
      .join("\n")}`,
    authorize: () => true,
  });
}

const rename = ["PATCH /people/1", { data: id("people", "1", { attributes: { name: "B" } }) }];
const requests = {
  "adding one": ["POST /people/1/relationships/articles", { data: [id("articles", "new")] }],
  "removing one": ["DELETE /people/1/relationships/articles", { data: [id("articles", "3")] }],
  "linking one from its own end": ["PATCH /articles/new/relationships/author", { data: id("people", "1") }],
  "creating one": ["POST /articles", { data: { relationships: { author: { data: id("people", "1") } } } }],
  "deleting one": ["DELETE /articles/3"],
  "renaming their author": rename,
};
const hooks = {
  outgoing: { compute: { name: ({ name }) => name.toLowerCase() }, except: ({ name }) => (name ? [] : ["articles"]) },
};

for (const store of ["n3", "quadstore", "Oxigraph over SPARQL"]) {
  for (const fromPerson of [true, false]) {
    test(`${store}: a write costs the same beside 10 and 200 articles, with triples ${fromPerson ? "to" : "from"} them`, async (t) => {
      const site = authorship(fromPerson, hooks);
      for (const [title, request] of Object.entries(requests))
        t.deepEqual(await costOf(t, store, site(200), ...request), await costOf(t, store, site(10), ...request), title);
    });
  }
}

test("the answer to an update lists a large to-many only if the request names it", async (t) => {
  const { call } = await serveSite(t, { ...authorship(false)(6), limits: { linkageAfterWrite: 5 } });
  const articlesAfter = async (line, body) => (await call(line, body)).data.relationships.articles;
  t.deepEqual(Object.keys(await articlesAfter(...rename)), ["links"]);
  t.is((await articlesAfter(`${rename[0]}?fields[people]=articles`, rename[1])).data.length, 6);
  t.is((await articlesAfter(`${rename[0]}?include=articles`, rename[1])).data.length, 6);
  await call("DELETE /articles/0");
  t.is((await articlesAfter(...rename)).data.length, 5);
});

test("a hook that looks at a large to-many sees all of it", async (t) => {
  const site = authorship(false, { outgoing: { meta: ({ articles }) => ({ count: articles.length }) } })(6);
  const { call } = await serveSite(t, { ...site, limits: { linkageAfterWrite: 5 } });
  t.deepEqual((await call(...rename)).data.meta, { count: 6 });
});

test("many operations, or many targets, take no more reads than a few", async (t) => {
  const site = authorship(false)(100);
  const moves = (count) =>
    range(count).map((n) => ({
      op: "update",
      data: id("articles", `${n}`, { relationships: { author: { data: null } } }),
    }));
  const creates = (count) =>
    range(count).map(() => ({ op: "add", data: { type: "people", attributes: { name: "N" } } }));
  const atomic = (count) => ["POST /operations", { "atomic:operations": [...moves(count), ...creates(count)] }, ATOMIC];
  const linking = (count) => [
    "POST /people",
    { data: { relationships: { articles: { data: range(count).map((n) => id("articles", `${n}`)) } } } },
  ];
  for (const request of [atomic, linking])
    t.is((await costOf(t, "n3", site, ...request(100))).reads, (await costOf(t, "n3", site, ...request(3))).reads);
});

test("adding to a list, or taking from it, changes only the cells at that place", async (t) => {
  const metatypes = things({ parts: { to: "things", many: true, ordered: true } });
  const parts = range(50).map((n) => `<things/p${n}>`);
  const data = `<things/1> a :things; :parts (${parts.join(" ")}). ${parts.map((part) => `${part} a :things.`).join(" ")}`;
  for (const [method, target] of [
    ["POST", "1"],
    ["DELETE", "p20"],
  ]) {
    const request = [`${method} /things/1/relationships/parts`, { data: [id("things", target)] }];
    t.is((await costOf(t, "n3", { metatypes, data }, ...request)).written, 4);
  }
});

for (const store of ["n3", "Oxigraph over SPARQL"]) {
  for (const fromPerson of [true, false]) {
    test(`${store}: with linkage "included", a read loads no to-many that it does not show, with triples ${fromPerson ? "to" : "from"} them`, async (t) => {
      // A read that loaded the articles would pass the limit.
      const site = { ...authorship(fromPerson, hooks)(200), linkage: "included", limits: { triples: 20 } };
      const { call } = await serveSite(t, { open: openers[store], ...site });
      for (const url of ["/people/1", "/people", "/articles/1/author", "/articles/1?include=author"]) {
        const { data, included = [data].flat() } = await call(`GET ${url}`);
        t.deepEqual(Object.keys(included[0].relationships.articles), ["links"], url);
      }
      t.is((await call("GET /people/1/articles?page[size]=2")).meta.total, 200);
    });
  }
}

test('with linkage "included", a to-many has linkage where include walks it, at its own URL, and for a hook', async (t) => {
  const site = authorship(false, { outgoing: { meta: ({ articles }) => ({ count: articles.length }) } })(3);
  const { call } = await serveSite(t, { ...site, linkage: "included" });
  t.is((await call("GET /people/1?include=articles")).data.relationships.articles.data.length, 3);
  t.is((await call("GET /articles/0?include=author.articles")).included[0].relationships.articles.data.length, 3);
  t.is((await call("GET /people/1/relationships/articles")).data.length, 3);
  for (const request of [["GET /people/1"], rename])
    t.like((await call(...request)).data, { meta: { count: 3 }, relationships: { articles: { data: undefined } } });
});
