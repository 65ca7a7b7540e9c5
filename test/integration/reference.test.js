// Runs the example of each doc comment as the API reference shows it, and compares what it prints.
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import test from "ava";
import { readExports, toReference, withImports } from "../../scripts/reference.js";
import { load } from "./packages/load.js";

const exports = readExports();
const description = readFileSync("examples/metatypes.json", "utf8");

/** The frameworks are installed in one folder, and this package and n3 in another. */
function programOf(example) {
  const setUp = example.includes("const metatypes")
    ? ""
    : `const metatypes = (await import("metatype-jsonapi")).defineMetatypes(${description});`;
  const source = `process.chdir(${JSON.stringify(process.cwd())}); ${setUp}\n${withImports(example, exports)}`;
  const { code } = load("esbuild").transformSync(source, { loader: "ts", target: "es2022" });
  return code.replace(/"(metatype-jsonapi[/\w]*|n3)"/g, (_, name) => JSON.stringify(import.meta.resolve(name)));
}

test("docs/reference.md is what `npm run reference` writes", (t) => {
  t.true(exports.length > 50);
  t.is(readFileSync("docs/reference.md", "utf8"), toReference(exports));
});

for (const { name, example } of exports) {
  test(`the example of ${name} uses it, and prints what it says`, (t) => {
    t.true(example.includes(name));
    const { status, stdout, stderr } = spawnSync(process.execPath, ["--input-type=module"], {
      input: programOf(example),
      cwd: "test/integration/packages",
      env: { ...process.env, FORCE_COLOR: "0" },
      encoding: "utf8",
    });
    t.is(status, 0, stderr);
    const promised = Array.from(example.matchAll(/\/\/ → (.*)/g), ([, line]) => line);
    t.deepEqual(stdout.split("\n").filter(Boolean), promised);
  });
}
