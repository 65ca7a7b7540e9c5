import test from "ava";
import { defineMetatypes } from "metatype-jsonapi";
import { description, EX, things } from "../support/blog.js";
import { brief } from "../support/faults.js";
import { sameGraph } from "../support/graphs.js";
import { MEDIA_TYPE } from "../support/http.js";
import { ATOMIC, id, names, ROOT, SITE, serveSite } from "../support/site.js";

const body = (type, ident, members) => ({ data: id(type, ident, members) });
const operations = (...list) => ({ "atomic:operations": list });

test("a create mints an id, takes its type from the route, and answers 201 with a Location", async (t) => {
  const { call } = await serveSite(t);
  const { status, data, headers } = await call("POST /articles", {
    data: { lid: "x", attributes: { title: "New" }, relationships: { reviewer: { data: { id: "ada" } } } },
  });
  t.like(
    { status, data },
    {
      status: 201,
      data: {
        type: "articles",
        lid: "x",
        attributes: { title: "New", words: null },
        links: { self: headers.location },
      },
    },
  );
  t.regex(data.id, /^[\da-f-]{36}$/);
  t.deepEqual((await call(`GET ${headers.location}`)).data.relationships.reviewer.data, id("people", "ada"));
});

test("a client's id must be free and under the base, unless foreign ids are allowed", async (t) => {
  const { call } = await serveSite(t);
  const status = async (ident, send = call) => (await send("POST /people", body("people", ident))).status;
  t.deepEqual(
    [await status("a/b c"), await status("a/b c"), await status("eve"), await status("urn:x:new"), await status("_:b")],
    [201, 409, 409, 403, 403],
  );
  const open = (await serveSite(t, { foreignIds: true })).call;
  t.deepEqual([await status("urn:x:new", open), await status(`${EX}articles/1`, open)], [201, 409]);
});

test("an update leaves the fields that it does not name, and answers with the resource", async (t) => {
  const { call } = await serveSite(t);
  const before = (await call("GET /articles/1")).data;
  const { status, data } = await call(
    "PATCH /articles/1",
    body("articles", "1", { attributes: { title: null }, relationships: { comments: { data: [] } } }),
  );
  t.is(status, 200);
  t.deepEqual(data, {
    ...before,
    attributes: { ...before.attributes, title: null },
    relationships: { ...before.relationships, comments: { ...before.relationships.comments, data: [] } },
  });
});

test("the answer to a write takes include and fields", async (t) => {
  const answer = await (await serveSite(t)).call(
    "PATCH /articles/1?include=author&fields[articles]=words",
    body("articles", "1", { attributes: { words: 1 } }),
  );
  t.deepEqual([answer.data.attributes, names(answer.included)], [{ words: 1 }, ["people/ada"]]);
});

test("adding what is there, and removing what is not, succeed and change nothing", async (t) => {
  const { call, dump } = await serveSite(t);
  t.is((await call("POST /articles/1/relationships/comments", { data: [id("comments", "5")] })).status, 204);
  t.is(
    (await call("DELETE /articles/2/relationships/comments", { data: [id("comments", "5"), id("comments", "9")] }))
      .status,
    204,
  );
  sameGraph(t, await dump(), SITE);
});

