import test from "ava";
import { toDocument, toRelationshipDocument, toResource, validate } from "metatype-jsonapi";
import { blog, EX, record, things } from "../support/blog.js";
import { brief, faultsOf, frozen } from "../support/faults.js";

const id = (type, id, members) => ({ type, id, ...members });
const names = (resources = []) => resources.map(({ type, id }) => `${type}/${id}`);
const ada = record("people", "9", { name: "Ada", friend: record("people", "8", { name: "Bo" }) });
const comment = record("comments", "5", { text: "First", author: record("people", "7", { name: "Cy" }) });
const article = frozen(record("articles", "1", { title: "Hello", author: ada, comments: [comment] }));

test("a record becomes a resource, with absent, null and empty kept apart", (t) => {
  t.deepEqual(
    toDocument(
      blog,
      record("articles", "1", { title: null, words: 0, keywords: [], reviewer: null, comments: [], secret: "x" }),
    ),
    {
      data: id("articles", "1", {
        attributes: { title: null, words: 0, keywords: [] },
        relationships: { reviewer: { data: null }, comments: { data: [] } },
      }),
    },
  );
});

test("null, an empty list and a list of one keep their shape", (t) => {
  t.deepEqual(
    [null, [], [record("people", "9")]].map((data) => toDocument(blog, data).data),
    [null, [], [id("people", "9")]],
  );
});

const includes = [
  [undefined, ["people/9", "comments/5", "people/8", "people/7"]],
  [[], []],
  [["author"], ["people/9"]],
  [["comments.author"], ["comments/5", "people/7"]],
  [
    ["author.friend", "comments", "reviewer"],
    ["people/9", "comments/5", "people/8"],
  ],
];

for (const [include, expected] of includes) {
  test(`include ${JSON.stringify(include)} gives ${expected.length} resources`, (t) => {
    const document = toDocument(blog, article, { include });
    t.deepEqual(names(document.included), expected);
    t.deepEqual(validate(document, { spec: "1.0" }), []);
  });
}

test("included is present, though empty, once paths are named", (t) => {
  t.deepEqual(toDocument(blog, article, { include: ["reviewer"] }).included, []);
});

test("a sparse fieldset hides fields, and an include through a hidden one still works", (t) => {
  t.deepEqual(toDocument(blog, article, { include: ["author"], fields: { articles: ["title"], people: [] } }), {
    data: id("articles", "1", { attributes: { title: "Hello" } }),
    included: [id("people", "9")],
  });
});

test("references and bare ids give linkage and are not included", (t) => {
  t.deepEqual(
    toDocument(
      blog,
      { id: 0, reviewer: 9, author: record("organizations", "1"), images: ["a b", "urn:x:y"] },
      { type: "articles" },
    ),
    {
      data: id("articles", "0", {
        relationships: {
          author: { data: id("organizations", "1") },
          reviewer: { data: id("people", "9") },
          images: { data: [id("images", "a b"), id("images", "urn:x:y")] },
        },
      }),
    },
  );
});

test("a resource reached by two paths is written once, with the union of its fields", (t) => {
  const data = record("articles", "1", {
    author: record("people", "9", { name: "Ada" }),
    reviewer: { id: 9, email: "a@b" },
  });
  t.deepEqual(toDocument(blog, data).included, [id("people", "9", { attributes: { name: "Ada", email: "a@b" } })]);
});

test("a record reached by a short path and a longer one is followed along both", (t) => {
  const data = record("articles", "1", { author: ada, reviewer: ada });
  t.deepEqual(names(toDocument(blog, data, { include: ["author", "reviewer.friend"] }).included), [
    "people/9",
    "people/8",
  ]);
});

test("copies that disagree keep the first, warn, and include nothing that lacks linkage", (t) => {
  const warnings = [];
  const other = record("people", "9", { friend: record("people", "6", { name: "Di" }) });
  const document = toDocument(blog, record("articles", "1", { author: ada, reviewer: other }), {
    onWarning: (w) => warnings.push(brief(w)),
  });
  t.deepEqual(names(document.included), ["people/9", "people/8"]);
  t.deepEqual(warnings, ["duplicate-resource /included/0/relationships/friend/data"]);
});

test("primary data never repeats, in data or in included", (t) => {
  const [a, b] = [record("people", "a"), record("people", "b")];
  Object.assign(a, { friend: b });
  Object.assign(b, { friend: { ...a, name: "A" } });
  const document = toDocument(blog, [a, b, a]);
  t.deepEqual([names(document.data), document.included], [["people/a", "people/b"], undefined]);
  t.deepEqual(document.data[0].attributes, { name: "A" });
});

test("a chain of 100,000 overflows no stack", (t) => {
  let friend = null;
  for (let n = 0; n < 100_000; n++) friend = { id: n, friend };
  t.is(toDocument(blog, friend, { type: "people" }).included.length, 99_999);
});

test("a mixed collection has a type for each resource", (t) => {
  t.deepEqual(names(toDocument(blog, [record("people", "1"), record("images", "1"), { id: `${EX}articles/1` }]).data), [
    "people/1",
    "images/1",
    "articles/1",
  ]);
});

test("linkage takes the most specific type that its target has anywhere", (t) => {
  const document = toDocument(
    blog,
    record("articles", "1", { author: record("people", "9"), reviewer: record("editors", "9", { desk: "Tech" }) }),
  );
  t.deepEqual(document.data.relationships.author.data, id("editors", "9"));
});

