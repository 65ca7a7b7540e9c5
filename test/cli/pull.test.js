import test from "ava";
import { description } from "../support/blog.js";
import { folder, run, serve } from "../support/command.js";
import { PREFIXES, sameGraph, turtle } from "../support/graphs.js";
import { mock, status } from "../support/mock.js";
import { SITE } from "../support/site.js";

const page = (id, attributes, next) => ({ data: [{ type: "cars", id, attributes }], links: { next } });

test("pull needs no description, and copes with fields and kinds that come on a later page", async (t) => {
  const { origin, requests } = await mock(t, {
    "/cars": page("1", { n: 1 }, "/2"),
    "/2": page("2", { n: 1.5, make: "Kia" }),
  });
  const { stdout, stderr } = await run([
    "pull",
    `${origin}/cars`,
    "--base",
    "https://example.org/",
    "--header",
    "X-Key: a b",
  ]);
  sameGraph(t, turtle(stdout), '<cars/1> a :Car; :n 1e0. <cars/2> a :Car; :n 1.5e0; :make "Kia".');
  t.is(requests[1].headers["x-key"], "a b");
  t.notRegex(stderr, /pages/);
});

test("pull of our own server's root gives the graph that it serves", async (t) => {
  const { url } = await serve(t, ["site.ttl"], folder(t, { "site.ttl": PREFIXES + SITE }));
  sameGraph(t, turtle((await run(["pull", url, "--to", "ntriples"])).stdout), SITE);
});

test("with a description, the URL gives the type", async (t) => {
  const { origin } = await mock(t, { "/v1/people": { data: [{ id: 1 }] } });
  const { stdout } = await run(["pull", `${origin}/v1/people`, "-m", "m.json", "--to", "jsonapi"], {
    cwd: folder(t, { "m.json": description }),
  });
  t.like(JSON.parse(stdout), { data: [{ type: "people", id: "1" }] });
});

test("a failure names the URL to resume from, and prints what came only on request", async (t) => {
  const { origin } = await mock(t, {
    "/cars": page("1", {}, "/2"),
    "/2": status(500, { "content-type": "text/html" }, "<p>Oops"),
  });
  const [plain, partial] = await Promise.all(
    [[], ["--partial"]].map((flags) => run(["pull", `${origin}/cars`, ...flags])),
  );
  t.like(plain, { code: 1, stdout: "" });
  t.regex(plain.stderr, new RegExp(`HTML page.*\nResume from ${origin}/2\n$`));
  t.deepEqual([partial.code, turtle(partial.stdout).length], [1, 1]);
});

test("describe writes each schema language, and infer --shacl reads one back", async (t) => {
  const cwd = folder(t, { "m.json": description });
  const starts = {
    context: /"@context"/,
    shacl: /sh:NodeShape/,
    "json-schema": /"\$defs"/,
    openapi: /"openapi": "3.1/,
    typescript: /export interface Article /,
    mermaid: /^classDiagram/,
  };
  for (const [as, pattern] of Object.entries(starts))
    t.regex((await run(["describe", "-m", "m.json", "--as", as], { cwd })).stdout, pattern);
  const { stdout: input } = await run(["describe", "-m", "m.json", "--as", "shacl"], { cwd });
  t.like(JSON.parse((await run(["infer", "--shacl"], { input })).stdout).types, {
    articles: { properties: { headline: { type: "string" } } },
  });
});
