import test from "ava";
import { JsonApiError } from "metatype-jsonapi";
import { toNodeListener } from "metatype-jsonapi/server";
import { listen } from "../support/http.js";
import { serveSite } from "../support/site.js";

test("the bridge keeps the cookies, Vary and Link of middleware in front, and of a handler around ours", async (t) => {
  const { handler } = await serveSite(t);
  const listener = toNodeListener(async (request) => {
    const response = await handler(request);
    response.headers.append("set-cookie", "a=1; Expires=Wed, 21 Oct 2099 07:28:00 GMT");
    response.headers.append("set-cookie", "b=2");
    return response;
  });
  const origin = await listen(t, (request, response) => {
    response.setHeader("Vary", "Origin").setHeader("Set-Cookie", "c=3").setHeader("Link", '</x>; rel="preload"');
    listener(request, response);
  });
  const { headers } = await fetch(`${origin}/people`);
  t.deepEqual(headers.getSetCookie(), ["c=3", "a=1; Expires=Wed, 21 Oct 2099 07:28:00 GMT", "b=2"]);
  t.is(headers.get("vary"), "Origin, Accept, Accept-Language");
  t.regex(headers.get("link"), /preload.*describedby/);
});

test("an error's headers go out with it, and a browser's script may read WWW-Authenticate", async (t) => {
  const authorize = () => {
    throw new JsonApiError({ status: "401" }, { headers: { "WWW-Authenticate": "Bearer" } });
  };
  const { call } = await serveSite(t, { authorize, cors: true });
  for (const [line, body] of [["GET /people"], ["DELETE /people/ada"], ["POST /people", "{"]]) {
    const { status, headers } = await call(line, body, { origin: "https://a" });
    t.deepEqual([status, headers["www-authenticate"]], [401, "Bearer"], line);
    t.regex(headers["access-control-expose-headers"], /WWW-Authenticate/);
  }
});

test("an RDF page with a long query can be read, and still links to the next", async (t) => {
  const ids = Array.from({ length: 120 }, () => crypto.randomUUID());
  const { handler } = await serveSite(t, { data: ids.map((id) => `<people/${id}> a schema:Person.`).join("") });
  let url = `${await listen(t, toNodeListener(handler))}/people?page[size]=50&filter[id][in]=${ids}`;
  const sizes = [];
  while (url) {
    const response = await fetch(url, { headers: { accept: "application/n-triples" } });
    sizes.push((await response.text()).trim().split("\n").length);
    url = /<([^>]*)>; rel="next"/.exec(response.headers.get("link"))?.[1];
  }
  t.deepEqual(sizes, [50, 50, 20]);
});

test("an RDF page whose next link no client would take is refused, and not cut off in silence", async (t) => {
  const { call } = await serveSite(t);
  const answer = await call(`GET /people?page[size]=1&filter[name][ne]=${"x".repeat(15_000)}`, undefined, {
    accept: "text/turtle",
  });
  t.like(answer, { status: 400, errors: [{ code: "query-too-large" }] });
});
