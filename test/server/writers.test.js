// Several writers on one store. The slow suite has them in several processes, on real endpoints.
import test from "ava";
import { upsert } from "metatype-jsonapi/client";
import { createHandler } from "metatype-jsonapi/server";
import { rdfjsStore } from "metatype-jsonapi/store";
import { Store } from "n3";
import { EX, things } from "../support/blog.js";
import { sameGraph, turtle } from "../support/graphs.js";
import { callerOf } from "../support/http.js";
import { id, ROOT, serveSite } from "../support/site.js";
import { openers } from "../support/stores.js";

const metatypes = things({
  n: { type: "integer" },
  count: { type: "integer", readOnly: true },
  to: { to: "things" },
  from: { to: "things", inverse: true, predicate: `${EX}vocab#to` },
  parts: { to: "things", many: true, ordered: true },
});
const DATA = "<things/1> a :things; :n 0. <things/2> a :things. <things/3> a :things; :parts (<things/1>).";
const setN = (n, headers) => ["PATCH /things/1", { data: id("things", "1", { attributes: { n } }) }, headers];
const linkTo2 = ["PATCH /things/1/relationships/to", { data: id("things", "2") }];
const append = (n) => ["POST /things/3/relationships/parts", { data: [id("things", n)] }];
const create = (n) => ["POST /things", { data: id("things", "new", { attributes: { n } }) }];

/** Sends a request, and lets another handler carry out its own just before the first reaches the store. */
async function interleave(t, first, second) {
  const other = await serveSite(t, { metatypes, data: DATA });
  let interrupted;
  const write = async (change) => {
    interrupted ??= await other.call(...second);
    await other.store.write(change);
  };
  const { call } = await serveSite(t, { metatypes, store: { ...other.store, write } });
  const { status } = await call(...(typeof first === "function" ? await first(call) : first));
  return { statuses: [interrupted.status, status], graph: await other.dump() };
}

const withTag = async (call) => setN(1, { "if-match": (await call("GET /things/1")).headers.etag });
const WITHOUT_2 = DATA.replace("<things/2> a :things.", "");

for (const [title, first, second, statuses, graph] of [
  ["a to-one ends with one value", setN(1), setN(2), [200, 200], DATA.replace(":n 0", ":n 1")],
  ["a tag that has just gone stale is a 412", withTag, setN(2), [200, 412], DATA.replace(":n 0", ":n 2")],
  ["an id is created once", create(1), create(2), [201, 409], `${DATA} <things/new> a :things; :n 2.`],
  ["a link to what has just been deleted is a 404", linkTo2, ["DELETE /things/2"], [204, 404], WITHOUT_2],
  ["a delete takes a link that has just been made", ["DELETE /things/2"], linkTo2, [204, 204], WITHOUT_2],
  ["a delete takes an item that has just been listed", ["DELETE /things/2"], append("2"), [204, 204], WITHOUT_2],
  [
    "both additions to a list are kept",
    append("2"),
    append("3"),
    [204, 204],
    DATA.replace(">)", "> <things/3> <things/2>)"),
  ],
]) {
  test(`when another handler gets in first, ${title}`, async (t) => {
    const outcome = await interleave(t, first, second);
    t.deepEqual(outcome.statuses, statuses);
    sameGraph(t, outcome.graph, graph);
  });
}

test("a write that meets a conflict each time ends in a 409, with nothing of it made", async (t) => {
  const other = await serveSite(t, { metatypes, data: DATA });
  let rival = 10;
  const write = async (change) => {
    await other.call(...setN(++rival));
    await other.store.write(change);
  };
  const { call } = await serveSite(t, { metatypes, store: { ...other.store, write } });
  t.like(await call(...setN(1)), { status: 409, errors: [{ code: "write-conflict" }] });
  sameGraph(t, await other.dump(), DATA.replace(":n 0", ":n 16"));
});

/** Sends a request, and lets another handler carry out one of its own after the first has made so many reads. */
async function interleaveReads(t, { open, reads }, first, second) {
  const other = await serveSite(t, { open, metatypes, data: `${DATA} <things/1> :to <things/2>.` });
  let count = 0;
  const read = async (...given) => {
    if (count++ === reads) await other.call(...second);
    return other.store.read(...given);
  };
  const { call } = await serveSite(t, { metatypes, store: { ...other.store, read } });
  return { status: (await call(...first)).status, wasInterrupted: count > reads };
}

for (const name of ["n3", "SPARQL with labels that do not last"]) {
  test(`${name}: a valid write is not refused, whichever of its reads another writer cuts in before`, async (t) => {
    const first = ["PATCH /things/1/relationships/to", { data: id("things", "3") }];
    const second = ["PATCH /things/3/relationships/from", { data: id("things", "1") }];
    for (let reads = 0; ; reads++) {
      const { status, wasInterrupted } = await interleaveReads(t, { open: openers[name], reads }, first, second);
      t.is(status, 204);
      if (!wasInterrupted) break;
    }
  });
}

const counting = ({ operations: [{ record, stored }] }) =>
  void Object.assign(record, { count: (record.count ?? stored.count ?? 0) + 1 });

test("handlers and upserts on one dataset lose no increment, and leave one value in a to-one", async (t) => {
  const dataset = new Store(turtle(DATA));
  const calls = [1, 2, 3, 4].map(() =>
    callerOf(ROOT, createHandler({ metatypes, store: rdfjsStore(dataset), write: true, beforeCommit: counting })),
  );
  const upserts = [dataset, rdfjsStore(dataset)].map((store, n) =>
    upsert(metatypes, store, { type: "things", id: "1", n: 10 + n }),
  );
  const answers = await Promise.all(calls.map((call, n) => call(...setN(n + 1))));
  await Promise.all(upserts);
  t.is((await calls[0]("GET /things/1")).data.attributes.count, answers.filter(({ status }) => status === 200).length);
  t.is([...dataset].filter(({ predicate }) => predicate.value.endsWith("#n")).length, 1);
});

test("a shared lock keeps writers apart on a store that checks no assumption", async (t) => {
  const { store, dump } = openers["a store with no abilities"](t, turtle(DATA));
  const names = new Set();
  let last = Promise.resolve();
  const lock = (name, run) => {
    names.add(name);
    last = last.then(run);
    return last;
  };
  const calls = [1, 2, 3].map(() =>
    callerOf(ROOT, createHandler({ metatypes, store, write: true, lock, beforeCommit: counting })),
  );
  await Promise.all([
    upsert(metatypes, store, { type: "things", id: "1", n: 5 }, { lock }),
    ...calls.map((call) => call(...setN(7))),
  ]);
  t.deepEqual([...names], ["metatype-jsonapi:write"]);
  sameGraph(t, await dump(), DATA.replace(":n 0", ":n 7; :count 3"));
});

for (const [title, lock, status, n] of [
  ["cannot be taken", () => Promise.reject(new Error("down")), 500, 0],
  ["never runs its task", async () => {}, 500, 0],
  ["fails as it is released", (_, run) => run().then(() => Promise.reject(new Error("down"))), 200, 1],
]) {
  test(`if the lock ${title}, the answer is a ${status}, and onError hears of it`, async (t) => {
    const heard = [];
    const { call, dump } = await serveSite(t, { metatypes, data: DATA, lock, onError: (error) => heard.push(error) });
    t.deepEqual([(await call(...setN(1))).status, heard.length], [status, 1]);
    sameGraph(t, await dump(), DATA.replace(":n 0", `:n ${n}`));
  });
}
