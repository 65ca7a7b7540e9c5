import test from "ava";
import { defineMetatypes, JsonApiError } from "metatype-jsonapi";
import { parseRdf } from "metatype-jsonapi/rdf";
import { createHandler } from "metatype-jsonapi/server";
import { Store } from "n3";
import { blog, description, things } from "../support/blog.js";
import { brief, faultsOf } from "../support/faults.js";
import { sameGraph } from "../support/graphs.js";
import { MEDIA_TYPE } from "../support/http.js";
import { id, names, ROOT, serveSite } from "../support/site.js";

test("a collection is an array, also with one resource or none, and lists its subtypes", async (t) => {
  const { call } = await serveSite(t);
  t.deepEqual(names((await call("GET /people")).data), ["people/_", "people/ada", "editors/eve", "people/urn:x:bo"]);
  t.deepEqual(names((await call("GET /organizations")).data), ["organizations/w3c"]);
  t.like(await call("GET /articles/3/comments"), { status: 200, data: [], headers: { "content-type": MEDIA_TYPE } });
});

test("a resource answers at its self link, under its supertype, and by its whole IRI", async (t) => {
  const { call } = await serveSite(t);
  for (const path of ["editors/eve", "people/eve", `people/${encodeURIComponent("https://example.org/people/eve")}`]) {
    t.like(await call(`GET /${path}`), {
      status: 200,
      data: { type: "editors", id: "eve", links: { self: `${ROOT}editors/eve` } },
      links: { self: ROOT + path },
    });
  }
});

test("an empty to-one is null, as a related resource and as linkage", async (t) => {
  const { call } = await serveSite(t);
  for (const path of ["author", "relationships/author"])
    t.like(await call(`GET /articles/3/${path}`), { status: 200, data: null });
});

test("a relationship's own URL gives linkage, with includes that start at the resource", async (t) => {
  const { data, included, links } = await (await serveSite(t)).call(
    "GET /articles/1/relationships/comments?include=comments.author",
  );
  t.deepEqual(data, [id("comments", "5"), id("comments", "6")]);
  t.deepEqual(names(included), ["comments/5", "comments/6", "editors/eve", "people/_"]);
  t.is(links.related, `${ROOT}articles/1/comments`);
});

test("what does not exist is a 404", async (t) => {
  const { call } = await serveSite(t);
  for (const path of [
    "robots",
    "articles/9",
    "editors/ada",
    "articles/9/author",
    "articles/9/relationships/author",
    "articles/1/title",
    "articles/1/relationships/x",
    "articles/1/a/b/c",
    "articles/%E0",
  ]) {
    t.like(await call(`GET /${path}`), { status: 404, errors: [{ code: "not-found" }] }, path);
  }
});

test("include gives just what was asked for, and the member even when that is nothing", async (t) => {
  const { call } = await serveSite(t);
  t.deepEqual(names((await call("GET /articles/1?include=author")).included), ["people/ada"]);
  t.deepEqual((await call("GET /articles/3?include=author")).included, []);
  t.deepEqual((await call("GET /articles/1?include=")).included, []);
  t.is((await call("GET /articles/1")).included, undefined);
});

test("a fieldset allows no other field, with its brackets escaped or not", async (t) => {
  const { call } = await serveSite(t);
  for (const query of ["fields[articles]=title&fields[people]=", "fields%5Barticles%5D=title&fields%5Bpeople%5D="]) {
    t.like(await call(`GET /articles/1?include=author&${query}`), {
      data: { relationships: undefined },
      included: [{ id: "ada", attributes: undefined }],
    });
    t.deepEqual((await call(`GET /articles/1?${query}`)).data.attributes, { title: "Hello" });
  }
});

test("a page has 20 by default, a total, and links that keep the query", async (t) => {
  const data = Array.from({ length: 45 }, (_, n) => `<images/${100 + n}> a schema:ImageObject.`).join("");
  const page = await (await serveSite(t, { data })).call("GET /images?sort=-id");
  const link = (n) => `${ROOT}images?sort=-id&page%5Bnumber%5D=${n}&page%5Bsize%5D=20`;
  t.deepEqual([page.data.length, page.data[0].id, page.meta], [20, "144", { total: 45 }]);
  t.like(page.links, { self: `${ROOT}images?sort=-id`, first: link(1), prev: null, next: link(2), last: link(3) });
});

test("a parameter that cannot be served is a 400 that names it", async (t) => {
  const { call } = await serveSite(t);
  for (const url of [
    "/articles?include=x",
    "/articles?sort=x",
    "/articles?other=1",
    "/articles?page[size]=1001",
    "/articles/1?sort=title",
    "/articles/1/author?filter[name]=x",
    "/?a=1",
  ]) {
    t.like(await call(`GET ${url}`), { status: 400, errors: [{ source: { parameter: /\?(.*)=/.exec(url)[1] } }] }, url);
  }
});

