// Endpoints that misbehave, each made from Oxigraph and a layer that changes what it gets or gives.
import test from "ava";
import { sparqlStore } from "metatype-jsonapi/store";
import { things } from "../support/blog.js";
import { sameGraph } from "../support/graphs.js";
import { listen } from "../support/http.js";
import { id, serveSite } from "../support/site.js";
import { overHttp } from "../support/stores.js";
import {
  change,
  editOf,
  failsWith,
  literal,
  namedNode,
  node,
  quad,
  range,
  readLists,
  vocab,
  watch,
} from "./sparql-support.js";

const fill = (t, data, options) => watch(t, overHttp, data, options);
const editUpdates = (edit) => (request, forward) =>
  forward(request.update ? { update: edit(request.update) } : request);

test("an update endpoint that answers with a login page gives a 502 that says so", async (t) => {
  const data = '<people/1> a schema:Person; schema:name "x".';
  const page = () => new Response("<html>Sign in", { headers: { "content-type": "text/html" } });
  const { store, dump } = await fill(t, data, {
    intercept: (request, forward) => (request.update ? page() : forward(request)),
  });
  const { call } = await serveSite(t, { store, onError() {} });
  for (const { status, errors } of [
    await call("DELETE /people/1"),
    await call("POST /people", { data: { attributes: { name: "y" } } }),
  ]) {
    t.is(status, 502);
    t.regex(errors[0].detail, /login page/);
  }
  sameGraph(t, await dump(), data);
});

test("an update that is answered with HTML, as by Fuseki, succeeds if it shows", async (t) => {
  const intercept = async (request, forward) => {
    const response = await forward(request);
    return request.update ? new Response("<html>Update succeeded") : response;
  };
  const { store, dump } = await fill(t, "<a> :n 1.", { intercept });
  await store.write(change("<a> :n 1.", "<a> :n 2."));
  sameGraph(t, await dump(), "<a> :n 2.");
});

test("where doubles come back as decimals, as from QLever, a PATCH never leaves two values", async (t) => {
  const data = "<things/1> a :things; :f 1.5e0.";
  const intercept = async (request, forward) =>
    new Response((await (await forward(request)).text()).replaceAll("#double", "#decimal"));
  const { store, dump } = await fill(t, data, { intercept });
  const { call } = await serveSite(t, { store, metatypes: things({ f: { type: "double" } }), onError() {} });
  const { status } = await call("PATCH /things/1", { data: id("things", "1", { attributes: { f: 2.5 } }) });
  t.is(status, 502);
  sameGraph(t, await dump(), data);
});

test("an ordinary value that the engine alters is refused, and the whole write is taken back", async (t) => {
  const data = '<a> :name "old"; :tag "kept"; :list (1 2).';
  const { store, dump } = await fill(t, data, {
    intercept: editUpdates((text) => text.replaceAll('" padded "', '"padded"')),
  });
  const [list] = await readLists(store, "a");
  const { remove, add } = change('<a> :name "old".', '<a> :name " padded "; :tag "new"; :list (3 " padded ").');
  t.regex(await failsWith(t, store.write({ remove: [...remove, ...list.triples], add }), "not-storable"), / padded /);
  sameGraph(t, await dump(), data);
});

test("a datatype that the engine drops is refused before the resource is touched", async (t) => {
  const intercept = editUpdates((text) => text.replaceAll(`^^<${vocab("own").value}>`, ""));
  const { store, dump, log } = await fill(t, "<a> :v 1.", { intercept });
  t.regex(await failsWith(t, store.write(change("<a> :v 1.", '<a> :v "x"^^:own.')), "not-storable"), /"x".*#own/);
  t.false(log.some(({ update }) => update?.includes(node("a").value)));
  sameGraph(t, await dump(), "<a> :v 1.");
});

test("an endpoint that refuses every update is a 502, even for an unusual value", async (t) => {
  const intercept = (request, forward) => (request.update ? new Response("", { status: 500 }) : forward(request));
  const { store } = await fill(t, "", { intercept });
  await failsWith(t, store.write(change("", '<a> :v "x"^^:own.')), "store-failed");
});

test("an update that is only half made is taken back", async (t) => {
  const data = '<a> :name "old"; :tag "x", "y".';
  let updates = 0;
  const intercept = editUpdates((text) => (updates++ === 0 ? text.replace(/INSERT \{[^}]*\}/, "") : text));
  const { store, dump } = await fill(t, data, { intercept });
  const failing = store.write(change('<a> :name "old"; :tag "x".', '<a> :name "new".'));
  t.regex(await failsWith(t, failing, "store-failed"), /was undone/);
  sameGraph(t, await dump(), data);
});

