// What a client or a pull could lose or misread in silence.
import test from "ava";
import { createClient } from "metatype-jsonapi/client";
import { Store } from "n3";
import { blog, EX, record, things } from "../support/blog.js";
import { sameGraph, turtle } from "../support/graphs.js";
import { MEDIA_TYPE } from "../support/http.js";
import { mock, status } from "../support/mock.js";
import { id } from "../support/site.js";

async function connect(t, routes, { held = "", ...options } = {}) {
  const service = await mock(t, routes);
  const [store, warnings, bodies] = [new Store(turtle(held)), [], []];
  const spy = (url, init) => {
    if (init.body) bodies.push(JSON.parse(init.body));
    return fetch(url, init);
  };
  const onWarning = ({ detail }) => warnings.push(detail);
  const client = createClient({ metatypes: blog, baseUrl: service.origin, store, onWarning, fetch: spy, ...options });
  return { ...service, store, warnings, bodies, client };
}

const json = (code, document, headers) =>
  status(code, { "content-type": MEDIA_TYPE, ...headers }, JSON.stringify(document));
const details = ({ warnings }) => warnings.map(({ detail }) => detail).join("\n");
const article = (relationships, attributes) => id("articles", "1", { relationships, attributes });
const comment = (key) => id("comments", key, { relationships: { article: { data: id("articles", "1") } } });

const partials = {
  "a target of an undeclared type": { data: [id("comments", "1"), id("videos", "2")] },
  "a next link": { data: [id("comments", "1")], links: { next: "/more" } },
  "a larger total": { data: [id("comments", "1")], meta: { count: 9 } },
};

for (const [title, comments] of Object.entries(partials)) {
  test(`update does not send a to-many with ${title}, even from a copy, and refuses a change to it`, async (t) => {
    const images = { data: [id("images", "1")] };
    const { client, bodies } = await connect(t, { "/articles/1": { data: article({ comments, images }) } });
    const read = await client.get("articles", "1");
    await client.update("articles", { ...structuredClone(read), title: "New" });
    t.deepEqual(bodies, [{ data: article({ images }, { title: "New" }) }]);
    read.comments.push(record("comments", "7"));
    await t.throwsAsync(client.update("articles", read), { message: /only a part of "comments".*addRelated/ });
    t.is(bodies.length, 1);
  });
}

const capped = article({ comments: { data: [id("comments", "1")] } });
const ABOUT = `<articles/1> a schema:Article. ${[1, 2, 3].map((n) => `<comments/${n}> a schema:Comment; schema:about <articles/1>.`).join(" ")}`;
const caps = {
  "on the same page": { "/comments": { data: ["1", "2", "3"].map(comment), included: [capped] } },
  "on a later page": {
    "/comments": { data: ["2", "3"].map(comment), links: { next: "/2" } },
    "/2": { data: [comment("1")], included: [capped] },
  },
};

for (const [title, routes] of Object.entries(caps)) {
  test(`a capped inverse ${title} takes no link that the pull has seen stated`, async (t) => {
    const { client, store } = await connect(t, routes, { held: "<comments/9> schema:about <articles/1>." });
    t.regex(details(await client.pull("comments")), /"comments" of "articles" lacks links/);
    sameGraph(t, store, ABOUT);
  });
}

const languages = [
  ["es", '"Hello"@en', "Hola", '"Hello"@en, "Hola"@es'],
  ["ES", '"Hello"@en, "Buenas"@es', "Hola", '"Hello"@en, "Hola"@es'],
  ["es", '"Hello"@en, "Hola"@es', null, '"Hello"@en'],
  ["es", '"Hello"', "Hola", '"Hola"'],
];

for (const [language, before, title, after] of languages) {
  test(`${title} in Content-Language ${language} turns ${before} into ${after}`, async (t) => {
    const answer = json(200, { data: [article({}, { title })] }, { "content-language": language });
    const { client, store } = await connect(
      t,
      { "/articles": answer },
      { held: `<articles/1> schema:headline ${before}.` },
    );
    await client.pull("articles");
    sameGraph(t, store, `<articles/1> a schema:Article; schema:headline ${after}.`);
  });
}