test("media type parameters give 406 and 415 as the spec says, and an unknown profile is ignored", async (t) => {
  const { call } = await serveSite(t);
  const status = async (headers) => (await call("GET /articles", undefined, headers)).status;
  for (const parameter of ["charset=utf-8", 'ext="urn:unknown"']) {
    t.deepEqual(
      [
        await status({ accept: `${MEDIA_TYPE};${parameter}` }),
        await status({ "content-type": `${MEDIA_TYPE};${parameter}` }),
      ],
      [406, 415],
    );
    t.is(await status({ accept: `${MEDIA_TYPE};${parameter}, ${MEDIA_TYPE}` }), 200);
  }
  t.like(await call("GET /articles", undefined, { accept: `${MEDIA_TYPE};profile="urn:p"` }), {
    status: 200,
    headers: { "content-type": MEDIA_TYPE, vary: "Accept, Accept-Language" },
  });
});

test("HEAD has no body, OPTIONS lists the methods, and another method is a 405", async (t) => {
  const { call } = await serveSite(t);
  t.like(await call("HEAD /articles"), { status: 200, text: "", headers: (await call("GET /articles")).headers });
  t.like(await call("OPTIONS /articles/1"), { status: 204, headers: { allow: "OPTIONS, GET, HEAD, PATCH, DELETE" } });
  t.like(await call("PUT /articles", {}), { status: 405, headers: { allow: "OPTIONS, GET, HEAD, POST" } });
  t.like(await call("POST /articles/1/author", {}), { status: 405, headers: { allow: "OPTIONS, GET, HEAD" } });
});

for (const accept of ["text/turtle", "application/n-triples", "application/ld+json"]) {
  test(`${accept} shows the same fields and no others`, async (t) => {
    const { call } = await serveSite(t);
    const graphAt = async (url) => (await parseRdf((await call(`GET ${url}`, undefined, { accept })).text)).quads;
    sameGraph(
      t,
      await graphAt("/articles/1?include=author&fields[articles]=title,author&fields[people]=name"),
      '<articles/1> a schema:Article; schema:headline "Hello"; schema:author <people/ada>. <people/ada> a schema:Person; schema:name "Ada".',
    );
    sameGraph(
      t,
      await graphAt("/articles/2/relationships/images"),
      "<articles/2> a schema:Article; schema:image (<images/1>).",
    );
    const { headers } = await call("GET /articles?page[size]=1", undefined, { accept });
    t.true(headers["content-type"].startsWith(accept));
    t.regex(headers.link, /page%5Bnumber%5D=2[^>]*>; rel="next"/);
  });
}

test("a writeOnly field, and one that a hook hides, cannot be read, followed, filtered or sorted on", async (t) => {
  const fields = (more) => ({ secret: { type: "string", ...more }, mentor: { to: "things", ...more } });
  const hidden = {
    types: {
      things: { outgoing: { except: (_, { context }) => (context.headers.has("admin") ? [] : ["secret", "mentor"]) } },
    },
  };
  for (const metatypes of [things(fields({ writeOnly: true })), things(fields(), {}, hidden)]) {
    const { call } = await serveSite(t, {
      metatypes,
      data: '<things/1> a :things; :secret "s3cret"; :mentor <things/2>.',
    });
    for (const accept of [MEDIA_TYPE, "text/turtle"])
      t.notRegex((await call("GET /things", undefined, { accept })).text, /s3cret|mentor/);
    for (const url of ["?filter[secret]=s3cret", "?sort=secret", "?filter[mentor]=2"])
      t.is((await call(`GET /things${url}`)).status, 400, url);
    for (const url of ["/1/mentor", "/1/relationships/mentor"])
      t.is((await call(`GET /things${url}`)).status, 404, url);
  }
});

test("authorize is asked about every type that a read touches", async (t) => {
  const { call } = await serveSite(t, { authorize: async ({ type }) => type !== "editors" });
  for (const url of [
    "/people",
    "/people/eve",
    "/articles?include=comments.author",
    "/articles?filter[reviewer.name]=x",
    "/articles?sort=author.name",
    "/articles/1/reviewer",
    "/articles/1/relationships/reviewer",
  ]) {
    t.like(await call(`GET ${url}`), { status: 403, errors: [{ code: "forbidden" }] }, url);
  }
  for (const url of ["/people/ada", "/articles?include=comments"]) t.is((await call(`GET ${url}`)).status, 200, url);
  t.deepEqual(Object.keys((await call("GET /")).meta.collections), [
    "articles",
    "comments",
    "people",
    "organizations",
    "images",
  ]);
});

test("authorize sees the request, and may fail with a status of its own", async (t) => {
  const authorize = ({ request, action, type, id }) => {
    throw new JsonApiError({ status: "401", detail: `${request.headers.get("user")} ${action} ${type} ${id}` });
  };
  t.like(await (await serveSite(t, { authorize })).call("GET /people/ada", undefined, { user: "bo" }), {
    status: 401,
    errors: [{ detail: "bo read people ada" }],
  });
});

