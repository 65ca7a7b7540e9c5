import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import test from "ava";
import { defineMetatypes } from "metatype-jsonapi";
import { readMuDomain } from "metatype-jsonapi/mu";
import { folder, run, serve } from "../support/command.js";
import { callerOf } from "../support/http.js";
import { behindProxy } from "./proxy.js";
import { domain, EX, idsOf, LIBRARY, quads } from "./support.js";

const THING = `(define-resource thing ()
  :class (s-prefix "ext:Thing") :resource-base (s-url "https://example.org/things/") :on-path "things")`;

test("Lisp and JSON share their prefixes and their type names", (t) => {
  const byPath = Object.fromEntries(domain.resources.map((each) => [each.path, each]));
  t.deepEqual(Object.keys(byPath).sort(), ["agents", "books", "genres", "people", "topics"]);
  t.like(byPath.books.relationships, [{ name: "author", target: "agents", predicate: `${EX}author`, many: false }]);
  t.like(byPath.people, { class: `${EX}Person`, supertype: "agents", features: ["include-uri"] });
  t.like(domain.settings, { pageSize: 3, count: true, cacheHeaders: true, customBoolean: true });
  t.notThrows(() => defineMetatypes(domain.description));
});

test("a form that would have to run is skipped, with its file and its line", async (t) => {
  const files = {
    "domain.lisp": `; (a comment\n#| another ) |#\n(read-domain-file "more.lisp")\n${THING.toUpperCase().replace("EXT:", "ext:")}`,
    "more.lisp": '\n(defcall :get (:ping) "a ) string")\n#.(delete-file "x")\n(setf *default-page-size* (+ 1 2))',
  };
  const { resources, warnings, settings } = await readMuDomain(folder(t, files), {
    env: { MU_DEFAULT_PAGE_SIZE: "7" },
  });
  t.is(resources.length, 1);
  t.is(settings.pageSize, 7);
  t.deepEqual(
    warnings.map(({ detail }) => detail.split(" ")[0]),
    ["more.lisp:2:", "more.lisp:3:", "more.lisp:4:"],
  );
});

test("no file outside the folder is read, by a path or by a link", async (t) => {
  const outer = folder(t, { "secret.lisp": THING });
  const inner = join(outer, "config");
  mkdirSync(inner);
  symlinkSync(join(outer, "secret.lisp"), join(inner, "link.lisp"));
  symlinkSync(outer, join(inner, "up"));
  for (const name of ["../secret.lisp", join(outer, "secret.lisp"), "link.lisp", "up/secret.lisp"]) {
    writeFileSync(join(inner, "domain.lisp"), `(read-domain-file "${name}")`);
    await t.throwsAsync(readMuDomain(inner), { message: /domain\.lisp:1: .* outside the folder/ });
  }
});

test("a file that reads itself is read once, and a broken one is named with its line", async (t) => {
  const circular = await readMuDomain(folder(t, { "domain.lisp": `(read-domain-file "domain.lisp") ${THING}` }));
  t.is(circular.resources.length, 1);
  for (const broken of ["(a", ")", '"a', "#| a", "(".repeat(100_000)])
    await t.throwsAsync(readMuDomain(folder(t, { "domain.lisp": `\n${broken}` })), { message: /domain\.lisp:2: / });
  await t.throwsAsync(readMuDomain(folder(t)), { message: /no domain\.lisp and no domain\.json/ });
});

test("infer --mu writes a description that serves the same ids in plain JSON:API", async (t) => {
  const { code, stdout } = await run(["infer", "--mu", LIBRARY]);
  t.is(code, 0);
  const { url } = await serve(t, ["-m", "m.json", `${LIBRARY}/data.ttl`], folder(t, { "m.json": stdout }));
  const { data } = await callerOf(url)("GET /books/b1");
  t.like(data, { attributes: { title: "Tides", pages: 90, uri: "https://example.org/book1" } });
  t.like(data.relationships.author.data, { type: "people", id: "a2" });
});

test("serve --mu answers from a file", async (t) => {
  const { url } = await serve(t, ["--mu", LIBRARY, `${LIBRARY}/data.ttl`]);
  t.is(idsOf((await callerOf(url)("GET /books?page[number]=1")).data), "b4 b5");
});

test("serve --mu --sparql writes through a proxy, in the caller's session", async (t) => {
  const { endpoint } = await behindProxy(t, quads, { mayWrite: (session) => session === "editor" });
  const call = callerOf((await serve(t, ["--mu", LIBRARY, "--sparql", endpoint, "--write"])).url);
  t.is((await call("DELETE /books/b1")).status, 403);
  t.is((await call("DELETE /books/b1", undefined, { "mu-session-id": "editor" })).status, 204);
  t.is((await call("GET /books")).meta.count, 4);
});
