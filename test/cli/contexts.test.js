import { once } from "node:events";
import { createServer } from "node:http";
import test from "ava";
import { folder, run, serve } from "../support/command.js";

const SCHEMA = { "@context": { "@vocab": "https://schema.org/" } };
const TRIPLE = '<urn:x:1> <https://schema.org/name> "Ada" .\n';
const ada = (context) => ({ "@context": context, "@id": "urn:x:1", name: "Ada" });
const convert = (cwd, ...flags) => run(["convert", "a.jsonld", "--to", "ntriples", ...flags], { cwd });

test("a remote context is refused with a message that names both flags", async (t) => {
  const cwd = folder(t, { "a.jsonld": ada("https://schema.org"), "c.json": SCHEMA });
  for (const args of [
    ["convert", "--to", "turtle"],
    ["infer"],
    ["serve"],
    ["infer", "--context", "urn:other=c.json"],
  ]) {
    const { code, stderr } = await run([...args, "a.jsonld"], { cwd });
    t.is(code, 1);
    t.regex(stderr, /^a.jsonld: error: .*<https:\/\/schema.org> is remote.* --fetch-contexts.* --context /);
  }
});

test("--context may be repeated, takes a URL with =, and serves a context that another names", async (t) => {
  const cwd = folder(t, {
    "a.jsonld": ada("https://e.example/c?v=1&x=2"),
    "outer.json": { "@context": ["https://schema.org/"] },
    "inner.json": SCHEMA,
  });
  t.deepEqual(
    await convert(
      cwd,
      "--context",
      "https://e.example/c?v=1&x=2=outer.json",
      "--context=https://schema.org=inner.json",
    ),
    { code: 0, stdout: TRIPLE, stderr: "" },
  );
});

test("infer and serve take --context", async (t) => {
  const cwd = folder(t, { "a.jsonld": { ...ada("urn:c"), "@type": "Person" }, "c.json": SCHEMA });
  const args = ["a.jsonld", "--context", "urn:c=c.json"];
  t.regex((await run(["infer", ...args], { cwd })).stdout, /schema\.org/);
  const { url } = await serve(t, args, cwd);
  t.like(await (await fetch(new URL("people", url))).json(), { data: [{ attributes: { name: "Ada" } }] });
});

test("with --fetch-contexts, only a URL that has no copy is fetched", async (t) => {
  const asked = [];
  const server = createServer((request, response) => {
    asked.push(request.url);
    response.end('{"@context":{}}');
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  t.teardown(() => server.close());
  const origin = `http://127.0.0.1:${server.address().port}`;
  const cwd = folder(t, { "a.jsonld": ada([`${origin}/copied`, `${origin}/other`]), "c.json": SCHEMA });
  t.is((await convert(cwd, "--fetch-contexts", "--context", `${origin}/copied=c.json`)).stdout, TRIPLE);
  t.deepEqual(asked, ["/other"]);
});

const slips = [
  ["c.json", 2, /Expected URL=FILE/],
  ["urn:c=", 2, /Expected URL=FILE/],
  ["c.json=urn:c", 2, /Expected URL=FILE/],
  ["urn:c=missing.json", 1, /^missing.json: error: There is no such file/],
  ["urn:c=broken.json", 1, /^broken.json: error: .*invalid-json/],
  ["urn:c=bare.json", 1, /<urn:c> did not load: its JSON has no "@context"/],
];

for (const [value, exitCode, message] of slips) {
  test(`--context ${value} gets a clear error`, async (t) => {
    const cwd = folder(t, { "a.jsonld": ada("urn:c"), "broken.json": "{", "bare.json": SCHEMA["@context"] });
    const { code, stderr } = await convert(cwd, "--context", value);
    t.is(code, exitCode);
    t.regex(stderr, message);
  });
}
