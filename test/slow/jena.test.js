import test from "ava";
import { storedIdsSuite } from "../server/stored-ids.js";
import { sparqlGuards } from "../store/sparql-guards.js";
import { sparqlLists } from "../store/sparql-lists.js";
import { sparqlReads } from "../store/sparql-reads.js";
import {
  edge,
  editOf,
  failsWith,
  literal,
  node,
  quad,
  range,
  readLists,
  vocab,
  watch,
} from "../store/sparql-support.js";
import { sparqlWrites } from "../store/sparql-writes.js";
import { storeSuite } from "../store/suite.js";
import { things } from "../support/blog.js";
import { sameGraph } from "../support/graphs.js";
import { startJena } from "../support/jena.js";
import { id, serveSite } from "../support/site.js";

const jena = await startJena();
test.after.always(() => jena.stop());

storeSuite(test.serial, "Jena", jena.open);
storedIdsSuite(test.serial, "Jena", jena.open);
sparqlReads(test.serial, "Jena", jena.open);
sparqlGuards(test.serial, "Jena", jena.open);
sparqlLists(test.serial, "Jena", jena.open);
sparqlWrites(test.serial, "Jena", jena.open, [
  "https://example.org/x/../a",
  "urn:x/./y",
  "file:x",
  "http:x",
  "nodeID://b10000",
]);

const openWith = (options) => (t, quads) => jena.open(t, quads, options);

sparqlGuards(test.serial, "Jena in memory, in a named graph", openWith({ storage: "memory", graph: "urn:g" }));
sparqlLists(test.serial, "Jena in memory, in a named graph", openWith({ storage: "memory", graph: "urn:g" }));

const metatypes = things({
  s: { type: "string" },
  steps: { type: "integer", many: true, ordered: true },
  parts: { to: "things", many: true, ordered: true },
});
const resource = (name, attributes) => ({ data: id("things", name, { attributes }) });

test.serial("where the default graph is a union, a write names the cause and leaves nothing behind", async (t) => {
  const data = '<urn:g> { <things/1> a :things; :s "old" }';
  const { call, dump } = await serveSite(t, { open: openWith({ storage: "union" }), metatypes, data, onError() {} });
  for (const [line, body] of [
    ["PATCH /things/1", resource("1", { s: "new" })],
    ["DELETE /things/1"],
    ["POST /things", resource("2", { s: "new" })],
    ["POST /things", resource("2", { steps: [1, 2] })],
  ]) {
    const { status, errors } = await call(line, body);
    t.is(status, 502, line);
    t.regex(errors[0].detail, /union of its named graphs\. Set the option "graph"/, line);
    sameGraph(t, await dump(), data, line);
  }
});

test.serial("where the default graph is a union, a write with the option graph shows", async (t) => {
  const open = openWith({ storage: "union", graph: "urn:g" });
  const { call } = await serveSite(t, { open, metatypes, data: '<things/1> a :things; :s "old".' });
  await call("PATCH /things/1", resource("1", { s: "new", steps: [1] }));
  t.like((await call("GET /things/1")).data.attributes, { s: "new", steps: [1] });
});

test.serial(
  "a write through an IRI with dot segments is refused, and the node it resolves to is unchanged",
  async (t) => {
    const { store, dump } = await watch(t, jena.open, '<ada> :name "Ada".');
    const dotted = [quad(node("x/../ada"), vocab("name"), literal("Ada"))];
    await failsWith(t, store.write({ remove: dotted, add: [] }), "not-storable");
    await failsWith(t, store.write({ remove: [], add: dotted }), "not-storable");
    sameGraph(t, await dump(), '<ada> :name "Ada".');
  },
);

test.serial("a list of 12,000 items is created, read, filtered, replaced and deleted", async (t) => {
  const { call, dump } = await serveSite(t, {
    open: jena.open,
    metatypes,
    data: "",
    limits: { storeTimeout: 300_000 },
  });
  const steps = range(12_000);
  t.is((await call("POST /things", resource("1", { steps }))).status, 201);
  t.deepEqual((await call("GET /things?filter[steps]=11999")).data[0].attributes.steps, steps);
  t.is((await call("PATCH /things/1", resource("1", { steps: steps.toReversed() }))).status, 200);
  t.deepEqual((await call("GET /things/1")).data.attributes.steps, steps.toReversed());
  t.is((await call("DELETE /things/1")).status, 204);
  t.deepEqual(await dump(), []);
});

test.serial("a list of 12,000 items is edited in place, and followed backwards", async (t) => {
  const { store, log } = await watch(
    t,
    jena.open,
    `<a> a :T; :list (${range(12_000)
      .map((n) => `<i${n}>`)
      .join(" ")}).`,
  );
  const [list] = await readLists(store, "a");
  await store.write(editOf(list, [...range(12_000).toSpliced(6000, 1), literal("end")]));
  t.deepEqual((await readLists(store, "a"))[0].items, [...list.items.toSpliced(6000, 1), "end"]);
  t.true(log.findLast(({ update }) => update).update.length < 50_000);
  sameGraph(t, await store.read([node("i11999")], [edge("list", { list: true, inverse: true })]), "<a> a :T.");
  t.is((await store.read([node("a")], [edge("list", { list: true, references: true })])).length, 24_002);
});
