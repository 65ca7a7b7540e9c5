import { createHash } from "node:crypto";
import test from "ava";
import { defineMetatypes, validate } from "metatype-jsonapi";
import { jsonapi } from "metatype-jsonapi/feathers";
import { fromSequelize } from "metatype-jsonapi/sequelize";
import { MEDIA_TYPE } from "../support/http.js";
import { globally, start, transports } from "./feathers-app.js";
import { load } from "./packages/load.js";

const { MemoryService } = load("@feathersjs/memory");
const { BadRequest } = load("@feathersjs/errors");

const pets = (count, options) =>
  new MemoryService({
    store: Object.fromEntries(Array.from({ length: count }, (_, id) => [id, { id, name: `Pet ${id}`, legs: 4 }])),
    startId: count,
    ...options,
  });

for (const transport of Object.keys(transports)) {
  test(`on ${transport}, a resource is created, read, changed and removed`, async (t) => {
    const { app, call } = await start(t, { pets: pets(1) }, globally(), transport);
    const relationships = { owner: { data: { type: "people", id: "9" } } };
    const created = await call("POST /pets", {
      data: { type: "pets", attributes: { name: "Rex", ownType: "dog" }, relationships },
    });
    t.like(created, {
      status: 201,
      headers: { "content-type": MEDIA_TYPE },
      data: { type: "pets", id: "1", links: { self: "/pets/1" } },
    });
    t.deepEqual(await app.service("pets").get(1), { id: 1, name: "Rex", type: "dog", owner: "9" });
    t.like(await call("PATCH /pets/1", { data: { id: "1", attributes: { name: "Max" } } }), {
      data: { attributes: { name: "Max", ownType: "dog" } },
    });
    t.like(await call("PATCH /pets/1", { data: { id: "0" } }), { status: 409, errors: [{ code: "id-conflict" }] });
    t.like(await call("POST /pets", { data: { type: "cars" } }), { status: 409, errors: [{ code: "type-conflict" }] });
    t.is((await call("DELETE /pets/1")).status, 200);
    t.like(await call("GET /pets/1"), {
      status: 404,
      headers: { "content-type": MEDIA_TYPE },
      errors: [{ status: "404", code: "not-found" }],
    });
  });
}

test("a page has links with $skip that keep the query, and its figures in meta", async (t) => {
  const { call } = await start(t, { "v1/pets": pets(6, { paginate: { default: 2, max: 9 } }) }, globally());
  const page = await call("GET /v1/pets?$sort[id]=1&name[$ne]=x&$skip=2");
  const link = (skip) => `/v1/pets?$sort%5Bid%5D=1&name%5B$ne%5D=x&$skip=${skip}`;
  t.deepEqual(page.links, { self: link(2), first: link(0), prev: link(0), next: link(4), last: link(4) });
  t.deepEqual(page.meta, { total: 6, limit: 2, skip: 2 });
  t.deepEqual(validate(page.document), []);
  t.like(await call(`GET ${page.links.next}`), {
    data: [{ type: "pets", id: "4" }, { id: "5" }],
    links: { next: null },
  });
});

test("internal calls and events keep plain data", async (t) => {
  const { app, call } = await start(t, { pets: pets(1) }, globally());
  const events = [];
  app.service("pets").on("created", (pet) => events.push(pet));
  t.deepEqual(await app.service("pets").find(), [{ id: 0, name: "Pet 0", legs: 4 }]);
  await call("POST /pets", { data: { attributes: { name: "Rex" } } });
  await call("POST /pets", { data: { type: "cars" } });
  t.deepEqual(events, [{ id: 1, name: "Rex" }]);
});

test("an object with no id gets the SHA-256 of its content, whatever the order of its keys, and a list of one stays a list", async (t) => {
  const { call } = await start(
    t,
    { a: { find: async () => [{ x: 1, y: { q: 1, p: 2 } }] }, b: { find: async () => [{ y: { p: 2, q: 1 }, x: 1 }] } },
    globally(),
  );
  const id = createHash("sha256").update('{"x":1,"y":{"p":2,"q":1}}').digest("hex");
  for (const type of ["a", "b"])
    t.deepEqual((await call(`GET /${type}`)).data, [
      { type, id, attributes: { x: 1, y: { p: 2, q: 1 } }, links: { self: `/${type}/${id}` } },
    ]);
});

test("as an after hook with identifierKey and typeKey, it agrees with feathers-hooks-jsonapify", async (t) => {
  const items = () => [
    { sku: "a", kind: "books", pageCount: 3 },
    { sku: "b", kind: "films", runTime: 9 },
  ];
  const keys = { identifierKey: "sku", typeKey: "kind" };
  const { call } = await start(t, { stock: { find: async () => items() } }, (app) =>
    app.service("stock").hooks({ after: { find: [jsonapi({ ...keys, naming: "kebab-case" })] } }),
  );
  const theirs = await load("feathers-hooks-jsonapify")(keys)({
    method: "find",
    path: "stock",
    service: {},
    result: items(),
  });
  t.deepEqual((await call("GET /stock")).document, theirs.result);
});

test("what other hooks made safe is what goes out", async (t) => {
  const hide = (context) => void Object.assign(context, { dispatch: { id: context.result.id } });
  const { call } = await start(t, { pets: pets(1) }, (app) =>
    globally()(app)
      .service("pets")
      .hooks({ after: { get: [hide] } }),
  );
  t.is((await call("GET /pets/0")).data.attributes, undefined);
});

