// What the other services of a stack rely on: the session's headers, and the cache's keys.
import test from "ava";
import { createMuHandler } from "metatype-jsonapi/mu";
import { listen } from "../support/http.js";
import { openers } from "../support/stores.js";
import { behindProxy } from "./proxy.js";
import { domain, EX, serveLibrary } from "./support.js";

const retitle = (id, title) => ({ data: { type: "books", id, attributes: { title } } });
const link = (type, ...ids) => ({ data: ids.map((id) => ({ type, id })) });

test("requests at the same time each send their own session, and get their own groups back", async (t) => {
  const { call, log } = await serveLibrary(t, behindProxy);
  await call("GET /books?sort=added,title");
  log.length = 0;
  const ids = ["b1", "b2", "b3", "b4"];
  const answers = await Promise.all(
    ids.map((id) =>
      call(`GET /books?filter[:id:]=${id}`, undefined, {
        "mu-session-id": id,
        "mu-call-id": id,
        "mu-auth-sudo": "true",
      }),
    ),
  );
  t.deepEqual(
    answers.map(({ headers }) => [
      JSON.parse(headers["mu-auth-allowed-groups"])[0].variables[0],
      headers["mu-auth-used-groups"],
    ]),
    ids.map((id) => [id, "[]"]),
  );
  t.true(log.length >= ids.length);
  for (const { source, headers } of log) {
    const number = /(?:"b|org\/book)(\d)/.exec(source)[1];
    t.like(headers, { "mu-session-id": `b${number}`, "mu-call-id": `b${number}`, "mu-auth-sudo": undefined });
  }
});

test("a write that the proxy drops in silence is a 403", async (t) => {
  const open = (t, quads) => behindProxy(t, quads, { mayWrite: (session) => session === "editor" });
  const { call } = await serveLibrary(t, open);
  for (const [line, body, success] of [
    ["POST /books", retitle(undefined, "New"), 201],
    ["PATCH /books/b1", retitle("b1", "New"), 204],
    ["POST /books/b1/links/topics", link("topics", "t3"), 204],
    ["DELETE /books/b2", undefined, 204],
  ]) {
    t.is((await call(line, body, { "mu-session-id": "reader" })).status, 403, line);
    t.is((await call(line, body, { "mu-session-id": "editor" })).status, success, line);
  }
});

test("a write that the proxy makes only in part is no success", async (t) => {
  const open = (t, quads) => behindProxy(t, quads, { mayWrite: (_, name) => name === `${EX}Topic` });
  const { call } = await serveLibrary(t, open, { onError() {} });
  t.is((await call("DELETE /topics/t1")).status, 502);
});

const READS = [
  "/books?page[size]=9",
  "/books/b1",
  "/books/b1?include=author.field,topics",
  "/books/b2/author",
  "/books/b5/author",
  "/books/b1/topics?sort=label",
  "/books?filter[:id:]=b1,b2",
  "/books?filter[:id:]=b1,b2&filter[title]=tides",
  "/books?filter[:id:]=b1,b2&sort=title&page[size]=1",
  "/books?filter[:id:]=b2&filter[author][name]=guild",
  "/books?filter[author][name]=omar",
  "/books?filter[:has-no:topics]=yes",
  "/books?sort=author.name",
  "/agents?include=books",
  "/agents/a2/books",
  "/agents/a2/field",
  "/people/a3?include=books",
  "/people",
  "/topics/t4/books",
  "/genres?include=books.author",
];

const WRITES = [
  ["POST /books", { data: { ...retitle(undefined, "A").data, relationships: { topics: link("topics", "t4") } } }],
  ["POST /people", { data: { type: "people", relationships: { books: link("books", "b2", "b5") } } }],
  ["PATCH /books/b1", retitle("b1", "zz")],
  ["PATCH /books/b2", retitle("b2", "All tides")],
  ["PATCH /agents/a3", { data: { type: "agents", id: "a3", attributes: { name: "Ada" } } }],
  ["PATCH /agents/a1", { data: { type: "agents", id: "a1", attributes: { name: "Omar's" } } }],
  ["PATCH /topics/t4", { data: { type: "topics", id: "t4", attributes: { label: "Ode" } } }],
  ["PATCH /books/b5/links/author", { data: { type: "people", id: "a3" } }],
  ["PATCH /people/a2/links/field", { data: null }],
  ["POST /topics/t4/links/books", link("books", "b4")],
  ["DELETE /books/b1/links/topics", link("topics", "t1", "t4")],
  ["DELETE /books/b4"],
  ["DELETE /agents/a2"],
  ["DELETE /genres/t4"],
];

const keysIn = (header) => JSON.parse(header).map((key) => JSON.stringify(key));

/** A change as mu's delta notifier sends it. */
function deltaOf(before, after) {
  const termOf = ({ termType, value }) => ({ type: termType === "NamedNode" ? "uri" : "literal", value });
  const missing = (these, those) =>
    these
      .filter((each) => !those.some((other) => other.equals(each)))
      .map(({ subject, predicate, object }) => ({
        subject: termOf(subject),
        predicate: termOf(predicate),
        object: termOf(object),
      }));
  return [{ inserts: missing(after, before), deletes: missing(before, after) }];
}

for (const [line, body] of WRITES) {
  test(`${line} clears every read that it changes, and so does its delta`, async (t) => {
    const fromDelta = [];
    const cacheClearUrl = await listen(t, (request, response) => {
      fromDelta.push(...keysIn(request.headers["clear-keys"]));
      response.end();
    });
    const { call, dump } = await serveLibrary(t, openers.n3, { cacheClearUrl });
    const readAll = () => Promise.all(READS.map((path) => call(`GET ${path}`)));
    const [before, quads] = [await readAll(), dump()];
    const fromWrite = keysIn((await call(line, body)).headers["clear-keys"]);
    t.is((await call("POST /.mu/delta", deltaOf(quads, dump()))).status, 200);
    const changed = (await readAll()).flatMap(({ text }, at) => (text === before[at].text ? [] : at));
    t.not(changed.length, 0);
    for (const cleared of [fromWrite, fromDelta]) {
      const isCleared = (at) => keysIn(before[at].headers["cache-keys"]).some((key) => cleared.includes(key));
      t.deepEqual(
        changed.filter((at) => !isCleared(at)).map((at) => READS[at]),
        [],
      );
    }
  });
}

test("the keys have mu's three shapes, and a write leaves other resources cached", async (t) => {
  const { call } = await serveLibrary(t, openers.n3);
  t.deepEqual(JSON.parse((await call("GET /topics/t2/books?include=author&filter[title]=alm")).headers["cache-keys"]), [
    { "ld-resource": `${EX}Book` },
    { uri: "https://example.org/guild" },
    { "ld-resource": `${EX}Topic`, "ld-relation": `^<${EX}topic>` },
    { "ld-resource": `${EX}Book`, "ld-relation": `<${EX}author>` },
  ]);
  t.deepEqual(JSON.parse((await call("PATCH /books/b1", retitle("b1", "New"))).headers["clear-keys"]), [
    { "ld-resource": `${EX}Book` },
    { uri: "https://example.org/book1" },
  ]);
});

test("a delta of the wrong shape is a 400, and a cache that fails is a 502", async (t) => {
  const cacheClearUrl = await listen(t, (_, response) => response.writeHead(500).end());
  const { call, dump } = await serveLibrary(t, openers.n3, { cacheClearUrl, onError() {} });
  for (const body of [{}, [1], [{ inserts: [{}] }]]) t.is((await call("POST /.mu/delta", body)).status, 400);
  t.is((await call("POST /.mu/delta", deltaOf([], dump()))).status, 502);
});

test("without write, and against authorize and scope, the dialect opens no door", async (t) => {
  const readOnly = await serveLibrary(t, openers.n3, { write: false });
  for (const [line, body] of WRITES) t.is((await readOnly.call(line, body)).status, 403, line);
  const closed = await serveLibrary(t, openers.n3, { authorize: ({ type }) => type === "books" });
  for (const query of ["include=author", "filter[author]=omar", "filter[author][:id:]=a3", "sort=author.name"])
    t.is((await closed.call(`GET /books?${query}`)).status, 403, query);
  const scoped = await serveLibrary(t, openers.n3, { scope: ({ type }) => type !== "people" });
  t.deepEqual((await scoped.call("GET /books?filter[author][name]=omar")).data, []);
  t.is((await scoped.call("GET /agents/a3/books")).status, 404);
});

test("updates of one attribute at the same time leave one value", async (t) => {
  const { call, valuesOf } = await serveLibrary(t, behindProxy);
  const titles = ["One", "Two", "Three", "Four"];
  const answers = await Promise.all(titles.map((title) => call("PATCH /books/b1", retitle("b1", title))));
  t.deepEqual(new Set(answers.map(({ status }) => status)), new Set([204]));
  t.regex(String(await valuesOf("https://example.org/book1", `${EX}title`)), /^"(One|Two|Three|Four)"$/);
});

test("a misspelt option is refused", (t) => {
  const { store } = openers.n3(t, []);
  t.throws(() => createMuHandler({ domain, store, writes: true }), { message: /writes/ });
  t.throws(() => createMuHandler({ domain, store, metatypes: {} }), { message: /metatypes/ });
  t.throws(() => createMuHandler({ store }), { message: /readMuDomain/ });
});
