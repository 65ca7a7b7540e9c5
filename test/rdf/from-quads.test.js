import test from "ava";
import { defineMetatypes, isReference } from "metatype-jsonapi";
import { fromQuads, toQuads } from "metatype-jsonapi/rdf";
import { Store } from "n3";
import oxigraph from "oxigraph";
import { blog, EX, record, things } from "../support/blog.js";
import { faultsOf } from "../support/faults.js";
import { PREFIXES, sameGraph, turtle } from "../support/graphs.js";

const codes = ({ warnings }) => warnings.map(({ code }) => code);
const site = turtle(`
  <articles/1> a schema:Article; schema:headline "Hello"; schema:author <people/9>; schema:image (<images/b> <images/a>).
  <comments/5> a schema:Comment; schema:about <articles/1>.
  <people/9> a schema:Person; schema:name "Ada"; schema:knows <people/9>.`);

test("a node becomes a record, with null or [] for what is missing", (t) => {
  const { data, warnings } = fromQuads(blog, site, { type: "articles", include: [] });
  t.deepEqual(data, [
    record("articles", "1", {
      title: "Hello",
      words: null,
      draft: null,
      published: null,
      keywords: [],
      author: record("people", "9"),
      reviewer: null,
      images: [record("images", "b"), record("images", "a")],
      comments: [record("comments", "5")],
    }),
  ]);
  t.deepEqual(warnings, []);
});

test("with no options every resource is read, and cycles are real", (t) => {
  const { data, warnings } = fromQuads(blog, site);
  t.deepEqual([data.map(({ type }) => type), warnings], [["articles", "comments", "people"], []]);
  t.is(data[0].comments[0].article, data[0]);
  t.is(data[2].friend, data[2]);
});

test("include reads those paths in full and leaves the rest as references", (t) => {
  const [article] = fromQuads(blog, site, { type: "articles", include: ["author"] }).data;
  t.deepEqual([article.author, article.comments[0]].map(isReference), [false, true]);
});

test("ids pick nodes by IRI or wire id, from quads and from a dataset alike", (t) => {
  const options = { type: "articles", ids: ["1", "2"] };
  t.deepEqual(fromQuads(blog, new Store(site), options), fromQuads(blog, site, options));
  t.deepEqual(codes(fromQuads(blog, site, options)), ["not-found"]);
  t.is(fromQuads(blog, site, { ids: [`${EX}people/9`] }).data[0].name, "Ada");
  t.deepEqual(
    faultsOf(t, () => fromQuads(blog, site, { type: "images", ids: [`${EX}people/9`] })),
    ["type-conflict ids"],
  );
});

const typed = [
  ["the most specific class", "a schema:Person, :editors", {}, "editors"],
  [
    "the most specific class, under its supertype's endpoint",
    "a schema:Person, :editors",
    { type: "people" },
    "editors",
  ],
  ["the order of declaration, among unrelated classes", "a schema:Organization, schema:Person", {}, "people"],
  [
    "the context, among unrelated classes",
    "a schema:Organization, schema:Person",
    { type: "organizations" },
    "organizations",
  ],
  [
    "the context, with no declared class",
    'a :Other; schema:name "x"',
    { type: "organizations", ids: ["urn:x"] },
    "organizations",
  ],
];

for (const [title, triples, options, type] of typed) {
  test(`the type comes from ${title}`, (t) =>
    t.is(fromQuads(blog, turtle(`<urn:x> ${triples}.`), options).data[0].type, type));
}

test("a linked node with no class takes the relationship's type, or the one whose base holds it", (t) => {
  const quads = turtle(
    '<articles/1> a schema:Article; :reviewer <urn:x>; schema:author <organizations/1>. <urn:x> schema:name "Bo".',
  );
  t.like(fromQuads(blog, quads).data[0], {
    reviewer: { type: "people", name: "Bo" },
    author: { type: "organizations" },
  });
});

test("a type with no class holds the classless nodes, but not the cells of a list", (t) => {
  const nodes = things({ items: { type: "integer", many: true, ordered: true } }, { class: null });
  const result = fromQuads(nodes, turtle("<things/1> :items (2 1 2)."));
  t.deepEqual(result, { data: [{ id: `${EX}things/1`, type: "things", items: [2, 1, 2] }], warnings: [] });
});

test("a property on rdf:type shows every class", (t) => {
  const classed = things({ classes: { type: "iri", many: true, predicate: "rdf:type" } });
  const quads = turtle("<things/1> a :things, :Other.");
  const { data, warnings } = fromQuads(classed, quads);
  t.deepEqual([data[0].classes, warnings], [[`${EX}vocab#things`, `${EX}vocab#Other`], []]);
  t.is(toQuads(classed, data).length, 2);
});