test("a write that another writer overtakes succeeds, and leaves that writer's value alone", async (t) => {
  let other;
  async function intercept(request, forward) {
    const response = await forward(request);
    if (request.update?.includes('"mine"')) await other?.();
    return response;
  }
  const { store, dump, endpoint } = await fill(t, '<a> :name "old".', { intercept });
  other = () => {
    other = undefined;
    return sparqlStore({ endpoint }).write(change('<a> :name "mine".', '<a> :name "theirs".'));
  };
  await store.write(change('<a> :name "old".', '<a> :name "mine".'));
  sameGraph(t, await dump(), '<a> :name "theirs".');
});

test("a double that was not removed is noticed, though its last digit is read differently each time", async (t) => {
  let reads = 0;
  async function intercept(request, forward) {
    if (request.update?.includes(node("a").value)) return new Response("");
    const response = await forward(request);
    if (request.update) return response;
    const answer = await response.json();
    for (const { rest } of reads++ === 0 ? answer.results.bindings : []) if (rest) rest.value = "5.5e-17";
    return Response.json(answer);
  }
  const { store } = await fill(t, "<a> :f 0.3e0.", { intercept });
  const remove = await store.read([node("a")], []);
  t.is(remove[0].object.value, "0.30000000000000004");
  await failsWith(t, store.write({ remove, add: [] }), "store-failed");
});

/** Holds updates back until so many queries have come. */
function lagging(queries) {
  const held = [];
  let left = queries;
  return async (request, forward) => {
    if (request.update) held.push(() => forward(request));
    else if (left-- <= 0) for (const send of held.splice(0)) await send();
    return request.update ? new Response("") : forward(request);
  };
}

test("a write waits for a replica that lags a little", async (t) => {
  const { store, dump } = await fill(t, "<a> :n 1.", { intercept: lagging(2) });
  await store.write(change("<a> :n 1.", "<a> :n 2."));
  sameGraph(t, await dump(), "<a> :n 2.");
});

test("with confirm: false a write is one update, and what the engine cannot keep is still refused", async (t) => {
  const { store, log } = await fill(t, "<a> :n 1.", { intercept: lagging(Infinity), confirm: false });
  await store.write(change("<a> :n 1.", "<a> :n 2."));
  t.is(log.length, 1);
  await store.write(change("", '<a> :n "x"^^:own.'));
  await failsWith(
    t,
    store.write({ remove: [], add: [quad(node("a"), vocab("v"), namedNode("nodeID://b1"))] }),
    "not-storable",
  );
  t.is(log.filter(({ update }) => update).length, 2);
  t.throws(() => sparqlStore({ endpoint: "http://127.0.0.1/", confirm: "no" }), { message: /true or false/ });
});

test("a busy endpoint gives a 503 with its Retry-After, and sees who is calling", async (t) => {
  for (const status of [429, 503]) {
    const agents = [];
    const endpoint = await listen(t, (request, response) => {
      agents.push(request.headers["user-agent"]);
      response.writeHead(status, { "retry-after": "60" }).end("secret");
    });
    const error = await t.throwsAsync(sparqlStore({ endpoint }).read([node("a")], []));
    t.like(error, { status: 503, headers: { "retry-after": "60" }, errors: [{ code: "store-busy" }] });
    t.deepEqual(agents, ["metatype-jsonapi"]);
  }
});

test("an endpoint that turns busy after the update does not invite a repeat", async (t) => {
  const intercept = (request, forward) => (request.query ? new Response("", { status: 429 }) : forward(request));
  const { store } = await fill(t, "", { intercept });
  t.regex(await failsWith(t, store.write(change("", "<a> :n 1.")), "store-failed"), /Read before you repeat/);
});

test("a long list is edited and replaced on an engine that needs no strides", async (t) => {
  const { store } = await fill(t, `<a> :list (${range(3000).join(" ")}).`);
  for (const parts of [[...range(3000).toSpliced(1500, 1), literal("end")], range(3000).toReversed()]) {
    const [list] = await readLists(store, "a");
    await store.write(editOf(list, parts));
    t.deepEqual(
      (await readLists(store, "a"))[0].items,
      parts.map((part) => list.items[part] ?? part.value),
    );
  }
});

test("a query on a connection that the endpoint has closed is sent once more, and an update never", async (t) => {
  const closed = () => Promise.reject(new TypeError("fetch failed", { cause: { code: "UND_ERR_SOCKET" } }));
  let requests = 0;
  const intercept = (request, forward) => (requests++ === 0 || request.update ? closed() : forward(request));
  const { store } = await fill(t, "<a> :n 1.", { intercept });
  const wanted = change("<a> :n 1.", "<a> :n 2.");
  t.is((await store.read([wanted.remove[0].subject], [])).length, 1);
  await t.throwsAsync(store.write(wanted), { message: /could not be reached/ });
  t.is(requests, 3);
});
