// `idPredicate`, the attribute that shows the IRI, and `writesSuperclasses`, in the mappers and the schemas.
import test from "ava";
import jsonld from "jsonld";
import { defineMetatypes, fromDocument, isReference, toDocument } from "metatype-jsonapi";
import { toJsonLdContext, toShacl } from "metatype-jsonapi/describe";
import { fromQuads, parseRdf, toQuads } from "metatype-jsonapi/rdf";
import { Store } from "n3";
import { EX } from "../support/blog.js";
import { sameGraph, turtle } from "../support/graphs.js";
import { library, SHELF } from "../support/stored-ids.js";

const metatypes = defineMetatypes(library);
const ONE = '<urn:b:1> a :books; :uuid "b1"; :title "One"; :author <urn:p:1>. <urn:p:1> a :people; :uuid "p1".';
const record = {
  id: "urn:b:1",
  type: "books",
  $id: "b1",
  uri: "urn:b:1",
  title: "One",
  author: { id: "urn:p:1", type: "people", $id: "p1" },
};
const document = {
  data: {
    type: "books",
    id: "b1",
    attributes: { uri: "urn:b:1", title: "One" },
    relationships: { author: { data: { type: "people", id: "p1", meta: { uri: "urn:p:1" } } } },
  },
};

test("the wire id is the stored text, and the record's id is the IRI", (t) => {
  t.deepEqual(toDocument(metatypes, { ...record, uri: undefined }), document);
  t.deepEqual(fromDocument(metatypes, document).data, record);
  t.true(isReference(record.author));
  sameGraph(t, toQuads(metatypes, record), ONE);
});

test("a graph goes to a document and back", (t) => {
  const data = `${ONE} <urn:p:1> a :poets; :name "Ada".`;
  const written = toDocument(metatypes, fromQuads(metatypes, turtle(data), { type: "books" }).data);
  t.like(written.included, [{ type: "poets", id: "p1" }]);
  sameGraph(t, toQuads(metatypes, fromDocument(metatypes, written).data), data);
});

test("with no IRI shown, a resource gets the one that a server would give it", (t) => {
  const { data } = fromDocument(metatypes, { data: { type: "poets", id: "a b" } });
  sameGraph(t, toQuads(metatypes, data), '<poets/a%20b> a :poets, :people; :uuid "a b".');
  sameGraph(
    t,
    toQuads(metatypes, { type: "books", id: "7", title: "T" }),
    '<books/7> a :books; :uuid "7"; :title "T".',
  );
});

test("a request cannot say what a resource's IRI is, and is not told", (t) => {
  const body = toDocument(metatypes, record, { as: "update" });
  t.deepEqual(body.data.attributes, { title: "One" });
  t.deepEqual(body.data.relationships.author.data, { type: "people", id: "p1" });
  t.like(t.throws(() => fromDocument(metatypes, document, { as: "update" })).errors, [{ code: "read-only" }]);
});

test("a list of fields that hides the IRI hides it in linkage too", (t) => {
  const types = { people: { outgoing: { except: ["uri"] } } };
  t.deepEqual(toDocument(metatypes, record, { types }).data.relationships.author.data, { type: "people", id: "p1" });
});

for (const [title, quads] of [
  ["quads", turtle(SHELF)],
  ["a dataset", new Store(turtle(SHELF))],
]) {
  test(`fromQuads finds a stored id in ${title}`, (t) => {
    t.like(fromQuads(metatypes, quads, { type: "books", ids: ["b2"] }).data, [{ id: "urn:b:two", $id: "b2" }]);
  });
}

test("the JSON-LD context and the shapes have the id's predicate", async (t) => {
  const text = await jsonld.toRDF({ ...toJsonLdContext(metatypes), ...record }, { format: "application/n-quads" });
  sameGraph(t, (await parseRdf(text)).quads, ONE);
  t.true((await parseRdf(toShacl(metatypes))).quads.some(({ object }) => object.value === `${EX}vocab#uuid`));
});

for (const [title, types, pointer] of [
  ["only a subtype has an idPredicate", { a: {}, b: { extends: "a", idPredicate: "urn:p" } }, "/types/b/idPredicate"],
  ["a composite id has a predicate", { a: { idKey: ["x", "y"], idPredicate: "urn:p" } }, "/types/a/idPredicate"],
  [
    "a string shows the IRI",
    { a: { properties: { u: { type: "string", predicate: "@id" } } } },
    "/types/a/properties/u/predicate",
  ],
]) {
  test(`a description is refused if ${title}`, (t) => {
    t.like(t.throws(() => defineMetatypes({ types })).errors, [{ source: { pointer } }]);
  });
}
