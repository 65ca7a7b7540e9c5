import test from "ava";
import { isReference } from "metatype-jsonapi";
import { createClient, upsert } from "metatype-jsonapi/client";
import { toNodeListener } from "metatype-jsonapi/server";
import { Store } from "n3";
import { blog, EX, record } from "../support/blog.js";
import { canonical, sameGraph, turtle } from "../support/graphs.js";
import { listen } from "../support/http.js";
import { SITE, serveSite } from "../support/site.js";
import { openers } from "../support/stores.js";

async function connect(t, options) {
  const site = await serveSite(t);
  return {
    ...site,
    client: createClient({ metatypes: blog, baseUrl: await listen(t, toNodeListener(site.handler)), ...options }),
  };
}

const ids = (records) => records.map(({ id }) => id.replace(EX, ""));

test("get, create, update and remove work in records, by IRI or by wire id", async (t) => {
  const { client } = await connect(t);
  const created = await client.create("articles", { title: "New", reviewer: "ada" });
  t.like(await client.update("articles", { id: created.id, words: 7n }), { id: created.id, title: "New", words: 7 });
  const article = await client.get("articles", blog.toId("articles", created.id), { include: ["reviewer"] });
  t.deepEqual([article.reviewer.name, isReference(article.reviewer.friend)], ["Ada", true]);
  await client.remove("articles", article.id);
  t.like(await t.throwsAsync(client.get("articles", article.id)), {
    name: "JsonApiError",
    status: 404,
    errors: [{ code: "not-found" }],
  });
});

test("list gives the page that is named, or all; pages gives each with its meta", async (t) => {
  const { client } = await connect(t);
  t.deepEqual(ids(await client.list("articles", { sort: ["-words"], page: { size: 2 } })), [
    "articles/2",
    "articles/1",
  ]);
  t.deepEqual(ids(await client.list("articles", { filter: { words: { lt: 100 } } })), ["articles/1", "articles/3"]);
  const seen = [];
  for await (const { data, meta } of client.pages("articles", { page: { size: 2 } }))
    seen.push([data.length, meta.total]);
  t.deepEqual(seen, [
    [2, 3],
    [1, 3],
  ]);
});

test("relationships are read and changed", async (t) => {
  const { client } = await connect(t);
  await client.addRelated("articles", 2, "images", [record("images", "2")]);
  await client.removeRelated("articles", 2, "images", ["1"]);
  await client.setRelated("articles", 2, "reviewer", "eve");
  await client.setRelated("articles", 2, "author", null);
  t.deepEqual(ids(await client.getRelated("articles", 2, "images")), ["images/2"]);
  t.is((await client.getRelated("articles", 2, "reviewer")).desk, "Tech");
  t.is(await client.getRelated("articles", 2, "author"), null);
  await t.throwsAsync(client.addRelated("articles", 2, "author", []), { message: /Use setRelated/ });
});

test("pulling our own server rebuilds its graph, and pulling again changes nothing", async (t) => {
  const store = new Store();
  const { client } = await connect(t, { store });
  for (const round of [1, 2]) {
    for (const type of ["articles", "comments", "people", "organizations", "images"]) {
      const { added, removed } = await client.pull(type, { page: { size: 2 } });
      if (round === 2) t.deepEqual([added, removed], [0, 0], type);
    }
    sameGraph(t, store, SITE.replace('; :undeclared "kept"', ""));
  }
});

test("a pull can keep to a named graph, and follow related links", async (t) => {
  const store = new Store(turtle('<people/eve> schema:name "Elsewhere".'));
  const { client } = await connect(t, { store });
  const progress = [];
  await client.pull(
    "comments",
    { filter: { id: "5" }, fields: { comments: ["author"] } },
    { graph: "urn:g", follow: ["author"], onPage: ({ resources }) => progress.push(resources) },
  );
  sameGraph(
    t,
    store,
    '<people/eve> schema:name "Elsewhere". <urn:g> { <comments/5> a schema:Comment; schema:author <people/eve>. <people/eve> a :editors; schema:name "Eve"; :desk "Tech" }',
  );
  t.deepEqual(progress, [1]);
});

const HELD =
  '<articles/1> a schema:Article; schema:headline "Old"; schema:keywords "a"; :reviewer <people/1>; schema:image (<images/1>); :other 1. <comments/1> schema:about <articles/1>.';

const upserts = [
  [
    "an absent field and a links-only relationship erase nothing",
    { $relationships: { reviewer: { links: { related: "/x" } } } },
    HELD,
  ],
  [
    "a value replaces the old one",
    { title: "New", images: ["2", "1"] },
    HELD.replace("Old", "New").replace("(<", "(<images/2> <"),
  ],
  [
    "null and [] clear",
    { title: null, keywords: [], reviewer: null, images: [], comments: [] },
    "<articles/1> a schema:Article; :other 1.",
  ],
  [
    "one page of a relationship's linkage only adds",
    { comments: ["2"], $relationships: { comments: { links: { next: "/x" } } } },
    `${HELD} <comments/2> schema:about <articles/1>.`,
  ],
];

for (const name of ["n3", "quadstore", "Oxigraph over SPARQL"]) {
  for (const [title, fields, expected] of upserts) {
    test(`upsert into ${name}: ${title}`, async (t) => {
      const { store, dump } = await openers[name](t, turtle(HELD));
      await upsert(blog, store, record("articles", "1", fields));
      sameGraph(t, await dump(), expected);
      t.deepEqual(await upsert(blog, store, record("articles", "1", fields)), { added: 0, removed: 0 });
    });
  }
}

test("racing upserts leave one value in a to-one, and a faulty one changes nothing", async (t) => {
  const store = new Store();
  await Promise.all(["a", "b", "c"].map((name) => upsert(blog, store, record("people", "1", { name }))));
  const before = canonical(store);
  await t.throwsAsync(upsert(blog, store, [record("people", "2"), record("people", "3", { name: 1 })]), {
    name: "JsonApiError",
  });
  t.deepEqual([store.size, canonical(store)], [2, before]);
});
