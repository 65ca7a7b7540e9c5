import test from "ava";
import {
  defineMetatypes,
  fromDocument,
  isReference,
  JsonApiError,
  streamDocument,
  toDocument,
  toRelationshipDocument,
  toResource,
} from "metatype-jsonapi";
import { blog, description, record, thing, things } from "../support/blog.js";
import { brief, faultsOf, frozen } from "../support/faults.js";

const withOptions = (types, rest) => defineMetatypes(description, { types, ...rest });
const ada = frozen(record("people", "9", { name: "Ada", email: "a@b" }));
const article = frozen(record("articles", "1", { title: "Hello", reviewer: ada }));

test("a context can hide fields, and what is hidden is not included either", (t) => {
  const metatypes = withOptions({
    "*": { outgoing: { except: (_, { context }) => (context.admin ? [] : ["email", "reviewer"]) } },
  });
  t.deepEqual(toDocument(metatypes, article, { context: {} }), {
    data: { type: "articles", id: "1", attributes: { title: "Hello" } },
  });
  t.deepEqual(toDocument(metatypes, article, { context: { admin: true } }), toDocument(blog, article));
});

test("a computed attribute sees the record and the call", (t) => {
  const metatypes = withOptions({
    articles: { outgoing: { compute: { words: ({ title }, { context }) => title.length * context } } },
  });
  t.deepEqual(toDocument(metatypes, article, { context: 2 }).data.attributes, { title: "Hello", words: 10 });
});

test("options go from all types, to a supertype, to a view, to the call", (t) => {
  const layer = (from) => ({ outgoing: { meta: { from } } });
  const metatypes = withOptions({ "*": layer("all"), people: { ...layer("people"), views: { card: layer("view") } } });
  const from = (type, options) => toDocument(metatypes, record(type, "1"), options).data.meta.from;
  t.deepEqual(
    [
      from("images"),
      from("editors"),
      from("editors", { view: "card" }),
      from("editors", { view: "card", types: { editors: layer("call") } }),
    ],
    ["all", "people", "view", "call"],
  );
});

test("a view, a type or a key that does not exist is refused, so a typo cannot leak a field", (t) => {
  t.deepEqual(
    faultsOf(t, () => toDocument(blog, ada, { view: "card" })),
    ["invalid-option view"],
  );
  t.deepEqual(
    faultsOf(t, () => withOptions({ persons: {} })),
    ["invalid-option types"],
  );
  t.deepEqual(
    faultsOf(t, () => toDocument(blog, ada, { types: { people: { outgoing: { except: ["emial"] } } } })),
    ["invalid-option types"],
  );
});

test("a document's links and meta may be functions of its data, and meta may stand alone", (t) => {
  t.like(toDocument(blog, [ada], { meta: (data, { context }) => ({ n: data.length, context }), context: "c" }), {
    meta: { n: 1, context: "c" },
  });
  t.deepEqual(toDocument(blog, undefined, { meta: { ok: true } }), { meta: { ok: true } });
});

test("the jsonapi member is set for all calls or for one", (t) => {
  const metatypes = withOptions({}, { jsonapi: true });
  t.deepEqual(
    [undefined, false, { ext: ["urn:e"] }].map((jsonapi) => toDocument(metatypes, null, { jsonapi }).jsonapi),
    [{ version: "1.1" }, undefined, { version: "1.1", ext: ["urn:e"] }],
  );
});

test("typeOf may be a function, and the record's own type is then just data", (t) => {
  t.is(
    toDocument(blog, { id: "1", type: "portrait", url: "urn:x" }, { typeOf: (item) => item.url && "images" }).data.type,
    "images",
  );
});

test("a hook sees the type, the operation, the includes and the base URL, once for each record", (t) => {
  const calls = [];
  const metatypes = withOptions({
    people: {
      outgoing: { before: (_, call) => void calls.push(call) },
      incoming: { before: (_, call) => void calls.push(call) },
    },
  });
  toDocument(metatypes, { ...article, author: ada }, { include: ["author", "reviewer"], baseUrl: "/", context: 1 });
  fromDocument(metatypes, { data: { type: "people" } }, { as: "create", baseUrl: "/" });
  t.deepEqual(calls, [
    { type: "people", as: "response", include: ["author", "reviewer"], baseUrl: "/", context: 1 },
    { type: "people", as: "create", include: undefined, baseUrl: "/", context: undefined },
  ]);
});

const renamers = {
  before: (person) => ({ ...person, type: "editors" }),
  after: (resource) => ({ ...resource, type: "editors" }),
  replace: () => ({ type: "editors", id: "9" }),
};

for (const [hook, rename] of Object.entries(renamers)) {
  test(`an outgoing ${hook} hook can change the type, and linkage follows`, (t) => {
    const { data, included } = toDocument(withOptions({ people: { outgoing: { [hook]: rename } } }), article);
    t.deepEqual([data.relationships.reviewer.data.type, included[0].type], ["editors", "editors"]);
  });
}

test("incoming hooks change the resource before and the linked record after, but never the input", (t) => {
  const metatypes = withOptions({
    people: {
      incoming: {
        before: (resource) =>
          void Object.assign(Object.assign(resource, { type: "organizations" }).attributes, {
            name: "W3C",
            email: undefined,
          }),
      },
    },
    articles: { incoming: { after: (item) => void Object.assign(item, { byline: item.reviewer.name }) } },
  });
  t.like(fromDocument(metatypes, frozen(toDocument(blog, article))).data, {
    byline: "W3C",
    reviewer: { type: "organizations" },
  });
});

test("a hook can fail with a status", (t) => {
  const refuse = () => {
    throw new JsonApiError({ status: "403", detail: "Not yours." });
  };
  t.is(t.throws(() => toDocument(withOptions({ people: { outgoing: { before: refuse } } }), article)).status, 403);
});

