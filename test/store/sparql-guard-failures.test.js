// A guarded write on endpoints that misbehave. A failure is never taken for another writer's work, and no undo harms that.
import test from "ava";
import { sparqlStore } from "metatype-jsonapi/store";
import { things } from "../support/blog.js";
import { sameGraph } from "../support/graphs.js";
import { id, serveSite } from "../support/site.js";
import { overHttp } from "../support/stores.js";
import { change, failsWith, node, watch } from "./sparql-support.js";

const metatypes = things({
  s: { type: "string" },
  t: { type: "string" },
  steps: { type: "string", many: true, ordered: true },
  to: { to: "things" },
});
const DATA = '<things/1> a :things; :s "old"; :t "old"; :steps ("a"); :to <things/1>.';
const patch = (attributes, relationships) => [
  "PATCH /things/1",
  { data: id("things", "1", { attributes, relationships }) },
];

/** Serves the data from an endpoint that gets each update as `edit` leaves it. `other` reaches it directly. */
async function serve(t, edit) {
  let updates = 0;
  const intercept = async (request, forward) =>
    forward(request.update ? { update: await edit(request.update, updates++, other) } : request);
  const { store, dump, endpoint } = await watch(t, overHttp, DATA, { intercept });
  const { call: other } = await serveSite(t, { metatypes, store: sparqlStore({ endpoint }) });
  const { call } = await serveSite(t, { metatypes, store, onError() {} });
  return { call, dump };
}

const trimming = (text) => text.replace(/INSERT \{[^}]*\}/g, (insert) => insert.replaceAll('" padded "', '"padded"'));

/** Edits the first update that has a pattern, and no other. */
function firstOnly(pattern, text) {
  let isDone = false;
  return (update) => {
    const edited = isDone ? update : update.replace(pattern, text);
    isDone ||= edited !== update;
    return edited;
  };
}

for (const [title, edit, request, status] of [
  ["alters a value", trimming, patch({ s: " padded ", t: "new", steps: ["a", " padded "] }), 422],
  ["deletes and does not insert", firstOnly(/(DELETE \{[^}]*\})\s*INSERT \{[^}]*\}/, "$1"), patch({ s: "new" }), 502],
  ["cannot delete a link", firstOnly("DELETE { ?s ?p ?o", "DELETE { ?s ?p 0"), patch({}, { to: { data: null } }), 502],
  ["does not find the end of a list", firstOnly(/FILTER\(\?v\d+ = </, "$&x"), patch({ steps: ["a", "b"] }), 502],
]) {
  test(`if the engine ${title}, a guarded write is a ${status}, and is taken back`, async (t) => {
    const { call, dump } = await serve(t, edit);
    const answer = await call(...request);
    t.is(answer.status, status, answer.text);
    t.notRegex(answer.errors[0].detail, /may still be there/);
    sameGraph(t, await dump(), DATA);
  });
}

for (const [moment, isDue] of [
  ["before its cause is known", (_, count) => count === 1],
  ["just before the undo", (update, count) => count > 0 && update.includes("FILTER NOT EXISTS")],
]) {
  for (const [theirs, left] of [
    ["theirs", ':t "theirs";'],
    [null, ""],
  ]) {
    test(`a failed write is not undone over a field that another writer sets to ${theirs} ${moment}`, async (t) => {
      const { call, dump } = await serve(t, async (update, count, other) => {
        if (isDue(update, count)) await other(...patch({ t: theirs }));
        return trimming(update);
      });
      const { status, errors } = await call(...patch({ s: " padded ", t: "mine" }));
      t.is(status, 502);
      t.regex(errors[0].detail, /may still be there/);
      sameGraph(t, await dump(), DATA.replace(':s "old"; :t "old";', `:s "padded"; ${left}`));
    });
  }
}

for (const [title, held, end] of [
  ["is taken back", "<a> :n 1.", "<a> :n 1."],
  ["is not taken back if another writer has made the same change", "<a> :n 2.", "<a> :n 2."],
]) {
  test(`a guarded write that a replica never shows ${title}`, async (t) => {
    const [primary, replica] = [await watch(t, overHttp, held), await watch(t, overHttp, "<a> :n 1.")];
    const store = sparqlStore({ endpoint: replica.endpoint, updateEndpoint: primary.endpoint });
    const { remove, add } = change("<a> :n 1.", "<a> :n 2.");
    await failsWith(
      t,
      store.write({ remove, add, assumes: [{ subject: node("a"), triples: remove }] }),
      "store-failed",
    );
    sameGraph(t, await primary.dump(), end);
  });
}

test("with confirm: false no conflict could be seen, so a change is made whatever it assumes", async (t) => {
  const { store, dump, log } = await watch(t, overHttp, "<a> :n 1.", { confirm: false });
  await store.write({ ...change("", "<a> :n 2."), assumes: [{ subject: node("a"), triples: [] }] });
  t.is(log.length, 1);
  sameGraph(t, await dump(), "<a> :n 1, 2.");
});
