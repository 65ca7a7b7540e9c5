import test from "ava";
import { defineMetatypes } from "metatype-jsonapi";
import {
  inferFromDocuments,
  inferFromQuads,
  inferFromShapes,
  toJsonSchema,
  toOpenApi,
} from "metatype-jsonapi/describe";
import { fromQuads } from "metatype-jsonapi/rdf";
import { blog } from "../support/blog.js";
import { folder, run, serve } from "../support/command.js";
import { faultsOf } from "../support/faults.js";
import { PREFIXES, turtle } from "../support/graphs.js";
import { mock } from "../support/mock.js";
import { throughRdf } from "../support/round-trips.js";

const prefixes = { ex: "https://example.org/vocab#" };
const shapes = (text) => turtle(`@prefix sh: <http://www.w3.org/ns/shacl#>. ${text}`);
const inversesIn = ({ types }) =>
  Object.entries(types).flatMap(([type, { properties }]) =>
    Object.entries(properties).flatMap(([key, { inverse, to, predicate }]) =>
      inverse ? `${type}.${key}: ${to} by ${predicate}` : [],
    ),
  );

const graphs = [
  ["<a> a :Book; :author <p>. <p> a :Person.", ["people.books: books by ex:author"]],
  [
    "<a> a :Book; :author <p>; :editedBy <p>. <p> a :Person.",
    ["people.authorOf: books by ex:author", "people.inverseEditedBy: books by ex:editedBy"],
  ],
  ["<a> a :Book; :author <p>. <b> a :Song; :author <p>. <p> a :Person.", ["people.authorOf: books,songs by ex:author"]],
  ["<a> a :Book; :hasPart <b>. <b> a :Book.", ["books.partOf: books by ex:hasPart"]],
  ["<a> a :Book; :author <p>. <p> a :Person; :books 3.", ["people.authorOf: books by ex:author"]],
  ["<a> a :Book; :authors (<p>); :see <urn:x>. <p> a :Person.", []],
];

for (const [text, expected] of graphs) {
  test(`the inverses of ${text}`, (t) => {
    t.deepEqual(inversesIn(inferFromQuads(turtle(text), { prefixes, inverses: true })), expected);
    t.deepEqual(inversesIn(inferFromQuads(turtle(text), { prefixes })), []);
  });
}

test("an inferred inverse shows the resources that link to a record", (t) => {
  const quads = turtle("<a> a :Book; :author <p>. <b> a :Book; :author <p>. <p> a :Person.");
  const [person] = fromQuads(defineMetatypes(inferFromQuads(quads, { inverses: true })), quads, {
    type: "people",
  }).data;
  t.deepEqual(
    person.books.map(({ id }) => id),
    ["https://example.org/a", "https://example.org/b"],
  );
});

test("shapes get the inverses that they do not declare", (t) => {
  const quads = shapes(`
    [] sh:targetClass :Book; sh:property [ sh:path :author; sh:class :Person ], [ sh:path :press; sh:class :Firm ].
    [] sh:targetClass :Person; sh:property [ sh:path [ sh:inversePath :author ]; sh:class :Book ].`);
  t.deepEqual(inversesIn(inferFromShapes(quads, { prefixes, inverses: true })), [
    "people.books: books by ex:author",
    "firms.books: books by ex:press",
  ]);
});

const linkage = (type, ids) => ({ data: Array.isArray(ids) ? ids.map((id) => ({ type, id })) : { type, id: ids } });
const post = (id, relationships) => ({ type: "posts", id, relationships });
const person = (id, relationships) => ({ type: "people", id, relationships });
const byNine = { author: linkage("people", "9") };

const samples = [
  ["a link from one end gets an inverse", [post("1", byNine)], ["people.posts: posts by api:author"]],
  [
    "a to-many that mirrors a to-one is its inverse",
    [person("9", { works: linkage("posts", ["1", "2"]) }), post("1", byNine)],
    ["people.works: posts by api:author"],
  ],
  [
    "relationships that disagree stay apart",
    [post("1", byNine), post("2", byNine), person("9", { likes: linkage("posts", ["1"]) })],
    ["posts.people: people by api:likes", "people.posts: posts by api:author"],
  ],
];

for (const [title, data, expected] of samples)
  test(title, (t) => t.deepEqual(inversesIn(inferFromDocuments([{ data }], { inverses: true })), expected));

