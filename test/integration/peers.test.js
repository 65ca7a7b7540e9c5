// The same input to a peer and to us. Each row is also a line of `docs/migrating.md` at work.
import test from "ava";
import { defineMetatypes, fromDocument, toDocument, toErrorDocument, toResource } from "metatype-jsonapi";
import * as decorators from "metatype-jsonapi/decorators";
import { load } from "./packages/load.js";

const Serializer = load("json-api-serializer");
const json = (value) => JSON.parse(JSON.stringify(value));

function peer(types) {
  const serializer = new Serializer({ jsonapiObject: false });
  for (const [type, ...schema] of types) serializer.register(type, ...schema);
  return serializer;
}

const related = {
  posts: { open: true, properties: { author: { to: "people", foreignKey: "authorId" } } },
  people: { open: true },
};
const theirRelated = (author) => [
  ["posts", { relationships: { author: { type: "people", alternativeKey: "authorId", ...author } } }],
  ["people", {}],
];
const ada = { id: "9", name: "Ada", email: "a@b" };
const self = (post, call) => ({ self: `/${call.context.version}/${post.id}` });

const outgoing = [
  [
    "undeclared fields",
    [["posts", {}]],
    { posts: { open: true } },
    {},
    [{ id: 1, title: "a", tags: ["x"] }, { id: 2 }],
  ],
  ["another id key", [["posts", { id: "_id" }]], { posts: { open: true, idKey: "_id" } }, {}, { _id: "x", title: "a" }],
  [
    "an allow list",
    [["posts", { whitelist: ["a"] }]],
    { posts: { open: true } },
    { posts: { outgoing: { only: ["a"] } } },
    { id: "1", a: 1, b: 2 },
  ],
  [
    "a deny list",
    [["posts", { blacklist: ["a"] }]],
    { posts: { open: true } },
    { posts: { outgoing: { except: ["a"] } } },
    { id: "1", a: 1, b: 2 },
  ],
  [
    "included records",
    theirRelated({ alternativeKey: undefined }),
    related,
    {},
    [
      { id: "1", author: ada },
      { id: "2", author: ada },
      { id: "3", author: null },
    ],
  ],
  ["a foreign key", theirRelated(), related, {}, { id: "1", authorId: 9 }],
  [
    "a view of a relationship's targets",
    [...theirRelated({ schema: "card" }), ["people", "card", { whitelist: ["name"] }]],
    related,
    {
      posts: { outgoing: { relationships: { author: { view: "card" } } } },
      people: { views: { card: { outgoing: { only: ["name"] } } } },
    },
    { id: "1", author: ada },
  ],
  [
    "links and meta from the record and the context",
    [["posts", { links: (post, context) => self(post, { context }), meta: { v: 1 } }]],
    { posts: {} },
    { posts: { outgoing: { links: self, meta: { v: 1 } } } },
    { id: "1" },
  ],
  [
    "a relationship's links",
    theirRelated({ links: (post, context) => self(post, { context }) }),
    related,
    { posts: { outgoing: { relationships: { author: { links: self } } } } },
    { id: "1", author: "9" },
  ],
  [
    "a hook before",
    [["posts", { beforeSerialize: ({ a, b }) => ({ id: `${a}-${b}` }) }]],
    { posts: {} },
    { posts: { outgoing: { before: ({ a, b }) => ({ id: `${a}-${b}` }) } } },
    { a: 1, b: 2 },
  ],
];

for (const [title, theirs, types, options, data] of outgoing) {
  test(`json-api-serializer writes ${title} as we do`, (t) => {
    const context = { version: "v1" };
    t.deepEqual(
      toDocument(defineMetatypes({ types }, { types: options }), data, { type: "posts", context }),
      json(peer(theirs).serialize("posts", data, context)),
    );
  });
}

