// `pull` on a whole service, and into a store.
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import test from "ava";
import { description } from "../support/blog.js";
import { CLI, folder, run, serve } from "../support/command.js";
import { sameGraph, turtle } from "../support/graphs.js";
import { callerOf } from "../support/http.js";
import { mock, status } from "../support/mock.js";
import { drupal, prunedEqualsFresh, quadsInFolder } from "../support/services.js";
import { id } from "../support/site.js";
import { overHttp } from "../support/stores.js";

const BASE = ["--base", "https://example.org/"];
const car = (key, attributes, owner = "a") =>
  id("cars", key, { attributes, relationships: { owner: { data: id("people", owner) } } });
const GARAGE = {
  "/": { links: { cars: "/cars", people: "/people", keys: "/keys" } },
  "/cars": { data: [car("1", { n: 1 })], links: { next: "/2" } },
  "/2": { data: [car("2", { n: 2, make: 'K"i\na' })] },
  "/people": { data: [id("people", "a", { attributes: { name: "Ada" } })] },
  "/keys": status(403),
};
const GRAPH = `<cars/1> a :Car; :n 1; :owner <people/a>. <cars/2> a :Car; :n 2; :make "K\\"i\\na"; :owner <people/a>.
  <people/a> a :Person; :name "Ada".`;

test("an entry point gives one graph, a summary by type, and the description that infer gives too", async (t) => {
  const { origin } = await mock(t, GARAGE);
  const cwd = folder(t);
  const { code, stdout, stderr } = await run(["pull", origin, ...BASE, "--save-metatypes", "m.json"], { cwd });
  t.is(code, 0);
  sameGraph(t, turtle(stdout), GRAPH);
  t.regex(
    stderr,
    /keys is skipped \(403\).*\nPulled 3 resources\. The copy may be incomplete.*\n {2}cars: 2\n {2}people: 1\n$/,
  );
  const saved = JSON.parse(readFileSync(join(cwd, "m.json"), "utf8"));
  t.deepEqual(saved.types.cars.properties.owner, { to: "people" });
  t.deepEqual(JSON.parse((await run(["infer", origin, ...BASE])).stdout), saved);
});

test("a resource that comes twice is printed once, with its later values and all of its links", async (t) => {
  const copy = (title, comments) =>
    id("articles", "1", { attributes: { title }, relationships: { comments: { data: comments } } });
  const comment = id("comments", "2", { relationships: { article: { data: id("articles", "1") } } });
  const { origin } = await mock(t, {
    "/articles": { data: [copy("Old", [id("comments", "1")])], links: { next: "/2" } },
    "/2": { data: [copy("New", [id("comments", "1")])], included: [comment] },
  });
  const cwd = folder(t, { "m.json": description });
  const { stdout, stderr } = await run(["pull", `${origin}/articles`, "-m", "m.json", "--to", "ntriples"], { cwd });
  sameGraph(
    t,
    turtle(stdout),
    '<articles/1> a schema:Article; schema:headline "New". <comments/1> schema:about <articles/1>. <comments/2> a schema:Comment; schema:about <articles/1>.',
  );
  t.is(turtle(stdout).length, 5);
  t.regex(stderr, /overlap.*\n.*lacks links/);
});

test("a part of a list on a later page adds to the whole, and a list that only comes in part is printed", async (t) => {
  const list = (key, ids, next) =>
    id("articles", key, {
      relationships: { images: { data: ids.map((each) => id("images", each)), links: { next } } },
    });
  const { origin } = await mock(t, {
    "/articles": { data: [list("1", ["1", "2"])], links: { next: "/2" } },
    "/2": { data: [list("2", ["3"], "/more")], included: [list("1", ["2", "4"], "/more")] },
  });
  const { stdout } = await run(["pull", `${origin}/articles`, "-m", "m.json"], {
    cwd: folder(t, { "m.json": description }),
  });
  sameGraph(
    t,
    turtle(stdout),
    `<articles/1> a schema:Article; schema:image (<images/1> <images/2> <images/4>).
    <articles/2> a schema:Article; schema:image (<images/3>).`,
  );
});

test("serve --db serves the copies of two services, and nothing of the ledger", async (t) => {
  const first = await mock(t, GARAGE);
  const second = await mock(t, { "/boats": { data: [id("boats", "1", { attributes: { name: "Argo" } })] } });
  const cwd = folder(t);
  await run(["pull", first.origin, ...BASE, "--db", "db"], { cwd });
  sameGraph(t, await quadsInFolder(join(cwd, "db")), GRAPH);
  await run(["pull", `${second.origin}/boats`, "--db", "db"], { cwd });
  const call = callerOf((await serve(t, ["--db", "db"], cwd)).url);
  t.deepEqual(Object.keys((await call("GET /")).meta.collections), ["cars", "people", "boats"]);
  t.like(await call("GET /cars/1?include=owner"), { included: [{ id: "a", attributes: { name: "Ada" } }] });
  t.like(await call("GET /boats"), { data: [{ id: "1", attributes: { name: "Argo" } }] });
});

