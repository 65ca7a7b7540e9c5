// A write changes only what it names. Each case runs on a store that can edit a list in place, on one behind SPARQL,
// and on one that was written against the first contract.
import test from "ava";
import { defineMetatypes } from "metatype-jsonapi";
import { parseRdf } from "metatype-jsonapi/rdf";
import { EX, things } from "../support/blog.js";
import { sameGraph } from "../support/graphs.js";
import { ATOMIC, id, serveSite } from "../support/site.js";
import { openers } from "../support/stores.js";

const STORES = ["n3", "SPARQL with labels that do not last", "a store with no abilities"];

const patch = (attributes, headers) => ["PATCH /things/1", { data: id("things", "1", { attributes }) }, headers];
const inGerman = { "content-language": "de" };
const text = (more) => things({ name: { type: "string", ...more } });
const list = { many: true, ordered: true };
const numbers = things({ n: { type: "integer", ...list } });
const computing = (properties, outgoing) => things(properties, {}, { types: { things: { outgoing } } });

const music = defineMetatypes({
  base: EX,
  vocab: `${EX}vocab#`,
  types: { things: { properties: { songs: { to: "songs", ...list } } }, songs: {}, podcasts: {} },
});
const TRACKS = "<songs/a> a :songs. <songs/b> a :songs. <songs/c> a :songs. <podcasts/p> a :podcasts.";
const songs = (method, ...ids) => [
  `${method} /things/1/relationships/songs`,
  { data: ids.map((each) => id("songs", each)) },
];
const MIXED = `:songs (<songs/a> <podcasts/p> <songs/b>). ${TRACKS}`;
const SHARED = "_:list rdf:first 1; rdf:rest (2). <things/2> a :things; :n _:list.";
const NAMES = ':name "Name"@en, "Titel"@de, "Nom"@fr.';

// Each row: the title, the metatypes, what <things/1> has before, the request, and what it has after.
const cases = [
  [
    "items behind a mask keep their tags, though the same text is sent",
    computing(
      { steps: { type: "string", ...list } },
      { compute: { steps: ({ steps }) => steps.filter((step) => step !== "x") } },
    ),
    ':steps ("a" "x"@en "x").',
    patch({ steps: ["x", "b"] }, inGerman),
    ':steps ("x"@de "x"@en "x" "b"@de).',
  ],
  [
    "an add keeps the items of a list that the field does not show",
    music,
    MIXED,
    songs("POST", "c"),
    MIXED.replace(">)", "> <songs/c>)"),
  ],
  ["a remove keeps them", music, MIXED, songs("DELETE", "a"), MIXED.replace("(<songs/a> ", "(")],
  [
    "a replace keeps them in their places",
    music,
    MIXED,
    songs("PATCH", "c", "a"),
    `:songs (<songs/c> <podcasts/p> <songs/a>). ${TRACKS}`,
  ],
  ["clearing keeps them", music, MIXED, songs("PATCH"), `:songs (<podcasts/p>). ${TRACKS}`],
  [
    "deleting an item keeps them",
    music,
    MIXED,
    ["DELETE /songs/b"],
    `:songs (<songs/a> <podcasts/p>). ${TRACKS.replace("<songs/b> a :songs.", "")}`,
  ],
  [
    "a list that another resource shares is left to it",
    numbers,
    `:n _:list. ${SHARED}`,
    patch({ n: [1, 2, 3] }),
    `:n (1 2 3). ${SHARED}`,
  ],
  [
    "so is a shared tail",
    numbers,
    `:n [ rdf:first 0; rdf:rest _:list ]. ${SHARED}`,
    patch({ n: [0, 2] }),
    `:n (0 2). ${SHARED}`,
  ],
  [
    "the items of an ordered string keep their tags",
    text(list),
    ':name ("Mix"@en "Bake"@en).',
    patch({ name: ["Mix", "Bake", "Eat"] }),
    ':name ("Mix"@en "Bake"@en "Eat"@en).',
  ],
  [
    "a new item takes the stated language",
    text(list),
    ':name ("Mix"@en "Cuire"@fr).',
    patch({ name: ["Cuire", "Essen", "Mix"] }, inGerman),
    ':name ("Cuire"@fr "Essen"@de "Mix"@en).',
  ],
  [
    "null in one language clears that language",
    text(),
    NAMES,
    patch({ name: null }, inGerman),
    ':name "Name"@en, "Nom"@fr.',
  ],
  ["so does [] on a many", text({ many: true }), NAMES, patch({ name: [] }, inGerman), ':name "Name"@en, "Nom"@fr.'],
  [
    "so does null on a langString",
    text({ type: "langString" }),
    NAMES,
    patch({ name: null }, inGerman),
    ':name "Name"@en, "Nom"@fr.',
  ],
  ["null in no language clears them all", text(), NAMES, patch({ name: null }), "a :things."],
  [
    "texts in a new language go beside the others",
    text({ many: true }),
    ':name "a"@en, "b"@fr.',
    patch({ name: ["c"] }, inGerman),
    ':name "a"@en, "b"@fr, "c"@de.',
  ],
  [
    "a value of another datatype stays, and a malformed one goes",
    things({ n: { type: "integer" } }),
    ':n 1, <urn:x>, "many", "x"^^xsd:integer.',
    patch({ n: 2 }),
    ':n 2, <urn:x>, "many".',
  ],
  [
    "a mask that is sent back is not stored",
    computing(
      { card: { type: "string" }, n: { type: "integer" } },
      { compute: { card: ({ card }) => `**${card.slice(-2)}` } },
    ),
    ':card "1234".',
    patch({ card: "**34", n: 1 }),
    ':card "1234"; :n 1.',
  ],
  [
    "nor is one from an after hook",
    computing(
      { card: { type: "string" } },
      { after: ({ attributes }) => void Object.assign(attributes, { card: "***" }) },
    ),
    ':card "1234".',
    patch({ card: "***" }),
    ':card "1234".',
  ],
  [
    "a mask among new values stands for the value behind it",
    computing(
      { cards: { type: "string", many: true } },
      { compute: { cards: ({ cards }) => cards.map((card) => `*${card.at(-1)}`) } },
    ),
    ':cards "11", "22".',
    patch({ cards: ["*2", "33"] }),
    ':cards "22", "33".',
  ],
  [
    "values that a hook leaves out stay",
    computing(
      { tags: { type: "string", many: true } },
      { compute: { tags: ({ tags }) => tags.filter((tag) => tag !== "internal") } },
    ),
    ':tags "a", "internal".',
    patch({ tags: ["b"] }),
    ':tags "b", "internal".',
  ],
  [
    "a double with the datatype xsd:decimal has no exponent",
    things({ n: { type: "double", datatype: "xsd:decimal" } }),
    "a :things.",
    patch({ n: 12.5 }),
    ":n 12.5.",
  ],
  [
    "an open type's field is replaced by a value of another kind",
    things({}, { open: true }),
    ':a "x"; :b "y"; :c 1.5.',
    patch({ a: 1, b: null, c: "1.5" }),
    ":a 1; :c 1.5.",
  ],
  [
    "a field that is sent back unchanged does not undo another on its predicate",
    things({ one: { type: "string", predicate: "urn:p" }, all: { type: "string", many: true, predicate: "urn:p" } }),
    '<urn:p> "a".',
    patch({ one: "b", all: ["a"] }),
    '<urn:p> "b".',
  ],
];

