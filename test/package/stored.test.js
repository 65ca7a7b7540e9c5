// What users keep on disk must open in every later release. Add files to ./stored, and never change one.
//   metatypes.json   a description with every key of the format, and every value type
//   document.nt      the triples that 0.1.0 wrote for document.json
//   db.jsonl         each LevelDB entry that 0.1.0 left after `serve db.ttl --db`, and a PATCH that emptied `note`
//   stored-ids.*     a description with `idPredicate`, `writesSuperclasses`, `"@id"` and `languages`, and its triples
import { readFileSync } from "node:fs";
import { join } from "node:path";
import test from "ava";
import { ClassicLevel } from "classic-level";
import { defineMetatypes, fromDocument, toDocument } from "metatype-jsonapi";
import { fromQuads, toQuads } from "metatype-jsonapi/rdf";
import canonize from "rdf-canonize";
import { folder, serve } from "../support/command.js";
import { turtle } from "../support/graphs.js";
import { callerOf } from "../support/http.js";

const stored = (name) => readFileSync(join("test/package/stored", name), "utf8");
const metatypes = defineMetatypes(JSON.parse(stored("metatypes.json")));
const document = JSON.parse(stored("document.json"));

/** Unlike `sameGraph`, this keeps lexical forms: a store would hold `1.5` and `1.5E0` as two values. */
const exactly = (quads) => canonize.canonize(quads, { algorithm: "RDFC-1.0" });

test("the stored document gives the stored triples, letter for letter", async (t) => {
  const { data, included, warnings } = fromDocument(metatypes, document);
  t.deepEqual(warnings, []);
  t.is(await exactly(toQuads(metatypes, [data, ...included])), await exactly(turtle(stored("document.nt"))));
});

test("the stored triples give the stored resource, less the field that has no predicate", (t) => {
  const { data } = fromQuads(metatypes, turtle(stored("document.nt")), { type: "articles" });
  const [resource] = toDocument(metatypes, data, { include: [] }).data;
  const { views: _, ...attributes } = document.data.attributes;
  t.deepEqual(resource, { ...document.data, attributes });
});

test("the keys of the stored description that leave no mark on triples keep their meaning", (t) => {
  const write = (record, options) => toDocument(metatypes, record, options).data;
  const article = write({ type: "articles", id: "1", editorId: "ada" }, { baseUrl: "https://api.example/" });
  t.is(article.links.self, "https://api.example/blog/articles/1");
  t.deepEqual(article.relationships.editor.data, { type: "people", id: "ada" });
  t.like(write({ type: "tags", slug: "x", colour: "red" }), { id: "x", attributes: { colour: "red" } });
  t.deepEqual(write({ type: "people", id: "ada", password: "secret" }), { type: "people", id: "ada" });
  const request = { data: { type: "articles", meta: { changed: "2020-03-01T10:00:00Z" } } };
  const { errors } = t.throws(() => fromDocument(metatypes, request, { as: "create" }));
  t.deepEqual(errors.map(({ code }) => code).sort(), ["field-required", "read-only"]);
});

test("stored ids are read from their triples, and written as the same triples", async (t) => {
  const withIds = defineMetatypes(JSON.parse(stored("stored-ids.json")));
  const quads = turtle(stored("stored-ids.nt"));
  const ada = { type: "people", id: "a1", attributes: { uri: "urn:x:ada", name: "Ada" } };
  t.deepEqual(toDocument(withIds, fromQuads(withIds, quads).data).data, [ada]);
  t.is(await exactly(toQuads(withIds, fromDocument(withIds, { data: ada }).data)), await exactly(quads));
});

test("the stored --db folder opens whole, with its description, and its file is not loaded again", async (t) => {
  const cwd = folder(t, { "db.ttl": stored("db.ttl") });
  const level = new ClassicLevel(join(cwd, "db"));
  for (const line of stored("db.jsonl").trim().split("\n")) await level.put(...JSON.parse(line));
  await level.close();
  const { url, stop, stderr } = await serve(t, ["db.ttl", "--db", "db", "--write"], cwd);
  const call = callerOf(url);

  const { data, included } = await call("GET /books?include=author&filter[pages]=90");
  t.deepEqual(
    [...data, ...included].map(({ type, attributes }) => [type, attributes]),
    [
      ["books", { note: null, pages: 90, price: "1.10", printed: "2020-03-01T10:00:00Z", title: { en: "Zoë" } }],
      ["resources", { name: "Ada" }],
    ],
  );
  // A write must find the old keys to remove them.
  t.is((await call("DELETE /books/1")).status, 204);
  t.is((await call("GET /books/1")).status, 404);
  await stop("SIGTERM");
  t.is(stderr(), "");
});
