import test from "ava";
import { validate } from "metatype-jsonapi";
import { fromSequelize } from "metatype-jsonapi/sequelize";
import { globally, start } from "./feathers-app.js";
import { library } from "./feathers-library.js";
import { load } from "./packages/load.js";

const { Sequelize, DataTypes: T } = load("sequelize");
const { SequelizeService } = load("feathers-sequelize");
const { Forbidden } = load("@feathersjs/errors");
const { resolve, resolveExternal } = load("@feathersjs/schema");

const one = (type, id) => ({ data: { type, id } });
const many = (type, ...ids) => ({ data: ids.map((id) => ({ type, id })) });
const note = (id, relationships, attributes) => ({ data: { type: "notes", id, attributes, relationships } });
const namesOf = (resources) => resources.map(({ type, id }) => `${type}/${id}`).sort();
const slugsOf = async (NoteTags, noteId) =>
  (await NoteTags.findAll({ where: { noteId } })).map(({ tagSlug }) => tagSlug).sort();
const forbid = () => Promise.reject(new Forbidden("Not yours"));

for (const [setting, options] of Object.entries({
  "with no service for the targets": {},
  "with a service for each target": { served: ["topic", "tag", "cover", "line"] },
  "with instances as rows": { served: ["topic"], service: { raw: false } },
})) {
  test(`${setting}, include loads every kind of association, at any depth`, async (t) => {
    const { call } = await library(t, options);
    const page = await call("GET /notes?include=topic,tags,cover,lines,sources&page[size]=4&fields[topics]=title");
    t.deepEqual(validate(page.document), []);
    t.is(page.meta.total, 5);
    t.deepEqual(namesOf(page.included), ["covers/1", "lines/1", "tags/blue", "tags/red", "topics/1", "topics/2"]);
    t.deepEqual(page.included.find(({ type }) => type === "topics").attributes, { title: "Art" });
    t.deepEqual(page.data[3].relationships, {
      topic: { data: null },
      cover: { data: null },
      lines: { data: [] },
      tags: { data: [] },
      sources: { data: [] },
    });
    const deep = await call("GET /notes/3?include=topic.notes.tags");
    t.deepEqual(namesOf(deep.included), ["notes/1", "tags/blue", "tags/red", "topics/1"]);
    t.deepEqual(namesOf((await call("GET /notes?id=2&$select[]=name&include=topic")).included), ["topics/2"]);
  });

  test(`${setting}, POST and PATCH store a belongsToMany, a hasMany and a hasOne`, async (t) => {
    const { call, NoteTags, Citations, cover, line } = await library(t, options);
    const relationships = {
      tags: many("tags", "a,b", "red"),
      sources: many("notes", "2"),
      cover: one("covers", "1"),
      lines: many("lines", "1"),
    };
    const created = await call("POST /notes?include=tags", note(undefined, relationships));
    t.like(created, { status: 201, data: { id: "6", relationships } });
    t.deepEqual(namesOf(created.included), ["tags/a,b", "tags/red"]);
    t.deepEqual(await slugsOf(NoteTags, 6), ["a,b", "red"]);
    t.like(await Citations.findOne({ raw: true }), { noteId: 6, sourceId: 2 });
    t.deepEqual([(await cover.findByPk(1)).noteId, (await line.findByPk(1)).noteId], [6, 6]);

    t.is((await call("PATCH /notes/6", note("6", { tags: many("tags", "blue"), cover: { data: null } }))).status, 200);
    t.is((await call("PATCH /notes/6", note("6", undefined, { name: "New" }))).status, 200);
    t.deepEqual(await slugsOf(NoteTags, 6), ["blue"]);
    t.is((await cover.findByPk(1)).noteId, null);
    t.is((await call("PATCH /notes/6", note("6", { tags: many("tags") }))).status, 200);
    t.deepEqual([await slugsOf(NoteTags, 6), await slugsOf(NoteTags, 1)], [[], ["blue", "red"]]);
  });
}