for (const store of STORES) {
  const serve = (t, metatypes, data) => serveSite(t, { open: openers[store], metatypes, data });

  for (const [title, metatypes, before, request, after] of cases) {
    test(`${store}: ${title}`, async (t) => {
      const { call, dump } = await serve(t, metatypes, `<things/1> a :things; ${before}`);
      t.is((await call(...request)).errors, undefined);
      sameGraph(t, await dump(), `<things/1> a :things; ${after}`);
    });
  }

  test(`${store}: a shared list outlives one of its holders, and goes with the last`, async (t) => {
    const { call, dump } = await serve(t, numbers, `<things/1> a :things; :n _:list. ${SHARED}`);
    await call("DELETE /things/1");
    sameGraph(t, await dump(), SHARED);
    await call("DELETE /things/2");
    t.deepEqual(await dump(), []);
  });

  test(`${store}: the operations of one request see each other's edits of a list`, async (t) => {
    const { call, dump } = await serve(t, music, `<things/1> a :things; ${MIXED}`);
    const ref = id("things", "1", { relationship: "songs" });
    const operations = [
      { op: "add", ref, data: [id("songs", "c")] },
      { op: "add", data: id("songs", "d") },
      { op: "add", ref, data: [id("songs", "d")] },
      { op: "remove", ref: id("songs", "c") },
      { op: "remove", ref, data: [id("songs", "a")] },
    ];
    t.is((await call("POST /operations", { "atomic:operations": operations }, ATOMIC)).errors, undefined);
    sameGraph(
      t,
      await dump(),
      `<things/1> a :things; :songs (<podcasts/p> <songs/b> <songs/d>). ${TRACKS.replace("songs/c", "songs/d")}`,
    );
  });
}

const graphCases = [
  ["a text", text(), '<urn:g> { <things/1> a :things; :name "a" }', patch({ name: "b" }), ['"a"', '"b"']],
  [
    "an item of a list",
    numbers,
    "<urn:g> { <things/1> a :things; :n (1 2) }",
    patch({ n: [1, 3, 2, 4] }),
    ["1 2", "1 3 2 4"],
  ],
  [
    "the far end of an inverse",
    things({ parent: { to: "things", predicate: "urn:child", inverse: true } }),
    "<things/1> a :things. <things/3> a :things. <things/2> a :things. <urn:g> { <things/2> <urn:child> <things/1> }",
    ["PATCH /things/1/relationships/parent", { data: id("things", "3") }],
    ["<things/2> <urn", "<things/3> <urn"],
  ],
];

