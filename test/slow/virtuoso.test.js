import test from "ava";
import { defineMetatypes } from "metatype-jsonapi";
import { sparqlStore } from "metatype-jsonapi/store";
import { muReads } from "../mu/reads.js";
import { muWrites } from "../mu/writes.js";
import { storedIdsSuite } from "../server/stored-ids.js";
import { sparqlGuards } from "../store/sparql-guards.js";
import { sparqlLists } from "../store/sparql-lists.js";
import { sparqlReads } from "../store/sparql-reads.js";
import { change, failsWith, node, range, vocab, watch } from "../store/sparql-support.js";
import { sparqlWrites } from "../store/sparql-writes.js";
import { storeSuite } from "../store/suite.js";
import { things } from "../support/blog.js";
import { sameGraph, turtle } from "../support/graphs.js";
import { FULL } from "../support/scale.js";
import { id, names, serveSite } from "../support/site.js";
import { startVirtuoso } from "../support/virtuoso.js";
import { manyRows, manyTypes } from "./many-types.js";

const virtuoso = await startVirtuoso();
test.after.always(() => virtuoso.stop());

const { open } = virtuoso;
const testIfFull = FULL ? test.serial : test.serial.skip;

storeSuite(test.serial, "Virtuoso", open);
storedIdsSuite(test.serial, "Virtuoso", open);
muReads(test.serial, "Virtuoso", open);
muWrites(test.serial, "Virtuoso", open);
sparqlReads(test.serial, "Virtuoso", open);
sparqlGuards(test.serial, "Virtuoso", open);
sparqlLists(test.serial, "Virtuoso", open);
sparqlWrites(test.serial, "Virtuoso", open, [
  "POINT(1 2)",
  "P2Y6M",
  "P3D",
  "PT1H",
  "2020-01-01T00:00:00.123456789Z",
  "many",
  "123456789012345678901234567890",
  "maybe",
  "nodeID://b10000",
  "urn:x:".padEnd(40, "y"),
]);

const numbers = things({
  i: { type: "integer" },
  d: { type: "decimal" },
  f: { type: "double" },
  at: { type: "dateTime" },
  s: { type: "string" },
  all: { type: "integer", many: true },
  to: { to: "things", many: true },
});
const serve = (t, data) => serveSite(t, { open, metatypes: numbers, data, onError() {} });
const patch = (members) => ({ data: id("things", "1", members) });

test.serial("a result past ResultSetMaxRows is read whole", async (t) => {
  const { call } = await serve(t, `<things/1> a :things; :all ${range(25_000).join(",")}.`);
  t.is(new Set((await call("GET /things/1")).data.attributes.all).size, 25_000);
});

test.serial("long numbers are read with every digit", async (t) => {
  const { call } = await serve(
    t,
    '<things/1> a :things; :i "123456789012345678901234567890"^^xsd:integer; :f 1.2345678901234567e0. <things/2> a :things; :f "1.1"^^xsd:float.',
  );
  t.like((await call("GET /things")).data, [
    { attributes: { i: "123456789012345678901234567890", f: 1.2345678901234567 } },
    { attributes: { f: 1.1 } },
  ]);
});

test.serial("a value that Virtuoso would round is refused, and nothing changes", async (t) => {
  const { call, dump } = await serve(t, "<things/1> a :things.");
  for (const attributes of [
    { i: "123456789012345678901234567890" },
    { d: "0.12345678901234567890123" },
    { at: "2020-01-01T00:00:00.123456789Z" },
  ]) {
    t.like(
      await call("PATCH /things/1", patch({ attributes })),
      { status: 422, errors: [{ code: "not-storable" }] },
      JSON.stringify(attributes),
    );
  }
  t.is((await dump()).length, 1);
});

