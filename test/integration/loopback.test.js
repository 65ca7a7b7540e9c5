import test from "ava";
import { toDocument, validate } from "metatype-jsonapi";
import { fromLoopback } from "metatype-jsonapi/loopback";
import { load } from "./packages/load.js";

const { DataSource } = load("loopback-datasource-juggler");
const source = new DataSource("memory");
const Post = source.createModel("post", { title: String, votes: Number });
const Comment = source.createModel("comment", { text: String });
const Person = source.createModel(
  "person",
  {
    login: { type: String, id: true },
    type: String,
    born: Date,
    nicknames: [String],
    home: { city: String },
    email: String,
    password: String,
  },
  { plural: "folk", hidden: ["password"], protected: ["email"] },
);
const Tag = source.createModel("tag", { name: String });
const Picture = source.createModel("picture", { url: String });
const Album = source.createModel("album", { name: String });
Post.hasMany(Comment);
Comment.belongsTo(Post);
Album.belongsTo(Person, { as: "owner" });
Album.hasAndBelongsToMany(Tag);
Picture.belongsTo("subject", { polymorphic: true });

const metatypes = fromLoopback(source.models);
const id = (type, id) => ({ type, id });

test.before(async () => {
  const post = await Post.create({ title: "Hello", votes: 1.5 });
  await post.comments.create({ text: "First" });
  await Person.create({
    login: "ada",
    type: "admin",
    born: new Date(0),
    nicknames: ["A"],
    home: { city: "London" },
    email: "a@b",
    password: "secret",
  });
  const album = await Album.create({ name: "Trip", ownerId: "ada" });
  await album.tags.create({ name: "sea" });
  await Picture.create({ url: "x", subjectId: album.id, subjectType: "album" });
});

test("the plural name is the type, the primary key the id, and a hidden property stays hidden", async (t) => {
  t.deepEqual(toDocument(metatypes, await Person.findOne()).data, {
    ...id("folk", "ada"),
    attributes: {
      ownType: "admin",
      born: "1970-01-01T00:00:00.000Z",
      nicknames: ["A"],
      home: { city: "London" },
      email: "a@b",
    },
  });
});

test("with baseUrl every relationship has its related link, and only a loaded one has linkage", async (t) => {
  const { relationships } = toDocument(metatypes, await Post.findOne(), { baseUrl: "/api" }).data;
  t.deepEqual(relationships, {
    comments: { links: { self: "/api/posts/1/relationships/comments", related: "/api/posts/1/comments" } },
  });
});

test("an included relation has linkage and resources, without their protected properties", async (t) => {
  const document = toDocument(metatypes, await Album.find({ include: ["owner", "tags"] }));
  t.deepEqual(validate(document), []);
  t.deepEqual(document.data[0].relationships, {
    owner: { data: id("folk", "ada") },
    tags: { data: [id("tags", "1")] },
  });
  t.deepEqual(Object.keys(document.included[0].attributes), ["ownType", "born", "nicknames", "home"]);
});

test("a polymorphic relation has its target's type, loaded or not", async (t) => {
  for (const filter of [{}, { include: "subject" }]) {
    t.deepEqual(
      toDocument(metatypes, await Picture.findOne(filter)).data.relationships.subject.data,
      id("albums", "1"),
    );
  }
});

test("the result of toJSON gives the same document as the instance", async (t) => {
  const post = await Post.findOne({ include: "comments" });
  t.deepEqual(toDocument(metatypes, post.toJSON(), { type: "posts" }), toDocument(metatypes, post));
});

test("it agrees with loopback-jsonapi-model-serializer, except that ids are strings as the spec demands", async (t) => {
  const posts = await Post.find({ include: "comments" });
  // Theirs needs this method, which a full LoopBack app adds to its models.
  for (const model of [Post, Comment]) model.getIdName = () => "id";
  const theirs = load("loopback-jsonapi-model-serializer")(posts, Post, { baseUrl: "/" });
  const ours = toDocument(metatypes, posts, { baseUrl: "/" });
  const view = ({ type, id, attributes, links, relationships }, linkage) => ({
    identity: `${type}/${id}`,
    attributes: { ...attributes },
    links,
    related: Object.values(relationships).map((each) => [
      each.links.related,
      linkage && each.data.map((target) => `${target.type}/${target.id}`),
    ]),
  });
  t.deepEqual(view(ours.data[0], true), view(theirs.data[0], true));
  t.deepEqual(view(ours.included[0]), view(theirs.included[0]));
});

test("the caller's options and the protected properties both hold for an included model", async (t) => {
  const types = {
    folk: { outgoing: { except: ["born", "home", "nicknames"] } },
    albums: { outgoing: { relationships: { owner: { meta: { checked: true } } } } },
  };
  const { data, included } = toDocument(
    fromLoopback(source.models, {}, { types }),
    await Album.findOne({ include: "owner" }),
  );
  t.deepEqual(data.relationships.owner.meta, { checked: true });
  t.deepEqual(included[0].attributes, { ownType: "admin" });
});

test("a misspelt option and a promise are refused", (t) => {
  t.throws(() => fromLoopback(source.models, {}, { types: { folk: { veiws: {} } } }), {
    message: /Did you mean "views"/,
  });
  t.throws(() => fromLoopback(source.models, Promise.resolve({})), { message: /is a promise/ });
});
