// Rules by row. Each caller has the notes that they own; a note's folder decides who may file it there.
import test from "ava";
import { defineMetatypes } from "metatype-jsonapi";
import { EX } from "../../support/blog.js";
import { sameGraph } from "../../support/graphs.js";
import { ATOMIC, id, names, serveSite } from "../../support/site.js";
import { openers } from "../../support/stores.js";

const V = `${EX}vocab#`;
const metatypes = defineMetatypes({
  base: EX,
  vocab: V,
  types: {
    notes: {
      properties: {
        text: { type: "string" },
        owner: { to: "people" },
        secret: { type: "boolean", writeOnly: true },
        folder: { to: "folders" },
        next: { to: "notes" },
        unstored: { type: "string", predicate: null },
      },
    },
    memos: { extends: "notes", base: `${EX}notes/` },
    folders: {
      properties: {
        notes: { to: "notes", many: true, inverse: true, predicate: `${V}folder` },
        pinned: { to: "notes", many: true, ordered: true },
        cover: { to: "notes" },
        keepers: { to: "people", many: true },
      },
    },
    people: {},
  },
});

const DATA = `<people/ada> a :people. <people/bo> a :people.
  <notes/1> a :notes; :text "b"; :owner <people/ada>; :folder <folders/1>; :next <notes/2>.
  <notes/2> a :notes; :text "a"; :owner <people/bo>; :folder <folders/1>; :secret true.
  <notes/3> a :memos; :text "c"; :owner <people/ada>; :folder <folders/1>; :next <notes/1>.
  <notes/4> a :memos; :text "d"; :owner <people/bo>; :next <notes/ghost>.
  <folders/1> a :folders; :pinned (<notes/2> <notes/1>); :cover <notes/2>; :keepers <people/ada>.
  <folders/2> a :folders.`;

const own = ({ type }) => (type === "notes" ? { owner: "ada" } : true);
const only =
  (action, filter, type = "notes") =>
  (asked) =>
    asked.action === action && asked.type === type ? filter : true;
const note = (n) => id("notes", `${n}`);
const patch = (n, members) => [`PATCH /notes/${n}`, { data: { ...note(n), ...members } }];
const ownedBy = (who) => ({ relationships: { owner: { data: id("people", who) } } });
const atomic = (...operations) => ["POST /operations", { "atomic:operations": operations }, ATOMIC];

const reads = [
  ["/notes", "notes/1 memos/3"],
  ["/memos", "memos/3"],
  ["/notes?page[size]=1&page[number]=2", "memos/3"],
  ["/notes?page[after]=", "notes/1 memos/3"],
  ["/notes?filter[or][0][text]=a&filter[or][1][text]=b", "notes/1"],
  ["/notes?filter[next.text]=a", ""],
  ["/notes?filter[next][exists]=false", "notes/1"],
  ["/notes?filter[next][ne]=2", "notes/1 memos/3"],
  ["/notes?sort=-next.text", "memos/3 notes/1"],
  ["/folders?filter[notes.owner]=bo", ""],
  ["/folders?filter[pinned]=2", ""],
  ["/folders/1/notes", "notes/1 memos/3"],
  ["/folders/1/pinned", "notes/1"],
  ["/folders/1/cover", ""],
  ["/folders/1/relationships/notes", "notes/1 memos/3"],
  ["/folders/1/relationships/pinned", "notes/1"],
];