const refusals = [
  ["a type that is not the endpoint's", "POST /articles", body("people"), 409, "type-conflict /data/type"],
  ["an update with another type", "PATCH /articles/1", body("people", "1"), 409, "type-conflict /data/type"],
  [
    "an update as a subtype that the resource is not",
    "PATCH /people/ada",
    body("editors", "ada"),
    409,
    "type-conflict /data/type",
  ],
  ["an update with another id", "PATCH /articles/1", body("articles", "2"), 409, "id-conflict /data/id"],
  ["an update with no id", "PATCH /articles/1", body("articles"), 400, "id-required /data"],
  ["an update of a missing resource", "PATCH /articles/9", body("articles", "9"), 404, "not-found"],
  ["a delete of a missing resource", "DELETE /articles/9", undefined, 404, "not-found"],
  [
    "a create that links to a missing resource",
    "POST /articles",
    body("articles", undefined, { relationships: { reviewer: { data: id("people", "x") } } }),
    404,
    "not-found /data/relationships/reviewer/data",
  ],
  [
    "a link to a missing resource",
    "POST /articles/1/relationships/images",
    { data: [id("images", "1"), id("images", "9")] },
    404,
    "not-found /data/1",
  ],
  [
    "a link as a subtype that the target is not",
    "PATCH /articles/1/relationships/reviewer",
    body("editors", "ada"),
    404,
    "not-found /data",
  ],
  ["an add to a to-one", "POST /articles/1/relationships/author", { data: [] }, 403, "forbidden"],
  [
    "one identifier for a to-many",
    "PATCH /articles/1/relationships/images",
    body("images", "1"),
    400,
    "invalid-document /data",
  ],
  ["a list of resources", "POST /articles", { data: [] }, 400, "invalid-document /data"],
  [
    "included resources",
    "POST /people",
    { ...body("people"), included: [id("people", "x")] },
    400,
    "invalid-document /included",
  ],
  [
    "an unknown field",
    "POST /people",
    body("people", "x", { attributes: { age: 1 } }),
    400,
    "unknown-field /data/attributes/age",
  ],
  [
    "an unknown lid",
    "POST /people",
    body("people", "x", { relationships: { friend: { data: { lid: "y" } } } }),
    400,
    "invalid-id /data/relationships/friend/data/lid",
  ],
  [
    "half a surrogate pair",
    "POST /people",
    body("people", "x", { attributes: { name: "\uD800" } }),
    422,
    "invalid-value /data/attributes/name",
  ],
  ["a body that is not JSON", "POST /people", "{", 400, "invalid-json"],
];

for (const [title, line, document, status, fault] of refusals) {
  test(`${title} is a ${status}`, async (t) => {
    const { call, dump } = await serveSite(t);
    const answer = await call(line, document);
    t.deepEqual([answer.status, answer.errors.map(brief)], [status, [fault]]);
    sameGraph(t, await dump(), SITE);
  });
}

test("a member that the spec does not define is ignored", async (t) => {
  t.is(
    (await (await serveSite(t)).call("POST /people", { other: 1, data: { other: 1, attributes: { "@id": "x" } } }))
      .status,
    201,
  );
});

test("a body needs the media type, and has a limit", async (t) => {
  const { call } = await serveSite(t, { limits: { body: 30 } });
  t.is((await call("POST /people", body("people"), { "content-type": "application/json" })).status, 415);
  t.like(await call("POST /people", body("people", "x".repeat(30))), {
    status: 413,
    errors: [{ code: "limit-exceeded" }],
  });
});

test("the service is read-only unless writing is switched on", async (t) => {
  const { call } = await serveSite(t, { write: undefined });
  for (const line of [
    "POST /people",
    "PATCH /people/ada",
    "DELETE /people/ada",
    "PATCH /people/ada/relationships/friend",
    "POST /operations",
  ]) {
    t.like(await call(line, body("people", "ada")), { status: 403, errors: [{ code: "forbidden" }] }, line);
  }
  t.is((await call("OPTIONS /people")).headers.allow, "OPTIONS, GET, HEAD");
});

test("a readOnly or computed field may be sent back unchanged, and a writeOnly one is stored unseen", async (t) => {
  const metatypes = things(
    {
      made: { type: "date", readOnly: true },
      year: { type: "string", predicate: null },
      password: { type: "string", writeOnly: true },
      next: { to: "things", readOnly: true },
    },
    {},
    { types: { things: { outgoing: { compute: { year: ({ made }) => made.slice(0, 4) } } } } },
  );
  const data = '<things/1> a :things; :made "2020-03-01"^^xsd:date.';
  const { call, dump } = await serveSite(t, { metatypes, data });
  const patch = (attributes) => call("PATCH /things/1", body("things", "1", { attributes }));
  t.deepEqual((await patch({ made: "2020-03-01", year: "2020", password: "x" })).data.attributes, {
    made: "2020-03-01",
    year: "2020",
  });
  for (const key of ["made", "year"])
    t.deepEqual((await patch({ [key]: "2021-03-01" })).errors.map(brief), [`read-only /data/attributes/${key}`]);
  t.is((await call("PATCH /things/1/relationships/next", body("things", "1"))).status, 403);
  sameGraph(t, await dump(), `${data} <things/1> :password "x".`);
});

