import { deepStrictEqual } from "node:assert";
import test from "ava";
import fc from "fast-check";
import { toQueryString } from "metatype-jsonapi";
import { rdfjsStore, sparqlStore } from "metatype-jsonapi/store";
import { Store } from "n3";
import { runs, text } from "../support/arbitraries.js";
import { things } from "../support/blog.js";
import { sameGraph, turtle } from "../support/graphs.js";
import { listen } from "../support/http.js";
import { id, names, serveSite } from "../support/site.js";
import { overHttp } from "../support/stores.js";

test("a page takes three queries, however many rows and includes it has", async (t) => {
  const data = Array.from(
    { length: 200 },
    (_, n) =>
      `<articles/${n}> a schema:Article; schema:author <people/${n}>. <people/${n}> a schema:Person. <comments/${n}> a schema:Comment; schema:about <articles/${n}>.`,
  ).join("");
  const { call, log } = await serveSite(t, { open: overHttp, data });
  const { included } = await call(
    "GET /articles?page[size]=200&include=author.friend,comments.author&sort=author.name&filter[author][exists]=true",
  );
  t.deepEqual([included.length, log.length], [400, 3]);
});

test("a user's text reaches SPARQL only as an escaped term, also for a parser that undoes \\u first", async (t) => {
  const { call, log } = await serveSite(t, { open: overHttp, data: "" });
  /** What is left of the queries for a text once every string and IRI is blanked. */
  async function skeleton(given) {
    log.length = 0;
    const name = `x${given}`;
    await call(
      `GET /people?${toQueryString({ filter: { name: { contains: name }, id: { startsWith: name }, "friend.name": name } })}`,
    );
    const { data } = await call("POST /people", { data: { id: name, attributes: { name } } });
    await call(`DELETE ${data.links.self}`);
    const unescaped = log.map((query) =>
      query.replace(/\\u([\da-f]{4})|\\U([\da-f]{8})/gi, (_, a, b) =>
        String.fromCodePoint(Number.parseInt(a ?? b, 16)),
      ),
    );
    return unescaped.map((query) => query.replace(/"(?:[^"\\\n\r]|\\.)*"|<[^\0- <>"{}|\\^`]*>/gs, "_")).sort();
  }
  const expected = await skeleton("plain");
  const hostile = fc
    .oneof(text, fc.constantFrom('"} DROP ALL #', "\\u0022} #", "\\U00000022", "> ?p ?o } #"))
    .filter((each) => !each.includes("\0"));
  await t.notThrowsAsync(
    fc.assert(
      fc.asyncProperty(hostile, async (given) => deepStrictEqual(await skeleton(given), expected)),
      runs(60),
    ),
  );
});

test("a change that would have to name one blank node is refused whole", async (t) => {
  const data = "<things/1> a :things; :to [ a :things ], [ a :things ].";
  const { call, dump } = await serveSite(t, {
    open: overHttp,
    metatypes: things({ to: { to: "things", many: true } }),
    data,
  });
  const [first] = (await call("GET /things/1/relationships/to")).data;
  t.like(await call("DELETE /things/1/relationships/to", { data: [first] }), {
    status: 422,
    errors: [{ code: "not-storable" }],
  });
  sameGraph(t, await dump(), data);
});

const outages = [
  ["refuses", (response) => response.writeHead(500).end("secret stack"), 502],
  ["answers with HTML", (response) => response.end("<html>secret"), 502],
  ["drops the connection", (response) => response.destroy(), 502],
  ["gives up by itself", (response) => response.writeHead(504).end("secret"), 504],
  ["never answers", () => {}, 504],
];

for (const [title, misbehave, status] of outages) {
  test(`a store that ${title} gives a ${status} with no internals, and the next request works`, async (t) => {
    const { endpoint } = await overHttp(t, turtle("<people/1> a schema:Person."));
    const broken = await listen(t, (_, response) => misbehave(response));
    let target = broken;
    const store = sparqlStore({ endpoint, fetch: (_, init) => fetch(target, init) });
    const logged = [];
    const { call } = await serveSite(t, {
      store,
      limits: { storeTimeout: status === 504 ? 1500 : 30_000 },
      onError: (error) => logged.push(error.status),
    });
    for (const answer of await Promise.all([call("GET /people"), call("DELETE /people/1")])) {
      t.is(answer.status, status);
      t.notRegex(answer.text, /secret|127\.0\.0\.1|SELECT/);
    }
    t.deepEqual(logged, [status, status]);
    target = endpoint;
    t.is((await call("DELETE /people/1")).status, 204);
  });
}

test("a login in the endpoint's URL is sent as Basic authentication", async (t) => {
  const seen = [];
  const fetch = async (url, { headers }) =>
    seen.push([url, headers.authorization]) && Response.json({ results: { bindings: [] } });
  await sparqlStore({ endpoint: "https://zoë:p%40ss@db.example/sparql", fetch }).read(
    turtle("<a> <b> <c>.").map(({ subject }) => subject),
    [],
  );
  t.deepEqual(seen, [["https://db.example/sparql", `Basic ${Buffer.from("zoë:p@ss").toString("base64")}`]]);
});

test("an RDF/JS store reads all graphs as one, or keeps to the graph that it is given", async (t) => {
  const quads = '<urn:a> { <people/1> a schema:Person; schema:name "x" } <urn:b> { <people/2> a schema:Person }';
  const [all, one] = [new Store(turtle(quads)), new Store(turtle(quads))];
  const change = { data: id("people", "1", { attributes: { name: "y" } }) };
  for (const [store, people] of [
    [rdfjsStore(all), ["people/1", "people/2"]],
    [rdfjsStore(one, { graph: "urn:a" }), ["people/1"]],
  ]) {
    const { call } = await serveSite(t, { store });
    t.deepEqual(names((await call("GET /people")).data), people);
    await call("PATCH /people/1", change);
  }
  sameGraph(t, all, quads.replace('"x"', '"y"'));
  sameGraph(t, one, quads.replace('"x"', '"y"'));
});

test("a dataset that fails halfway is put back as it was", async (t) => {
  const data = '<people/1> a schema:Person; schema:name "x".';
  const dataset = new Store(turtle(data));
  const add = (quad) => (quad.object.value === "y" ? quad.fail() : dataset.add(quad));
  const { call } = await serveSite(t, {
    store: rdfjsStore({ match: (...terms) => dataset.match(...terms), add, delete: (quad) => dataset.delete(quad) }),
    onError() {},
  });
  t.is((await call("PATCH /people/1", { data: id("people", "1", { attributes: { name: "y" } }) })).status, 502);
  sameGraph(t, dataset, data);
});