test("keepOrder makes each to-many a list, which keeps its order through RDF", async (t) => {
  const sample = { data: post("1", { ...byNine, tags: linkage("tags", ["c", "a", "b"]) }) };
  t.deepEqual(inferFromDocuments([sample], { keepOrder: true }).types.posts.properties, {
    author: { to: "people" },
    tags: { to: "tags", many: true, ordered: true },
  });
  const { document } = await throughRdf(sample, "turtle", { keepOrder: true });
  t.deepEqual(document.data[0].relationships.tags, linkage("tags", ["c", "a", "b"]));
});

test("without plurals, types and classes keep their names", (t) => {
  const options = { plurals: false };
  t.deepEqual(Object.keys(inferFromQuads(turtle("<a> a :Boek; :van []."), options).types), ["boek", "resource"]);
  const quads = shapes(
    "[] sh:targetClass :Persoon; sh:property [ sh:path :te; sh:node :AdresShape ]. :AdresShape sh:property [ sh:path :p ].",
  );
  t.deepEqual(Object.keys(inferFromShapes(quads, options).types), ["persoon", "adres"]);
  t.is(inferFromDocuments([{ data: { type: "huis", id: "1" } }], options).types.huis.class, "api:Huis");
});

const withOptions = {
  inferFromDocuments: (options) => inferFromDocuments([], options),
  inferFromQuads: (options) => inferFromQuads([], options),
  inferFromShapes: (options) => inferFromShapes(shapes("[] sh:targetClass :Book."), options),
  toJsonSchema: (options) => toJsonSchema(blog, options),
  toOpenApi: (options) => toOpenApi(blog, options),
};

const slips = [
  ["inferFromDocuments", "keeporder", "keepOrder"],
  ["inferFromDocuments", "limit", "limits"],
  ["inferFromQuads", "inverse", "inverses"],
  ["inferFromQuads", "prefxes", "prefixes"],
  ["inferFromShapes", "onWarnings", "onWarning"],
  ["inferFromShapes", "plural", "plurals"],
  ["toJsonSchema", "tpye", "type"],
  ["toOpenApi", "baseURL", "baseUrl"],
];

for (const [name, slip, option] of slips) {
  test(`${name} refuses ${slip} and a promise as ${option}, and passes over a foreign option`, (t) => {
    const call = withOptions[name];
    t.deepEqual(
      faultsOf(t, () => call({ [slip]: true })),
      [`invalid-option ${slip}`],
    );
    t.deepEqual(
      faultsOf(t, () => call({ [option]: Promise.resolve() })),
      [`invalid-option ${option}`],
    );
    t.deepEqual(call({ colour: "red" }), call());
  });
}

for (const option of ["inverses", "plurals", "keepOrder"]) {
  test(`${option} must be a boolean`, (t) => {
    t.deepEqual(
      faultsOf(t, () => inferFromDocuments([], { [option]: "false" })),
      [`invalid-option ${option}`],
    );
  });
}

const BOOKS = `${PREFIXES} <books/1> a :Boek; :auteur <people/9>. <people/9> a :Persoon.`;

test("infer and convert take the flags", async (t) => {
  const graph = await run(["infer", "--inverses", "--no-plurals"], { input: BOOKS });
  t.like(JSON.parse(graph.stdout).types, { persoon: { properties: { boek: { to: "boek", inverse: true } } } });
  const input = `${PREFIXES} [] <http://www.w3.org/ns/shacl#targetClass> :Boek.`;
  const shaped = await run(["infer", "--shacl", "--no-plurals"], { input });
  t.deepEqual(Object.keys(JSON.parse(shaped.stdout).types), ["boek"]);
  const sample = { data: post("1", { tags: linkage("tags", ["b", "a"]) }) };
  const converted = await run(["convert", "--keep-order", "--to", "ntriples"], { input: sample });
  t.regex(converted.stdout, /#first> <https:\/\/example.org\/tags\/b>/);
});

test("serve and pull take the flags", async (t) => {
  const { url } = await serve(t, ["books.ttl", "--inverses", "--no-plurals"], folder(t, { "books.ttl": BOOKS }));
  t.like(await (await fetch(`${url}persoon/9/boek`)).json(), { data: [{ type: "boek", id: "1" }] });
  const { origin } = await mock(t, { "/posts": { data: [post("1", { tags: linkage("tags", ["b"]) })] } });
  const pulled = await run(["pull", `${origin}/posts`, "--keep-order", "--to", "ntriples"]);
  t.regex(pulled.stdout, /#first> <\S+\/tags\/b>/);
});

test("a flag for inference beside a description is bad usage", async (t) => {
  const { code, stderr } = await run(["convert", "-m", "m.json", "--inverses", "--to", "turtle"]);
  t.is(code, 2);
  t.regex(stderr, /--inverses.* cannot be used with .*--metatypes/);
});
