import test from "ava";
import { fromDocument, toDocument } from "metatype-jsonapi";
import { fromSequelize } from "metatype-jsonapi/sequelize";
import { load } from "./packages/load.js";

const { Sequelize, DataTypes: T } = load("sequelize");
const connect = () => new Sequelize({ dialect: "sqlite", logging: false, define: { timestamps: false } });

const JUNCTIONS = [
  ["one side", ({ Movie, Actor }) => [Movie.belongsToMany(Actor, { through: "ActorMovies" })], ["actorMovies"]],
  [
    "both sides",
    ({ Movie, Actor }) => [
      Movie.belongsToMany(Actor, { through: "movie_actor" }),
      Actor.belongsToMany(Movie, { through: "movie_actor" }),
    ],
    ["movie_actors"],
  ],
  [
    "an object",
    ({ Movie, Actor }) => [Movie.belongsToMany(Actor, { through: { model: "Role", unique: false } })],
    ["roles"],
  ],
  ["an alias", ({ Movie, Actor }) => [Movie.belongsToMany(Actor, { as: "stars", through: "Roles" })], ["stars"]],
  [
    "an alias that is a model's name",
    ({ Movie, Actor }) => [Actor.belongsToMany(Movie, { as: "actors", through: "Roles" })],
    ["roles"],
  ],
  [
    "one alias twice",
    ({ Movie, Actor }) => [
      Movie.belongsToMany(Actor, { as: "fans", through: "MovieFans" }),
      Actor.belongsToMany(Actor, { as: "fans", through: "ActorFans" }),
    ],
    ["movieFans", "actorFans"],
  ],
  [
    "a self-join",
    ({ Actor }) => [
      Actor.belongsToMany(Actor, { as: "idols", through: "Follows", foreignKey: "fanId", otherKey: "idolId" }),
      Actor.belongsToMany(Actor, { as: "fans", through: "Follows", foreignKey: "idolId", otherKey: "fanId" }),
    ],
    ["idols"],
  ],
];

for (const [kind, associate, junctions] of JUNCTIONS) {
  test(`a string as through, with ${kind}, gives each model a type of its own`, async (t) => {
    const db = connect();
    const [association] = associate({ Movie: db.define("Movie", {}), Actor: db.define("Actor", {}) });
    const metatypes = fromSequelize(db.models);
    t.deepEqual(Object.keys(metatypes.description.types), ["movies", "actors", ...junctions]);

    await db.sync();
    const [owner, target] = [await association.source.create({ id: 1 }), await association.target.create({ id: 2 })];
    await association.add(owner, target);
    const { data } = toDocument(metatypes, await owner.reload({ include: association }));
    const type = `${association.target.name.toLowerCase()}s`;
    t.deepEqual(data.relationships[association.as].data, [{ type, id: "2" }]);
    t.like(toDocument(metatypes, await association.through.model.findOne()).data, { type: junctions[0], id: "1,2" });
  });
}

const db = connect();
const Thing = db.define("thing", {
  json: T.JSON,
  jsonb: T.JSONB,
  text: T.TEXT,
  flag: T.BOOLEAN,
  ratio: T.DOUBLE,
  big: T.BIGINT,
  price: T.DECIMAL,
  day: T.DATEONLY,
  time: T.TIME,
  bytes: T.BLOB,
  size: T.ENUM("s", "m"),
});
const Person = db.define("person", { name: T.STRING, settings: T.JSON });
const Badge = db.define("badge", { personId: { type: T.INTEGER, primaryKey: true } });
Person.belongsTo(Person, { as: "boss" });
Person.hasOne(Badge, { foreignKey: "personId" });
Person.hasMany(Thing);
Person.belongsToMany(Thing, { as: "wishes", through: "Wishlist" });
const metatypes = fromSequelize(db.models);

test.before(async () => {
  await db.sync();
  await Person.bulkCreate([{ name: "Grace", settings: { dark: true } }, { name: "Ada", bossId: 1 }, { name: "Eve" }]);
});

test("a raw row gives each value as it was stored", async (t) => {
  const others = { text: "[1]", flag: true, big: 7, price: "1.5", day: "2020-03-01", time: "10:00:00", size: "m" };
  for (const json of [{ a: [1] }, [], "text", "12", '{"a":1}', "", 12, 1.5, true, false, null]) {
    const created = await Thing.create({ ...others, json, jsonb: json, ratio: -Infinity, bytes: Buffer.from("hi") });
    const expected = { ...others, json, jsonb: json, ratio: "-INF", bytes: "aGk=", personId: null };
    const document = toDocument(metatypes, await Thing.findByPk(created.id, { raw: true }), { type: "things" });
    t.deepEqual(document.data.attributes, expected);
    // What is parsed already is not parsed again.
    for (const row of [created, created.toJSON(), fromDocument(metatypes, document).data])
      t.deepEqual(toDocument(metatypes, row, { type: "things" }).data.attributes.json, json);
  }
});

const nested = async (id, include) =>
  toDocument(metatypes, await Person.findByPk(id, { raw: true, nest: true, include }), { type: "people" });

test("with raw and nest, an empty join is null or an empty list", async (t) => {
  const { data, included } = await nested(1, [
    { association: "boss", include: ["boss", "things"] },
    "badge",
    "things",
    "wishes",
  ]);
  t.deepEqual(data.relationships, {
    boss: { data: null },
    badge: { data: null },
    things: { data: [] },
    wishes: { data: [] },
  });
  t.is(included, undefined);
});

test("with raw and nest, a target has its own values and empty joins", async (t) => {
  const { included } = await nested(2, { association: "boss", include: ["boss", "things"] });
  t.deepEqual(included, [
    {
      type: "people",
      id: "1",
      attributes: { name: "Grace", settings: { dark: true } },
      relationships: { boss: { data: null }, things: { data: [] } },
    },
  ]);
});

test("with raw and nest, a to-many that has targets is refused, since a row shows only one of them", async (t) => {
  await Thing.bulkCreate([{ personId: 3 }, { personId: 3 }]);
  await t.throwsAsync(nested(3, "things"), { message: /use raw: false/ });
});

test("a misspelt name or a promise in the additions or the options is refused", (t) => {
  const later = Promise.resolve({});
  const slips = [
    [{ types: { peopel: { properties: { name: null } } } }, {}, /Did you mean "people"/],
    [{ types: { people: { properties: { setings: null } } } }, {}, /Did you mean "settings"/],
    [{ types: { people: { properties: { name: { writeonly: true } } } } }, {}, /writeonly/],
    [{ vocabb: "https://example.org/" }, {}, /vocabb/],
    [later, {}, /"additions" is a promise/],
    [{ types: { people: { properties: { name: later } } } }, {}, /name" is a promise/],
    [{}, later, /"options" is a promise/],
    [{}, { typeof: "kind" }, /Did you mean "typeOf"/],
    [{}, { types: { people: { outgoin: { except: ["name"] } } } }, /Did you mean "outgoing"/],
    [{}, { types: { people: { outgoing: { exept: ["name"] } } } }, /Did you mean "except"/],
    [{}, { types: { people: { outgoing: later } } }, /outgoing" is a promise/],
  ];
  for (const [additions, options, message] of slips)
    t.throws(() => fromSequelize(db.models, additions, options), { message });
  const types = { thongs: { properties: { size: { type: "string" } } }, people: { properties: { password: null } } };
  t.truthy(fromSequelize(db.models, { types }).description.types.thongs);
});
