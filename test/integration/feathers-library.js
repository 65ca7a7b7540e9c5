// A small library on feathers-sequelize and SQLite, made anew for each test.
import { fromSequelize } from "metatype-jsonapi/sequelize";
import { globally, start } from "./feathers-app.js";
import { load } from "./packages/load.js";

const { Sequelize, DataTypes: T } = load("sequelize");
const { SequelizeService } = load("feathers-sequelize");

export const NOTES = [
  { id: 1, name: "Alpha", wordCount: 10, done: true, type: "memo", topicId: 1, dueAt: "2020-01-01T12:00:00Z" },
  { id: 2, name: "alpha 100%", wordCount: 20, done: false, topicId: 2, dueAt: "2020-01-02T00:00:00Z" },
  { id: 3, name: "a_b*[c]?", wordCount: 30, topicId: 1, state: "open", day: "2020-03-01", price: 1.5 },
  { id: 4, name: "Émile's $1 \\", secret: "hunter2" },
  { id: 5, name: null, wordCount: 20 },
];

/** `served` names the models that get a service besides `note`. `setUp` may add hooks. */
export async function library(t, { served = [], options, setUp, register, transport, service } = {}) {
  const db = new Sequelize({ dialect: "sqlite", logging: false, define: { underscored: true } });
  const Topic = db.define("topic", { title: T.STRING, token: T.STRING });
  const Tag = db.define("tag", { slug: { type: T.STRING, primaryKey: true } });
  const Cover = db.define("cover", { colour: T.STRING });
  const Line = db.define("line", { text: T.STRING });
  const Note = db.define("note", {
    name: T.STRING,
    type: T.STRING,
    wordCount: T.INTEGER,
    done: T.BOOLEAN,
    dueAt: T.DATE,
    day: T.DATEONLY,
    price: T.DECIMAL,
    state: T.ENUM("open", "shut"),
    extra: T.JSON,
    secret: { type: T.STRING, field: "secret_hash" },
    shout: T.VIRTUAL,
  });
  Note.belongsTo(Topic);
  Topic.hasMany(Note);
  Note.hasOne(Cover);
  Note.hasMany(Line, { foreignKey: { name: "noteId", allowNull: false } });
  Note.belongsToMany(Tag, { through: "NoteTags" });
  Tag.belongsToMany(Note, { through: "NoteTags" });
  Note.belongsToMany(Note, { as: "sources", through: "Citations" });
  await db.sync();
  await Topic.bulkCreate([
    { title: "Art", token: "t1" },
    { title: "Law", token: "t2" },
  ]);
  await Tag.bulkCreate([{ slug: "red" }, { slug: "blue" }, { slug: "a,b" }]);
  const [first] = await Note.bulkCreate(NOTES);
  await first.setTags(["red", "blue"]);
  await Cover.create({ colour: "green", noteId: 1 });
  await Line.create({ text: "One", noteId: 1 });

  const additions = { naming: "kebab-case", types: { notes: { properties: { secret: { writeOnly: true } } } } };
  const metatypes = fromSequelize(db.models, additions, options);
  const settings = { paginate: { default: 10, max: 50 }, ...service };
  const services = ["note", ...served].map((name) => [
    name.endsWith("s") ? name : `${name}s`,
    new SequelizeService({ Model: db.models[name], ...settings }),
  ]);
  const configure = (app) => {
    (register ?? globally)({ metatypes })(app);
    setUp?.(app);
  };
  const { app, call } = await start(t, Object.fromEntries(services), configure, transport);
  /** The ids that a URL answers with, or else its status. */
  const idsAt = async (url) => {
    const { data, status } = await call(`GET ${url}`);
    return data?.map(({ id }) => id).join(" ") ?? status;
  };
  return { app, call, idsAt, db, ...db.models };
}

/** Checks the answer to each of some queries. */
export async function expectIds(t, idsAt, expected, path = "/notes") {
  const seen = {};
  for (const query of Object.keys(expected)) seen[query] = await idsAt(`${path}?${query}`);
  t.deepEqual(seen, expected);
}