test("an include shows only what the target's service would send this caller", async (t) => {
  const setUp = (app) => {
    app.service("topics").hooks({ around: { all: [resolveExternal(resolve({ token: async () => undefined }))] } });
    app
      .service("tags")
      .hooks({ before: { find: [({ params }) => void Object.assign(params.query, { $and: [{ slug: "red" }] })] } });
    app.service("covers").hooks({ before: { find: [(context) => (context.params.provider ? forbid() : undefined)] } });
  };
  const { call, app, line, note: Note } = await library(t, { served: ["topic", "tag", "cover"], setUp });
  app.use("lines", new SequelizeService({ Model: line }), { methods: ["get"] });
  const { data, included, text } = await call("GET /notes/1?include=topic,tags");
  t.deepEqual(namesOf(included), ["tags/red", "topics/1"]);
  t.deepEqual(data.relationships.tags, many("tags", "red"));
  t.notRegex(text, /token/);
  t.like(await call("GET /notes/1?include=cover"), { status: 403, errors: [{ detail: "Not yours" }] });
  t.is((await call("GET /notes/1?include=lines")).status, 403);
  t.is((await call("POST /notes?include=cover", note())).status, 403);
  t.is(await Note.count(), 5);
});

test("an include leaves the rows of events plain", async (t) => {
  const { call, app } = await library(t);
  const events = [];
  app.service("notes").on("patched", (row) => events.push([row.name, row.topic, row.tags]));
  await call("PATCH /notes/1?include=topic", note("1", { tags: many("tags", "red") }));
  t.deepEqual(events, [["Alpha", undefined, undefined]]);
});

test("a link that cannot be stored is refused before anything is written", async (t) => {
  const options = { types: { covers: { incoming: { except: ["noteId"] } } } };
  const { call, note: Note, NoteTags } = await library(t, { options });
  const refusals = [
    [{ tags: many("tags", "red", "lost") }, 404, "tags"],
    [{ sources: many("notes", "abc") }, 404, "sources"],
    [{ lines: many("lines") }, 403, "lines"],
    [{ cover: { data: null } }, 403, "cover"],
  ];
  for (const [relationships, status, name] of refusals) {
    const errors = [{ source: { pointer: `/data/relationships/${name}` } }];
    t.like(await call("PATCH /notes/1", note("1", relationships, { name: "New" })), { status, errors });
  }
  t.is((await call("POST /notes", note(undefined, { tags: many("tags", "lost") }))).status, 404);
  t.deepEqual(
    [await Note.count(), (await Note.findByPk(1)).name, await slugsOf(NoteTags, 1)],
    [5, "Alpha", ["blue", "red"]],
  );
  t.is((await call("PATCH /notes/1", note("1", { lines: many("lines", "1"), cover: one("covers", "1") }))).status, 200);
});

test("a write that a hook refuses stores no link, and a target's service decides on its own foreign key", async (t) => {
  const setUp = (app) => app.service("notes").hooks({ before: { patch: [forbid] } });
  const { call, NoteTags, note: Note } = await library(t, { served: ["topic"], setUp });
  t.is((await call("PATCH /notes/1", note("1", { tags: many("tags") }))).status, 403);
  t.deepEqual(await slugsOf(NoteTags, 1), ["blue", "red"]);
  const topic = { data: { type: "topics", id: "2", relationships: { notes: many("notes", "1", "2") } } };
  t.is((await call("PATCH /topics/2", topic)).status, 403);
  t.is((await Note.findByPk(1)).topicId, 1);
});

test("a hook that takes a relationship out of the data keeps it for itself", async (t) => {
  const taken = [];
  const take = ({ data }) => {
    taken.push(data.tags);
    delete data.tags;
  };
  const { call, NoteTags } = await library(t, { setUp: (app) => app.hooks({ before: { create: [take] } }) });
  await call("POST /notes", note(undefined, { tags: many("tags", "red") }));
  t.deepEqual([taken, await slugsOf(NoteTags, 6)], [[["red"]], []]);
});

test("a belongsTo by another key than the id is stored and included, and a junction that refuses leaves no row", async (t) => {
  const db = new Sequelize({ dialect: "sqlite", logging: false });
  const Country = db.define("country", { code: { type: T.STRING, unique: true } });
  const City = db.define("city", {});
  City.belongsTo(Country, { targetKey: "code", foreignKey: "countryCode" });
  const Treaty = db.define("treaty", { year: { type: T.INTEGER, allowNull: false } });
  City.belongsToMany(Country, { as: "allies", through: Treaty });
  await db.sync();
  await Country.create({ code: "fr" });
  const services = { cities: new SequelizeService({ Model: City }) };
  const { call } = await start(t, services, globally({ metatypes: fromSequelize(db.models) }));
  const city = (relationships) => ({ data: { type: "cities", relationships } });
  t.like(await call("POST /cities?include=country", city({ country: one("countries", "1") })), {
    data: { attributes: { countryCode: "fr" } },
    included: [{ attributes: { code: "fr" } }],
  });
  t.like(await call("POST /cities", city({ allies: many("countries", "1") })), { errors: [{ code: "not-storable" }] });
  t.is(await City.count(), 1);
});
