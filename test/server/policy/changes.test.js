// If the direct request for an effect is refused, so is every other request with that effect.
import test from "ava";
import { EX } from "../../support/blog.js";
import { sameGraph } from "../../support/graphs.js";
import { ATOMIC, id } from "../../support/site.js";
import { byIri, DATA, serveOffice } from "./office.js";

const V = `${EX}vocab#`;
const [ada, bo, eve, one] = [id("people", "ada"), id("people", "bo"), id("people", "eve"), id("articles", "1")];
const atomic = (...operations) => ["POST /operations", { "atomic:operations": operations }, ATOMIC];
const set = (type, ident, attributes) => [`PATCH /${type}/${ident}`, { data: id(type, ident, { attributes }) }];
const except = (type, ...keys) => ({ hooks: { [type]: { incoming: { except: keys } } } });
const readOnly = (path) => ({ fields: { [path]: { readOnly: true } } });
const hidden = (type, key, rules) => ({ ...rules, hooks: { [type]: { outgoing: { except: [key] } } } });

/** Ways to take article 1 from Ada. */
const REASSIGN = {
  "at the relationship's URL": ["PATCH /articles/1/relationships/author", { data: bo }],
  "as an atomic operation": atomic({ op: "update", ref: { ...one, relationship: "author" }, data: null }),
  "by adding to the inverse": ["POST /people/bo/relationships/articles", { data: [one] }],
  "by removing from the inverse": ["DELETE /people/ada/relationships/articles", { data: [one] }],
  "by creating a new author": ["POST /people", { data: { relationships: { articles: { data: [one] } } } }],
};
const GIVE_TO_BO = ["PATCH /articles/1", { data: { ...one, relationships: { author: { data: bo } } } }];
const createArticle = ["POST /articles", { data: { relationships: { author: { data: ada } } } }];
const alias = {
  fields: { "people.alias": { type: "string", predicate: `${V}phone` }, "people.phone": { readOnly: true } },
};
const staff = {
  types: { staff: { class: `${V}people`, base: `${EX}people/`, properties: { phone: { type: "string" } } } },
};
const notes = {
  types: { notes: { class: null, base: `${EX}people/`, properties: { phone: { type: "string" } } } },
  data: `${DATA} <people/ghost> :phone "554".`,
};
const guarded = {
  "readOnly author": readOnly("articles.author"),
  "incoming.except author": except("articles", "author"),
  "incoming.only title": { hooks: { articles: { incoming: { only: () => ["title"] } } } },
  "no update of article 1": { deny: ["update articles 1"] },
  "readOnly articles": readOnly("people.articles"),
  "incoming.except articles": except("people", "articles"),
};