test("json-api-serializer converts case, and finds a type by a path, as we do", (t) => {
  const data = [{ id: "1", kind: { name: "posts" }, firstName: "a" }];
  const metatypes = defineMetatypes(
    { naming: "kebab-case", types: { posts: { open: true } } },
    { typeOf: "kind.name" },
  );
  const document = json(
    peer([["posts", { convertCase: "kebab-case" }]]).serialize({ type: "kind.name", jsonapiObject: false }, data),
  );
  t.deepEqual(toDocument(metatypes, data), document);
  t.deepEqual(
    fromDocument(metatypes, document).data,
    peer([["posts", { unconvertCase: "camelCase" }]])
      .deserialize("posts", document)
      .map((post) => ({ ...post, type: "posts" })),
  );
});

for (const [title, reference, deserialize] of [
  ["a bare id", "id"],
  ["what a function gives", ({ id }) => `#${id}`, ({ id }) => `#${id}`],
]) {
  test(`json-api-serializer reads a target that is not included as ${title}, as we can`, (t) => {
    const document = {
      data: { type: "posts", id: "1", relationships: { author: { data: { type: "people", id: "9" } } } },
    };
    const theirs = peer([
      ["posts", { relationships: { author: { type: "people", ...(deserialize && { deserialize }) } } }],
      ["people", {}],
    ]).deserialize("posts", document);
    t.like(
      fromDocument(defineMetatypes({ types: related }, { types: { "*": { incoming: { reference } } } }), document).data,
      theirs,
    );
  });
}

test("json-api-serializer writes an error with a status as we do", (t) => {
  class Gone extends Error {}
  const errors = [
    Object.assign(new Gone("It left."), { statusCode: 410, code: "gone" }),
    { status: "422", detail: "No.", source: { pointer: "/data" } },
  ];
  t.deepEqual(toErrorDocument(errors), json(peer([]).serializeError(errors)));
});

test("jsonapi-transformers writes and reads decorated classes as we do", (t) => {
  const theirs = load("jsonapi-transformers");
  const declare = (Base, entity, fields) => {
    const made = class extends Base {};
    for (const [key, decorate] of Object.entries(fields)) decorate(made.prototype, key);
    return entity(made) ?? made;
  };
  const TheirTag = declare(theirs.JsonapiEntity, theirs.entity({ type: "tags" }), { label: theirs.attribute() });
  const TheirPost = declare(theirs.JsonapiEntity, theirs.entity({ type: "posts" }), {
    title: theirs.attribute({ name: "headline" }),
    seen: theirs.meta(),
    self: theirs.link(),
    tags: theirs.relationship(),
  });
  const Tag = declare(class {}, decorators.resource("tags"), { label: decorators.attribute("string") });
  const Post = declare(class {}, decorators.resource("posts"), {
    title: decorators.attribute("string", { name: "headline" }),
    seen: decorators.meta(),
    self: decorators.link(),
    tags: decorators.relationship(() => Tag, { many: true }),
  });
  const metatypes = decorators.fromClasses([Post]);

  const fields = { id: "1", title: "Hello", seen: 3, self: "https://example.org/1" };
  const written = json(
    theirs.toJsonApi(Object.assign(new TheirPost(), fields, { tags: [Object.assign(new TheirTag(), { id: "2" })] })),
  );
  // Theirs reads links but never writes them. Ours does that for a request.
  t.deepEqual(toResource(metatypes, decorators.create(Post, { ...fields, tags: ["2"] }), { as: "update" }), written);
  const resource = { ...written, links: { self: fields.self } };
  t.deepEqual(
    toResource(metatypes, decorators.create(Post, { ...fields, tags: [decorators.create(Tag, { id: "2" })] })),
    resource,
  );
  const document = { data: resource, included: [{ type: "tags", id: "2", attributes: { label: "x" } }] };
  // Their instances keep the type on the prototype.
  const withTypes = (post) => ({
    ...post,
    type: post.type,
    tags: post.tags.map((tag) => ({ ...tag, type: tag.type })),
  });
  t.deepEqual(
    json(fromDocument(metatypes, document).data),
    json(withTypes(theirs.fromJsonApiTopLevel(document).deserialised)),
  );
});
