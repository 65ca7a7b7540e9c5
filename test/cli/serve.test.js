import { appendFileSync } from "node:fs";
import { join } from "node:path";
import test from "ava";
import { description } from "../support/blog.js";
import { folder, run, serve } from "../support/command.js";
import { PREFIXES, turtle } from "../support/graphs.js";
import { callerOf } from "../support/http.js";
import { ATOMIC, id, names, SITE } from "../support/site.js";
import { overHttp } from "../support/stores.js";

const files = { "site.ttl": PREFIXES + SITE, "m.json": description };

test("a file is served with no description, read-only, on loopback", async (t) => {
  const { url, stop } = await serve(t, ["site.ttl"], folder(t, files));
  t.regex(url, /^http:\/\/127\.0\.0\.1:\d+\/$/);
  const call = callerOf(url);
  t.is((await call("GET /")).meta.collections.articles, `${url}articles`);
  t.like(await call("GET /articles?sort=-wordCount&page[size]=1&include=author"), {
    data: [{ id: "2" }],
    included: [{ attributes: { name: "W3C" } }],
  });
  t.is((await call("DELETE /articles/1")).status, 403);
  t.is(await stop("SIGTERM"), 0);
});

test("an endpoint is served with no description, and written through", async (t) => {
  const { endpoint } = await overHttp(t, turtle(SITE));
  const call = callerOf((await serve(t, ["--sparql", endpoint, "--write"])).url);
  t.is((await call("DELETE /articles/1")).status, 204);
  t.deepEqual(names((await call("GET /articles")).data), ["articles/2", "articles/3"]);
});

test("with --db a file is loaded once, and a restart serves the same API without what was deleted", async (t) => {
  const cwd = folder(t, files);
  const start = (...names) => serve(t, [...names, "--db", "db", "--write"], cwd);
  const first = await start("site.ttl");
  t.is((await callerOf(first.url)("DELETE /organizations/w3c")).status, 204);
  t.regex((await run(["serve", "--db", "db"], { cwd })).stderr, /^db: error: Another process has this database open/);
  await first.stop("SIGKILL");

  appendFileSync(join(cwd, "site.ttl"), "\n# edited");
  for (const given of [["site.ttl"], []]) {
    const again = await start(...given);
    t.like(await callerOf(again.url)("GET /organizations"), { status: 200, meta: { total: 0 } });
    t.is(/has changed since it was loaded/.test(again.stderr()), given.length > 0);
    await again.stop("SIGTERM");
  }
});

test("a file that is added to a --db leaves its URLs and field names as they are", async (t) => {
  const post = (n, more) => ({ data: { type: "blog-post", id: n, attributes: { "sub-title": n }, ...more } });
  const relationships = { next: { data: { type: "blog-post", id: "1" } } };
  const cwd = folder(t, { "1.json": post("1"), "2.json": post("2", { relationships }) });
  await (await serve(t, ["1.json", "--db", "db"], cwd)).stop("SIGTERM");
  const { url } = await serve(t, ["2.json", "--db", "db"], cwd);
  t.like((await callerOf(url)("GET /blog-post")).data, [post("1").data, post("2", { relationships }).data]);
});

test("with --db every acknowledged write survives kill -9, and no half-write shows", async (t) => {
  const cwd = folder(t, files);
  const start = () => serve(t, ["-m", "m.json", "--db", "db", "--write"], cwd);
  const acknowledged = [];
  for (let round = 0; round < 3; round++) {
    const { url, stop } = await start();
    const writer = async (name) => {
      for (let n = 0; ; n++) {
        const ident = `${round}-${name}-${n}`;
        const pair = ["people", "organizations"].map((type) => ({
          op: "add",
          data: id(type, ident, { attributes: { name: ident } }),
        }));
        const { status } = await callerOf(url)("POST /operations", { "atomic:operations": pair }, ATOMIC);
        if (status === 200 && acknowledged.push(ident) === (round + 1) * 25) stop("SIGKILL");
      }
    };
    await Promise.allSettled(["a", "b", "c", "d"].map(writer));
    await stop("SIGKILL");
  }
  const call = callerOf((await start()).url);
  const [people, organizations] = await Promise.all(
    ["people", "organizations"].map(async (type) =>
      (await call(`GET /${type}?page[size]=1000`)).data.map(({ attributes }) => attributes.name),
    ),
  );
  t.deepEqual(people, organizations);
  t.deepEqual(
    acknowledged.filter((ident) => !people.includes(ident)),
    [],
  );
  t.true(acknowledged.length >= 75);
});

const refusals = [
  ["site.ttl --write", 2, /--write needs --db or --sparql/],
  ["site.ttl --sparql http://127.0.0.1/", 2, /Load files there/],
  ["site.ttl --graph urn:g", 2, /go with --sparql/],
  ["--db db", 2, /The database is empty/],
  ["site.ttl --db .", 1, /The folder holds other files/],
  ["site.ttl --port 99999", 2, /from 0 to 65535/],
];

for (const [line, code, message] of refusals) {
  test(`serve ${line} exits with ${code} and says why`, async (t) => {
    const result = await run(["serve", ...line.split(" ")], { cwd: folder(t, files) });
    t.like(result, { code, stdout: "" });
    t.regex(result.stderr, message);
  });
}
