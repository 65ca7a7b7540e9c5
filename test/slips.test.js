// What a newcomer gets wrong must not pass in silence.
import test from "ava";
import { defineMetatypes, fromDocument, normalize, toQueryString } from "metatype-jsonapi";
import { createClient } from "metatype-jsonapi/client";
import { createHandler } from "metatype-jsonapi/server";
import { rdfjsStore, sparqlStore } from "metatype-jsonapi/store";
import { Store } from "n3";
import { blog, things } from "./support/blog.js";
import { folder, run } from "./support/command.js";
import { sameGraph, turtle } from "./support/graphs.js";
import { id, serveSite } from "./support/site.js";

const store = rdfjsStore(new Store());

test("a misspelt or mistyped option is refused by name", (t) => {
  const slips = {
    authorise: () => createHandler({ metatypes: blog, store, authorise: () => false }),
    header: () => createClient({ metatypes: blog, baseUrl: "http://127.0.0.1/", header: {} }),
    filters: () => toQueryString({ filters: { title: "x" } }),
    exept: () => defineMetatypes(blog.description, { types: { "*": { outgoing: { exept: ["title"] } } } }),
    except: () => defineMetatypes(blog.description, { types: { articles: { except: ["title"] } } }),
    articles: () => defineMetatypes(blog.description, { articles: {} }),
    cors: () => createHandler({ metatypes: blog, store, cors: "https://app.example" }),
    write: () => createHandler({ metatypes: blog, store, write: "false" }),
    baseUrl: () => createHandler({ metatypes: blog, store, baseUrl: "http://localhost:99999/" }),
    grahp: () => rdfjsStore(new Store(), { grahp: "urn:g" }),
    update: () => sparqlStore({ endpoint: "http://127.0.0.1/", update: "http://127.0.0.1/" }),
  };
  for (const [parameter, slip] of Object.entries(slips))
    t.like(t.throws(slip).errors[0], { code: "invalid-option", source: { parameter } });
});

test("a misspelt condition is refused before the client sends anything", async (t) => {
  const client = createClient({ metatypes: blog, baseUrl: "http://127.0.0.1/", fetch: () => t.fail() });
  const slip = { ifmatch: '"1"' };
  const calls = [
    () => client.update("articles", { id: 1 }, slip),
    () => client.remove("articles", 1, slip),
    () => client.setRelated("articles", 1, "author", null, slip),
  ];
  for (const call of calls) await t.throwsAsync(call, { message: /Did you mean "ifMatch"/ });
});

test("a promise or a response is no document", (t) => {
  t.throws(() => fromDocument(blog, Promise.resolve({ data: null })), { message: /not a Promise. Read or await/ });
  t.throws(() => normalize(blog, new Response("{}")), { message: /not a Response/ });
});

test("a handler that is given Node's request names the bridge", async (t) => {
  await t.throwsAsync(createHandler({ metatypes: blog, store })({ url: "/", headers: {} }), {
    message: /toNodeListener/,
  });
});

test("a field outside attributes is ignored with a warning", async (t) => {
  const warnings = [];
  const { call } = await serveSite(t, { onWarning: ({ code, source }) => warnings.push([code, source?.pointer]) });
  t.is((await call("POST /people", { data: { type: "people", name: "x" } })).status, 201);
  t.deepEqual(warnings, [["unknown-member", "/data/name"]]);
});

test("a list outside the fieldset gives no warning", async (t) => {
  const warnings = [];
  const { call } = await serveSite(t, {
    metatypes: things({ name: { type: "string" }, diet: { type: "string", many: true, ordered: true } }),
    data: '<things/1> a :things; :name "a"; :diet ("meat").',
    onWarning: (warning) => warnings.push(warning),
  });
  t.deepEqual((await call("GET /things?fields[things]=name")).data[0].attributes, { name: "a" });
  t.deepEqual(warnings, []);
});

test("a text with a Content-Language leaves the other languages alone", async (t) => {
  const data = '<things/1> a :things; :name "Lion"@en; :code "x".';
  const { call, dump } = await serveSite(t, {
    metatypes: things({ name: { type: "string" }, code: { type: "string" } }),
    data,
  });
  for (const name of ["Le lyon", "Le lion"]) {
    const body = { data: id("things", "1", { attributes: { name, code: "y" } }) };
    t.like(await call("PATCH /things/1", body, { "content-language": "fr" }), { data: { attributes: { name } } });
  }
  sameGraph(t, await dump(), turtle('<things/1> a :things; :name "Lion"@en, "Le lion"@fr; :code "y".'));
});

test("a quiet normalize still names a value that it loses", async (t) => {
  const copy = (x) => ({ type: "a", id: 1, attributes: { x } });
  const { stderr } = await run(["normalize", "-q"], { input: { data: copy(1), included: [copy(2)] } });
  t.regex(stderr, /^[^\n]*disagree on attributes.x[^\n]*\n$/);
});

test("an included record that nothing links to still reaches RDF", async (t) => {
  const cwd = folder(t, { "m.json": blog.description });
  const input = { data: { type: "people", id: "1", name: "A" }, included: [{ type: "people", id: "2", name: "B" }] };
  const { stdout } = await run(["convert", "-m", "m.json", "--from", "records", "--to", "ntriples"], { input, cwd });
  t.deepEqual(stdout.match(/"\w"/g), ['"A"', '"B"']);
});

test("so does one whose id is under another key", async (t) => {
  const cwd = folder(t, { "m.json": { base: "urn:x:", vocab: "urn:v:", types: { tags: { idKey: "slug" } } } });
  const input = { data: { type: "tags", slug: "a" }, included: [{ type: "tags", slug: "b" }] };
  const { stdout } = await run(["convert", "-m", "m.json", "--from", "records", "--to", "ntriples"], { input, cwd });
  t.deepEqual(stdout.match(/^<[^>]+>/gm), ["<urn:x:tags/a>", "<urn:x:tags/b>"]);
});
