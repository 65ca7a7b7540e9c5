// Installs what is missing and builds what is stale, so that `npm start` and `npm test` work on a fresh clone.
import { execSync } from "node:child_process";
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";

const changed = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const run = (command) => execSync(command, { stdio: ["ignore", 2, 2] });

if (changed("node_modules/.package-lock.json") < changed("package-lock.json") - 60_000) {
  run("npm ci --include=dev --ignore-scripts --no-audit --no-fund");
}
const sources = readdirSync("src", { recursive: true }).map((path) => join("src", path));
if ([...sources, "package.json", "tsdown.config.js"].some((path) => changed(path) > changed("dist/index.js"))) {
  run("npm run --silent build");
}
