import test from "ava";
import { defineMetatypes, JsonApiError } from "metatype-jsonapi";
import { EX } from "../support/blog.js";
import { brief } from "../support/faults.js";
import { sameGraph } from "../support/graphs.js";
import { ATOMIC, id, serveSite } from "../support/site.js";

const metatypes = defineMetatypes({
  base: EX,
  vocab: `${EX}vocab#`,
  types: {
    notes: {
      properties: {
        text: { type: "string" },
        edits: { type: "integer", readOnly: true },
        owner: { to: "people", readOnly: true },
        readers: { to: "people", many: true },
      },
    },
    people: {},
  },
});
const DATA =
  '<notes/1> a :notes; :text "a"; :edits 1; :owner <people/1>; :readers <people/1>. <people/1> a :people. <people/2> a :people.';
const serve = (t, options) => serveSite(t, { metatypes, data: DATA, ...options });
const retext = (text) => ["PATCH /notes/1", { data: id("notes", "1", { attributes: { text } }) }];
const person = (n) => ({ id: `${EX}people/${n}`, type: "people" });
const note = { id: `${EX}notes/1`, type: "notes" };

test("beforeCommit sees each operation as a record, beside the resource as it was just before", async (t) => {
  const seen = [];
  const { call } = await serve(t, { beforeCommit: ({ operations }) => void seen.push(...structuredClone(operations)) });
  const readers = id("notes", "1", { relationship: "readers" });
  const operations = [
    { op: "update", data: id("notes", "1", { attributes: { text: "b" } }) },
    { op: "add", ref: readers, data: [id("people", "2")] },
    { op: "update", ref: readers, data: [] },
    { op: "add", data: id("people", "3") },
    { op: "remove", ref: id("notes", "1") },
  ];
  t.is((await call("POST /operations", { "atomic:operations": operations }, ATOMIC)).status, 200);
  const stored = (text) => ({ ...note, text, edits: 1, owner: person(1) });
  t.deepEqual(seen, [
    { action: "update", record: { ...note, text: "b" }, stored: stored("a") },
    { action: "add", record: { ...note, readers: [person(2)] }, stored: stored("b") },
    { action: "update", record: { ...note, readers: [] }, stored: stored("b") },
    { action: "create", record: person(3), stored: undefined },
    { action: "delete", record: note, stored: stored("b") },
  ]);
});

test("beforeCommit may set, change and drop fields, read-only ones too, and the answer shows that", async (t) => {
  async function beforeCommit({ request, operations }) {
    for (const { action, record, stored } of operations) {
      record.edits = (stored?.edits ?? 0) + 1;
      if (action === "create") record.owner = request.headers.get("user");
      if (record.text === "drop") delete record.text;
      else if (record.text) record.text = record.text.trim();
    }
  }
  const { call, dump } = await serve(t, { beforeCommit });
  const created = await call("POST /notes", { data: id("notes", "2", { attributes: { text: " x " } }) }, { user: "2" });
  t.like(created.data, { attributes: { text: "x", edits: 1 }, relationships: { owner: { data: id("people", "2") } } });
  await call(...retext("drop"));
  await call("POST /notes/1/relationships/readers", { data: [id("people", "2")] });
  const added = '<notes/1> :readers <people/2>. <notes/2> a :notes; :text "x"; :edits 1; :owner <people/2>.';
  sameGraph(t, await dump(), DATA.replace(":edits 1", ":edits 3") + added);
});

const refusals = [
  ["gives an error", () => new JsonApiError({ status: "403", code: "no" }), 403, "no"],
  ["gives a refusal as a response", () => new Response("", { status: 403 }), 500, "invalid-option beforeCommit"],
  ["gives a changed record", ({ operations }) => ({ ...operations[0].record }), 500, "invalid-option beforeCommit"],
  [
    "gives promises of which one fails",
    () => [Promise.reject(new JsonApiError({ status: "409", code: "late" }))],
    409,
    "late",
  ],
  ["throws", () => Promise.reject(new JsonApiError({ status: "422", code: "too-short" })), 422, "too-short"],
  ["gives false", async () => false, 403, "forbidden"],
  [
    "sets a value that does not fit",
    ({ operations }) => void Object.assign(operations[0].record, { edits: "x" }),
    422,
    "invalid-value /data/attributes/edits",
  ],
  [
    "sets a field that does not exist",
    ({ operations }) => void Object.assign(operations[0].record, { edist: 1 }),
    500,
    "invalid-option beforeCommit",
  ],
  [
    "changes an id",
    ({ operations }) => void Object.assign(operations[0].record, { id: "urn:x" }),
    500,
    "invalid-option beforeCommit",
  ],
  [
    "gives new records",
    ({ operations }) => operations.map(({ record }) => ({ record: { ...record } })),
    500,
    "invalid-option beforeCommit",
  ],
];

for (const [title, beforeCommit, status, fault] of refusals) {
  test(`if beforeCommit ${title}, the answer is a ${status} and nothing changes`, async (t) => {
    const { call, dump } = await serve(t, { beforeCommit, afterCommit: () => t.fail(), onError() {} });
    const answer = await call(...retext("b"));
    t.deepEqual([answer.status, answer.errors.map(brief)], [status, [fault]]);
    sameGraph(t, await dump(), DATA);
  });
}

test("beforeCommit does not see a request that the access rules refuse", async (t) => {
  const { call } = await serve(t, { beforeCommit: () => t.fail() });
  t.is((await call("PATCH /notes/1/relationships/owner", { data: null })).status, 403);
});

test("afterCommit hears of each change as quads, in order, before the answer goes out", async (t) => {
  const heard = [];
  async function afterCommit({ request, remove, add }) {
    await new Promise(setImmediate);
    heard.push([request.method, ...[...remove, ...add].map(({ object }) => object.value)]);
  }
  const { call } = await serve(t, { afterCommit });
  await Promise.all(["b", "b", "c"].map((text) => call(...retext(text))));
  t.deepEqual(heard, [
    ["PATCH", "a", "b"],
    ["PATCH", "b", "c"],
  ]);
});

test("afterCommit may write through the handler, and if it fails, the write stands", async (t) => {
  const failures = [];
  async function afterCommit({ request }) {
    if (request.method !== "PATCH") return;
    await site.call("POST /people", { data: id("people", "3") });
    throw new Error("no index");
  }
  const site = await serve(t, { afterCommit, onError: ({ message }) => failures.push(message) });
  t.is((await site.call(...retext("b"))).status, 200);
  t.deepEqual(failures, ["no index"]);
  sameGraph(t, await site.dump(), `${DATA.replace('"a"', '"b"')} <people/3> a :people.`);
});
