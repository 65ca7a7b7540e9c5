import test from "ava";
import { validate } from "metatype-jsonapi";
import { brief, faultsOf } from "../support/faults.js";

const a = (members) => ({ data: { type: "a", id: "1", ...members } });
const related = (relationship) => a({ relationships: { r: relationship } });

// Each row: the behaviour, the document, its faults under 1.1, and under 1.0 where those differ.
const responses = [
  ["null is primary data", { data: null }, []],
  ["meta alone makes a document", { meta: {} }, []],
  ["a document needs data, errors or meta", { links: {} }, ["invalid-document"]],
  ["the root is an object", [], ["invalid-document"]],
  ["data and errors do not meet", { data: null, errors: [] }, ["invalid-document /errors"]],
  ["included needs data", { meta: {}, included: [] }, ["invalid-document /included"]],
  ["a resource needs a type and an id", { data: {} }, ["type-required /data", "id-required /data"]],
  ["an id is a string", a({ id: 1 }), ["invalid-document /data/id"]],
  ["a type is a member name", a({ type: "a/b" }), ["invalid-document /data/type"]],
  ["a name may have any script and inner spaces", a({ attributes: { 名前: 1, "a b": 2 } }), []],
  ["a name may not start with a low line", a({ attributes: { _a: 1 } }), ["invalid-document /data/attributes/_a"]],
  ["a pointer escapes its tokens", a({ attributes: { "a/~b": 1 } }), ["invalid-document /data/attributes/a~1~0b"]],
  ["no field is named type", a({ attributes: { type: 1 } }), ["invalid-document /data/attributes/type"]],
  [
    "fields share a namespace",
    a({ attributes: { r: 1 }, relationships: { r: { data: null } } }),
    ["invalid-document /data/relationships/r"],
  ],
  ["an empty array is no object", a({ attributes: [] }), ["invalid-document /data/attributes"]],
  ["a relationship is not empty", related({}), ["invalid-document /data/relationships/r"]],
  [
    "a response links by id, not lid",
    related({ data: { type: "b", lid: "x" } }),
    ["id-required /data/relationships/r/data"],
    ["id-required /data/relationships/r/data", "unknown-member /data/relationships/r/data/lid"],
  ],
  [
    "a resource appears once",
    { ...a({ attributes: {} }), included: [{ type: "a", id: "1" }] },
    ["duplicate-resource /included/0"],
  ],
  [
    "an identifier in data may have its resource included",
    { ...a(), included: [{ type: "a", id: "1", attributes: {} }] },
    [],
  ],
  [
    "an @-member may stand anywhere",
    { "@context": 1, ...a({ "@id": 1, attributes: { "@x": 1 } }) },
    [],
    ["unknown-member /@context", "unknown-member /data/@id", "invalid-document /data/attributes/@x"],
  ],
  [
    "an extension's member may make a document",
    { "atomic:results": [] },
    [],
    ["invalid-document", "unknown-member /atomic:results"],
  ],
  [
    "an @-member does not make one",
    { "@context": {} },
    ["invalid-document"],
    ["invalid-document", "unknown-member /@context"],
  ],
  [
    "a link may be relative or null",
    { meta: {}, links: { self: "/a?f[x]=1", related: null } },
    [],
    ["invalid-document /links/self", "invalid-document /links/related"],
  ],
  ["a link has no space", { meta: {}, links: { self: "https://a/b c" } }, ["invalid-document /links/self"]],
  ["a link object needs an href", { meta: {}, links: { self: {} } }, ["invalid-document /links/self"], []],
  [
    "a link object has target attributes",
    { meta: {}, links: { self: { href: "x:y", hreflang: ["en"] } } },
    [],
    ["unknown-member /links/self/hreflang"],
  ],
  ["jsonapi names extensions", { meta: {}, jsonapi: { ext: ["https://a/b"] } }, [], ["unknown-member /jsonapi/ext"]],
  ["an error object is not empty", { errors: [{}] }, ["invalid-document /errors/0"], []],
  ["an error's status is a string", { errors: [{ status: 400 }] }, ["invalid-document /errors/0/status"]],
  [
    "an error's pointer is a pointer",
    { errors: [{ source: { pointer: "a" } }] },
    ["invalid-document /errors/0/source/pointer"],
  ],
  ["text that is not JSON is a fault, not a throw", "{", ["invalid-json"]],
];

for (const [title, document, modern, old = modern] of responses) {
  test(title, (t) => {
    t.deepEqual(validate(document).map(brief), modern);
    t.deepEqual(validate(document, { spec: "1.0" }).map(brief), old);
  });
}

const requests = [
  ["create", "needs no id", { data: { type: "a" } }, []],
  [
    "create",
    "may link by lid",
    { data: { type: "a", lid: "x", relationships: { r: { data: { type: "a", lid: "x" } } } } },
    [],
  ],
  ["create", "has one resource", { data: [] }, ["invalid-document /data"]],
  ["create", "has linkage in each relationship", related({ meta: {} }), ["invalid-document /data/relationships/r"]],
  ["update", "needs an id", { data: { type: "a" } }, ["id-required /data"]],
  ["relationship", "may be null", { data: null }, []],
  ["relationship", "has identifiers alone", a({ attributes: {} }), ["unknown-member /data/attributes"]],
  ["relationship", "needs data", { meta: {} }, ["invalid-document"]],
];

for (const [as, title, document, faults] of requests) {
  test(`a request to ${as} ${title}`, (t) => t.deepEqual(validate(document, { as }).map(brief), faults));
}

test("the list of faults is capped", (t) => t.is(validate({ data: Array(5000).fill(1) }).length, 100));

test("a wrong option throws", (t) => {
  t.deepEqual(
    faultsOf(t, () => validate({}, { spec: "2.0" })),
    ["invalid-option spec"],
  );
});