const refused = [
  ...Object.entries(guarded).flatMap(([rule, rules]) =>
    Object.entries(REASSIGN)
      // A resource object may have a field that the lists do not accept. It is skipped.
      .filter(([way]) => !(rule === "incoming.except articles" && way.includes("creating")))
      .map(([way, request]) => [`${rule}, ${way}`, rules, request]),
  ),
  ["readOnly author, by deleting the author", guarded["readOnly author"], ["DELETE /people/ada"]],
  ["readOnly reviewers, by deleting one", readOnly("articles.reviewers"), ["DELETE /people/bo"]],
  ["readOnly articles, from the other end", readOnly("people.articles"), GIVE_TO_BO],
  [
    "a field that is not accepted, though it would not change",
    except("articles", "author"),
    ["PATCH /articles/1/relationships/author", { data: ada }],
  ],
  [
    "a list that looks at the linkage",
    {
      hooks: {
        articles: {
          incoming: { except: ({ relationships }) => (relationships.author?.data?.id === "bo" ? ["author"] : []) },
        },
      },
    },
    REASSIGN["by adding to the inverse"],
  ],
  [
    "a list for creates, by another field on the predicate",
    {
      fields: { "people.alias": alias.fields["people.alias"] },
      hooks: { people: { incoming: { except: (_, { as }) => (as === "create" ? ["phone"] : []) } } },
    },
    ["POST /people", { data: { attributes: { alias: "0" } } }],
  ],
  ["a readOnly field, by another on its predicate", alias, set("people", "ada", { alias: "0" })],
  ["a readOnly field, by another class of the node", readOnly("people.phone"), set("members", "max", { phone: "0" })],
  ["a subtype's readOnly field, by its supertype", readOnly("editors.phone"), set("people", "eve", { phone: "0" })],
  [
    "a readOnly field, on a node with no class that is linked as its type",
    { ...notes, ...readOnly("people.phone") },
    set("notes", "ghost", { phone: "0" }),
  ],
  [
    "a readOnly field, by a class that the same create adds",
    readOnly("members.phone"),
    ["POST /people", { data: { attributes: { phone: "0", classes: [`${V}members`] } } }],
  ],
  [
    "a readOnly field, by a class that the same update takes away",
    readOnly("members.phone"),
    set("people", "max", { classes: [], phone: "0" }),
  ],
  [
    "an update of a type, by another class of the node",
    { deny: ["update people"] },
    set("members", "max", { phone: "0" }),
  ],
  ["an update of a subtype, by its supertype", { deny: ["update editors"] }, set("people", "eve", { name: "E" })],
  ["an update of a supertype's id", { deny: ["update people eve"] }, set("people", "eve", { name: "E" })],
  ["an update of an id, by its whole IRI", { deny: ["update people ada"] }, [`PATCH ${byIri("ada")}`, { data: ada }]],
  ["an update of a resource that may not be read", { deny: ["read people eve"] }, set("people", "eve", {})],
  ["an update of a subtype that may not be read", { deny: ["read editors"] }, set("people", "eve", {})],
  ["an update of what could be a forbidden subtype", { deny: ["update editors"] }, set("people", "nobody", {})],
  ["an update of a holder, by a delete", { deny: ["update articles"] }, ["DELETE /people/bo"]],
  [
    "an update of a holder's other class, by a delete",
    { deny: ["update members"], fields: { "members.boss": { predicate: "urn:other" } } },
    ["DELETE /people/ada"],
  ],
  ["a delete of a subtype, by its supertype", { deny: ["delete editors"] }, ["DELETE /people/eve"]],
  ["a delete of what could be a forbidden subtype", { deny: ["delete editors"] }, ["DELETE /people/nobody"]],
  ["a delete of a type, by another class of the node", { deny: ["delete members"] }, ["DELETE /people/max"]],
  ["a delete of a linked node, by a classless type", { ...notes, deny: ["delete people"] }, ["DELETE /notes/ghost"]],
  ["a delete of a type, by taking its class", { deny: ["delete members"] }, set("people", "max", { classes: [] })],
  [
    "a create of a type, by adding its class",
    { deny: ["create members"] },
    set("people", "ada", { classes: [`${V}members`] }),
  ],
  [
    "a create of a classless type",
    { ...notes, deny: ["create notes"] },
    ["POST /notes", { data: { attributes: { phone: "0" } } }],
  ],
  [
    "a link to a type that may not be read",
    { deny: ["read people"] },
    ["DELETE /articles/1/relationships/reviewers", { data: [bo] }],
  ],
  [
    "a link to a subtype that may not be read",
    { deny: ["read editors"] },
    ["PATCH /articles/1/relationships/author", { data: eve }],
  ],
  [
    "a link to what could be such a subtype",
    { deny: ["read editors"] },
    ["PATCH /articles/1/relationships/author", { data: id("people", "nobody") }],
  ],
  [
    "the right guess of a hidden readOnly field",
    hidden("people", "phone", readOnly("people.phone")),
    set("people", "ada", { phone: "551" }),
  ],
  [
    "the right guess that it is empty",
    hidden("people", "phone", readOnly("people.phone")),
    set("people", "bo", { phone: null }),
  ],
  [
    "the right guess of a masked readOnly field",
    { ...readOnly("people.phone"), hooks: { people: { outgoing: { compute: { phone: () => "*" } } } } },
    set("people", "ada", { phone: "551" }),
  ],
  [
    "the right guess of a readOnly link on a resource that may not be read",
    { ...readOnly("articles.author"), deny: ["read articles"] },
    ["PATCH /articles/1/relationships/author", { data: ada }],
  ],
  [
    "the right guess of a hidden link whose far end is readOnly",
    hidden("articles", "author", readOnly("people.articles")),
    ["PATCH /articles/1/relationships/author", { data: ada }],
  ],
  ["an id with a dot segment", {}, ["POST /articles", { data: { id: `${EX}articles/../people/ada` } }]],
  [
    "a faulty query from a caller who may not delete",
    { deny: ["delete people", "delete editors"] },
    ["DELETE /people/ada?fields[people]=a"],
  ],
  [
    "a faulty body from a caller who may not create",
    { deny: ["create articles"] },
    ["POST /articles", { data: { attributes: { a: 1 } } }],
  ],
  [
    "a faulty operation from a caller who may not update",
    { deny: ["update articles"] },
    atomic({ op: "update", data: { ...one, attributes: { a: 1 } } }),
  ],
];

