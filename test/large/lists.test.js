// Long lists on a real Jena.
import test from "ava";
import { edge, editOf, literal, node, range, readLists, watch } from "../store/sparql-support.js";
import { things } from "../support/blog.js";
import { sameGraph } from "../support/graphs.js";
import { startJena } from "../support/jena.js";
import { id, serveSite } from "../support/site.js";

const jena = await startJena();
test.after.always(() => jena.stop());

const metatypes = things({
  s: { type: "string" },
  steps: { type: "integer", many: true, ordered: true },
  parts: { to: "things", many: true, ordered: true },
});
const resource = (name, attributes) => ({ data: id("things", name, { attributes }) });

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
