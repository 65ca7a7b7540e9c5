// Several objects that stand for one resource, on the way to a document and to quads.
import test from "ava";
import { defineMetatypes, fromDocument, resolveReferences, toDocument } from "metatype-jsonapi";
import { toQuads } from "metatype-jsonapi/rdf";

const description = {
  base: "urn:x:",
  vocab: "urn:v:",
  types: {
    people: {
      open: true,
      properties: { pay: { type: "integer" }, tags: { type: "string", many: true }, boss: { to: "people" } },
    },
    staff: { extends: "people", base: "urn:x:people/" },
    labels: { idKey: ["locale", "n"], properties: { locale: { type: "string" }, n: { type: "integer" } } },
  },
};
const metatypes = defineMetatypes(description);
const person = (id, fields) => ({ type: "people", id, ...fields });

function quadsOf(records) {
  const warnings = [];
  const quads = toQuads(metatypes, records, { onWarning: ({ code }) => warnings.push(code) });
  const objects = (name) =>
    quads.filter(({ predicate }) => predicate.value === `urn:v:${name}`).map(({ object }) => object.value);
  return { quads, warnings, objects };
}

test("a subtype's deny list holds whichever copy comes first", (t) => {
  const guarded = defineMetatypes(description, { types: { staff: { outgoing: { except: ["pay"] } } } });
  const copies = [person("1", { pay: 5 }), person("1", { type: "staff", pay: 5 })];
  for (const records of [copies, copies.toReversed()])
    t.deepEqual(toDocument(guarded, records).data, [{ type: "staff", id: "1" }]);
});

test("a link by lid leads to the record that has that lid and an id", (t) => {
  const records = [person("1", { lid: "L", pay: 1 }), person("2", { boss: { type: "people", lid: "L", pay: 1 } })];
  t.is(toDocument(metatypes, records).included, undefined);
  t.deepEqual(quadsOf(records).objects("boss"), ["urn:x:people/1"]);
});

test("a target is included though another copy names it by its supertype", (t) => {
  const records = [person("1", { boss: person("2") }), person("1", { boss: { type: "staff", id: "2", pay: 9 } })];
  t.deepEqual(toDocument(metatypes, records).included, [{ type: "staff", id: "2", attributes: { pay: 9 } }]);
});

test("copies agree on a set in any order, and the first wins on an undeclared field", (t) => {
  t.deepEqual(quadsOf([person("1", { tags: ["a", "b"] }), person("1", { tags: ["b", "a"] })]).warnings, []);
  const { objects, warnings } = quadsOf([person("1", { x: "a" }), person("1", { x: "b" })]);
  t.deepEqual([objects("x"), warnings], [["a"], ["duplicate-resource"]]);
});

test("a getter that makes a new record is read once, however many copies follow", (t) => {
  const first = Object.defineProperty(person("1", { pay: 1 }), "boss", { get: () => ({ type: "people", pay: 2 }) });
  t.deepEqual(quadsOf([first, person("1", { boss: null }), person("1", { boss: null })]).objects("pay"), ["1", "2"]);
});

test("a composite id that looks like an IRI keeps its identity", (t) => {
  const { data } = fromDocument(metatypes, { data: { type: "labels", id: "en:US,1" } });
  t.is(toDocument(metatypes, data).data.id, "en:US,1");
  t.is(quadsOf(data).quads[0].subject.value, "urn:x:labels/en:US,1");
});

test("a reference with a short id resolves to the record with its IRI", (t) => {
  const records = [person("1", { boss: person("2") }), person("urn:x:people/2", { pay: 1 })];
  resolveReferences(metatypes, records);
  t.is(records[0].boss, records[1]);
});

test("a reference's $meta is the meta of its edge in a request to a relationship", (t) => {
  const { data } = toDocument(metatypes, [person("1", { $meta: { a: 1 } })], { as: "relationship" });
  t.deepEqual(data, [{ type: "people", id: "1", meta: { a: 1 } }]);
});

test("an edge whose type is no string is matched by its id", (t) => {
  const linkage = [{ id: "2", type: { toString: null }, meta: { n: 1 } }];
  const { data } = toDocument(metatypes, person("1", { boss: person("2"), $relationships: { boss: { linkage } } }));
  t.deepEqual(data.relationships.boss.data, { type: "people", id: "2", meta: { n: 1 } });
});

test("a link to a subtype keeps that type, though its resource is written as the supertype", (t) => {
  const { people, staff } = description.types;
  const types = { people: { properties: { ...people.properties, mentor: { to: "staff" } } }, staff };
  const mentored = defineMetatypes({ ...description, types });
  const asStaff = { type: "staff", id: "1" };
  const document = toDocument(mentored, person("1", { boss: asStaff, mentor: asStaff }));
  t.deepEqual(document.data.relationships, { boss: { data: person("1") }, mentor: { data: asStaff } });
  t.is(fromDocument(mentored, document).data.mentor.id, "urn:x:people/1");
});
