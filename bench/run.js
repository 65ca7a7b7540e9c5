// Runs each part of the benchmark in a process of its own, and prints Markdown. `npm run bench -- quads` runs one part.
import { execFileSync, execSync } from "node:child_process";
import { existsSync } from "node:fs";
import { cpus, totalmem } from "node:os";

const PARTS = [
  "mappers",
  "responses",
  "quads",
  "handler",
  "pages",
  "writes",
  "queries",
  "million",
  "sparql",
  "scaling",
  "heap",
  "files",
  "pull",
  "load",
  "bundle",
  "types",
];
const chosen = process.argv.length > 2 ? process.argv.slice(2) : PARTS;
const unknown = chosen.find((part) => !PARTS.includes(part));
if (unknown) throw new Error(`There is no part "${unknown}". Choose from ${PARTS.join(", ")}.`);

if (!existsSync("bench/packages/node_modules")) execSync("npm ci --prefix bench/packages", { stdio: ["ignore", 2, 2] });
console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB`);
const ARGUMENTS = {
  writes: ["--max-old-space-size=8000", "bench/writes.js"],
  queries: ["--max-old-space-size=8000", "bench/queries.js"],
  million: ["--expose-gc", "bench/queries.js", "million"],
  sparql: ["--max-old-space-size=8000", "bench/sparql.js"],
};
// Otherwise Jena starts as it does for the quick tests, with its optimising compiler off.
process.env.FULL = "1";
for (const part of chosen)
  execFileSync(process.execPath, ARGUMENTS[part] ?? [`bench/${part}.js`], { stdio: "inherit" });
