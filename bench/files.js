// Large files through the command, each under a cap on the heap. `node bench/files.js 500000` takes fewer triples.
import { closeSync, createReadStream, mkdtempSync, openSync, rmSync, statSync, writeSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { runNode } from "./child.js";
import { atMost, figure, table, times, verdict } from "./measure.js";
import { BASE } from "./shape.js";

/** Five articles have 10 triples each, their fifteen comments 3 each, and their one author 3. */
const [TRIPLES_PER_GROUP, RESOURCES_PER_GROUP] = [98, 21];
const GROUPS = Math.ceil(Number(process.argv[2] ?? 5_000_000) / TRIPLES_PER_GROUP);
const TRIPLES = GROUPS * TRIPLES_PER_GROUP;

const TYPE = "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>";
const node = (type, n) => `<${BASE}${type}/${n}>`;
const term = (name) => `<${BASE}vocab#${name}>`;
const typed = (value, type) => `"${value}"^^<http://www.w3.org/2001/XMLSchema#${type}>`;

const PERSON = [
  () => `${TYPE} ${term("Person")}`,
  (n) => `${term("name")} "Person ${n}"`,
  (n) => `${term("email")} "p${n}@example.org"`,
];
const COMMENT = [
  () => `${TYPE} ${term("Comment")}`,
  (n) => `${term("text")} "Comment ${n % 3} on ${Math.floor(n / 3)}"`,
  (n) => `${term("likes")} ${typed(n % 3, "integer")}`,
];
const ARTICLE = [
  () => `${TYPE} ${term("Article")}`,
  (n) => `${term("title")} "Article ${n}"`,
  () => `${term("body")} "${"Some words about it. ".repeat(4)}"`,
  (n) => `${term("views")} ${typed(n * 7, "integer")}`,
  (n) => `${term("draft")} ${typed(n % 2 === 0, "boolean")}`,
  () => `${term("created")} ${typed("2020-03-01T09:30:00Z", "dateTime")}`,
  (n) => `${term("author")} ${node("people", n % GROUPS)}`,
  ...[0, 1, 2].map((c) => (n) => `${term("comments")} ${node("comments", n * 3 + c)}`),
];
const KINDS = [
  ["people", GROUPS, PERSON],
  ["articles", GROUPS * 5, ARTICLE],
  ["comments", GROUPS * 15, COMMENT],
];

/** The triple at a place in the ordered graph. */
function tripleAt(place) {
  let rest = place;
  for (const [type, count, fields] of KINDS) {
    const n = Math.floor(rest / fields.length);
    if (n < count) return `${node(type, n)} ${fields[rest % fields.length](n)} .\n`;
    rest -= count * fields.length;
  }
}

/** Writes the triples in a seeded random order, which is the hardest for whatever groups them. */
function writeShuffled(path) {
  const places = Uint32Array.from({ length: TRIPLES }, (_, place) => place);
  for (let last = TRIPLES - 1, seed = 1; last > 0; last--) {
    seed = (seed * 48_271) % 2_147_483_647;
    const other = seed % (last + 1);
    [places[last], places[other]] = [places[other], places[last]];
  }
  const descriptor = openSync(path, "w");
  for (let start = 0; start < TRIPLES; start += 10_000)
    writeSync(descriptor, Array.from(places.subarray(start, start + 10_000), tripleAt).join(""));
  closeSync(descriptor);
}

async function countLines(path) {
  let count = 0;
  for await (const chunk of createReadStream(path))
    for (let at = chunk.indexOf(10); at >= 0; at = chunk.indexOf(10, at + 1)) count++;
  return count;
}

/** Runs `convert`. It is `ok` only if the output has the right number of lines. */
async function convert(heap, input, format, output, lines) {
  const descriptor = openSync(output, "w");
  const run = runNode([`--max-old-space-size=${heap}`, "dist/cli.js", "convert", input, "--to", format], descriptor);
  closeSync(descriptor);
  return { ...run, ok: run.ok && (await countLines(output)) === lines };
}

const N3_ALONE = `
  let count = 0;
  require("node:fs").createReadStream(process.argv[1]).pipe(new (require("n3").StreamParser)({ format: "N-Triples" }))
    .on("data", () => count++).on("end", () => console.log(count));`;

/** The plainest way to do the job: it groups the triples and prints each group, with no inference, types or checks. */
const GROUPING_ALONE = `
  const fs = require("node:fs");
  const own = (text) => [text.slice(0, 1), text.slice(1)].join("");
  const subjects = new Map();
  const names = new Map();
  fs.createReadStream(process.argv[1]).pipe(new (require("n3").StreamParser)({ format: "N-Triples" }))
    .on("data", ({ subject, predicate, object }) => {
      let fields = subjects.get(subject.value);
      if (!fields) subjects.set(own(subject.value), (fields = []));
      if (!names.has(predicate.value)) names.set(own(predicate.value), own(predicate.value.split("#")[1]));
      fields.push(names.get(predicate.value), own(object.value));
    })
    .on("end", () => {
      let text = "";
      for (const [id, fields] of subjects) {
        text += JSON.stringify({ id, fields }) + "\\n";
        if (text.length > 65536) fs.writeSync(1, text), (text = "");
      }
      fs.writeSync(1, text);
    });`;

const folder = mkdtempSync(join(tmpdir(), "bench-"));
const [triples, lines, output] = ["in.nt", "lines.ndjson", "out"].map((name) => join(folder, name));
try {
  writeShuffled(triples);
  const parsed = runNode(["--eval", N3_ALONE, triples]);
  const floor = Number(parsed.text) === TRIPLES ? parsed.time : Number.NaN;
  const descriptor = openSync(output, "w");
  const grouped = runNode(["--eval", GROUPING_ALONE, triples], descriptor);
  closeSync(descriptor);
  const toLines = await convert(1024, triples, "jsonapi-lines", lines, GROUPS * RESOURCES_PER_GROUP);
  const back = await convert(256, lines, "ntriples", output, TRIPLES);
  const toQuads = await convert(256, triples, "nquads", output, TRIPLES);
  const row = (job, { time, cpu, memory }, target) => ({
    Job: job,
    Seconds: figure(time / 1000),
    "Against n3": times(time / floor),
    "CPU seconds": figure(cpu / 1000),
    "Peak resident, MB": figure(memory),
    Target: target,
  });
  const speed = atMost(toLines.ok ? toLines.time / floor : Number.NaN, 3);
  table(`Files: ${TRIPLES.toLocaleString("en")} triples in random order, ${figure(statSync(triples).size / 1e6)} MB`, [
    row("n3's streaming parser alone", parsed, "–"),
    row("that, grouping by subject and printing, by hand", grouped, "–"),
    row("N-Triples to `jsonapi-lines`, inferring", toLines, `1 GB heap: ${verdict(toLines.ok)}; at most 3×: ${speed}`),
    row("`jsonapi-lines` to N-Triples, inferring", back, `256 MB heap: ${verdict(back.ok)}`),
    row("N-Triples to N-Quads", toQuads, `256 MB heap: ${verdict(toQuads.ok)}`),
  ]);
} finally {
  rmSync(folder, { recursive: true });
}
