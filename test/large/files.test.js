// Files too large to be handled whole, through the command.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { gzipSync } from "node:zlib";
import test from "ava";
import { Parser, Writer } from "n3";
import { CLI, folder, run, serve } from "../support/command.js";
import { callerOf } from "../support/http.js";

const COUNT = 70_000;
const TYPE = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>";
const each = (make) => Array.from({ length: COUNT }, (_, n) => make(n));
const note = (n) => `<https://example.org/notes/${n}>`;
const vocab = (name) => `<https://example.org/vocab#${name}>`;

/** The three triples of a note lie far apart. */
const TRIPLES = [
  ...each((n) => `${note(n)} ${vocab("text")} "é${n}" .\n`),
  ...each((n) => `${note(n)} ${vocab("next")} ${note((n + 1) % COUNT)} .\n`),
  ...each((n) => `${note(n)} ${TYPE} ${vocab("Note")} .\n`),
];
const TEXT = TRIPLES.join("");
const RESOURCES = each((n) => ({
  type: "notes",
  id: `${n}`,
  attributes: { text: `é${n}` },
  relationships: { next: { data: { type: "notes", id: `${(n + 1) % COUNT}` } } },
}));
const LINES = RESOURCES.map((data) => `${JSON.stringify({ data })}\n`).join("");

const sh = (line, input, heap = 256) => run(line.split(" "), { input, node: [`--max-old-space-size=${heap}`] });
const sorted = (triples) => triples.toSorted().join("");
const triplesIn = (text) => new Parser().parse(text).map((quad) => new Writer().quadsToString([quad]));

const conversions = [
  ["convert --to nquads", gzipSync(TEXT), (out) => out === TEXT],
  ["convert --to jsonapi-lines", TEXT, (out) => out === LINES],
  ["convert --to jsonapi", TEXT, (out) => out === `${JSON.stringify({ data: RESOURCES }, null, 2)}\n`],
  ["convert --to jsonapi", LINES, (out) => out === `${JSON.stringify({ data: RESOURCES }, null, 2)}\n`],
  ["convert --to ntriples", LINES, (out) => sorted(triplesIn(out)) === sorted(TRIPLES)],
  ["convert --to turtle --type notes", TEXT, (out) => sorted(triplesIn(out)) === sorted(TRIPLES)],
  ["convert --to turtle", `@prefix v: ${vocab("")}.\n${TEXT}`, (out) => out.match(/ v:text /g).length === COUNT],
  ["normalize", LINES, (out) => out === LINES],
];

for (const [index, [line, input, isRight]] of conversions.entries()) {
  test.serial(`${line} gives all of a large input (${index})`, async (t) => {
    const { code, stdout, stderr } = await sh(line, input);
    t.deepEqual([code, stderr, isRight(stdout)], [0, "", true]);
  });
}

test.serial("one large document includes what its primary data reaches", async (t) => {
  const input = `${TEXT}<urn:start:1> ${TYPE} ${vocab("Start")} .\n<urn:start:1> ${vocab("next")} ${note(0)} .\n`;
  const all = JSON.parse((await sh("convert --to jsonapi --type starts", input)).stdout);
  t.true(all.data.length === 1 && JSON.stringify(all.included) === JSON.stringify(RESOURCES));
  const some = JSON.parse((await sh("convert --to jsonapi --type starts --include next.next", input)).stdout);
  t.deepEqual(some.included, RESOURCES.slice(0, 2));
});

const lateFaults = [
  ["", `${TEXT}<urn:a> <urn:`, /cut off.* line 210001/],
  ["", gzipSync(TEXT).subarray(0, -20), /gzip data is cut off/],
  [" --limit quads=209999", TEXT, /"quads" limit of 209999/],
  [" --limit size=2MB", TEXT, /"size" limit of 2000000/],
];

for (const [flags, input, message] of lateFaults) {
  test.serial(`a late fault ends with exit code 1 and ${message}`, async (t) => {
    const { code, stderr } = await sh(`convert --to nquads${flags}`, input);
    t.is(code, 1);
    t.regex(stderr, message);
  });
}

test.serial("a graph that would not fit the heap is refused before it crashes the process", async (t) => {
  const input = Array.from({ length: 1_200_000 }, (_, n) => `<urn:s:${n}> <urn:p> <urn:o:${n}> .\n`).join("");
  const { code, stdout, stderr } = await sh("convert --to jsonapi-lines", input, 128);
  t.deepEqual([code, stdout], [1, ""]);
  t.regex(stderr, /^<stdin>: error: .* memory .*--max-old-space-size=\d+\.\n$/);
});

test.serial("a large file with a fault leaves a --db folder empty", async (t) => {
  const cwd = folder(t, { "a.nt": `${TEXT}oops` });
  t.like(await run(["serve", "a.nt", "--db", "db"], { cwd }), { code: 1 });
  t.regex((await run(["serve", "--db", "db"], { cwd })).stderr, /The database is empty/);
});

test.serial("a load into --db that is killed is not served, and is finished by loading again", async (t) => {
  // A blank node of RDF/XML gets another label each time that it is read.
  const blank = '<v:Blank xmlns:v="https://example.org/vocab#"/>';
  const cwd = folder(t, { "blank.rdf": blank, "a.nt.gz": gzipSync(TEXT) });
  const args = ["blank.rdf", "a.nt.gz", "--db", "db"];
  const child = spawn(process.execPath, [CLI, "serve", ...args, "--port", "0"], { cwd, stdio: "ignore" });
  t.teardown(() => child.kill("SIGKILL"));
  const hasTables = () =>
    statSync(join(cwd, "db"), { throwIfNoEntry: false }) &&
    readdirSync(join(cwd, "db")).filter((name) => name.endsWith(".ldb")).length > 1;
  while (!hasTables() && child.exitCode === null) await setTimeout(20);
  child.kill("SIGKILL");
  await once(child, "exit");
  t.regex((await run(["serve", "--db", "db"], { cwd })).stderr, /blank\.rdf into db was cut short/);
  const call = callerOf((await serve(t, args, cwd)).url);
  t.deepEqual([(await call("GET /notes")).meta.total, (await call("GET /blanks")).meta.total], [COUNT, 1]);
});
