import test from "ava";
import { defineMetatypes, fromDocument, fromResource, isReference, JsonApiError, toDocument } from "metatype-jsonapi";
import { blog, EX, record, thing, things } from "../support/blog.js";
import { brief, faultsOf, frozen } from "../support/faults.js";

const id = (type, id, members) => ({ type, id, ...members });
const person = (n, attributes, friend) =>
  id("people", n, { attributes, ...(friend && { relationships: { friend: { data: id("people", friend) } } }) });
const article = (relationships, members) => ({ data: id("articles", "1", { relationships }), ...members });

test("a compound document becomes linked records, and is not changed", (t) => {
  const document = frozen({
    data: id("articles", "1", {
      attributes: { title: "Hello" },
      relationships: { author: { data: id("people", "9") }, comments: { data: [] } },
    }),
    included: [person("9", { name: "Ada" })],
    meta: { total: 1 },
    links: { self: "/articles/1" },
  });
  const ada = { id: `${EX}people/9`, type: "people", name: "Ada" };
  t.deepEqual(fromDocument(blog, document), {
    data: { id: `${EX}articles/1`, type: "articles", title: "Hello", author: ada, comments: [] },
    included: [ada],
    meta: { total: 1 },
    links: { self: "/articles/1" },
    warnings: [],
  });
});

test("null, an empty list and no data stay apart", (t) => {
  t.deepEqual(
    [{ data: null }, { data: [] }, { meta: {} }].map((document) => fromDocument(blog, document).data),
    [null, [], undefined],
  );
});

test("a cycle is a real cycle, with one object for each resource", (t) => {
  const { data } = fromDocument(blog, { data: person("a", {}, "b"), included: [person("b", {}, "a")] });
  t.is(data.friend.friend, data);
});

test("a chain of 100,000 overflows no stack", (t) => {
  const [data, ...included] = Array.from({ length: 100_000 }, (_, n) => person(`${n}`, {}, `${n + 1}`));
  const result = fromDocument(blog, { data, included });
  t.is(result.included.at(-2).friend, result.included.at(-1));
});

test("two copies of a resource give one record with the union of their fields", (t) => {
  const { data, included, warnings } = fromDocument(blog, {
    data: person("9", { name: "Ada" }),
    included: [person("9", { email: "a@b" })],
  });
  t.deepEqual([data, included, warnings], [record("people", "9", { name: "Ada", email: "a@b" }), [], []]);
});

test("copies that disagree keep the first value, with a warning", (t) => {
  const { data, warnings } = fromDocument(blog, {
    data: person("9", { name: "Ada" }),
    included: [person("9", { name: "Eve" })],
  });
  t.is(data.name, "Ada");
  t.deepEqual(warnings.map(brief), ["duplicate-resource /included/0/attributes/name"]);
});

test("a fault in a second copy points at that copy", (t) => {
  const document = { data: person("9", { name: "Ada" }), included: [person("9", { email: 1 })] };
  t.deepEqual(
    faultsOf(t, () => fromDocument(blog, document)),
    ["invalid-value /included/0/attributes/email"],
  );
});

test("a whole IRI under the base is the same resource as its short id", (t) => {
  const { data } = fromDocument(blog, { data: person("9", {}, `${EX}people/9`) });
  t.is(data.friend, data);
});

test("identifiers in primary data take their fields from included", (t) => {
  const { data, included } = fromDocument(blog, {
    data: [id("people", "9", { meta: { rank: 1 } })],
    included: [person("9", { name: "Ada" })],
  });
  t.deepEqual([data, included], [[record("people", "9", { name: "Ada", $meta: { rank: 1 } })], []]);
});

test("a target that is not included is a reference, and one with no fields is not", (t) => {
  const { data } = fromDocument(
    blog,
    article(
      { author: { data: id("people", "9") }, reviewer: { data: id("people", "8") } },
      { included: [id("people", "8")] },
    ),
  );
  t.deepEqual([data.author, data.reviewer], [record("people", "9"), record("people", "8")]);
  t.deepEqual([data.author, data.reviewer, data].map(isReference), [true, false, false]);
});

test("absent, null and links-only relationships stay apart", (t) => {
  const { data } = fromDocument(blog, article({ reviewer: { data: null }, author: { links: { related: "/x" } } }));
  t.deepEqual(
    data,
    record("articles", "1", { reviewer: null, $relationships: { author: { links: { related: "/x" } } } }),
  );
});

test("falsy ids and values are kept", (t) => {
  const { data } = fromDocument(blog, {
    data: id("articles", 0, { attributes: { title: "", words: 0, draft: false } }),
  });
  t.deepEqual(data, record("articles", "0", { title: "", words: 0, draft: false }));
});

test("two resources with no id are two records", (t) => {
  const { data } = fromDocument(blog, { data: [{ type: "people" }, { type: "people" }] });
  t.deepEqual(data, [{ type: "people" }, { type: "people" }]);
  t.not(data[0], data[1]);
});