test("the store may be a function of the request", async (t) => {
  const [full, empty] = [await serveSite(t), await serveSite(t, { data: "" })];
  const { call } = await serveSite(t, { store: async ({ headers }) => (headers.has("tenant") ? full : empty).store });
  t.deepEqual(
    [(await call("GET /images", undefined, { tenant: "a" })).meta.total, (await call("GET /images")).meta.total],
    [2, 0],
  );
});

test("baseUrl gives the links, whether or not a proxy has taken its path off", async (t) => {
  const { call } = await serveSite(t, { baseUrl: "https://public.example/v1" });
  for (const url of ["/v1/people/ada", "/people/ada"])
    t.is((await call(`GET ${url}`)).links.self, "https://public.example/v1/people/ada");
});

test("CORS is off unless it is asked for", async (t) => {
  const from = async (cors, origin, line = "GET /images") =>
    (
      await (
        await serveSite(t, { cors })
      ).call(line, undefined, { origin, "access-control-request-headers": "content-type" })
    ).headers;
  const allowed = async (...given) => (await from(...given))["access-control-allow-origin"];
  t.deepEqual(
    [
      await allowed(undefined, "https://a"),
      await allowed(true, "https://a"),
      await allowed(["https://a"], "https://a"),
      await allowed(["https://a"], "https://b"),
    ],
    [undefined, "*", "https://a", undefined],
  );
  t.like(await from(true, "https://a", "OPTIONS /images"), {
    "access-control-allow-methods": "OPTIONS, GET, HEAD, POST",
    "access-control-allow-headers": "content-type",
  });
});

const tooLarge = [
  [{ pathDepth: 2 }, "include=author.friend.friend", "include"],
  [{ pathDepth: 1 }, "filter[author.name]=x", "filter[author.name]"],
  [{ includePaths: 2 }, "include=author.friend,comments", "include"],
  [{ included: 2 }, "include=comments,author", "include"],
  [{ filters: 2 }, "filter[id]=1&filter[words]=1&sort=title", "sort"],
  [{ triples: 5 }, "", "include"],
];

for (const [limits, query, parameter] of tooLarge) {
  test(`the limit ${JSON.stringify(limits)} refuses ?${query}`, async (t) => {
    const { status, errors } = await (await serveSite(t, { limits })).call(`GET /articles?${query}`);
    t.deepEqual([status, errors.map(brief)], [400, [`query-too-large ${parameter}`]]);
    t.is((await (await serveSite(t)).call(`GET /articles?${query}`)).status, 200);
  });
}

test("a stored value that cannot be shown is reported to onWarning", async (t) => {
  const codes = [];
  const { call } = await serveSite(t, {
    data: '<people/1> a schema:Person; schema:name "a", "b".',
    onWarning: ({ code }) => codes.push(code),
  });
  await call("GET /people");
  t.deepEqual(codes, ["too-many-values"]);
});

test("a handler that could not work is refused when it is made", async (t) => {
  const { store } = await serveSite(t);
  t.deepEqual(
    faultsOf(t, () => createHandler({ metatypes: blog, store: new Store() })),
    ["invalid-option store"],
  );
  t.deepEqual(
    faultsOf(t, () => createHandler({ metatypes: defineMetatypes({ ...description, vocab: undefined }), store })),
    ["rdf-unmapped /types/articles/properties/draft"],
  );
});

test("a field that only some records hide cannot be probed by a filter or a sort", async (t) => {
  const except = (record, { context }) => (!context.headers.has("admin") && record.closed ? ["secret"] : []);
  const properties = { secret: { type: "string" }, closed: { type: "boolean" } };
  const { call } = await serveSite(t, {
    metatypes: things(properties, {}, { types: { things: { outgoing: { except } } } }),
    data: '<things/1> a :things; :secret "s3cret"; :closed true.',
  });
  t.deepEqual((await call("GET /things")).data[0].attributes, { closed: true });
  for (const url of ["?filter[secret]=s3cret", "?sort=secret"])
    t.is((await call(`GET /things${url}`)).status, 400, url);
  t.is((await call("GET /things?filter[secret]=s3cret", undefined, { admin: "yes" })).data.length, 1);
});

test("a fieldset does not change which field on a shared predicate reads a value", async (t) => {
  const predicate = "urn:p";
  const { call } = await serveSite(t, {
    metatypes: defineMetatypes({
      base: description.base,
      vocab: description.vocab,
      types: {
        things: { properties: { url: { type: "iri", predicate }, link: { to: "things", predicate } } },
        others: {},
      },
    }),
    data: "<things/1> a :things; <urn:p> <urn:other>. <urn:other> a :others.",
  });
  for (const query of ["", "?fields[things]=url"])
    t.is((await call(`GET /things/1${query}`)).data.attributes.url, "urn:other", query);
});
