import { readFileSync } from "node:fs";
import test from "ava";

const read = (path) => readFileSync(new URL(`../../${path}`, import.meta.url), "utf8");
const pairs = (text, pattern) => Array.from(text.matchAll(pattern), ([, code, status]) => `${code} ${status}`).sort();

test("docs/errors.md explains each code of the source once, with its status", (t) => {
  // The table of codes is not exported, so it is read from the source.
  const [, table] = /const STATUS = \{(.*?)\}/s.exec(read("src/jsonapi/error.ts"));
  const declared = pairs(table, /([\w-]+)"?: (\d+)/g);
  t.not(declared.length, 0);
  t.deepEqual(pairs(read("docs/errors.md"), /^\| `([\w-]+)` +\| (\d+) +\| \w.*\|$/gm), declared);
});
