// What ten times the input costs on each path, beside what it costs the floor.
import { ok } from "node:assert";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { toQuads, writeRdf } from "metatype-jsonapi/rdf";
import { runNode } from "./child.js";
import { JOBS } from "./jobs.js";
import { figure, table, times, verdict } from "./measure.js";
import { documentText, metatypes, ourArticles } from "./shape.js";

const SIZES = [3000, 30_000];
const folder = mkdtempSync(join(tmpdir(), "bench-"));
const file = (name, text) => {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
};

function job(name, size) {
  const result = runNode(["bench/jobs.js", name, String(size)]);
  return { ...result, time: Number(result.text) };
}
const convert = (input, ...flags) => runNode(["dist/cli.js", "convert", input, ...flags], "ignore");

const paths = {
  ...Object.fromEntries(Object.keys(JOBS).map((name) => [name, (size) => job(name, size)])),
  "the command, JSON:API to Turtle, inferring": (size) =>
    convert(file("in.json", documentText(size)), "--to", "turtle"),
  "the command, Turtle to JSON:API, inferring": async (size) =>
    convert(
      file("in.ttl", await writeRdf(toQuads(metatypes, ourArticles(size)), { format: "turtle" })),
      "--to",
      "jsonapi",
    ),
};

const rows = [];
let floor;
for (const [name, measure] of Object.entries(paths)) {
  const [small, large] = [await measure(SIZES[0]), await measure(SIZES[1])];
  ok(small.ok && large.ok, `${name} failed`);
  const [time, memory] = [large.time / small.time, large.memory / small.memory];
  floor ??= time;
  rows.push({
    Path: name,
    "30,000 articles, ms": figure(large.time),
    "Time grows": times(time),
    "Against the floor": times(time / floor),
    "Peak memory grows": times(memory),
    "1.5× and 12×": name === "floor" ? "–" : verdict(time / floor <= 1.5 && memory <= 12),
  });
}
rmSync(folder, { recursive: true });
table("Ten times the input", rows);