for (const [title, rules, request] of refused) {
  test(`refused: ${title}`, async (t) => {
    const { call, dump } = await serveOffice(t, rules);
    t.is((await call(...request)).status, 403);
    sameGraph(t, await dump(), rules.data ?? DATA);
  });
}

const allowed = [
  ["a readOnly field that is sent back", readOnly("people.phone"), set("people", "ada", { phone: "551" })],
  ["a new resource that joins a readOnly inverse", readOnly("people.articles"), createArticle],
  ["a delete that leaves a readOnly inverse", readOnly("people.articles"), ["DELETE /articles/1"]],
  ["a delete of a resource with a readOnly inverse", readOnly("people.articles"), ["DELETE /people/ada"]],
  ["a delete of a resource with a readOnly field", readOnly("articles.author"), ["DELETE /articles/1"]],
  [
    "a delete of a target together with the resource that is bound to it",
    { ...readOnly("articles.author"), deny: ["update articles"] },
    atomic({ op: "remove", ref: eve }, { op: "remove", ref: id("articles", "2") }),
  ],
  ["a link to a resource that may not be updated", { deny: ["update people"] }, GIVE_TO_BO],
  [
    "a link from a resource that the same request has created",
    { deny: ["update articles"] },
    atomic(
      { op: "add", data: { type: "articles", lid: "a" } },
      { op: "add", ref: { ...bo, relationship: "articles" }, data: [{ lid: "a" }] },
    ),
  ],
  [
    "a field that the node's forbidden class does not have",
    { deny: ["update people"] },
    set("members", "max", { dues: 1 }),
  ],
  [
    "a field that another type of the same class has as readOnly",
    { ...staff, ...readOnly("people.phone") },
    set("staff", "ada", { phone: "0" }),
  ],
  [
    "a field that a hook sets, though the lists do not accept it",
    {
      hooks: {
        people: { incoming: { except: ["phone"], after: (record) => void Object.assign(record, { phone: "0" }) } },
      },
    },
    set("people", "ada", {}),
  ],
];

for (const [title, rules, request] of allowed) {
  test(`allowed: ${title}`, async (t) => {
    t.is((await (await serveOffice(t, rules)).call(...request)).errors, undefined);
  });
}

test("a resource object is read by the lists and hooks of the type that the resource has, not the one that it states", async (t) => {
  const after = (record) => void Object.assign(record, { name: record.name.toUpperCase() });
  const { call, dump } = await serveOffice(t, { hooks: { editors: { incoming: { except: ["phone"], after } } } });
  await call(...set("people", "eve", { name: "e", phone: "0" }));
  sameGraph(t, await dump(), DATA.replace('"Eve"', '"E"'));
});

test("a fault in a create is told to a caller who may create one of the subtypes", async (t) => {
  const { call } = await serveOffice(t, { deny: ["create people"] });
  t.is((await call("POST /people", { data: { type: "editors", attributes: { a: 1 } } })).status, 400);
});

test("a type conflict does not tell of a resource that may not be read", async (t) => {
  const { call } = await serveOffice(t, { deny: ["read people"] });
  t.is((await call(...set("editors", "ada", {}))).status, 404);
});

test("a readOnly field is refused with a code of its own", async (t) => {
  const { call } = await serveOffice(t, readOnly("people.phone"));
  t.like(await call(...set("people", "ada", { phone: "0" })), { errors: [{ code: "read-only" }] });
});

test("a hidden link cannot be guessed through another field on its predicate", async (t) => {
  const fields = {
    "articles.author": { readOnly: true },
    "articles.sources": { type: "iri", many: true, predicate: `${V}author` },
  };
  const { call } = await serveOffice(t, hidden("articles", "author", { fields }));
  for (const guess of ["ada", "bo"])
    t.is((await call(...set("articles", "1", { sources: [`${EX}people/${guess}`] }))).status, 403);
});

test("an update cannot show a resource as a subtype that may not be read", async (t) => {
  const { call, dump } = await serveOffice(t, { deny: ["read editors"] });
  t.is((await call(...set("people", "ada", { classes: [`${V}people`, `${V}editors`] }))).status, 403);
  sameGraph(t, await dump(), DATA);
});