/** A property, the value and the language of each of some pulls, and what the store then holds. */
const translations = [
  [
    { type: "langString" },
    [
      ["Hello", "en"],
      ["Hola", "es"],
      ["Hi", "en"],
    ],
    '"Hi"@en, "Hola"@es',
  ],
  [
    { type: "langString", many: true },
    [
      [["a", "b"], "en"],
      [["c"], "es"],
    ],
    '"a"@en, "b"@en, "c"@es',
  ],
  [
    { type: "langString" },
    [
      [{ en: "Hello" }, "en"],
      [{ es: "Hola" }, "es"],
    ],
    '"Hello"@en, "Hola"@es',
  ],
  [
    { type: "langString" },
    [
      [{ en: "A", es: "B", fr: "C" }, "en"],
      [{ en: "A", es: "B" }, "en"],
    ],
    '"A"@en, "B"@es',
  ],
  [{ type: "langString" }, [[{ "@none": "Hello" }, "en"]], '"Hello"'],
  [
    { type: "string", languages: ["en", "es"] },
    [
      ["Hello", "en-US"],
      ["Hola", "es"],
    ],
    '"Hello"@en, "Hola"@es',
  ],
];

for (const [property, pulls, after] of translations) {
  test(`pulling ${JSON.stringify(pulls)} into ${JSON.stringify(property)} gives ${after}`, async (t) => {
    const store = new Store();
    for (const [label, language] of pulls) {
      const answer = json(
        200,
        { data: [id("things", "1", { attributes: { label } })] },
        { "content-language": language },
      );
      const { client } = await connect(t, { "/things": answer }, { metatypes: things({ label: property }), store });
      await client.pull("things");
      t.like(await client.pull("things"), { added: 0, removed: 0 });
    }
    sameGraph(t, store, `<things/1> a :things; :label ${after}.`);
  });
}

const people = (ids, members) => ({ data: ids.map((key) => id("people", key)), ...members });
const next = { links: { next: "/2" } };
const signs = [
  ["pages that overlap", people(["1", "2"], next), people(["2", "3"]), /overlap/],
  ["omitted rows", people(["1"], next), people(["2"], { meta: { omitted: { detail: "Some." } } }), /omits/],
  ["too few rows", people(["1"], { ...next, meta: { count: "3" } }), people(["2"]), /states 3 rows, but gave 2/],
  ["too few rows on one page", people(["1"], { meta: { page: { total: 2 } } }), undefined, /states 2 rows, but gave 1/],
  [
    "a total that changes",
    people(["1"], { ...next, meta: { total: 3 } }),
    people(["2", "3"], { meta: { total: 4 } }),
    /changed/,
  ],
  [
    "a count of each page",
    people(["1", "2"], { ...next, meta: { count: 2 } }),
    people(["3"], { meta: { count: 1 } }),
    /^$/,
  ],
];

for (const [title, first, second, expected] of signs) {
  test(`the warnings for ${title} match ${expected}`, async (t) => {
    const { client } = await connect(t, { "/people": first, "/2": second });
    t.regex(details(await client.pull("people")), expected);
  });
}

test("a next link to another origin is a warning only where credentials are withheld", async (t) => {
  const other = await mock(t, { "/2": people(["2"]) });
  const routes = { "/people": people(["1"], { links: { next: `${other.origin}/2` } }) };
  const pull = async (options) => details(await (await connect(t, routes, options)).client.pull("people"));
  t.regex(await pull({ headers: { authorization: "Bearer x" } }), /gets no credentials/);
  t.is(await pull(), "");
});

test("follow keeps the linkage that a related page lacks, in its order", async (t) => {
  const images = { data: [id("images", "1"), id("images", "2")], links: { related: "/images" } };
  const reviewer = { data: id("people", "ada"), links: { related: "/reviewer" } };
  const { client, store } = await connect(t, {
    "/articles": { data: [article({ images, reviewer })] },
    "/images": { data: [id("images", "2")] },
    "/reviewer": { data: null },
  });
  t.regex(details(await client.pull("articles", {}, { follow: ["images", "reviewer"] })), /\/images may lack/);
  sameGraph(
    t,
    store,
    "<articles/1> a schema:Article; :reviewer <people/ada>; schema:image (<images/1> <images/2>). <images/2> a schema:ImageObject.",
  );
});

test("a followed link that answers 404 is skipped, and named", async (t) => {
  const { client, store, origin } = await connect(t, {
    "/articles": { data: [article({ reviewer: { links: { related: "/none" } } })] },
  });
  t.true(details(await client.pull("articles", {}, { follow: ["reviewer"] })).includes(`${origin}/none answered 404`));
  sameGraph(t, store, "<articles/1> a schema:Article.");
});

