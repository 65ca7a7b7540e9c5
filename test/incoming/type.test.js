// The rule for a missing or conflicting type. Each case runs through both readers, since they share the rule.
import test from "ava";
import { defineMetatypes, fromDocument, normalize } from "metatype-jsonapi";
import { blog, EX } from "../support/blog.js";
import { faultsOf } from "../support/faults.js";

const by = (author, members) => ({
  data: { type: "articles", id: "1", relationships: { author: { data: author } } },
  ...members,
});
const primary = { record: ({ data }) => data, resource: ({ data }) => data };
const author = { record: ({ data }) => data.author, resource: ({ data }) => data.relationships.author.data };
const included = { record: ({ included }) => included[0], resource: ({ included }) => included[0] };
const reviewed = (members) => ({ data: { id: "1", relationships: { reviewer: { data: { id: "9" } } } }, ...members });

const inferred = [
  ["the endpoint's one type", { data: { id: "1" } }, { type: "articles" }, primary, "articles"],
  ["the endpoint's type, and not its subtype", { data: { id: "1" } }, { type: "people" }, primary, "people"],
  [
    "a collection's URL",
    { data: { id: "1" } },
    { type: "https://api.example/v1/articles?page[size]=2" },
    primary,
    "articles",
  ],
  [
    "a resource's URL",
    { data: { id: "1" } },
    { type: new URL("https://api.example/people/articles") },
    primary,
    "people",
  ],
  ["a related resource's URL", { data: { id: "1" } }, { type: "/articles/1/reviewer" }, primary, "people"],
  [
    "the type that the id has in included",
    by({ id: "9" }, { included: [{ type: "organizations", id: "9" }] }),
    {},
    author,
    "organizations",
  ],
  [
    "a subtype that the id has in included",
    by({ id: "9" }, { included: [{ type: "editors", id: "9" }] }),
    {},
    author,
    "editors",
  ],
  [
    "the type that the id is linked as",
    by({ type: "people", id: "9" }, { included: [{ id: "9" }] }),
    {},
    included,
    "people",
  ],
  [
    "the target of typeless linkage from typeless data",
    reviewed({ included: [{ id: 9 }] }),
    { type: "articles" },
    included,
    "people",
  ],
  [
    "a sighting before the base",
    by({ id: `${EX}people/9` }, { included: [{ type: "organizations", id: `${EX}people/9` }] }),
    {},
    author,
    "organizations",
  ],
  ["the base that holds a whole IRI", by({ id: `${EX}organizations/9` }), {}, author, "organizations"],
  ["the base, with no context at all", { data: { id: `${EX}people/9` } }, {}, primary, "people"],
  [
    "the document, where it is to be believed",
    { data: { type: "people", id: "1" } },
    { type: "articles", onTypeConflict: "document" },
    primary,
    "people",
  ],
  [
    "the context, where it is to be believed",
    { data: { type: "posts", id: "1" } },
    { type: "articles", onTypeConflict: "context" },
    primary,
    "articles",
  ],
];

for (const [title, document, options, pick, type] of inferred) {
  test(`the type comes from ${title}`, (t) => {
    t.is(pick.record(fromDocument(blog, document, options)).type, type);
    t.is(pick.resource(normalize(blog, document, options)).type, type);
  });
}

const twice = [
  { type: "people", id: "9" },
  { type: "organizations", id: "9" },
];

const refused = [
  ["no context", { data: { id: "1" } }, {}, "type-required /data"],
  ["an endpoint with two types", { data: [{ id: "1" }] }, { type: ["people", "images"] }, "type-required /data/0"],
  ["two targets", by({ id: "9" }), {}, "type-required /data/relationships/author/data"],
  [
    "an id that two candidates have",
    by({ id: "9" }, { included: twice }),
    {},
    "type-required /data/relationships/author/data",
  ],
  ["an id that only another type has", by({ id: "1" }), {}, "type-required /data/relationships/author/data"],
  [
    "an included resource that nothing links to",
    by(null, { included: [{ id: "9" }] }),
    {},
    "type-required /included/0",
  ],
  [
    "a type that the endpoint does not have",
    { data: { type: "people", id: "1" } },
    { type: "articles" },
    "type-conflict /data/type",
  ],
  [
    "an undeclared type at an endpoint",
    { data: { type: "robots", id: "1" } },
    { type: "articles" },
    "type-conflict /data/type",
  ],
  [
    "a supertype of the endpoint's",
    { data: { type: "people", id: "1" } },
    { type: "editors" },
    "type-conflict /data/type",
  ],
  [
    "a type that is no target",
    by({ type: "images", id: "1" }),
    {},
    "type-conflict /data/relationships/author/data/type",
  ],
  ["an endpoint that names no type", { data: null }, { type: "/nowhere" }, "unknown-type type"],
];

for (const [title, document, options, fault] of refused) {
  test(`${title} is an error, never a guess`, (t) => {
    t.deepEqual(
      faultsOf(t, () => fromDocument(blog, document, options)),
      [fault],
    );
    t.deepEqual(
      faultsOf(t, () => normalize(blog, document, options)),
      [fault],
    );
  });
}

test("a missing type's error names the candidates, and a conflict is a 409", (t) => {
  t.throws(() => fromDocument(blog, by({ id: "9" })), { message: /"people" or "editors" or "organizations"/ });
  t.is(t.throws(() => fromDocument(blog, by({ type: "images", id: "1" }))).status, 409);
});

test("an endpoint may have a path of its own", (t) => {
  const garden = defineMetatypes({ types: { Plant: {}, tools: { path: "shed/tools" } } });
  t.is(fromDocument(garden, { data: {} }, { type: "/type/Plant", as: "create" }).data.type, "Plant");
  t.is(fromDocument(garden, { data: {} }, { type: "/shed/tools", as: "create" }).data.type, "tools");
});

test("types pass along a typeless chain of 50,000, given last to first", (t) => {
  const [data, ...rest] = Array.from({ length: 50_000 }, (_, n) => ({
    id: `${n}`,
    relationships: { friend: { data: { id: `${n + 1}` } } },
  }));
  const result = fromDocument(blog, { data, included: rest.reverse() }, { type: "people" });
  t.is(result.included.filter(({ type }) => type === "people").length, 49_999);
});
