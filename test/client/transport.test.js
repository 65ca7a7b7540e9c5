import test from "ava";
import { JsonApiError } from "metatype-jsonapi";
import { createClient } from "metatype-jsonapi/client";
import { Store } from "n3";
import { blog } from "../support/blog.js";
import { mock, status } from "../support/mock.js";

const page = (ids, next) => ({ data: ids.map((id) => ({ type: "people", id })), links: { next } });

async function connect(t, routes, options) {
  const service = await mock(t, routes);
  const store = new Store();
  return {
    ...service,
    store,
    client: createClient({ metatypes: blog, baseUrl: `${service.origin}/v1`, store, ...options }),
  };
}

test("next is followed as given: absolute, relative, as an object, and past an empty page", async (t) => {
  const { client, routes, origin } = await connect(t, {
    "/v1/people": page(["1"], "?cursor=a%2Fb&x[y]=1"),
    "/other/3": page(["2"], "4"),
    "/other/4": page(["3"], null),
  });
  routes["/v1/people?cursor=a%2Fb&x[y]=1"] = page([], { href: `${origin}/other/3` });
  t.like(await client.pull("people"), { pages: 4, resources: 3, added: 3 });
});

test("a relative link counts from where a redirect has led", async (t) => {
  const { client } = await connect(t, {
    "/v1/people": status(302, { location: "/v2/people" }),
    "/v2/people": page(["1"], "more"),
    "/v2/more": page(["2"]),
  });
  t.is((await client.list("people")).length, 2);
});

test("credentials never go to another origin, by link or by redirect", async (t) => {
  const other = await mock(t, { "/linked": page(["2"]), "/moved": page(["3"]) });
  const home = await mock(t, {
    "/people": page(["1"], `${other.origin}/linked`),
    "/editors": status(307, { location: `${other.origin}/moved` }),
  });
  other.routes["/moved"].data = [];
  const client = createClient({
    metatypes: blog,
    baseUrl: home.origin.replace("//", "//me:pw@"),
    headers: async () => ({ "x-api-key": "k", cookie: "c" }),
  });
  await client.list("people");
  await client.list("editors");
  await t.throwsAsync(client.create("editors", { name: "secret" }), { message: /not sent on to another origin/ });
  const secrets = ({ requests }) =>
    requests.map(({ headers }) => [headers["x-api-key"], headers.cookie, headers.authorization].filter(Boolean).length);
  t.deepEqual(
    [secrets(home), secrets(other)],
    [
      [3, 3, 3],
      [0, 0],
    ],
  );
});

for (const [title, failure] of [
  ...[429, 502, 503, 504].map((code) => [code, status(code, { "retry-after": "0" })]),
  ["a dropped connection", (response) => response.destroy()],
  [
    "a body that is cut off",
    (response) => response.writeHead(200, { "content-length": 99 }).write("{", () => response.destroy()),
  ],
]) {
  test(`${title} is tried again for a GET, a bounded number of times, and never for a write`, async (t) => {
    const { client, requests } = await connect(
      t,
      { "/v1/people": [failure, page(["1"])], "/v1/images": failure },
      { retries: 1 },
    );
    t.is((await client.list("people")).length, 1);
    await t.throwsAsync(client.list("images"), { instanceOf: JsonApiError });
    await t.throwsAsync(client.create("images", {}), { instanceOf: JsonApiError });
    t.deepEqual(
      requests.map(({ method }) => method),
      ["GET", "GET", "GET", "GET", "POST"],
    );
  });
}

test("Retry-After is honoured, and one that is far off is an error at once", async (t) => {
  const tomorrow = new Date(Date.now() + 864e5).toUTCString();
  const { client, requests } = await connect(t, {
    "/v1/people": [status(429, { "retry-after": "1" }), page([])],
    "/v1/images": status(503, { "retry-after": tomorrow }),
  });
  await client.list("people");
  t.true(requests[1].at - requests[0].at >= 990);
  t.is((await t.throwsAsync(client.list("images"))).status, 503);
  t.is(requests.length, 3);
});

test("a silent server is a timeout, and a signal ends a request and a wait", async (t) => {
  const routes = { "/v1/people": () => {}, "/v1/images": status(429, { "retry-after": "100" }) };
  t.like(await t.throwsAsync((await connect(t, routes, { timeout: 50 })).client.list("people")), {
    status: 504,
    errors: [{ code: "request-timeout" }],
  });
  for (const type of ["people", "images"]) {
    const controller = new AbortController();
    setTimeout(() => controller.abort(new Error("Enough.")), 200);
    await t.throwsAsync((await connect(t, routes)).client.pull(type, {}, { signal: controller.signal }), {
      message: "Enough.",
    });
  }
});

const failures = [
  [
    "an HTML error page",
    status(500, { "content-type": "text/html" }, "<h1>Oops</h1>"),
    500,
    /answered 500 with an HTML page/,
  ],
  ["a login page", status(200, {}, "<!doctype html><title>Sign in</title>"), 502, /HTML page \("Sign in"\)/],
  ["JSON of another kind", status(401, {}, '{"message":"Bad token"}'), 401, /answered 401 .*Bad token/],
  ["an error document", status(403, {}, '{"errors":[{"detail":"Not yours."}]}'), 403, /^Not yours/],
  ["an empty answer", status(204), 502, /no document/],
  [
    "a value that does not fit",
    {
      data: [
        { type: "people", id: "2" },
        { type: "people", id: "3", attributes: { name: 1 } },
      ],
    },
    422,
    /\/data\/1\/attributes\/name/,
  ],
  ["a loop of redirects", status(302, { location: "/2" }), 502, /redirects more than/],
];

for (const [title, answer, code, message] of failures) {
  test(`${title} says so, leaves whole pages, and names where to resume`, async (t) => {
    const { client, store, origin, routes } = await connect(t, { "/v1/people": page(["1"], "/2"), "/2": answer });
    const error = await t.throwsAsync(client.pull("people"), { instanceOf: JsonApiError, message });
    t.deepEqual([error.status, error.errors[0].meta.resume, store.size], [code, `${origin}/2`, 1]);
    t.true(error.message.endsWith(`Resume from ${origin}/2`));
    routes["/2"] = page(["2"]);
    t.like(await client.pull("people", {}, { resume: error.errors[0].meta.resume }), { pages: 1, added: 1 });
  });
}

test("a loop of next links, and a link that is not HTTP, end with an error", async (t) => {
  const { client } = await connect(t, {
    "/v1/people": page(["1"], "/2"),
    "/2": page([], "/v1/people#again"),
    "/v1/editors": page([], "data:,x"),
  });
  t.like(await t.throwsAsync(client.pull("people")), { errors: [{ code: "link-loop" }] });
  await t.throwsAsync(client.pull("editors"), { message: /no http or https URL/ });
});

test("a page whose related link fails does not go in", async (t) => {
  const data = [{ type: "people", id: "1", relationships: { friend: { links: { related: "/closed" } } } }];
  const { client, store, origin } = await connect(t, { "/v1/people": { data }, "/closed": status(403) });
  t.like(await t.throwsAsync(client.pull("people", {}, { follow: ["friend"] })), {
    status: 403,
    errors: [{ meta: { resume: `${origin}/v1/people` } }],
  });
  t.is(store.size, 0);
});

test("a write that the server answers with 204 gives the record that was sent", async (t) => {
  const { client } = await connect(t, { "/v1/people/a%2Fb": status(204) });
  t.like(await client.update("people", { id: "a/b", name: "Ada" }), { type: "people", name: "Ada" });
});