test("an incoming allow list skips the other fields, with a warning", (t) => {
  const { data, warnings } = fromDocument(
    withOptions({ people: { incoming: { only: ["name"] } } }),
    toDocument(blog, ada),
  );
  t.deepEqual(
    [data, warnings.map(brief)],
    [record("people", "9", { name: "Ada" }), ["not-carried /data/attributes/email"]],
  );
});

test("an open type's undeclared field cannot stand in for a declared one", (t) => {
  const metatypes = defineMetatypes({
    naming: "kebab-case",
    types: { things: { open: true, properties: { isAdmin: { type: "boolean", readOnly: true } } } },
  });
  t.deepEqual(
    faultsOf(t, () => fromDocument(metatypes, thing({ isAdmin: true }), { as: "update" })),
    ["unknown-field /data/attributes/isAdmin"],
  );
});

test("undeclared keys can come in under a spelling of the caller's", (t) => {
  const metatypes = things(
    {},
    { open: true },
    { types: { things: { incoming: { key: (name) => name.replaceAll("-", "_") } } } },
  );
  t.is(fromDocument(metatypes, thing({ "first-name": "a" })).data.first_name, "a");
});

test("another id key, a composite id and a foreign key work both ways", (t) => {
  const metatypes = defineMetatypes({
    types: {
      users: { idKey: "_id" },
      seats: {
        idKey: ["row", "place"],
        properties: { place: { type: "integer" }, holder: { to: "users", foreignKey: "holderId" } },
      },
    },
  });
  const document = toDocument(metatypes, {
    type: "seats",
    row: "A,1",
    place: 7,
    holderId: { toHexString() {}, toString: () => "5f" },
  });
  t.deepEqual(document.data, {
    type: "seats",
    id: "A%2C1,7",
    attributes: { place: 7 },
    relationships: { holder: { data: { type: "users", id: "5f" } } },
  });
  const { data } = fromDocument(metatypes, document);
  t.deepEqual(data, {
    id: "A%2C1,7",
    type: "seats",
    row: "A,1",
    place: 7,
    holder: { _id: "5f", type: "users" },
    holderId: "5f",
  });
  t.true(isReference(data.holder));
});

async function streamed(records, options) {
  let text = "";
  for await (const chunk of streamDocument(blog, records, options)) text += chunk;
  return JSON.parse(text);
}

for (const count of [0, 1, 250, 601]) {
  test(`a stream of ${count} records is the document that toDocument writes`, async (t) => {
    const people = Array.from({ length: count }, (_, n) => ({ id: n, name: `P${n}` }));
    for (const [n, person] of people.entries())
      person.friend = n % 2 ? people[(n + 2) % count] : { id: `outside ${n % 7}`, name: "X" };
    const options = { type: "people", include: ["friend"], meta: { count } };
    t.deepEqual(
      await streamed(
        (async function* () {
          yield* people;
        })(),
        options,
      ),
      toDocument(blog, people, options),
    );
  });
}

test("a stream takes records as they are wanted, and lets other work run", async (t) => {
  let waited = false;
  setTimeout(() => {
    waited = true;
  });
  function* untilTheTimerRuns() {
    for (let id = 0; !waited && id < 5e6; id++) yield { id };
  }
  const { data, meta } = await streamed(untilTheTimerRuns(), { type: "images", meta: (count) => ({ count }) });
  t.true(waited && data.length < 5e6);
  t.is(meta.count, data.length);
});

test("a stream's fault names the record", async (t) => {
  await t.throwsAsync(streamed([ada, { ...ada, id: "8", name: 1 }]), { message: /^\/data\/1\/attributes\/name/ });
});

const naming = withOptions({
  people: { outgoing: { before: (person) => ({ ...person, name: `No. ${person.id.at(-1)}` }) } },
});

test("outgoing.before is called for a primary record that has only an id", async (t) => {
  const bare = frozen(record("people", "9"));
  const resource = { type: "people", id: "9", attributes: { name: "No. 9" } };
  t.deepEqual(toDocument(naming, bare).data, resource);
  t.deepEqual(toDocument(naming, [{ id: "9" }], { type: "people" }).data, [resource]);
  t.deepEqual(toResource(naming, bare), resource);
  let text = "";
  for await (const chunk of streamDocument(naming, [bare])) text += chunk;
  t.deepEqual(JSON.parse(text).data, [resource]);
});

test("outgoing.before is called for the owner of a relationship that has only an id", (t) => {
  const metatypes = withOptions({ articles: { outgoing: { before: (owner) => ({ ...owner, reviewer: "9" }) } } });
  t.deepEqual(toRelationshipDocument(metatypes, record("articles", "1"), "reviewer").data, { type: "people", id: "9" });
});

test("outgoing.before is not called for a reference, in linkage or in a request to a relationship", (t) => {
  const metatypes = withOptions({ people: { outgoing: { before: () => t.fail() } } });
  t.is(toDocument(metatypes, record("articles", "1", { reviewer: record("people", "9") })).included, undefined);
  t.deepEqual(toDocument(metatypes, record("people", "9"), { as: "relationship" }).data, { type: "people", id: "9" });
});

test("a link to a primary record that has only an id follows what outgoing.before made of it", (t) => {
  const metatypes = withOptions({ people: { outgoing: { before: (person) => ({ ...person, id: `x${person.id}` }) } } });
  const bare = { id: "9" };
  const { data } = toDocument(metatypes, [bare, { id: "8", friend: bare }], { type: "people" });
  t.deepEqual([data[0].id, data[1].relationships.friend.data.id], ["x9", "x9"]);
});
