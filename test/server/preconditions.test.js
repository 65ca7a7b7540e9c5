import test from "ava";
import { createClient } from "metatype-jsonapi/client";
import { blog, things } from "../support/blog.js";
import { ATOMIC, id, ROOT, serveSite } from "../support/site.js";

const retitle = (title, headers) => [
  "PATCH /articles/1",
  { data: id("articles", "1", { attributes: { title } }) },
  headers,
];
const tagOf = async (call, url, headers) => (await call(`GET ${url}`, undefined, headers)).headers.etag;
const TURTLE = { accept: "text/turtle" };

test("a read with the current tag is a 304, until something in it changes", async (t) => {
  const { call } = await serveSite(t);
  let changes = 0;
  for (const url of ["/articles", "/articles/1", "/comments/5?include=article", "/comments/5/article"]) {
    for (const headers of [{}, TURTLE]) {
      const etag = await tagOf(call, url, headers);
      for (const given of [etag, `"x", W/${etag}`, "*"])
        t.like(await call(`GET ${url}`, undefined, { ...headers, "if-none-match": given }), {
          status: 304,
          text: "",
          headers: { etag, vary: "Accept, Accept-Language" },
        });
      await call(...retitle(`Title ${changes++}`));
      t.is((await call(`GET ${url}`, undefined, { ...headers, "if-none-match": etag })).status, 200, url);
      t.is((await call(`GET ${url}`, undefined, { ...headers, "if-match": etag })).status, 412, url);
    }
  }
});

test("each format has a tag of its own, and an error has none", async (t) => {
  const { call } = await serveSite(t);
  t.not(await tagOf(call, "/articles/1"), await tagOf(call, "/articles/1", TURTLE));
  t.like(await call("GET /articles/9", undefined, { "if-none-match": "*" }), {
    status: 404,
    headers: { etag: undefined },
  });
});

test("of two editors with one tag, the second gets a 412, whichever read the tag came from", async (t) => {
  const data =
    '<articles/1> a schema:Article; schema:headline "a"@en, "b"@de; schema:author <people/1>. <people/1> a schema:Person.';
  for (const [url, headers] of [
    ["/articles/1"],
    ["/articles/1?include=author&fields[articles]=words"],
    ["/articles/1", TURTLE],
    ["/articles/1", { "accept-language": "de" }],
  ]) {
    const { call } = await serveSite(t, { data });
    const ifMatch = { "if-match": await tagOf(call, url, headers) };
    t.is((await call(...retitle("first", ifMatch))).status, 200, url);
    for (const request of [
      retitle("second", ifMatch),
      ["DELETE /articles/1", undefined, ifMatch],
      ["PATCH /articles/1/relationships/author", { data: null }, ifMatch],
    ])
      t.like(
        await call(...request),
        { status: 412, errors: [{ code: "precondition-failed", source: { header: "If-Match" } }] },
        url,
      );
    t.is((await call("GET /articles/1")).data.attributes.title, "first");
  }
});

test("the answer to a write has the tag that a read then gives", async (t) => {
  const { call } = await serveSite(t);
  t.is((await call(...retitle("New"))).headers.etag, await tagOf(call, "/articles/1"));
  t.is((await call("POST /people", { data: id("people", "x") })).headers.etag, await tagOf(call, "/people/x"));
});

test("a resource's tag covers its linkage, and a relationship's tag covers only that", async (t) => {
  const { call } = await serveSite(t);
  const url = "/articles/1/relationships/comments";
  const [whole, linkage] = [{ "if-match": await tagOf(call, "/articles/1") }, { "if-match": await tagOf(call, url) }];
  t.is((await call(...retitle("New", linkage))).status, 412);
  await call("DELETE /comments/6");
  t.is((await call(...retitle("New", whole))).status, 412);
  t.is((await call(`PATCH ${url}`, { data: [] }, linkage)).status, 412);
  const fresh = { "if-match": await tagOf(call, url) };
  await call(...retitle("New"));
  t.is((await call(`PATCH ${url}`, { data: [] }, fresh)).status, 204);
});

test("a precondition on a write is never passed over", async (t) => {
  const { call } = await serveSite(t);
  const etag = await tagOf(call, "/articles/1");
  for (const [request, status] of [
    [retitle("Hello", { "if-match": "*" }), 200],
    [retitle("Hello", { "if-match": `"x", ${etag}` }), 200],
    [retitle("New", { "if-match": `W/${etag}` }), 412],
    [retitle("New", { "if-match": "nonsense" }), 412],
    [retitle("New", { "if-match": await tagOf(call, "/articles/2") }), 412],
    [retitle("New", { "if-none-match": "*" }), 412],
    [retitle("New", { "if-none-match": etag }), 412],
    [["DELETE /articles/9", undefined, { "if-match": etag }], 404],
    [["POST /articles", { data: {} }, { "if-match": etag }], 412],
    [
      [
        "POST /operations",
        { "atomic:operations": [{ op: "remove", href: "/articles/1" }] },
        { ...ATOMIC, "if-match": etag },
      ],
      412,
    ],
  ]) {
    t.is((await call(...request)).status, status, JSON.stringify(request));
  }
});

test("a tag tells nothing of what the caller may not see", async (t) => {
  const fields = { pin: { type: "string", writeOnly: true }, card: { type: "string" } };
  const metatypes = things(fields, {}, { types: { things: { outgoing: { compute: { card: () => "*" } } } } });
  const sites = await Promise.all(
    [1, 2].map((n) => serveSite(t, { metatypes, data: `<things/1> a :things; :pin "${n}"; :card "${n}".` })),
  );
  t.is(await tagOf(sites[0].call, "/things/1"), await tagOf(sites[1].call, "/things/1"));

  const { call } = await serveSite(t, {
    authorize: ({ action, request }) => action !== "read" || request.method === "GET",
  });
  t.is((await call("DELETE /articles/3", undefined, { "if-match": await tagOf(call, "/articles/3") })).status, 403);
});

test("the client sends the tags that it has got", async (t) => {
  const { handler } = await serveSite(t);
  const client = createClient({
    metatypes: blog,
    baseUrl: ROOT,
    fetch: (url, init) => handler(new Request(url, init)),
  });
  const stale = client.etagOf(await client.get("articles", "1"));
  t.is(await client.get("articles", "1", {}, { ifNoneMatch: stale }), undefined);
  const updated = await client.update("articles", { id: "1", title: "New" }, { ifMatch: stale });
  t.is((await client.get("articles", "1", {}, { ifNoneMatch: stale })).title, "New");
  for (const change of [
    () => client.update("articles", { id: "1", title: "Lost" }, { ifMatch: stale }),
    () => client.setRelated("articles", "1", "author", null, { ifMatch: stale }),
    () => client.remove("articles", "1", { ifMatch: stale }),
  ]) {
    t.is((await t.throwsAsync(change)).status, 412);
  }
  await client.remove("articles", "1", { ifMatch: client.etagOf(updated) });
});

test("one who may not read a resource cannot try a tag on it", async (t) => {
  const authorize = ({ request, action, type }) =>
    action !== "read" || type !== "articles" || !request.headers.has("blind");
  const { call } = await serveSite(t, { authorize });
  const clear = (headers) => call("PATCH /articles/1/relationships/author", { data: null }, { blind: "1", ...headers });
  t.is((await clear({ "if-match": await tagOf(call, "/articles/1") })).status, 403);
  t.is((await clear({})).status, 204);
});
