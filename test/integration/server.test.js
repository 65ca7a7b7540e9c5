import test from "ava";
import { toNodeListener } from "metatype-jsonapi/server";
import { callerOf, listen, MEDIA_TYPE } from "../support/http.js";
import { serveSite } from "../support/site.js";
import { load, loadModule } from "./packages/load.js";

const express = load("express");
const Koa = load("koa");
const unwrap = (module) => module.default ?? module;

const hosts = [
  ["node:http", "", (listener) => listener],
  ["Express under a path", "/api", (listener) => express().use("/api", listener)],
  ["Express behind a body parser", "", (listener) => express().use(express.json({ type: MEDIA_TYPE }), listener)],
  ["Koa", "", (listener) => new (unwrap(Koa))().use(listener).callback()],
];

for (const [name, mount, host] of hosts) {
  test(`the handler works in ${name}`, async (t) => {
    const origin = await listen(t, host(toNodeListener((await serveSite(t, { limits: { body: 1000 } })).handler)));
    const call = callerOf(origin);
    const created = await call(`POST ${mount}/people`, { data: { id: "zoë", attributes: { name: "Zoë" } } });
    t.like(created, {
      status: 201,
      headers: { location: `${origin}${mount}/people/zo%C3%AB`, "content-type": MEDIA_TYPE },
    });
    t.is((await call(`GET ${created.headers.location}?include=friend`)).data.attributes.name, "Zoë");
    t.is((await call(`GET ${mount}/`)).meta.collections.people, `${origin}${mount}/people`);
    t.is((await call(`POST ${mount}/people`, { data: { id: "x".repeat(5000) } })).status, 413);
  });
}

const start = async (t) => listen(t, toNodeListener((await serveSite(t)).handler));

test("kitsu creates, reads, updates and deletes", async (t) => {
  const api = new (unwrap(await loadModule("kitsu")))({ baseURL: await start(t), axiosOptions: { proxy: false } });
  const { data: created } = await api.create("articles", {
    title: "New",
    reviewer: { data: { type: "people", id: "ada" } },
  });
  await api.update("articles", { id: created.id, words: 7 });
  const { data } = await api.get("articles", {
    params: { filter: { title: "New" }, include: "reviewer", page: { limit: 5 } },
  });
  t.like(data, [{ id: created.id, title: "New", words: 7, reviewer: { data: { name: "Ada" } } }]);
  await api.remove("articles", created.id);
  t.is((await t.throwsAsync(api.get(`articles/${created.id}`))).response.status, 404);
});

test("Orbit creates, reads, updates and deletes", async (t) => {
  const { JSONAPISource, JSONAPISerializers } = load("@orbit/jsonapi");
  const { RecordSchema } = load("@orbit/records");
  const string = { type: "string" };
  const models = {
    comments: {
      attributes: { text: string },
      relationships: { author: { kind: "hasOne", type: ["people", "editors"] } },
    },
    people: { attributes: { name: string } },
    editors: {},
  };
  // By default Orbit pluralises a type to make its path.
  const settingsByType = { [JSONAPISerializers.ResourceTypePath]: { serializationOptions: { inflectors: [] } } };
  const serializerSettingsFor = load("@orbit/serializers").buildSerializerSettingsFor({ settingsByType });
  const source = new JSONAPISource({
    schema: new RecordSchema({ models }),
    host: await start(t),
    serializerSettingsFor,
  });
  const ada = { type: "people", id: "ada" };
  const { type, id } = await source.update((u) => u.addRecord({ type: "comments", attributes: { text: "New" } }));
  await source.update((u) => u.replaceAttribute({ type, id }, "text", "Changed"));
  await source.update((u) => u.replaceRelatedRecord({ type, id }, "author", ada));
  t.like(
    await source.query((q) =>
      q.findRecords(type).filter({ attribute: "text", value: "Changed" }).sort("-text").page({ offset: 0, limit: 5 }),
    ),
    [{ id, attributes: { text: "Changed" } }],
  );
  t.like(await source.query((q) => q.findRelatedRecord({ type, id }, "author")), {
    ...ada,
    attributes: { name: "Ada" },
  });
  await source.update((u) => u.removeRecord({ type, id }));
  t.is((await source.query((q) => q.findRecords(type))).length, 2);
});

test("behind Express's cors(), its headers and the handler's are both kept", async (t) => {
  const page = "https://app.example";
  const cors = load("cors")({ origin: [page], exposedHeaders: ["X-Trace"] });
  const origin = await listen(t, express().use(cors, toNodeListener((await serveSite(t)).handler)));
  t.like((await callerOf(origin)("GET /people", undefined, { origin: page })).headers, {
    vary: "Origin, Accept, Accept-Language",
    "access-control-allow-origin": page,
    "access-control-expose-headers": "X-Trace",
  });
});