for (const store of ["n3", "quadstore", "a store with no abilities", "Oxigraph over SPARQL"]) {
  const serve = (t, scope, options) => serveSite(t, { open: openers[store], metatypes, data: DATA, scope, ...options });

  test(`${store}: a row outside the read scope is absent from pages, totals, filters, sorts and linkage`, async (t) => {
    const { call } = await serve(t, async (asked) => own(asked));
    for (const [url, expected] of reads) {
      const { data, meta, errors } = await call(`GET ${url}`);
      t.is(errors?.[0].detail ?? names(data).join(" "), expected, url);
      if (meta && !url.includes("page[")) t.is(meta.total, data.length, url);
    }
    for (const accept of ["application/vnd.api+json", "text/turtle"]) {
      const { text } = await call("GET /folders?include=notes.next,pinned,cover", undefined, { accept });
      t.notRegex(text, /notes\/2|"2"\}|"a"/);
      t.regex(text, /"c"/);
    }
  });

  test(`${store}: a row outside the read scope is a 404, as a resource and as a target`, async (t) => {
    const { call, dump } = await serve(t, own);
    for (const request of [
      ["GET /notes/2"],
      ["GET /memos/4"],
      ["GET /notes/2/owner"],
      ["GET /notes/2/relationships/owner"],
      patch(2, {}),
      ["DELETE /notes/2"],
      ["POST /folders/2/relationships/pinned", { data: [note(2)] }],
      ["PATCH /memos/2", { data: id("memos", "2") }],
    ]) {
      t.is((await call(...request)).status, 404, request[0]);
    }
    sameGraph(t, await dump(), DATA);
  });

  test(`${store}: a write leaves the links to rows that the caller cannot see, but a to-one keeps one value`, async (t) => {
    const { call, dump } = await serve(t, only("read", { owner: "ada" }));
    await call("PATCH /folders/1", { data: (await call("GET /folders/1")).data });
    await call("DELETE /folders/1/relationships/notes", { data: [note(2)] });
    sameGraph(t, await dump(), DATA);
    const relationships = { notes: { data: [note(1)] }, pinned: { data: [note(3)] }, cover: { data: note(1) } };
    t.is((await call("PATCH /folders/1", { data: id("folders", "1", { relationships }) })).status, 200);
    const expected = DATA.replace("(<notes/2> <notes/1>); :cover <notes/2>", "(<notes/2> <notes/3>); :cover <notes/1>");
    sameGraph(t, await dump(), expected.replace(":folder <folders/1>; :next <notes/1>", ":next <notes/1>"));
  });

  test(`${store}: a delete takes its links from rows that the caller cannot see`, async (t) => {
    const { call, dump } = await serve(t, only("read", { owner: "ada" }));
    t.is((await call("DELETE /folders/1")).status, 204);
    t.false((await dump()).some(({ object }) => object.value === `${EX}folders/1`));
  });

  test(`${store}: a scope may name hidden fields, paths and groups, and each subtype may have its own`, async (t) => {
    const scopes = {
      notes: { or: [{ "folder.keepers": `${EX}people/ada`, not: { secret: true } }, { text: { in: ["d"] } }] },
      memos: { text: { gt: "c" } },
    };
    const { call } = await serve(t, ({ type }) => scopes[type] ?? true);
    t.deepEqual(names((await call("GET /notes")).data), ["notes/1", "memos/4"]);
    const statuses = await Promise.all([1, 2, 3, 4].map(async (n) => (await call(`GET /notes/${n}`)).status));
    t.deepEqual(statuses, [200, 404, 404, 200]);
  });
}

const serve = (t, scope, options) => serveSite(t, { metatypes, data: DATA, scope, ...options });
const ADAS = { owner: "ada" };
const file = { op: "add", ref: id("folders", "2", { relationship: "notes" }) };

const refused = [
  ["an update of a row outside the scope", only("update", ADAS), patch(2, ownedBy("ada"))],
  ["such an update with a stale tag", only("update", ADAS), [...patch(2, {}), { "if-match": '"x"' }]],
  ["an update that takes a row out of the scope", only("update", ADAS), patch(1, ownedBy("bo"))],
  [
    "an update of a subtype's row outside its supertype's scope",
    only("update", ADAS),
    ["PATCH /memos/4", { data: id("memos", "4") }],
  ],
  ["a create outside the scope", only("create", ADAS), ["POST /notes", { data: ownedBy("bo") }]],
  ["a create where the scope is false", only("create", false), ["POST /notes", { data: {} }]],
  ["a delete outside the scope", only("delete", ADAS), ["DELETE /notes/2"]],
  [
    "a change from the other end of a link",
    only("update", ADAS),
    ["POST /folders/2/relationships/notes", { data: [note(2)] }],
  ],
  [
    "a change from the other end that takes a row into the scope",
    only("update", { folder: "2" }),
    ["POST /folders/2/relationships/notes", { data: [note(2)] }],
  ],
  [
    "a change from the other end that takes a row out of the scope",
    only("update", { folder: "1" }),
    ["POST /folders/2/relationships/notes", { data: [note(2)] }],
  ],
  ["a delete that would change a row outside the scope", only("update", ADAS), ["DELETE /folders/1"]],
  [
    "a step outside the scope, though the next one undoes it",
    only("update", ADAS),
    atomic(
      { op: "update", data: patch(1, ownedBy("bo"))[1].data },
      { op: "update", data: patch(1, ownedBy("ada"))[1].data },
    ),
  ],
  [
    "a new row that a later step takes out of the scope",
    only("create", { folder: { exists: false } }),
    atomic({ op: "add", data: { type: "notes", lid: "n" } }, { ...file, data: [{ type: "notes", lid: "n" }] }),
  ],
  [
    "a delete of a row that an earlier delete has brought into the scope",
    only("delete", { owner: { exists: false } }),
    atomic({ op: "remove", ref: id("people", "bo") }, { op: "remove", ref: note(2) }),
  ],
  [
    "a change to a row that is deleted afterwards",
    only("update", false),
    atomic({ ...file, data: [note(2)] }, { op: "remove", ref: note(2) }),
  ],
];