for (const target of [id("unknown", "missing"), id("robots", "1")]) {
  test(`links that have turned into ${target.type}/${target.id} are cleared`, async (t) => {
    const data = [article({ reviewer: { data: target }, images: { data: [target] } })];
    const held = "<articles/1> :reviewer <people/ada>; schema:image (<images/1>).";
    const { client, store } = await connect(t, { "/articles": { data } }, { held });
    t.not(details(await client.pull("articles")), "");
    sameGraph(t, store, "<articles/1> a schema:Article.");
  });
}

test("a write that is answered 202 with a job gives the record that was sent", async (t) => {
  const job = json(202, { data: id("queue-jobs", "5") }, { etag: '"job"' });
  const { client } = await connect(t, { "/people": job, "/people/1": job });
  t.like(await client.create("people", { name: "Ada" }), { type: "people", name: "Ada" });
  const updated = await client.update("people", { id: "1", name: "Eve" });
  t.deepEqual([updated.id, client.etagOf(updated)], [`${EX}people/1`, undefined]);
});

const redirects = [
  [302, "/people/1", "GET"],
  [301, "/people/1", "GET"],
  [302, "/people/", "POST"],
  [307, "/people/1", "POST"],
];

for (const [code, location, method] of redirects) {
  test(`a POST that is answered ${code} to ${location} goes on as a ${method}`, async (t) => {
    const { client, requests } = await connect(t, {
      "/people": status(code, { location }),
      [location]: { data: id("people", "1") },
    });
    t.is((await client.create("people", { name: "Ada" })).id, `${EX}people/1`);
    t.deepEqual(
      requests.map((each) => each.method),
      ["POST", method],
    );
  });
}

test("a POST that is redirected to a list is not taken for a success", async (t) => {
  const { client } = await connect(t, { "/people": status(302, { location: "/v2" }), "/v2": people(["1"]) });
  await t.throwsAsync(client.create("people", { name: "Ada" }), { message: /may not have been made/ });
});

test.serial("Retry-After in asctime form is UTC", async (t) => {
  const { TZ } = process.env;
  t.teardown(() => (TZ === undefined ? delete process.env.TZ : Object.assign(process.env, { TZ })));
  process.env.TZ = "America/Los_Angeles";
  // A minute ago. Read as local time, it would be hours away, which ends in the error.
  const [weekday, day, month, year, time] = new Date(Date.now() - 60_000).toUTCString().split(/,? /);
  const busy = status(429, { "retry-after": `${weekday} ${month} ${day.replace(/^0/, " ")} ${time} ${year}` });
  const { client } = await connect(t, { "/people": [busy, people(["1"])] });
  t.is((await client.list("people")).length, 1);
});

const filters = [
  [{ title: "Post 1+1" }, "filter[title]=Post%201%2B1"],
  [{ reviewer: `${EX}people/ada` }, "filter[reviewer]=ada"],
  [{ id: { in: [`${EX}articles/1`, "2"] } }, "filter[id][in]=1,2"],
  [{ or: [{ "comments.author.id": `${EX}people/a%20b` }] }, "filter[or][0][comments.author.id]=a%20b"],
  [{ title: `${EX}articles/1` }, "filter[title]=https%3A%2F%2Fexample.org%2Farticles%2F1"],
];

for (const [filter, expected] of filters) {
  test(`a filter is sent as ${expected}`, async (t) => {
    const { client, requests } = await connect(t, {});
    await t.throwsAsync(client.list("articles", { filter }));
    t.is(requests[0].url.replaceAll("%5B", "[").replaceAll("%5D", "]"), `/articles?${expected}`);
  });
}

test("a misspelt key or name is a warning, and a service's own filter is none", async (t) => {
  const { client, warnings } = await connect(t, {}, { fetch: async () => Response.json({ data: null }) });
  await client.create("people", { nmae: "Ada" });
  await client.list("articles", { include: ["autor"], fields: { people: ["mail"] }, filter: { titel: "a", q: "b" } });
  t.deepEqual(
    warnings.map((each) => /nmae|autor|mail|titel/.exec(each)?.[0]),
    ["nmae", "autor", "mail", "titel"],
  );
  t.regex(details(await client.pull("articles", { include: ["autor"] })), /"autor" is not a relationship/);
});
