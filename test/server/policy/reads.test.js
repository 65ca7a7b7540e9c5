// What a caller may not see makes no difference to what they are answered.
import test from "ava";
import { JsonApiError } from "metatype-jsonapi";
import { EX } from "../../support/blog.js";
import { names } from "../../support/site.js";
import { openers } from "../../support/stores.js";
import { byIri, DATA, serveOffice } from "./office.js";

const V = `${EX}vocab#`;
const writeOnly = (path) => ({ fields: { [path]: { writeOnly: true } } });
const outgoing = (type, options) => ({ hooks: { [type]: { outgoing: options } } });
const TURTLE = { accept: "text/turtle" };
const withoutGhost = [":boss <people/ghost>", ":other 1"];
const unclassed = (name) => ({ class: null, base: `${EX}${name}/`, properties: { name: { type: "string" } } });

// Each row: the title, the rules, a secret in the data with another to put in its place, and the URLs to compare.
const secrets = [
  [
    "a field that a subtype makes writeOnly",
    writeOnly("editors.phone"),
    ['"552"', '"9"'],
    "/people/eve /people?filter[phone][startsWith]=55 /people?filter[phone][ne]=552 /people?sort=phone /articles?filter[author.phone]=552",
  ],
  [
    "a field that another class of the node makes writeOnly",
    writeOnly("members.phone"),
    ['"553"', '"0"'],
    "/people/max /people /people?filter[phone]=553 /people?sort=phone",
  ],
  [
    "a field that another class hides by its own record",
    outgoing("members", { except: ({ dues }) => (dues === null ? ["phone"] : []) }),
    ['"553"', '"0"'],
    "/people/max /people?filter[phone]=553",
  ],
  [
    "a field that another class masks",
    outgoing("members", { compute: { phone: () => "*" } }),
    ['"553"', '"0"'],
    "/people/max /people?filter[phone]=553",
  ],
  [
    "a relationship that another class hides",
    writeOnly("members.boss"),
    [":boss <people/ada>", ":boss <people/bo>"],
    "/people/max?include=boss /people/max/boss /people/max/relationships/boss",
  ],
  [
    "a field that an open type would show for another class",
    { ...writeOnly("people.name"), types: { members: { open: true, base: `${EX}people/` } } },
    ['"Max"', '"M"'],
    "/members/max",
  ],
  [
    "the value behind a mask",
    outgoing("people", { compute: { phone: () => "*" } }),
    ['"551"', '"9"'],
    "/people/ada /people?filter[phone]=551 /people?sort=phone",
  ],
  [
    "a value on the predicate of a field that is shown",
    { fields: { "people.pin": { type: "integer", predicate: `${V}name`, writeOnly: true } } },
    ['"Bo"', '"Bo", 7'],
    "/people?filter[name]=7",
  ],
  [
    "a link that a hook leaves out",
    outgoing("articles", {
      compute: { reviewers: ({ reviewers }) => reviewers.filter(({ type }) => type !== "editors") },
    }),
    ["(<people/bo>)", "(<people/eve> <people/bo>)"],
    "/articles/1?include=reviewers /articles/1/reviewers /articles/1/reviewers?sort=name /articles/1/relationships/reviewers /articles?filter[reviewers]=eve",
  ],
  [
    "what a hidden relationship would include",
    { ...outgoing("articles", { except: ["reviewers"] }), limits: { included: 1 } },
    ["(<people/bo>)", "(<people/eve> <people/bo>)"],
    "/articles/1?include=reviewers",
  ],
  [
    "a relationship that is hidden by a look at an inverse one",
    outgoing("people", { except: ({ articles }) => (articles.length > 0 ? ["boss"] : []) }),
    [':name "Ada"', ':name "Ada"; :boss <people/bo>'],
    "/people/ada /people/ada/boss /people/ada/relationships/boss",
  ],
  [
    "whether a forbidden subtype has an id",
    { deny: ["read editors"] },
    ["<people/eve> a", "<people/eva> a"],
    "/people/eva",
  ],
  ["a node that only a hidden relationship links to", writeOnly("people.boss"), withoutGhost, "/people/ghost"],
  [
    "a node that only a forbidden type links to",
    { deny: ["read articles"] },
    [":author <people/eve>", ":author <people/x>"],
    "/people/x",
  ],
  [
    "a node that only a forbidden subtype links to",
    { deny: ["read editors"], fields: { "people.club": { to: "members" } } },
    [':name "Eve"', ':name "Eve"; :club <people/x>'],
    "/members/x",
  ],
  [
    "a node that only a node which does not exist links to",
    {},
    ["<people/ada> a", "<people/y> :boss <people/x>. <people/x> :boss <people/y>. <people/ada> a"],
    "/people/x",
  ],
  [
    "a node under the base of a forbidden classless type",
    { types: { notes: unclassed("notes"), keys: unclassed("keys") }, deny: ["read keys"] },
    ["<people/ada> a", '<keys/1> :name "k". <people/ada> a'],
    `/notes /notes/${encodeURIComponent(`${EX}keys/1`)}`,
  ],
];