test.serial("a string with the datatype xsd:string is found and replaced", async (t) => {
  const { call, dump, graph } = await serve(t, "<things/1> a :things.");
  virtuoso.load(
    '<https://example.org/things/1> <https://example.org/vocab#s> "abc"^^<http://www.w3.org/2001/XMLSchema#string> .',
    graph,
  );
  t.deepEqual(names((await call("GET /things?filter[s]=abc")).data), ["things/1"]);
  await call("PATCH /things/1", patch({ attributes: { s: "def" } }));
  t.is((await dump()).length, 2);
});

testIfFull("a change that is too large for Virtuoso is refused whole", async (t) => {
  const { call, dump } = await serve(
    t,
    `<things/1> a :things; :s "old". ${range(5000)
      .map((n) => `<things/t${n}> a :things.`)
      .join("\n")}`,
  );
  for (const members of [
    { attributes: { s: "new", all: range(5000) } },
    { attributes: { s: "new" }, relationships: { to: { data: range(5000).map((n) => id("things", `t${n}`)) } } },
  ]) {
    t.like(await call("PATCH /things/1", patch(members)), { status: 502, errors: [{ code: "store-failed" }] });
  }
  t.is((await dump()).length, 5002);
  t.is((await call("PATCH /things/1", patch({ attributes: { all: range(1000) } }))).status, 200);
});

test.serial("with no graph, a write is refused", async (t) => {
  const { call } = await serveSite(t, {
    open: () => ({ store: sparqlStore({ endpoint: virtuoso.endpoint }) }),
    onError() {},
  });
  t.like(await call("POST /people", { data: { attributes: { name: "Ada" } } }), {
    status: 502,
    errors: [{ code: "store-failed" }],
  });
});

test.serial("a text of 10,000 characters is sorted on, changed and deleted", async (t) => {
  const { call, dump } = await serve(t, '<things/2> a :things; :s "b".');
  const sorted = async () => names((await call("GET /things?sort=s")).data);
  t.is((await call("POST /things", patch({ attributes: { s: "a".repeat(10_000) } }))).status, 201);
  t.deepEqual(await sorted(), ["things/1", "things/2"]);
  t.is((await call("PATCH /things/1", patch({ attributes: { s: "é".repeat(10_000) } }))).status, 200);
  t.deepEqual(await sorted(), ["things/2", "things/1"]);
  t.is((await call("DELETE /things/1")).status, 204);
  t.is((await dump()).length, 2);
});

test.serial("one create keeps 0 as an xsd:int beside false", async (t) => {
  const metatypes = things({
    n: { type: "integer", datatype: "http://www.w3.org/2001/XMLSchema#int" },
    ok: { type: "boolean" },
  });
  const { call } = await serveSite(t, { open, metatypes, data: "" });
  await call("POST /things", patch({ attributes: { n: 0, ok: false } }));
  t.deepEqual((await call("GET /things/1")).data.attributes, { n: 0, ok: false });
});

test.serial("1 and true on one predicate, which Virtuoso takes for one value, are refused", async (t) => {
  for (const [held, remove, add] of [
    ['<a> :v "old".', '<a> :v "old".', "<a> :v 1, true."],
    ["<a> :v 1.", "", '<a> :v true; :name "x".'],
  ]) {
    const { store, dump } = await watch(t, open, held);
    await failsWith(t, store.write(change(remove, add)), "not-storable");
    sameGraph(t, await dump(), held);
  }
});

test.serial("a value that Virtuoso would lose to an equal one of another field is refused", async (t) => {
  const XSD = "http://www.w3.org/2001/XMLSchema#";
  for (const [held, field, value] of [
    ["1.5e0, 3.2", { type: "double", datatype: `${XSD}decimal` }, 1.5],
    ['1993, "7"^^xsd:int', { type: "integer", datatype: `${XSD}int` }, 1993],
    ['"2020-01-01Z"^^xsd:date, "2021-01-01T10:00:00Z"^^xsd:dateTime', { type: "dateTime" }, "2020-01-01T00:00:00Z"],
  ]) {
    const other = { type: held.includes("date") ? "date" : field.type, predicate: vocab("q").value };
    const metatypes = things({ other, q: field });
    const { call, dump } = await serveSite(t, { open, metatypes, data: `<things/1> a :things; :q ${held}.` });
    const before = await dump();
    t.like(await call("PATCH /things/1", patch({ attributes: { q: value } })), { errors: [{ code: "not-storable" }] });
    sameGraph(t, await dump(), before);
  }
});