test("relationships on one predicate each read and write only their own targets", (t) => {
  const shared = defineMetatypes({
    base: EX,
    vocab: `${EX}vocab#`,
    types: {
      works: {
        properties: { writer: { to: "people", predicate: `${EX}by` }, studio: { to: "teams", predicate: `${EX}by` } },
      },
      people: {},
      teams: {},
    },
  });
  const quads = turtle("<works/1> a :works; <by> <urn:x>, <people/1>. <urn:x> a :teams.");
  const { data, warnings } = fromQuads(shared, quads, { type: "works" });
  t.like(data[0], { writer: { id: `${EX}people/1`, type: "people" }, studio: { id: "urn:x", type: "teams" } });
  t.deepEqual(warnings, []);
  sameGraph(t, toQuads(shared, data), quads);
});

test("a second value for a to-one is a warning, and the pick does not depend on order", (t) => {
  const quads = turtle(
    '<people/1> a schema:Person; schema:name "b", "a", "c". <people/2> a schema:Person; schema:name "x", "y".',
  );
  for (const order of [quads, quads.toReversed()]) {
    const { data, warnings } = fromQuads(blog, order);
    t.deepEqual(data.map(({ name }) => name).sort(), ["a", "x"]);
    t.like(warnings, [{ code: "too-many-values", meta: { count: 2 } }]);
  }
});

const warned = [
  ["a literal of another datatype", 'schema:wordCount "many"', "invalid-value"],
  ["a lexical form that is not valid", 'schema:datePublished "2021-02-30"^^xsd:date', "invalid-value"],
  ["a literal where a node belongs", 'schema:author "Ada"', "invalid-value"],
  ["a target of another class", ":reviewer [ a schema:Comment ]", "type-conflict"],
  ["a target whose type cannot be told", "schema:author <urn:x>", "type-conflict"],
  ["an undeclared predicate", ":other 1", "unknown-predicate"],
  ["an undeclared class", "a :Other", "not-carried"],
  ["a language tag on a string", 'schema:headline "Hi"@en', "not-carried"],
  ["a triple term", ":other <<( <a> <b> <c> )>>", "not-carried"],
  ["a cyclic list", "schema:image _:l. _:l rdf:first <images/1>; rdf:rest _:l", "invalid-rdf"],
  ["a node with no class", "schema:wordCount 1. <urn:x> :other 1", "type-required"],
  [
    "a graph name",
    "schema:wordCount 1. <urn:g> { <articles/1> schema:wordCount 1 } <articles/1> :draft true",
    "not-carried",
  ],
];

for (const [title, triples, code] of warned) {
  test(`${title} is a warning`, (t) =>
    t.deepEqual(codes(fromQuads(blog, turtle(`<articles/1> a schema:Article; ${triples}.`))), [code]));
}

test("a derived datatype and any valid lexical form are read by value", (t) => {
  const [article] = fromQuads(
    blog,
    turtle('<articles/1> a schema:Article; schema:wordCount "+007"^^xsd:int; :draft "1"^^xsd:boolean.'),
  ).data;
  t.like(article, { words: 7, draft: true });
});

for (const [languages, name] of [
  [["de-CH", "fr"], "Hallo"],
  [["fr"], "Salut"],
  [["ja"], "Hello"],
  [undefined, "Hello"],
]) {
  test(`a string picks ${name} for the languages ${languages}`, (t) => {
    const quads = turtle('<people/1> a schema:Person; schema:name "Hallo"@de, "Hello"@en, "Salut"@fr-CA.');
    t.is(fromQuads(blog, quads, { languages }).data[0].name, name);
  });
}

test("what is not quads gets a clear error", (t) => {
  for (const input of [undefined, "<a> <b> <c>.", [null], [{}]])
    t.deepEqual(
      faultsOf(t, () => fromQuads(blog, input)),
      ["invalid-rdf"],
    );
});

test("an Oxigraph store is read as any dataset is, whole or by ids that are no IRIs", (t) => {
  const store = new oxigraph.Store();
  store.load(`${PREFIXES} <people/1> a schema:Person; schema:name "Ada". <people/2> a schema:Person.`, {
    format: "text/turtle",
  });
  const names = (options) => fromQuads(blog, store, { type: "people", ...options }).data.map(({ name }) => name);
  t.deepEqual(names().sort(), ["Ada", null]);
  t.deepEqual(names({ ids: ["1"] }), ["Ada"]);
  t.deepEqual(names({ ids: ["a b", "urn:x:%zz", "_:b", "2"] }), [null]);
});
