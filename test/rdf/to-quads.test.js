import test from "ava";
import { defineMetatypes } from "metatype-jsonapi";
import { fromQuads, toQuads } from "metatype-jsonapi/rdf";
import { blog, EX, record, things } from "../support/blog.js";
import { brief, faultsOf } from "../support/faults.js";
import { sameGraph } from "../support/graphs.js";

test("every record reached gives its class and its fields; a reference and an empty field give nothing", (t) => {
  const article = record("articles", "1", {
    title: "Hello",
    words: null,
    keywords: ["a", "b"],
    author: record("people", "9", { name: "Ada" }),
    reviewer: "8",
    images: ["x", "y", "x"],
    comments: [record("comments", "5")],
  });
  sameGraph(
    t,
    toQuads(blog, article),
    `
    <articles/1> a schema:Article; schema:headline "Hello"; schema:keywords "a", "b"; schema:author <people/9>;
      :reviewer <people/8>; schema:image (<images/x> <images/y> <images/x>).
    <comments/5> schema:about <articles/1>.
    <people/9> a schema:Person; schema:name "Ada".`,
  );
});

test("a triple that both sides state is written once", (t) => {
  const article = record("articles", "1");
  article.comments = [record("comments", "5", { article })];
  t.is(toQuads(blog, article).length, 3);
});

test("a reference gives its class only where a reader could not tell its type otherwise", (t) => {
  const quads = toQuads(blog, record("articles", "1", { author: { id: "urn:x:w3c", type: "organizations" } }));
  sameGraph(t, quads, "<articles/1> a schema:Article; schema:author <urn:x:w3c>. <urn:x:w3c> a schema:Organization.");
});

test("records with no id are distinct blank nodes, within a call and across calls", (t) => {
  const quads = [...toQuads(blog, [{}, {}], { type: "people" }), ...toQuads(blog, {}, { type: "people" })];
  sameGraph(t, quads, "[] a schema:Person. [] a schema:Person. [] a schema:Person.");
});

test("a lid is one blank node", (t) => {
  sameGraph(
    t,
    toQuads(blog, { lid: "me", friend: { lid: "me" } }, { type: "people" }),
    "_:a a schema:Person; schema:knows _:a.",
  );
});

test("the quads go into the graph that is named", (t) => {
  sameGraph(t, toQuads(blog, record("people", "9"), { graph: "urn:g" }), "<urn:g> { <people/9> a schema:Person }");
});

test("copies of a record give the union of their fields, and one value for a to-one", (t) => {
  const warnings = [];
  const copies = [
    { id: "9", name: "Ada" },
    { id: "9", name: "Eve", email: "a@b" },
  ];
  const quads = toQuads(blog, copies, { type: "people", onWarning: (warning) => warnings.push(brief(warning)) });
  t.is(quads.length, 3);
  sameGraph(t, quads, '<people/9> a schema:Person; schema:name "Ada"; schema:email "a@b".');
  t.deepEqual(warnings, ["duplicate-resource /data/1/attributes/name"]);
});

test("what RDF does not carry is a warning", (t) => {
  const warnings = [];
  toQuads(blog, record("articles", "1", { $meta: {}, keywords: ["a", "a"] }), {
    onWarning: (warning) => warnings.push(brief(warning)),
  });
  t.deepEqual(warnings, ["not-carried /data", "not-carried /data/attributes/keywords"]);
});

test("an open type's undeclared fields go to the vocabulary and back", (t) => {
  const open = things({}, { open: true });
  const data = { id: `${EX}things/1`, type: "things", "a b": "x", n: 1, f: 1.5, yes: true, list: [1] };
  t.deepEqual(fromQuads(open, toQuads(open, data)), { data: [data], warnings: [] });
});

test("a null predicate keeps a field out of RDF", (t) => {
  t.is(
    toQuads(things({ local: { type: "string", predicate: null } }), { id: "1", type: "things", local: "x" }).length,
    1,
  );
});

test("a description with no RDF keys is refused, with the path of each gap", (t) => {
  const plain = defineMetatypes({ types: { a: { properties: { p: { type: "string" } } } } });
  t.deepEqual(
    faultsOf(t, () => toQuads(plain, { id: "1", type: "a" })),
    ["rdf-unmapped /types/a"],
  );
  t.deepEqual(
    faultsOf(t, () => toQuads(plain, { id: "urn:x", type: "a", p: "x" })),
    ["rdf-unmapped /types/a", "rdf-unmapped /types/a/properties/p"],
  );
  t.deepEqual(
    faultsOf(t, () => fromQuads(plain, [])),
    ["rdf-unmapped /types/a"],
  );
});

test("a chain of 100,000 goes to quads and back with no overflow", (t) => {
  let friend = null;
  for (let n = 0; n < 100_000; n++) friend = { id: n, friend };
  const quads = toQuads(blog, friend, { type: "people" });
  let length = 0;
  for (let [at] = fromQuads(blog, quads, { type: "people", ids: ["99999"] }).data; at; at = at.friend) length++;
  t.is(length, 100_000);
});