test("a pull that is killed goes on after the last page that it stored", async (t) => {
  const service = await drupal(t);
  for (let n = 0; n < 30; n++) service.tags.set(`${n}`, { name: `${n}` });
  const types = {
    "taxonomy_term--tags": { class: "https://example.org/vocab#Tag", base: "https://example.org/tags/" },
  };
  const cwd = folder(t, { "m.json": { types } });
  const args = ["pull", `${service.url}/taxonomy_term/tags`, "-m", join(cwd, "m.json"), "--db", join(cwd, "db")];
  t.is(await service.killAt(7, args), "SIGKILL");
  service.requests.length = 0;
  t.is((await run(args)).code, 0);
  t.regex(service.requests[0], /=(15|18)$/);
  sameGraph(
    t,
    await quadsInFolder(join(cwd, "db")),
    Array.from(service.tags.keys(), (n) => `<tags/${n}> a :Tag.`).join(" "),
  );
});

test("--partial stores the pages that came, and the next pull infers from all of them", async (t) => {
  const { origin, routes } = await mock(t, { ...GARAGE, "/2": status(500) });
  const db = join(folder(t), "db");
  t.is((await run(["pull", origin, ...BASE, "--db", db, "--partial"])).code, 1);
  t.true((await quadsInFolder(db)).some(({ subject }) => subject.value.endsWith("cars/1")));
  routes["/2"] = GARAGE["/2"];
  await run(["pull", origin, ...BASE, "--db", db]);
  sameGraph(t, await quadsInFolder(db), GRAPH);
});

test("a pruned --db copy of Drupal equals a fresh pull", async (t) => {
  const db = join(folder(t), "db");
  await prunedEqualsFresh(t, await drupal(t), { seed: 1, flags: ["--db", db], dump: () => quadsInFolder(db) });
});

test("a pruned --sparql copy of Drupal on Oxigraph equals a fresh pull", async (t) => {
  const { endpoint, dump } = await overHttp(t, [], { relabel: true });
  const inDefaultGraph = () => dump().filter(({ graph }) => graph.termType === "DefaultGraph");
  await prunedEqualsFresh(t, await drupal(t), { seed: 2, flags: ["--sparql", endpoint], dump: inDefaultGraph });
});

test("a temporary file that cannot grow is a clear failure, with no output and nothing left behind", async (t) => {
  const { origin } = await mock(t, { "/cars": { data: [car("1", { text: "x".repeat(20_000) })] } });
  const TMPDIR = folder(t);
  const result = await new Promise((resolve) => {
    const args = ["-c", 'ulimit -f 8; exec "$@"', "sh", process.execPath, CLI, "pull", `${origin}/cars`];
    execFile("sh", args, { env: { ...process.env, TMPDIR } }, (error, stdout, stderr) =>
      resolve({ code: error?.code, stdout, stderr }),
    );
  });
  t.like(result, { code: 1, stdout: "" });
  t.regex(result.stderr, /A temporary file in .* cannot be written/);
  t.deepEqual(readdirSync(TMPDIR), []);
});

test("flags that cannot work together are bad usage", async (t) => {
  const { origin, requests } = await mock(t, GARAGE);
  const lines = [
    ["pull", "--prune"],
    ["pull", "--graph", "urn:g"],
    ["pull", "--db", "db", "--to", "nquads"],
    ["infer", "a.json"],
  ];
  for (const [command, ...flags] of lines) t.is((await run([command, origin, ...flags], { cwd: folder(t) })).code, 2);
  t.deepEqual(requests, []);
});

test("a closed pipe ends a pull with a failure, and leaves no temporary file", async (t) => {
  const data = Array.from({ length: 3000 }, (_, n) => car(String(n), { make: "x".repeat(100) }));
  const { origin } = await mock(t, { "/cars": { data } });
  const scratch = folder(t);
  const child = spawn(process.execPath, [CLI, "pull", `${origin}/cars`], { env: { ...process.env, TMPDIR: scratch } });
  child.stdout.once("data", () => child.stdout.destroy());
  const [[code], stderr] = await Promise.all([once(child, "exit"), text(child.stderr)]);
  t.is(code, 1);
  t.regex(stderr, /The output is not complete/);
  t.deepEqual(readdirSync(scratch), []);
});
