import test from "ava";
import { inferFromDocuments, inferFromQuads } from "metatype-jsonapi/describe";
import { faultsOf } from "../support/faults.js";
import { sameGraph, turtle } from "../support/graphs.js";
import { throughJsonApi } from "../support/round-trips.js";

const resources = (type, members) => ({ data: members.map((each, id) => ({ type, id: `${id}`, ...each })) });
const propertiesOf = (type, ...members) => inferFromDocuments([resources(type, members)]).types[type].properties;

const attributes = [
  [["a", null], { type: "string" }],
  [[1, 2], { type: "integer" }],
  [[1, 2.5], { type: "double" }],
  [[true], { type: "boolean" }],
  [["2020-03-01"], { type: "date" }],
  [["2020-03-01T00:00:00Z"], { type: "dateTime" }],
  [["2020-03-01", "2021-02-30"], { type: "string" }],
  [["https://example.org/a"], { type: "iri" }],
  [["https://example.org/a", ""], { type: "string" }],
  [[["b", "a"], []], { type: "string", many: true, ordered: true }],
  [[["a", null]], { type: "json" }],
  [[{ a: 1 }, []], { type: "json" }],
  [["1", 1], { type: "json" }],
  [[null], { type: "json" }],
];

for (const [values, expected] of attributes) {
  test(`the values ${JSON.stringify(values)} suggest ${JSON.stringify(expected)}`, (t) => {
    t.deepEqual(propertiesOf("a", ...values.map((v) => ({ attributes: { v } }))).v, expected);
  });
}

test("relationships get their targets and their cardinality, or a cautious stand-in", (t) => {
  const [b, c] = [
    { type: "b", id: "1" },
    { type: "c", id: "1" },
  ];
  const relationships = {
    one: { data: b },
    mixed: { data: [c, b] },
    twice: { data: [b, b] },
    owner: { data: null },
    tags: { links: { related: "/x" } },
  };
  t.deepEqual(propertiesOf("a", { relationships }), {
    one: { to: "b" },
    mixed: { to: ["b", "c"], many: true },
    twice: { to: "b", many: true, ordered: true },
    owner: { to: "*" },
    tags: { to: "*", many: true },
  });
});

test("a field that breaks the spec gets another key and keeps its name", (t) => {
  t.deepEqual(
    propertiesOf("routes", {
      attributes: { type: 1, _rev: 1, rev: 1, line: 1 },
      relationships: { line: { data: null } },
    }),
    {
      routeType: { type: "integer", name: "type" },
      routeRev: { type: "integer", name: "_rev" },
      rev: { type: "integer" },
      line: { type: "integer" },
      routeLine: { to: "*", name: "line" },
    },
  );
});

test("self links give the bases, unless a base is given", (t) => {
  const sample = resources("blog-posts", [{ links: { self: { href: "https://api.example/v1/posts/0?v=1" } } }]);
  t.like(inferFromDocuments([sample]), {
    base: "https://api.example/",
    types: { "blog-posts": { class: "api:BlogPost", base: "https://api.example/v1/posts/" } },
  });
  t.like(inferFromDocuments([sample], { base: "urn:x:" }), {
    base: "urn:x:",
    types: { "blog-posts": { base: undefined } },
  });
});

test("typeless samples take the given type, and a made-up name is a warning", (t) => {
  const warnings = [];
  const sample = {
    data: { id: "1", relationships: { author: { data: { id: "9" } } } },
    included: [{ id: "9", attributes: { name: "Ada" } }],
  };
  const { types } = inferFromDocuments([sample], { type: "articles", onWarning: ({ code }) => warnings.push(code) });
  t.like(types, {
    articles: { properties: { author: { to: "author" } } },
    author: { properties: { name: { type: "string" } } },
  });
  t.deepEqual(warnings, ["type-required"]);
});

test("one document in place of a list gets a clear error", (t) => {
  t.deepEqual(
    faultsOf(t, () => inferFromDocuments({ data: null })),
    ["invalid-option documents"],
  );
});