for (const store of ["n3", "a store with no abilities", "Oxigraph over SPARQL"]) {
  for (const [title, rules, [secret, other], urls] of secrets) {
    test(`${store}: no answer tells of ${title}`, async (t) => {
      t.true(DATA.includes(secret));
      const open = openers[store];
      const sites = [
        await serveOffice(t, { ...rules, open }),
        await serveOffice(t, { ...rules, open, data: DATA.replace(secret, other) }),
      ];
      for (const url of urls.split(" ")) {
        for (const headers of [{}, TURTLE]) {
          const [first, second] = await Promise.all(sites.map(({ call }) => call(`GET ${url}`, undefined, headers)));
          const unlabelled = ({ status, text }) => [status, text.replace(/_:\w+/g, "_")];
          t.deepEqual(unlabelled(first), unlabelled(second), url);
          t.true(first.status < 500, url);
        }
      }
    });
  }

  test(`${store}: a field that one type hides can still be filtered on the others`, async (t) => {
    const { call } = await serveOffice(t, {
      open: openers[store],
      fields: { "editors.phone": { writeOnly: true }, "members.phone": { writeOnly: true } },
    });
    t.deepEqual(names((await call("GET /people?filter[phone][startsWith]=55")).data), ["people/ada"]);
  });
}

const statuses = [
  ["an id by its whole IRI", { deny: ["read people ada"] }, byIri("ada"), 403],
  ["a supertype's id", { deny: ["read people eve"] }, "/people/eve", 403],
  ["a subtype's id under its supertype", { deny: ["read editors eve"] }, "/people/eve", 403],
  ["an id as a related to-one", { deny: ["read people ada"] }, "/articles/1/author", 403],
  ["a forbidden relationship of a missing resource", { deny: ["read people"] }, "/articles/9/author", 403],
  [
    "a forbidden type behind a subtype's own relationship",
    { fields: { "editors.boss": { to: "members" } }, deny: ["read members"] },
    "/people/eve/boss",
    403,
  ],
  ["a faulty query on a forbidden collection", { deny: ["read editors"] }, "/people?sort=x", 403],
  ["a filter on the ids of a forbidden type", { deny: ["read people"] }, "/articles?filter[author]=ada", 403],
  ["the OpenAPI document, with one type forbidden", { deny: ["read members"] }, "/openapi.json", 403],
  [
    "a relationship that is hidden by a look at an inverse one",
    outgoing("people", { except: ({ articles }) => (articles.length > 0 ? ["boss"] : []) }),
    "/people/ada/boss",
    404,
  ],
  [
    "the same, where the hook shows it",
    outgoing("people", { except: ({ articles }) => (articles.length > 0 ? ["boss"] : []) }),
    "/people/bo/boss",
    200,
  ],
  [
    "a filter on a field that is not stored",
    { fields: { "people.age": { type: "integer", predicate: null } } },
    "/people?filter[age]=1",
    400,
  ],
  [
    "a relationship that is not stored",
    { fields: { "people.pal": { to: "people", predicate: null } } },
    "/people/ada/pal",
    404,
  ],
];

for (const [title, rules, url, status] of statuses) {
  test(`${status}: ${title}`, async (t) => {
    t.is((await (await serveOffice(t, rules)).call(`GET ${url}`)).status, status);
  });
}

