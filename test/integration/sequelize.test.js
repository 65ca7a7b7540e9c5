import test from "ava";
import { fromDocument, toDocument, validate } from "metatype-jsonapi";
import { toQuads } from "metatype-jsonapi/rdf";
import { fromSequelize } from "metatype-jsonapi/sequelize";
import { sameGraph } from "../support/graphs.js";
import { load } from "./packages/load.js";

const { Sequelize, DataTypes: T } = load("sequelize");
const db = new Sequelize({ dialect: "sqlite", logging: false, define: { timestamps: false } });
const User = db.define("User", { name: { type: T.STRING, allowNull: false }, password: T.STRING });
const Profile = db.define("Profile", { photo: T.BLOB });
const Tag = db.define("Tag", { slug: { type: T.STRING, primaryKey: true } });
const BlogPost = db.define("BlogPost", {
  title: T.TEXT,
  type: T.STRING,
  draft: T.BOOLEAN,
  price: T.DECIMAL,
  day: T.DATEONLY,
  at: T.DATE,
  extra: T.JSON,
});
const Tagging = db.define("Tagging", { weight: T.FLOAT });
User.hasOne(Profile, { as: "profile", foreignKey: "UserId" });
User.belongsTo(User, { as: "boss" });
User.hasMany(BlogPost, { as: "posts", foreignKey: "authorId" });
BlogPost.belongsTo(User, { as: "author" });
BlogPost.belongsToMany(Tag, { as: "tags", through: Tagging });

const metatypes = fromSequelize(db.models, { types: { users: { properties: { password: { writeOnly: true } } } } });
const id = (type, id) => ({ type, id });
const fields = { title: "Hello", draft: false, day: "2020-03-01", at: "2020-03-01T09:30:00.000Z", extra: { a: [1] } };

test.before(async () => {
  await db.sync();
  await User.bulkCreate([{ name: "Grace" }, { name: "Ada", password: "secret", bossId: 1 }]);
  await Profile.create({ UserId: 2, photo: Buffer.from("hi") });
  const post = await BlogPost.create({ ...fields, type: "essay", price: 1.5, authorId: 2 });
  await post.addTag(await Tag.create({ slug: "a,b" }), { through: { weight: 0.5 } });
});

test("attributes get their value types, and a foreign key stands in for its relationship", async (t) => {
  const expected = {
    data: {
      ...id("blogPosts", "1"),
      attributes: { ...fields, ownType: "essay", price: "1.5" },
      relationships: { author: { data: id("users", "2") } },
    },
  };
  t.deepEqual(toDocument(metatypes, await BlogPost.findByPk(1)), expected);
  t.deepEqual(toDocument(metatypes, fromDocument(metatypes, expected).data), expected);
});

test("a raw row works too, under the endpoint's type", async (t) => {
  const { data } = toDocument(metatypes, await BlogPost.findByPk(1, { raw: true }), { type: "blogPosts" });
  t.like(data.attributes, { ownType: "essay", draft: false, at: "2020-03-01T09:30:00.000+00:00" });
});

test("eager-loaded rows of every kind of association become included, each once", async (t) => {
  const document = toDocument(
    metatypes,
    await User.findByPk(2, { include: ["boss", "profile", { association: "posts", include: ["tags", "author"] }] }),
  );
  t.deepEqual(validate(document), []);
  t.deepEqual(document.data, {
    ...id("users", "2"),
    attributes: { name: "Ada" },
    relationships: {
      profile: { data: id("profiles", "1") },
      boss: { data: id("users", "1") },
      posts: { data: [id("blogPosts", "1")] },
    },
  });
  t.deepEqual(
    document.included.map(({ type, id }) => `${type}/${id}`),
    ["profiles/1", "users/1", "blogPosts/1", "tags/a,b"],
  );
  t.is(document.included[0].attributes.photo, "aGk=");
  t.deepEqual(document.included[1].relationships.boss, { data: null });
});

test("a composite primary key is one id, both ways", async (t) => {
  const document = toDocument(metatypes, await Tagging.findOne());
  t.is(document.data.id, "1,a%2Cb");
  t.like(fromDocument(metatypes, { data: id("taggings", "1,a%2Cb") }).data, { BlogPostId: 1, TagSlug: "a,b" });
});

test("a request gives what the model can create, and its constraints hold", (t) => {
  const data = { type: "users", attributes: { name: "Eve" }, relationships: { boss: { data: id("users", "1") } } };
  t.like(User.build(fromDocument(metatypes, { data }, { as: "create" }).data).get(), { name: "Eve", bossId: "1" });
  t.throws(() => fromDocument(metatypes, { data: { type: "users" } }, { as: "create" }), {
    message: /"name" is required/,
  });
});

test("with RDF keys added, rows give quads", async (t) => {
  const linked = fromSequelize([User], {
    base: "https://example.org/",
    vocab: "https://example.org/vocab#",
    types: {
      users: {
        class: "https://schema.org/Person",
        properties: { name: { predicate: "https://schema.org/name" }, password: null },
      },
    },
  });
  sameGraph(
    t,
    toQuads(linked, await User.unscoped().findByPk(2)),
    '<users/2> a schema:Person; schema:name "Ada"; :boss <users/1>.',
  );
});

test("what is no model gets a clear error", (t) =>
  t.throws(() => fromSequelize(db), { message: /Expected Sequelize models/ }));
