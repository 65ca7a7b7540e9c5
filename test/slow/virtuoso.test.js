import test from "ava";
import { sparqlStore } from "metatype-jsonapi/store";
import { storeSuite } from "../store/suite.js";
import { things } from "../support/blog.js";
import { id, names, serveSite } from "../support/site.js";
import { startVirtuoso } from "../support/virtuoso.js";
import { pageThrough } from "./thirty-thousand.js";

const virtuoso = await startVirtuoso();
test.after.always(() => virtuoso.stop());

const { open } = virtuoso;

storeSuite(test.serial, "Virtuoso", open);

test.serial("following next through 30,000 resources gives each exactly once, though Virtuoso sorts only 10,000", (t) =>
  pageThrough(t, open),
);

const numbers = things({
  i: { type: "integer" },
  d: { type: "decimal" },
  f: { type: "double" },
  at: { type: "dateTime" },
  s: { type: "string" },
  all: { type: "integer", many: true },
  to: { to: "things", many: true },
});
const serve = (t, data) => serveSite(t, { open, metatypes: numbers, data, onError() {} });
const patch = (members) => ({ data: id("things", "1", members) });
const range = (count) => Array.from({ length: count }, (_, n) => n);

test.serial("a result past ResultSetMaxRows is read whole", async (t) => {
  const { call } = await serve(t, `<things/1> a :things; :all ${range(25_000).join(",")}.`);
  t.is(new Set((await call("GET /things/1")).data.attributes.all).size, 25_000);
});

test.serial("long numbers are read with every digit", async (t) => {
  const { call } = await serve(
    t,
    '<things/1> a :things; :i "123456789012345678901234567890"^^xsd:integer; :f 1.2345678901234567e0. <things/2> a :things; :f "1.1"^^xsd:float.',
  );
  t.like((await call("GET /things")).data, [
    { attributes: { i: "123456789012345678901234567890", f: 1.2345678901234567 } },
    { attributes: { f: 1.1 } },
  ]);
});

test.serial("a value that Virtuoso would round is refused, and nothing changes", async (t) => {
  const { call, dump } = await serve(t, "<things/1> a :things.");
  for (const attributes of [
    { i: "123456789012345678901234567890" },
    { d: "0.12345678901234567890123" },
    { at: "2020-01-01T00:00:00.123456789Z" },
  ]) {
    t.like(
      await call("PATCH /things/1", patch({ attributes })),
      { status: 422, errors: [{ code: "not-storable" }] },
      JSON.stringify(attributes),
    );
  }
  t.is((await dump()).length, 1);
});

test.serial("a string with the datatype xsd:string is found and replaced", async (t) => {
  const { call, dump, graph } = await serve(t, "<things/1> a :things.");
  virtuoso.load(
    '<https://example.org/things/1> <https://example.org/vocab#s> "abc"^^<http://www.w3.org/2001/XMLSchema#string> .',
    graph,
  );
  t.deepEqual(names((await call("GET /things?filter[s]=abc")).data), ["things/1"]);
  await call("PATCH /things/1", patch({ attributes: { s: "def" } }));
  t.is((await dump()).length, 2);
});

test.serial("a change that is too large for Virtuoso is refused whole", async (t) => {
  const { call, dump } = await serve(
    t,
    `<things/1> a :things; :s "old". ${range(5000)
      .map((n) => `<things/t${n}> a :things.`)
      .join("\n")}`,
  );
  for (const members of [
    { attributes: { s: "new", all: range(5000) } },
    { attributes: { s: "new" }, relationships: { to: { data: range(5000).map((n) => id("things", `t${n}`)) } } },
  ]) {
    t.like(await call("PATCH /things/1", patch(members)), { status: 502, errors: [{ code: "store-failed" }] });
  }
  t.is((await dump()).length, 5002);
  t.is((await call("PATCH /things/1", patch({ attributes: { all: range(1000) } }))).status, 200);
});

test.serial("with no graph, a write is refused", async (t) => {
  const { call } = await serveSite(t, {
    open: () => ({ store: sparqlStore({ endpoint: virtuoso.endpoint }) }),
    onError() {},
  });
  t.like(await call("POST /people", { data: { attributes: { name: "Ada" } } }), {
    status: 502,
    errors: [{ code: "store-failed" }],
  });
});