const stillShown = [
  [
    "another type of the same class hides it",
    { types: { cards: { class: `${V}people`, properties: { phone: { type: "string", writeOnly: true } } } } },
    "/people/max",
    "553",
  ],
  [
    "a supertype hides it, and the subtype shows it again",
    { fields: { "people.phone": { writeOnly: true }, "editors.phone": { writeOnly: false } } },
    "/people/eve",
    "552",
  ],
  [
    "another class would hide it only for other records",
    outgoing("members", { except: ({ dues }) => (dues === null ? [] : ["phone"]) }),
    "/people/max",
    "553",
  ],
  ["both classes mask it", outgoing("*", { compute: { phone: () => "*" } }), "/people/max", "*"],
];

for (const [title, rules, url, phone] of stillShown) {
  test(`a field is shown where ${title}`, async (t) => {
    t.is((await (await serveOffice(t, rules)).call(`GET ${url}`)).data.attributes.phone, phone);
  });
}

test("a relationship that another class hides has no links that would lead nowhere", async (t) => {
  const { call } = await serveOffice(t, writeOnly("members.boss"));
  t.is((await call("GET /people/max")).data.relationships.boss, undefined);
});

test("an error suggests no hidden field, and nothing of a forbidden type", async (t) => {
  const authorize = ({ type }) => type === "articles" || Promise.reject(new JsonApiError({ status: "401" }));
  const { call } = await serveOffice(t, { ...outgoing("articles", { except: ["reviewers"] }), authorize });
  for (const query of [
    "include=x",
    "include=author.x",
    "sort=x",
    "filter[author.x]=1",
    "fields[articles]=x",
    "fields[people]=x",
    "fields[x]=",
  ]) {
    const { status, errors } = await call(`GET /articles?${query}`);
    t.is(status, 400, query);
    t.notRegex(errors[0].detail, /reviewers|phone|boss|members/, query);
  }
  t.regex((await call("GET /articles?sort=x")).errors[0].detail, /title/);
});

test("only true from authorize allows", async (t) => {
  t.is((await (await serveOffice(t, { authorize: () => "yes" })).call("GET /people")).status, 403);
});

test("a failure of authorize is never taken for an answer", async (t) => {
  const authorize = ({ type }) => type !== "articles" || Promise.reject(new Error("down"));
  const { call } = await serveOffice(t, {
    authorize,
    onError() {},
    data: "<articles/1> a :articles; :author <people/x>.",
  });
  t.is((await call("GET /people/x")).status, 500);
});

test("an include of a forbidden type is refused", async (t) => {
  const { call } = await serveOffice(t, { deny: ["read people"] });
  t.is((await call("GET /articles/1")).status, 200);
  t.is((await call("GET /articles/1?include=author")).status, 403);
});

test("a filter on a type whose records decide what they show is refused with that reason", async (t) => {
  const { call } = await serveOffice(t, outgoing("people", { except: ({ name }) => (name ? ["phone"] : []) }));
  t.regex((await call("GET /people?filter[name]=Ada")).errors[0].detail, /may show other fields/);
});

test("a node hides what its own type hides, and what its other class hides", async (t) => {
  const { call } = await serveOffice(t, { ...writeOnly("members.phone"), ...outgoing("people", { except: ["name"] }) });
  t.deepEqual(Object.keys((await call("GET /people/max")).data.attributes), ["classes"]);
});

test("a hidden field is not computed", async (t) => {
  const compute = { phone: () => t.fail("It was computed.") };
  const { call } = await serveOffice(t, outgoing("people", { except: ["phone"], compute }));
  t.is((await call("GET /people/ada")).data.attributes.name, "Ada");
});

test("a mask shows where the node's other class has none", async (t) => {
  const { call } = await serveOffice(t, outgoing("people", { compute: { phone: () => "*" } }));
  t.is((await call("GET /people/max")).data.attributes.phone, "*");
});

test("a rule that needs a record hides the field of a blank node that SPARQL cannot be asked about", async (t) => {
  const { call } = await serveOffice(t, {
    ...outgoing("members", { except: ({ dues }) => (dues === 5 ? ["phone"] : []) }),
    open: openers["Oxigraph over SPARQL"],
    data: '[] a :people, :members; :phone "553"; :dues 5.',
  });
  const { data } = await call("GET /people");
  t.deepEqual([data.length, data[0].attributes.phone], [1, undefined]);
});