test("a lid is kept, and links within the document", (t) => {
  const friend = { data: { type: "people", lid: "me" } };
  const { data } = fromDocument(
    blog,
    { data: { type: "people", lid: "me", relationships: { friend } } },
    { as: "create" },
  );
  t.is(data.lid, "me");
  t.is(data.friend, data);
});

test("fields with reserved names leave identity and prototypes alone, and go out again", (t) => {
  const metatypes = things({
    kind: { type: "string", name: "type" },
    ownId: { type: "integer", name: "id" },
    proto: { type: "json", name: "__proto__" },
    constructor: { type: "string" },
    toString: { type: "string" },
  });
  const text =
    '{"data":{"type":"things","id":"__proto__","attributes":{"type":"bus","id":7,"__proto__":{"x":1},"constructor":"c"}}}';
  const { data } = fromDocument(metatypes, text);
  t.is(
    JSON.stringify(data),
    `{"id":"${EX}things/__proto__","type":"things","kind":"bus","ownId":7,"proto":{"x":1},"constructor":"c"}`,
  );
  t.is(JSON.stringify(toDocument(metatypes, data)), text);
});

test("__proto__ and constructor are types like any other", (t) => {
  const metatypes = defineMetatypes(JSON.parse('{"types":{"__proto__":{}}}'));
  const { data, warnings } = fromDocument(metatypes, { data: [id("__proto__", "1"), id("constructor", "1")] });
  t.deepEqual([data, warnings.map(brief)], [[{ id: "1", type: "__proto__" }], ["unknown-type /data/1/type"]]);
});

test("an open type takes undeclared fields, but none that would reach identity or a prototype", (t) => {
  const text = '{"data":{"type":"things","id":"1","attributes":{"a":1,"id":2,"__proto__":{"x":3}}}}';
  const { data, warnings } = fromDocument(things({}, { open: true }), text);
  t.deepEqual(data, { id: `${EX}things/1`, type: "things", a: 1 });
  t.deepEqual(warnings.map(brief), ["unknown-field /data/attributes/id", "unknown-field /data/attributes/__proto__"]);
});

test("one id under two types is two records", (t) => {
  const { data } = fromDocument(blog, {
    data: [person("1", { name: "Ada" }), id("organizations", "1", { attributes: { name: "W3C" } })],
  });
  t.deepEqual(data, [record("people", "1", { name: "Ada" }), record("organizations", "1", { name: "W3C" })]);
});

test("types related by extends share the record, and the most specific wins", (t) => {
  const { data } = fromDocument(
    blog,
    article(
      { reviewer: { data: id("people", "9") } },
      { included: [person("9", { name: "Ada" }), id("editors", "9", { attributes: { desk: "Tech" } })] },
    ),
  );
  t.deepEqual(data.reviewer, record("editors", "9", { name: "Ada", desk: "Tech" }));
});

test("two subtypes of one type do not share a record", (t) => {
  const zoo = defineMetatypes({ types: { pets: {}, cats: { extends: "pets" }, dogs: { extends: "pets" } } });
  t.deepEqual(
    fromDocument(zoo, { data: [id("cats", "1"), id("dogs", "1")] }).data.map(({ type }) => type),
    ["cats", "dogs"],
  );
});

test("each edge keeps its own meta, and links of every form go out as they came", (t) => {
  const images = {
    data: [id("images", "1", { meta: { alt: "a" } }), id("images", "2"), id("images", "1", { meta: { alt: "b" } })],
    links: { self: "../x", next: null },
    meta: { n: 3 },
  };
  const document = article(
    { images },
    { included: [id("images", "1", { links: { self: { href: "/i", meta: { v: 1 } } }, meta: { own: true } })] },
  );
  const { data } = fromDocument(blog, document);
  t.is(data.images[0], data.images[2]);
  t.deepEqual(data.images[0].$meta, { own: true });
  t.deepEqual(toDocument(blog, data), document);
});

test("PHP's empty array is an empty object", (t) => {
  const { data, warnings } = fromDocument(blog, {
    data: id("people", "9", { attributes: [], relationships: [], meta: [], links: [] }),
    meta: [],
  });
  t.deepEqual([data, warnings], [record("people", "9"), []]);
});

test("a property may stand in meta or links", (t) => {
  const metatypes = things({ views: { type: "integer", in: "meta" }, home: { type: "iri", in: "links" } });
  const document = {
    data: id("things", "1", { meta: { views: 3, other: 1 }, links: { home: { href: "urn:x", title: "X" } } }),
  };
  const { data } = fromDocument(metatypes, document);
  t.like(data, { views: 3, home: "urn:x" });
  t.deepEqual(data.$meta, { other: 1 });
  t.deepEqual(toDocument(metatypes, data), document);
});