for (const [title, scope, request] of refused) {
  test(`refused: ${title}`, async (t) => {
    const { call, dump } = await serve(t, scope);
    t.is((await call(...request)).status, 403);
    sameGraph(t, await dump(), DATA);
  });
}

test("a new row is judged as beforeCommit leaves it, and later operations can use it", async (t) => {
  const beforeCommit = ({ operations }) => void Object.assign(operations[0].record, { owner: "ada" });
  const { call } = await serve(t, own, { beforeCommit });
  const added = { type: "notes", lid: "n" };
  t.is(
    (await call(...atomic({ op: "add", data: added }, { ...file, data: [added] }, { op: "update", data: added })))
      .status,
    200,
  );
});

test("a node with no class does not exist through the link of a row outside the scope", async (t) => {
  const scope = only("read", { text: { ne: "d" } });
  t.is((await (await serve(t, scope)).call("GET /notes/ghost")).status, 404);
  t.is((await (await serve(t, () => true)).call("GET /notes/ghost")).status, 200);
});

test("a blank node that a SPARQL store cannot be asked about counts as outside a scope", async (t) => {
  const data = '<folders/1> a :folders; :cover [ a :notes; :text "x"; :secret true ].';
  const { call } = await serve(t, only("read", { secret: { ne: true } }), {
    open: openers["Oxigraph over SPARQL"],
    data,
  });
  t.like((await call("GET /folders/1?include=cover")).document, {
    data: { relationships: { cover: { data: null } } },
    included: [],
  });
});

test("a hook cannot bring a row outside the scope to a related URL", async (t) => {
  const compute = { cover: () => ({ type: "notes", id: "2" }) };
  const hooked = defineMetatypes(metatypes.description, { types: { folders: { outgoing: { compute } } } });
  t.is((await (await serve(t, own, { metatypes: hooked })).call("GET /folders/1/cover")).data, null);
});

const slips = [
  undefined,
  null,
  "ada",
  [],
  new Map(),
  { ownr: "ada" },
  { owner: undefined },
  { owner: null },
  { owner: {} },
  { owner: ["ada"] },
  { owner: { in: "ada" } },
  { owner: { is: "ada" } },
  { or: [new Map()] },
  { secret: "yes" },
  { unstored: { exists: false } },
  Array.from({ length: 30 }).reduce((inner) => ({ and: [inner] }), { owner: "ada" }),
];

test("a scope that is no valid filter is a 500 that shows no rows, and none of its fields", async (t) => {
  for (const slip of slips) {
    const heard = [];
    const { call } = await serve(t, ({ type }) => type !== "notes" || slip, {
      onError: ({ cause }) => heard.push(cause.message),
    });
    const { status, text } = await call("GET /notes");
    t.deepEqual([status, heard.length], [500, 1], JSON.stringify(slip));
    t.notRegex(text, /own|secret/);
  }
});

test("a comma in a scope's id is part of that id, and an empty list allows nothing", async (t) => {
  for (const scope of [{ id: "1,2" }, { id: { in: [] } }, { or: [] }])
    t.deepEqual((await (await serve(t, only("read", scope))).call("GET /notes")).data, []);
});

test("scope is asked once for each action and type that a request meets", async (t) => {
  const asked = [];
  const { call } = await serve(t, ({ request, action, type }) =>
    Boolean(asked.push(`${request.method} ${action} ${type}`)),
  );
  await call("GET /folders/1/relationships/pinned");
  t.deepEqual(asked.sort(), ["GET read folders", "GET read notes"]);
});
