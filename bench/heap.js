// Two large jobs, each under a cap on the heap.
import { closeSync, mkdtempSync, openSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { runNode } from "./child.js";
import { figure, table, verdict } from "./measure.js";
import { documentText } from "./shape.js";

const ARTICLES = 73_000;
/** An article has 10 triples, each of its three comments 3, and a person, who writes five articles, 3. */
const TRIPLES = ARTICLES * 19 + (ARTICLES / 5) * 3;

const folder = mkdtempSync(join(tmpdir(), "bench-"));
const [input, output] = [join(folder, "in.json"), join(folder, "out.nt")];
const text = documentText(ARTICLES);
writeFileSync(input, text);
const descriptor = openSync(output, "w");
const converted = runNode(
  ["--max-old-space-size=1024", "dist/cli.js", "convert", input, "--to", "ntriples"],
  descriptor,
);
closeSync(descriptor);
const lines = readFileSync(output).reduce((count, byte) => count + (byte === 10), 0);
rmSync(folder, { recursive: true });

const streamed = runNode(["--max-old-space-size=128", "bench/stream.js", "1000000"]);

const row = (job, cap, { ok, time, memory }, whole) => ({
  Job: job,
  Seconds: figure(time / 1000),
  "Peak resident, MB": figure(memory),
  Target: `${cap} heap: ${verdict(ok && whole)}`,
});
table("Within a heap", [
  row(
    `a ${figure(text.length / 1e6)} MB document to N-Triples with the command, inferring`,
    "1 GB",
    converted,
    lines === TRIPLES,
  ),
  row("streaming 1,000,000 flat records out", "128 MB", streamed, Number(streamed.text) === 1_000_000),
]);