for (const [title, metatypes, data, request, change] of graphCases) {
  test(`where all graphs are read as one, ${title} stays in the graph of what it replaces`, async (t) => {
    const { call, dump } = await serveSite(t, { metatypes, data });
    await call(...request);
    sameGraph(t, await dump(), data.replace(...change));
  });
}

const unreadable = [
  [
    "a value that another field would claim",
    things({ any: { type: "term", predicate: "urn:p" }, text: { type: "string", predicate: "urn:p" } }),
    { any: { "@value": "x" } },
    "not-storable",
  ],
  [
    "an undeclared field on a declared predicate",
    things({ rank: { type: "string", predicate: `${EX}vocab#role` } }, { open: true }),
    { role: "admin" },
    "not-storable",
  ],
  [
    "the last value of a resource with no class",
    things({ n: { type: "integer" } }, { class: null }),
    { n: null },
    "not-storable",
  ],
  [
    "infinity as an xsd:decimal",
    things({ n: { type: "double", datatype: "xsd:decimal" } }),
    { n: "INF" },
    "invalid-value",
  ],
  ["a fraction as an xsd:int", things({ n: { type: "decimal", datatype: "xsd:int" } }), { n: "1.5" }, "invalid-value"],
];

for (const [title, metatypes, attributes, code] of unreadable) {
  test(`a write that a read could not show is a 422: ${title}`, async (t) => {
    const data = `<things/1> :n 1 ${metatypes.description.types.things.class === null ? "" : "; a :things"}.`;
    const { call, dump } = await serveSite(t, { metatypes, data });
    t.like(await call(...patch(attributes)), { status: 422, errors: [{ code }] });
    sameGraph(t, await dump(), data);
  });
}

test("a request is a 422 if one of its fields would undo another", async (t) => {
  const predicate = `${EX}vocab#to`;
  const metatypes = things({
    to: { type: "term", many: true, predicate },
    from: { to: "things", inverse: true, predicate },
  });
  const data = '<things/1> a :things; :to "old".';
  const { call, dump } = await serveSite(t, { metatypes, data });
  const fields = { attributes: { to: [] }, relationships: { from: { data: id("things", "1") } } };
  t.is((await call("PATCH /things/1", { data: id("things", "1", fields) })).status, 422);
  sameGraph(t, await dump(), data);
});

test("a write that would add more triples than a read may load is refused", async (t) => {
  const { call } = await serveSite(t, { metatypes: numbers, data: "<things/1> a :things.", limits: { triples: 10 } });
  t.like(await call(...patch({ n: [1, 2, 3, 4, 5] })), { status: 413, errors: [{ code: "limit-exceeded" }] });
});

test("the answer to a write shows the value as the store has kept it", async (t) => {
  const open = openers["Oxigraph as a dataset"];
  const { call } = await serveSite(t, {
    open,
    metatypes: things({ n: { type: "decimal" } }),
    data: "<things/1> a :things.",
  });
  t.deepEqual((await call(...patch({ n: "1.10" }))).data.attributes, { n: "1.1" });
});

test("if the read after a write fails, the answer still names the resource, and onError hears of it", async (t) => {
  const { store } = openers.n3(t, []);
  let written = false;
  const failing = {
    ...store,
    read: (...given) => (written ? Promise.reject(new Error("down")) : store.read(...given)),
    write: async (change) => {
      written = true;
      await store.write(change);
    },
  };
  const heard = [];
  const { call } = await serveSite(t, { store: failing, onError: ({ cause }) => heard.push(cause.message) });
  t.like(await call("POST /people", { data: id("people", "x") }), { status: 201, data: id("people", "x") });
  t.deepEqual(heard, ["down"]);
});

const STORED = '<things/1> a :things; :name "Titel"@de; :steps ("a"@en "b"@fr); :n "07"^^xsd:int; :extra 1.50.';
const storedFields = { name: { type: "string" }, steps: { type: "string", ...list }, n: { type: "integer" } };

for (const [title, outgoing, shown] of [
  ["with no hooks", {}, STORED],
  ["but not behind a mask", { compute: { name: () => "***" } }, STORED.replace('"Titel"@de', '"***"')],
  [
    "but nothing that an after hook takes out",
    { after: ({ attributes }) => void delete attributes.n },
    STORED.replace(/:n .*?;/, ""),
  ],
]) {
  test(`an RDF answer has the stored tags and datatypes, ${title}`, async (t) => {
    const metatypes = things(storedFields, { open: true }, { types: { things: { outgoing } } });
    const { call } = await serveSite(t, { metatypes, data: STORED });
    sameGraph(
      t,
      (await parseRdf((await call("GET /things/1", undefined, { accept: "text/turtle" })).text)).quads,
      shown,
    );
  });
}