test("a missing type comes from the same id elsewhere", (t) => {
  const document = toDocument(
    blog,
    { id: "1", author: { id: "9" }, reviewer: { id: "9", name: "Ada" } },
    { type: "articles" },
  );
  t.deepEqual(document.data.relationships.author.data, id("people", "9"));
});

test("omitUnknownType gives the relaxed shape in place of an error", (t) => {
  const data = { id: "1", author: { id: "urn:x:y", name: "Ada" } };
  t.deepEqual(
    faultsOf(t, () => toDocument(blog, data, { type: "articles" })),
    ["type-required /data/relationships/author/data"],
  );
  t.deepEqual(toDocument(blog, data, { type: "articles", omitUnknownType: true }), {
    data: id("articles", "1", { relationships: { author: { data: { id: "urn:x:y" } } } }),
    included: [{ id: "urn:x:y", attributes: { name: "Ada" } }],
  });
});

test("baseUrl gives links to each resource and relationship, with ids escaped", (t) => {
  const self = "https://api.example/v1/people/a%2Fb%20c";
  t.deepEqual(
    toDocument(blog, record("people", "a/b c"), {
      baseUrl: "https://api.example/v1/",
      links: { self: "/x" },
      meta: { n: 1 },
    }),
    {
      data: id("people", "a/b c", {
        relationships: { friend: { links: { self: `${self}/relationships/friend`, related: `${self}/friend` } } },
        links: { self },
      }),
      links: { self: "/x" },
      meta: { n: 1 },
    },
  );
});

test("a blank node has no links", (t) =>
  t.deepEqual(toResource(blog, { id: "_:b", type: "images" }, { baseUrl: "/" }), id("images", "_:b")));

test("a response hides writeOnly fields, and a request readOnly ones", (t) => {
  const users = things({ password: { type: "string", writeOnly: true }, made: { type: "date", readOnly: true } });
  const user = { type: "things", lid: "new", password: "x", made: "2020-01-01", $links: { self: "/x" } };
  t.deepEqual(toDocument(users, user).data.attributes, { made: "2020-01-01" });
  t.deepEqual(toDocument(users, user, { as: "create" }), {
    data: { type: "things", lid: "new", attributes: { password: "x" } },
  });
});

test("a request to a relationship has identifiers alone", (t) => {
  t.deepEqual(toDocument(blog, [ada, "7"], { as: "relationship", type: "people" }), {
    data: [id("people", "9"), id("people", "7")],
  });
});

test("a relationship document has linkage as its data, and paths that start at the owner", (t) => {
  const owner = record("articles", "1", { title: "Hello" });
  owner.comments = [{ ...comment, article: owner }];
  const document = toRelationshipDocument(blog, owner, "comments", { include: ["comments.article"], baseUrl: "/" });
  t.deepEqual(document.data, [id("comments", "5")]);
  t.deepEqual(document.links, { self: "/articles/1/relationships/comments", related: "/articles/1/comments" });
  t.deepEqual(names(document.included), ["comments/5", "articles/1"]);
  t.deepEqual(validate(document), []);
});

const faults = [
  ["no data", () => toDocument(blog, undefined), "invalid-value /data"],
  ["a string as a record", () => toDocument(blog, [ada, "x"]), "invalid-value /data/1"],
  ["an undeclared type", () => toDocument(blog, { type: "robots", id: "1" }), "unknown-type /data"],
  ["a type outside the endpoint's", () => toDocument(blog, ada, { type: "articles" }), "type-conflict /data"],
  ["an object as an id", () => toDocument(blog, { type: "people", id: {} }), "invalid-id /data"],
  [
    "a wrong value in an included record",
    () => toDocument(blog, { ...ada, friend: { id: 1, name: 1 } }),
    "invalid-value /included/0/attributes/name",
  ],
  [
    "a list for a to-one",
    () => toDocument(blog, { ...ada, friend: [] }),
    "invalid-value /data/relationships/friend/data",
  ],
  [
    "null in a to-many",
    () => toDocument(blog, { ...article, images: ["1", null] }),
    "invalid-value /data/relationships/images/data/1",
  ],
  [
    "a target with no id",
    () => toDocument(blog, { ...ada, friend: { name: "Bo" } }),
    "id-required /data/relationships/friend/data",
  ],
  ["an update with no id", () => toDocument(blog, { type: "people" }, { as: "update" }), "id-required /data"],
  [
    "an unknown include path",
    () => toDocument(blog, [], { type: "articles", include: ["author.title"] }),
    "invalid-query include",
  ],
  ["an unknown field", () => toDocument(blog, [], { fields: { people: ["age"] } }), "invalid-query fields[people]"],
  ["an unknown relationship", () => toRelationshipDocument(blog, ada, "name"), "unknown-field /data"],
  ["a relationship that is not loaded", () => toRelationshipDocument(blog, article, "images"), "invalid-value /data"],
  [
    "a path past a relationship document",
    () => toRelationshipDocument(blog, article, "comments", { include: ["author"] }),
    "invalid-query include",
  ],
];

for (const [title, call, fault] of faults)
  test(`${title} gets a code and a place`, (t) => t.deepEqual(faultsOf(t, call), [fault]));
