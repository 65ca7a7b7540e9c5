import test from "ava";
import { expectIds, library } from "./feathers-library.js";
import { load } from "./packages/load.js";

const { Sequelize } = load("sequelize");

test("a hidden field cannot be guessed in either syntax", async (t) => {
  const outgoing = { except: ["wordCount", "topic"], compute: { name: () => "***" } };
  const { idsAt, call } = await library(t, { options: { types: { notes: { outgoing } } } });
  const guesses = [
    "filter[secret][startsWith]=h",
    "sort=secret",
    "filter[or][0][word-count]=10",
    "sort=-word-count",
    "filter[topic.id]=1",
    "filter[name]=Alpha",
    "secret[$like]=h%25",
    "SECRET_HASH=hunter2",
    "$or[0][secret]=hunter2",
    "$sort[secret]=1",
    "topicId=1",
  ];
  await expectIds(t, idsAt, { ...Object.fromEntries(guesses.map((guess) => [guess, 400])), "filter[done]=true": "1" });
  t.notRegex((await call("GET /notes?sort=nothing")).text, /secret|word-count/);
});

test("an except function is asked with the user that a later hook finds", async (t) => {
  const except = (_note, { context }) => (context.user.admin ? [] : ["wordCount"]);
  const logIn = (context) =>
    void Object.assign(context.params, { user: { admin: "x-admin" in context.params.headers } });
  const { call } = await library(t, {
    options: { types: { notes: { outgoing: { except } } } },
    setUp: (app) => app.hooks({ before: { all: [logIn] } }),
  });
  t.like(await call("GET /notes?filter[word-count]=30", undefined, { "x-admin": "1" }), { data: [{ id: "3" }] });
  t.like(await call("GET /notes?filter[name]=Alpha"), { data: [{ id: "1" }] });
  for (const path of ["/notes", "/notes/1"])
    for (const guess of [10, 11]) t.is((await call(`GET ${path}?filter[word-count]=${guess}`)).status, 400);
});

test("where the record decides what is hidden, only the id can be compared", async (t) => {
  const except = (note) => (note.done ? ["name"] : []);
  const { idsAt } = await library(t, { options: { types: { notes: { outgoing: { except } } } } });
  await expectIds(t, idsAt, { "filter[name]=Alpha": 400, "sort=name": 400, "filter[id]=2": "2" });
});

const looks = {
  "Object.hasOwn": (note) => Object.hasOwn(note, "secret"),
  instanceof: (note) => note instanceof Sequelize.Model,
  "a look whose error it catches"(note) {
    try {
      return note.done;
    } catch {
      return false;
    }
  },
};

for (const [name, look] of Object.entries(looks)) {
  test(`an except function that goes by ${name} depends on the record too`, async (t) => {
    const except = (note) => (look(note) ? ["name"] : []);
    const { idsAt } = await library(t, { options: { types: { notes: { outgoing: { except } } } } });
    await expectIds(t, idsAt, { "filter[name]=Alpha": 400, "filter[name]=Wrong": 400, "filter[id]=2": "2" });
  });
}

test("a filter stays inside the model's default scope", async (t) => {
  const { idsAt, note, db } = await library(t);
  const scopes = [{ topicId: 1 }, { [Sequelize.Op.and]: [{ topicId: 1 }] }, db.where(db.col("topic_id"), 1)];
  for (const where of scopes) {
    note.addScope("defaultScope", { where }, { override: true });
    await expectIds(t, idsAt, { "filter[id][gt]=1": "3", "filter[topic]=2": "" });
  }
});
