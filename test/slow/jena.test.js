import test from "ava";
import { storedIdsSuite } from "../server/stored-ids.js";
import { sparqlGuards } from "../store/sparql-guards.js";
import { sparqlLists } from "../store/sparql-lists.js";
import { sparqlReads } from "../store/sparql-reads.js";
import { failsWith, literal, node, quad, vocab, watch } from "../store/sparql-support.js";
import { sparqlWrites } from "../store/sparql-writes.js";
import { storeSuite } from "../store/suite.js";
import { things } from "../support/blog.js";
import { sameGraph } from "../support/graphs.js";
import { startJena } from "../support/jena.js";
import { FULL } from "../support/scale.js";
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

if (FULL) {
  sparqlGuards(test.serial, "Jena in memory, in a named graph", openWith({ storage: "memory", graph: "urn:g" }));
  sparqlLists(test.serial, "Jena in memory, in a named graph", openWith({ storage: "memory", graph: "urn:g" }));
}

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