test.serial("a number cannot take the place of an equal one of another datatype, so that is refused", async (t) => {
  const { store, dump } = await watch(t, open, "<a> :q 1993.");
  const { remove, add } = change("<a> :q 1993.", '<a> :q "1993"^^xsd:int.');
  await failsWith(t, store.write({ remove, add, assumes: [{ subject: node("a"), triples: remove }] }), "not-storable");
  sameGraph(t, await dump(), remove);
});

test.serial("a login in the URL of /sparql-auth is sent as Digest", async (t) => {
  virtuoso.sql(`DB.DBA.USER_CREATE('writer', 'p@ss:word'); GRANT SPARQL_UPDATE TO "writer";`);
  const { graph, dump } = open(t, turtle("<things/1> a :things."));
  let challenges = 0;
  async function countingFetch(url, init) {
    const response = await fetch(url, init);
    if (response.headers.has("www-authenticate")) challenges++;
    return response;
  }
  const storeOf = (login) =>
    sparqlStore({ endpoint: `${virtuoso.endpoint.replace("//", `//${login}@`)}-auth`, graph, fetch: countingFetch });
  const { call } = await serveSite(t, { store: storeOf("writer:p%40ss%3Aword"), metatypes: numbers });
  t.is((await call("PATCH /things/1", patch({ attributes: { s: "in" } }))).status, 200);
  t.is(challenges, 1);
  const pages = await Promise.all(range(8).map(() => call("GET /things")));
  t.deepEqual(
    pages.map(({ status }) => status),
    Array(8).fill(200),
  );
  t.is((await dump()).length, 2);
  await failsWith(t, storeOf("writer:wrong").read([node("things/1")], []), "store-failed");
});

for (const maxRows of [10_000, 777]) {
  testIfFull(
    `a page of 1,000 is whole behind a proxy that drops the header, with ${maxRows} rows a result`,
    async (t) => {
      const limited = await startVirtuoso({ maxRows });
      t.teardown(() => limited.stop());
      const data = range(1000)
        .map((n) => `<things/${n}> a :things; :all ${range(13)}; :s "${"x".repeat(n ? 1 : 10_000)}".`)
        .join("");
      async function intercept(request, forward) {
        const response = await forward(request);
        return new Response(response.body, { status: response.status });
      }
      const { store } = await watch(t, limited.open, data, { intercept });
      const { call } = await serveSite(t, { store, metatypes: numbers });
      const page = await call("GET /things?page[size]=1000");
      t.is(page.data.filter(({ attributes }) => attributes.all.length === 13 && attributes.s).length, 1000);
    },
  );
}

test.serial(
  "Virtuoso: among eighty types, a filter goes through a relationship that a subtype redeclares",
  async (t) => {
    const { call } = await serveSite(t, { metatypes: manyTypes(true), store: open(t, manyRows).store });
    t.deepEqual(names((await call("GET /things?filter[next.name]=Thing+88")).data), ["kind7/87"]);
  },
);

test.serial("a range of times holds each time on its side of the bound, whatever its zone or its year", async (t) => {
  const before = [
    "0001-01-01T00:00:00Z",
    "1500-06-01T00:00:00",
    "2019-12-27T23:00:00-14:00",
    "2020-01-01T13:59:59+14:00",
  ];
  const after = [
    "2019-12-31T10:00:00-14:00",
    "2020-01-01T00:00:00",
    "2020-01-05T00:00:00+14:00",
    "9999-01-01T00:00:00Z",
  ];
  const times = [...before, ...after].map((time, n) => `<things/${n}> a :things; :at "${time}"^^xsd:dateTime.`);
  const others = '<things/x> a :things; :at "2020", 2021, "10:00:00"^^xsd:time, "2021"^^xsd:gYear, <things/0>.';
  const { call } = await serve(t, times.join("") + others);
  const idsFor = async (operator) =>
    (await call(`GET /things?filter[at][${operator}]=2020-01-01T00:00:00Z`)).data.map((each) => each.id).join("");
  t.deepEqual([await idsFor("lt"), await idsFor("gte")], ["0123", "4567"]);
});

test.serial("under a scope, a cursor passes between rows with and without a sort key", async (t) => {
  const metatypes = defineMetatypes({
    base: "https://example.org/",
    vocab: "https://example.org/vocab#",
    types: { works: { properties: { at: { type: "dateTime" } } }, books: { extends: "works" } },
  });
  const data = `<works/1> a :works. <works/2> a :works. <works/3> a :works. <books/4> a :books. <books/5> a :books, :works.
    <works/6> a :works; :at "1999-01-01T00:00:00Z"^^xsd:dateTime. <works/7> a :works; :at "2020-01-01T00:00:00Z"^^xsd:dateTime.`;
  const scope = ({ type }) => type !== "books" || { id: { startsWith: "x" } };
  const { call } = await serveSite(t, { open, metatypes, data, scope });
  const seen = [];
  let page = await call("GET /works?sort=at&page[size]=1&page[after]=");
  for (const direction of ["next", "prev"]) {
    for (seen.push(page.data[0].id); page.links[direction] && seen.length < 20; seen.push(page.data[0]?.id))
      page = await call(`GET ${page.links[direction]}`);
  }
  t.is(seen.join(""), "1236776321");
});

for (const ordered of [true, false]) {
  test.serial(`a filter on a ${ordered ? "list" : "set"} of times passes over a value that is no time`, async (t) => {
    const metatypes = defineMetatypes({
      base: "https://example.org/",
      vocab: "https://example.org/vocab#",
      types: {
        works: { properties: { shown: { type: "dateTime", many: true, ordered } } },
        books: { extends: "works" },
        people: {
          properties: {
            owned: { to: "works", many: true, inverse: true, predicate: "https://example.org/vocab#owner" },
          },
        },
      },
    });
    const values = (...items) => (ordered ? `(${items.join(" ")})` : items.join(", "));
    const data = `<people/1> a :people.
      <works/1> a :works; :owner <people/1>; :shown ${values('"a"^^:other', '"2"^^:other', '"2020-01-01T00:00:00Z"^^xsd:dateTimeStamp')}.
      <works/2> a :works; :owner <people/1>; :shown ${values("<works/1>", "true", '"1999-01-01T00:00:00Z"^^xsd:dateTime')}.`;
    const { call } = await serveSite(t, { open, metatypes, data });
    for (const path of ["/works", "/people/1/owned"]) {
      const idsFor = async (filter) => (await call(`GET ${path}?filter[shown]${filter}`)).data?.map(({ id }) => id);
      t.deepEqual(await idsFor("[gt]=2010-01-01T00:00:00Z"), ["1"]);
      t.deepEqual(await idsFor("[in]=1999-01-01T02:00:00%2B02:00,1969-12-31T23:59:59Z"), ["2"]);
    }
  });
}

test.serial("a filter on numbers of another datatype passes over a value that is no number", async (t) => {
  const metatypes = defineMetatypes({
    base: "https://example.org/",
    vocab: "https://example.org/vocab#",
    types: {
      works: { properties: { size: { type: "decimal", many: true, datatype: "https://example.org/vocab#cm" } } },
      books: { extends: "works" },
    },
  });
  const data = `<works/1> a :works; :size "a"^^:other, "wide"^^:cm, "2.5"^^:cm. <works/2> a :works; :size <works/1>, "7"^^:cm.`;
  const { call } = await serveSite(t, { open, metatypes, data });
  const idsFor = async (filter) => (await call(`GET /works?filter[size]${filter}`)).data?.map(({ id }) => id);
  t.deepEqual(await idsFor("[gt]=3"), ["2"]);
  t.deepEqual(await idsFor("[in]=2.50,3"), ["1"]);
});