test("a failed validation has pointers, and an unexpected error shows nothing, also as an error hook", async (t) => {
  const failing = {
    get: () => Promise.reject(new Error("password=x")),
    find: () => Promise.reject(new BadRequest("Invalid", [{ instancePath: "/name", message: "too short" }])),
  };
  const { call } = await start(t, { failing }, (app) => app.hooks({ error: { all: [jsonapi()] } }));
  t.like(await call("GET /failing"), {
    status: 400,
    errors: [{ detail: "too short", source: { pointer: "/data/attributes/name" } }],
  });
  const unexpected = await call("GET /failing/1");
  t.like(unexpected, { status: 500, errors: [{ code: "internal-error" }] });
  t.notRegex(unexpected.text, /password/);
});

test("a Sequelize service gets its type from its model, with includes and sparse fields", async (t) => {
  const { Sequelize, DataTypes } = load("sequelize");
  const db = new Sequelize({ dialect: "sqlite", logging: false });
  const [User, Note] = [
    db.define("user", { name: DataTypes.STRING }),
    db.define("note", { text: DataTypes.STRING, type: DataTypes.STRING }),
  ];
  Note.belongsTo(User, { as: "author" });
  await db.sync();
  await User.create({ name: "Ada" });
  const eager = (context) => void Object.assign(context.params, { sequelize: { include: "author", raw: false } });
  const memos = new (load("feathers-sequelize").SequelizeService)({ Model: Note, paginate: { default: 5 } });
  const { call } = await start(t, { memos }, (app) =>
    globally({ metatypes: fromSequelize(db.models) })(app)
      .service("memos")
      .hooks({ before: { find: [eager] } }),
  );

  const relationships = { author: { data: { type: "users", id: "1" } } };
  t.like(
    await call("POST /memos", { data: { type: "notes", attributes: { text: "Hi", ownType: "users" }, relationships } }),
    { status: 201, data: { type: "notes", attributes: { ownType: "users" }, relationships } },
  );
  t.deepEqual((await call("GET /memos?include=author&fields[users]=name")).included, [
    { type: "users", id: "1", attributes: { name: "Ada" } },
  ]);
  t.like(await call("GET /memos?include=editor"), { status: 400, errors: [{ source: { parameter: "include" } }] });
  t.like(await call("PATCH /memos/1", { data: { id: "1", attributes: { createdAt: "2020-01-01T00:00:00Z" } } }), {
    status: 403,
  });
});

test("a PATCH of a collection is refused, and changes no row", async (t) => {
  const { app, call } = await start(t, { pets: pets(2, { multi: true }) }, globally());
  const { errors } = await call("PATCH /pets", { data: { type: "pets", id: "1", attributes: { name: "x" } } });
  t.is(errors[0].code, "id-required");
  t.deepEqual(
    (await app.service("pets").find()).map(({ name }) => name),
    ["Pet 0", "Pet 1"],
  );
});

test("a Base64 value reaches the service as bytes", async (t) => {
  const properties = { photo: { type: "string", datatype: "http://www.w3.org/2001/XMLSchema#base64Binary" } };
  const got = [];
  const service = { create: async (row) => got.push(row.photo) && { id: 1 } };
  const { call } = await start(
    t,
    { pets: service },
    globally({ metatypes: defineMetatypes({ types: { pets: { properties } } }) }),
  );
  await call("POST /pets", { data: { type: "pets", attributes: { photo: "aGk=" } } });
  t.deepEqual(got, [Buffer.from("hi")]);
});

test("an id that a hook has hashed has its self link, which can be read and patched", async (t) => {
  const decode = (id) => id.slice(1);
  const outgoing = { after: (resource) => ({ ...resource, id: `h${resource.id}` }) };
  const incoming = { before: (resource) => ({ ...resource, id: decode(resource.id) }) };
  const description = { types: { pets: { properties: { name: { type: "string" } } } } };
  const metatypes = defineMetatypes(description, { types: { pets: { incoming, outgoing } } });
  const decodeId = (context) => void Object.assign(context, { id: context.id && decode(context.id) });
  const { call } = await start(t, { pets: pets(2) }, (app) =>
    globally({ metatypes })(app).hooks({ before: { get: [decodeId], patch: [decodeId] } }),
  );
  t.deepEqual(
    (await call("GET /pets")).data.map(({ links }) => links.self),
    ["/pets/h0", "/pets/h1"],
  );
  t.is((await call("GET /pets/h1")).data.attributes.name, "Pet 1");
  const body = (id) => ({ data: { type: "pets", id, attributes: { name: "Max" } } });
  t.like(await call("PATCH /pets/h1", body("h1")), { status: 200, data: { id: "h1", attributes: { name: "Max" } } });
  t.is((await call("PATCH /pets/h1", body("h0"))).status, 409);
});

test("a misspelt option and a promise are refused, and another name passes", (t) => {
  t.throws(() => jsonapi({ metaTypes: {} }), { message: /Did you mean "metatypes"/ });
  t.throws(() => jsonapi({ identiferKey: "sku" }), { message: /Did you mean "identifierKey"/ });
  t.throws(() => jsonapi({ metatypes: Promise.resolve({}) }), { message: /is a promise/ });
  t.throws(() => jsonapi(Promise.resolve({})), { message: /not a promise/ });
  t.notThrows(() => jsonapi({ port: 3030 }));
});

test("an async onWarning is awaited, and so are promises in a result", async (t) => {
  const onWarning = () => Promise.reject(new BadRequest("Heard"));
  const services = {
    odd: { find: async () => [{ id: 1, "a/b": 1 }] },
    late: { find: async () => [Promise.resolve({ id: 1, name: "Rex" })] },
  };
  const { call } = await start(t, services, globally({ onWarning }));
  t.like(await call("GET /odd"), { status: 400, errors: [{ detail: "Heard" }] });
  t.like(await call("GET /late"), { data: [{ id: "1", attributes: { name: "Rex" } }] });
});