test("in a response, what is not declared is skipped, with one warning for each cause", (t) => {
  const { data, warnings } = fromDocument(blog, {
    data: [
      person("1", { age: 1, "@id": "x" }),
      person("2", { age: 2 }),
      id("articles", "1", { title: "flat", relationships: { author: { data: id("robots", "1") } } }),
    ],
    included: [id("robots", "1")],
  });
  t.deepEqual(data.at(-1), record("articles", "1"));
  t.deepEqual(
    warnings.map((warning) => [brief(warning), warning.meta.count]),
    [
      ["unknown-type /included/0/type", 2],
      ["unknown-field /data/0/attributes/age", 2],
      ["unknown-member /data/2/title", 1],
    ],
  );
});

const guarded = things({
  name: { type: "string", required: true },
  made: { type: "date", readOnly: true },
  next: { to: "things" },
  all: { to: "things", many: true },
});
const linked = (relationships) => thing(undefined, { relationships });

const faults = [
  ["an undeclared field in a request", "update", thing({ "a/b": 1 }), ["unknown-field /data/attributes/a~1b"]],
  ["a read-only field in a request", "update", thing({ made: "2020-01-01" }), ["read-only /data/attributes/made"]],
  ["a missing required field", "create", thing({}), ["field-required /data/attributes"]],
  ["a null required field", "create", thing({ name: null }), ["field-required /data/attributes/name"]],
  ["an update with no id", "update", { data: { type: "things" } }, ["id-required /data"]],
  ["a list in a request", "create", { data: [] }, ["invalid-document /data"]],
  [
    "a request's relationship with no data",
    "update",
    linked({ next: { meta: {} } }),
    ["invalid-document /data/relationships/next"],
  ],
  [
    "one target for a to-many in a request",
    "update",
    linked({ all: { data: id("things", "2") } }),
    ["invalid-value /data/relationships/all/data"],
  ],
  [
    "a list for a to-one",
    "response",
    linked({ next: { data: [id("things", "2")] } }),
    ["invalid-value /data/relationships/next/data"],
  ],
  [
    "linkage with no data around it",
    "response",
    linked({ next: id("things", "2") }),
    ["invalid-document /data/relationships/next"],
  ],
  [
    "a bare id as linkage",
    "response",
    linked({ all: { data: ["2", null] } }),
    ["invalid-document /data/relationships/all/data/0", "invalid-document /data/relationships/all/data/1"],
  ],
  [
    "linkage with no id",
    "response",
    linked({ next: { data: { type: "things" } } }),
    ["id-required /data/relationships/next/data"],
  ],
  ["an object as an id", "response", { data: id("things", {}) }, ["invalid-id /data/id"]],
  ["a number as a type", "response", { data: id(1, "1") }, ["invalid-document /data/type"]],
  ["a string as data", "response", { data: "x" }, ["invalid-document /data"]],
  ["a string as attributes", "response", thing("x"), ["invalid-document /data/attributes"]],
  ["an object as included", "response", { data: null, included: {} }, ["invalid-document /included"]],
  ["plain JSON", "response", { name: "x" }, ["invalid-document"]],
  ["no input", "response", undefined, ["invalid-document"]],
  [
    "several faults at once",
    "response",
    thing({ name: 1, made: 2 }),
    ["invalid-value /data/attributes/name", "invalid-value /data/attributes/made"],
  ],
];

for (const [title, as, document, expected] of faults) {
  test(`${title} gets a code and a pointer`, (t) =>
    t.deepEqual(
      faultsOf(t, () => fromDocument(guarded, document, { as })),
      expected,
    ));
}

test("an error document throws the server's errors", (t) => {
  const errors = [{ status: "422", detail: "No subject.", source: { pointer: "/data/attributes/subject" } }];
  t.like(
    t.throws(() => fromDocument(blog, { errors }), { instanceOf: JsonApiError }),
    { status: 422, errors },
  );
});

test("strict refuses every breach of the spec", (t) => {
  const document = { data: { id: 9, attributes: [] } };
  t.deepEqual(fromDocument(blog, document, { type: "people" }).data, record("people", "9"));
  t.deepEqual(
    faultsOf(t, () => fromDocument(blog, document, { type: "people", strict: true })),
    ["type-required /data", "invalid-document /data/id", "invalid-document /data/attributes"],
  );
});

test("a request to a relationship gives references", (t) => {
  const { data } = fromDocument(
    blog,
    { data: [{ id: "5" }, { id: "6", meta: { pinned: true } }] },
    { as: "relationship", type: "/articles/1/relationships/comments" },
  );
  t.deepEqual(data, [record("comments", "5"), record("comments", "6", { $meta: { pinned: true } })]);
  t.true(data.every(isReference));
});

test("fromResource reads one resource object, with pointers into it", (t) => {
  t.deepEqual(
    fromResource(blog, { id: "9", attributes: { name: "Ada" } }, { type: "people" }),
    record("people", "9", { name: "Ada" }),
  );
  t.deepEqual(
    faultsOf(t, () => fromResource(blog, person("9", { name: 1 }))),
    ["invalid-value /attributes/name"],
  );
  t.deepEqual(
    faultsOf(t, () => fromResource(blog, id("robots", "1"))),
    ["unknown-type /type"],
  );
});
