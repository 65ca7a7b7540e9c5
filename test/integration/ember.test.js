// Real Ember Data, through the mu dialect and a mock of mu's proxies.
import test from "ava";
import { toNodeListener } from "metatype-jsonapi/server";
import { behindProxy } from "../mu/proxy.js";
import { EX, serveLibrary } from "../mu/support.js";
import { sameGraph } from "../support/graphs.js";
import { listen } from "../support/http.js";
import { loadFrontEnd } from "./packages/ember/bundle.js";

const { openStore } = await loadFrontEnd();

async function start(t) {
  const library = await serveLibrary(t, behindProxy);
  const listener = toNodeListener(library.handler);
  const requests = [];
  const origin = await listen(t, (request, response) => {
    requests.push(request.url);
    listener(request, response);
  });
  return { ...library, requests, store: openStore(origin), openTab: () => openStore(origin) };
}

const each = (records, key) => records.map((record) => record[key]);

test.serial("Ember Data filters, sorts and pages", async (t) => {
  const { store } = await start(t);
  const query = { filter: { ":has:author": "yes" }, sort: "-:no-case:title", page: { number: 0, size: 3 } };
  const first = await store.query("book", query);
  t.deepEqual([each(first, "id"), first.meta.count], [["b1", "b4", "b3"], 4]);
  t.regex(first.links.next, /page\[number\]=1/);
  t.deepEqual(each(await store.query("book", { ...query, page: { number: 1, size: 3 } }), "title"), ["almanac"]);
  const filter = { ":or:": { title: "zen", author: { ":id:": "a1" } } };
  t.deepEqual(each(await store.query("book", { filter }), "id"), ["b2", "b5"]);
});

test.serial("Ember Data takes included resources from the answer, and follows links for the rest", async (t) => {
  const { store, requests } = await start(t);
  const book = await store.findRecord("book", "b1", { include: "author" });
  const author = await book.author;
  t.deepEqual([book.pages, book.inPrint, book.added], [90, true, new Date("2020-03-01T09:30:00Z")]);
  t.deepEqual([author.constructor.modelName, author.name, requests.length], ["person", "Inès", 1]);
  t.deepEqual(each(await book.topics, "label"), ["Sea", "Verse"]);
  t.is(requests.at(-1), "/books/b1/topics");
});

test.serial("Ember Data creates, updates and deletes", async (t) => {
  const { store, openTab, valuesOf, dump, call } = await start(t);
  const before = dump();
  const [author, sea, stars] = await Promise.all([
    store.findRecord("person", "a3"),
    store.findRecord("topic", "t1"),
    store.findRecord("topic", "t2"),
  ]);
  const issued = new Date("2024-05-06T00:00:00Z");
  const book = store.createRecord("book", { title: "Reefs", inPrint: true, issued, author, topics: [sea] });
  await book.save();
  t.is(book.uri, `https://example.org/books/${book.id}`);
  t.deepEqual(await valuesOf(book.uri, `${EX}issued`), ['"2024-05-06"^^http://www.w3.org/2001/XMLSchema#date']);

  book.title = "Reefs and Shoals";
  (await book.topics).push(stars);
  await book.save();
  const seen = await openTab().findRecord("book", book.id);
  t.deepEqual([seen.title, (await seen.author).name], ["Reefs and Shoals", "Omar"]);
  t.deepEqual(each(await seen.topics, "id"), ["t1", "t2"]);

  const { id } = book;
  await book.destroyRecord();
  t.is((await call(`GET /books/${id}`)).status, 404);
  sameGraph(t, dump(), before);
});

test.serial("saving a record that was only read loses nothing, though Ember sends every attribute", async (t) => {
  const { store, dump } = await start(t);
  const before = dump();
  for (const book of await store.query("book", { filter: { ":id:": "b1,b2,b3" } })) await book.save();
  sameGraph(t, dump(), before);
});

test.serial("a refused value shows as an error on its attribute", async (t) => {
  const { store } = await start(t);
  const book = await store.findRecord("book", "b1");
  book.title = null;
  await t.throwsAsync(book.save(), { any: true });
  t.deepEqual(each(book.errors.errorsFor("title"), "message"), ['The field "title" is required.']);
});