// Each row: a graph, and part of what is inferred from it. Each graph must also survive the round trip.
const graphs = [
  [
    "a class gives a plural name and a base",
    '<people/1> a schema:Person; schema:name "Ada".',
    {
      people: {
        class: "schema:Person",
        base: "https://example.org/people/",
        properties: { name: { type: "string", predicate: "schema:name" } },
      },
    },
  ],
  [
    "nodes with no class are resources",
    "<a> :part [ :n 1, 2 ].",
    { resources: { class: null, properties: { part: { to: "resources" }, n: { type: "integer", many: true } } } },
  ],
  [
    "a class inside another extends it",
    "<a> a :Dog, :Pet; :bark true. <b> a :Pet.",
    { dogs: { extends: "pets", properties: { bark: { type: "boolean" }, classes: { type: "iri", many: true } } } },
  ],
  [
    "overlapping classes are each a type",
    "<a> a :Cook, :Poet; :n 1. <b> a :Cook. <c> a :Poet.",
    { cooks: { extends: undefined }, poets: { properties: { n: { type: "integer" } } } },
  ],
  [
    "a generic class does not name a type",
    "<a> a <http://www.w3.org/2002/07/owl#NamedIndividual>, :Cat.",
    { cats: { extends: undefined }, namedIndividuals: undefined },
  ],
  [
    "colliding local names take their prefix",
    '<a> a :Tag; schema:name "a"; :name "b"; :type "c". <b> a :Tag; schema:name "d".',
    {
      tags: {
        properties: {
          name: { predicate: "schema:name" },
          exName: { predicate: "ex:name" },
          exType: { predicate: "ex:type" },
        },
      },
    },
  ],
  [
    "resources and literals on one predicate are two properties",
    '<a> a :Work; :by <b>, "Anon". <b> a :Poet.',
    { works: { properties: { by: { to: "poets" }, byValue: { type: "string" } } } },
  ],
  [
    "mixed and ill-formed literals are terms",
    '<a> :mixed 1, "x", <urn:y>; :bad "x"^^xsd:integer; :big "999"^^xsd:byte.',
    {
      resources: { properties: { mixed: { type: "term", many: true }, bad: { type: "term" }, big: { type: "term" } } },
    },
  ],
  [
    "tags and datatypes are kept",
    '<a> :label "x"@en, "y"; :year "2020"^^xsd:gYear; :n "01"^^xsd:int.',
    {
      resources: {
        properties: {
          label: { type: "langString", many: undefined },
          year: { type: "string", datatype: "xsd:gYear" },
          n: { type: "integer", datatype: "xsd:int" },
        },
      },
    },
  ],
  [
    "a list is an ordered property",
    '<a> a :Mix; :steps ("b" "a" "b"); :nested ((1) 2).',
    { mixes: { properties: { steps: { type: "string", ordered: true }, nested: { type: "term", ordered: true } } } },
  ],
  [
    "a list that an array cannot stand for stays cells",
    "<a> :none (); :shared _:l; :also _:l; :loop _:c. _:l rdf:first 1; rdf:rest rdf:nil. _:c rdf:first 1; rdf:rest _:c.",
    { resources: { properties: { none: { type: "iri" }, shared: { to: "resources", ordered: undefined } } } },
  ],
  [
    "an undescribed IRI among several targets is a resource",
    "<a> a :Hub; :to <b>, <c>, <urn:x>. <b> a :Cat. <c> a :Dog.",
    { hubs: { properties: { to: { to: ["cats", "dogs", "resources"] } } } },
  ],
  [
    "an undescribed IRI that would be taken for a type and for its subtype is a resource",
    ":a a :Animal; :eats :x, :b; :likes :x, :a; :sees :y, :b. :b a :Animal, :Dog.",
    {
      animals: {
        properties: {
          eats: { to: ["dogs", "resources"] },
          likes: { to: ["animals", "resources"] },
          sees: { to: "dogs" },
        },
      },
    },
  ],
  [
    "odd local names become legal ones",
    "<a> a <urn:x/cup/>, _:k; <urn:p#has.part_of> 1; <x:_1> 2; <urn:名前> 3; <urn:p#--> 4.",
    {
      cups: {
        properties: {
          hasPartOf: { type: "integer" },
          ns1: { type: "integer" },
          名前: { type: "integer" },
          term: { type: "integer" },
        },
      },
    },
  ],
];

for (const [title, text, expected] of graphs) {
  test(title, (t) => {
    const prefixes = { ex: "https://example.org/vocab#" };
    const { types } = inferFromQuads(turtle(text), { prefixes });
    t.like(types, expected);
    const { quads, warnings } = throughJsonApi(turtle(text), prefixes);
    sameGraph(t, quads, text);
    t.deepEqual(warnings, []);
  });
}