test("authorize is asked about each action, and about each other resource that a write changes", async (t) => {
  const asked = new Set();
  const { call } = await serveSite(t, {
    authorize: ({ action, type, id = "" }) => Boolean(asked.add(`${action} ${type} ${id}`.trim())),
  });
  await call("POST /articles/2/relationships/comments", { data: [id("comments", "5")] });
  await call("DELETE /organizations/w3c");
  await call("POST /people", body("editors"));
  t.deepEqual(
    [...asked],
    ["update articles 2", "read comments", "update comments 5", "delete organizations w3c", "create editors"],
  );
});

test("a write that is not authorized, even by way of a class, changes nothing", async (t) => {
  const people = {
    ...description.types.people,
    properties: { classes: { type: "iri", many: true, predicate: "rdf:type" } },
  };
  const metatypes = defineMetatypes({ ...description, types: { ...description.types, people } });
  const { call, dump } = await serveSite(t, {
    metatypes,
    authorize: ({ action, type }) => action === "read" || type === "people",
  });
  t.is(
    (await call("PATCH /people/ada", body("people", "ada", { attributes: { classes: [`${EX}vocab#editors`] } })))
      .status,
    403,
  );
  t.is((await call("DELETE /people/ada")).status, 403);
  t.is((await call("PATCH /people/ada", body("people", "ada", { attributes: { classes: [] } }))).status, 200);
  sameGraph(t, await dump(), SITE);
});

test("operations run in order, and with no results the answer is a 204", async (t) => {
  const { call } = await serveSite(t);
  const ref = id("articles", "3", { relationship: "author" });
  const answer = await call(
    "POST /operations",
    operations(
      { op: "update", ref, data: id("people", "ada") },
      { op: "update", href: `${ROOT}articles/3/relationships/author`, data: id("organizations", "w3c") },
    ),
    ATOMIC,
  );
  t.is(answer.status, 204);
  t.deepEqual(names((await call("GET /articles/3/author")).data), ["organizations/w3c"]);
});

const malformed = [
  [{}, 400, "invalid-document"],
  [operations(), 400, "invalid-document /atomic:operations"],
  [{ ...operations({}), data: null }, 400, "invalid-document /data"],
  [operations(null), 400, "invalid-document /atomic:operations/0"],
  [operations({ op: "upsert" }), 400, "invalid-document /atomic:operations/0/op"],
  [operations({ op: "remove" }), 400, "invalid-document /atomic:operations/0"],
  [
    operations({ op: "remove", ref: id("people", "ada"), href: "/people/ada" }),
    400,
    "invalid-document /atomic:operations/0",
  ],
  [operations({ op: "remove", href: "/people" }), 400, "invalid-document /atomic:operations/0/href"],
  [operations({ op: "remove", href: "https://other.example/people/ada" }), 404, "not-found /atomic:operations/0/href"],
  [operations({ op: "remove", ref: { type: "people", lid: "x" } }), 400, "invalid-id /atomic:operations/0/ref/lid"],
  [operations({ op: "add", data: {} }), 400, "type-required /atomic:operations/0/data"],
  [
    operations(...Array(2).fill({ op: "add", data: { type: "people", lid: "x" } })),
    400,
    "invalid-id /atomic:operations/1/data/lid",
  ],
  [
    operations({ op: "add", data: id("people", "x", { attributes: { name: 1 } }) }),
    422,
    "invalid-value /atomic:operations/0/data/attributes/name",
  ],
  [
    operations(
      { op: "remove", ref: id("people", "ada") },
      { op: "update", href: "/articles/3/relationships/reviewer", data: id("people", "ada") },
    ),
    404,
    "not-found /atomic:operations/1/data",
  ],
  [operations(...Array(1001).fill({})), 413, "limit-exceeded /atomic:operations"],
];

test("a malformed or impossible operation gets its status and a pointer", async (t) => {
  const { call, dump } = await serveSite(t);
  for (const [document, status, fault] of malformed) {
    const answer = await call("POST /operations", document, ATOMIC);
    t.deepEqual([answer.status, answer.errors.map(brief)], [status, [fault]]);
  }
  sameGraph(t, await dump(), SITE);
});

test("operations need POST and the extension's media type", async (t) => {
  const { call } = await serveSite(t);
  t.is((await call("GET /operations")).status, 405);
  t.is(
    (await call("POST /operations", operations({ op: "remove", href: "/people/ada" }), { "content-type": MEDIA_TYPE }))
      .status,
    415,
  );
});
