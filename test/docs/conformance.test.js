import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import test from "ava";

const url = new URL("../../spec-notes/conformance.md", import.meta.url);
const note = readFileSync(url, "utf8");
const files = new Map(Array.from(note.matchAll(/^\[(.+)\]: (.+)$/gm), ([, name, path]) => [name, new URL(path, url)]));
const rows = note.split("\n").filter((line) => line.startsWith("|") && !/^\| (Rule|-+) +\|/.test(line));

const moduleOf = (source) => `data:text/javascript,${encodeURIComponent(source)}`;

/** Many titles are built from tables, so the file is loaded, with a stand-in for AVA that prints them and runs nothing. */
function titlesOf(file) {
  const ava = moduleOf("export default (title) => console.log(title)");
  const hooks = moduleOf(
    `export const resolve = (name, context, next) => next(name === "ava" ? ${JSON.stringify(ava)} : name, context)`,
  );
  const script = `
    (await import("node:module")).register(${JSON.stringify(hooks)});
    const { storeSuite } = await import(${JSON.stringify(file)});
    storeSuite?.((title) => console.log(title.replace("any: ", "")), "any");`;
  return execFileSync(process.execPath, ["--input-type=module", "--eval", script], { encoding: "utf8" }).split("\n");
}

const citationsOf = (row) =>
  row
    .split("|")
    .at(-2)
    .split("<br>")
    .map((text) => /^\[(.+?)\] `(.+)`$/.exec(text.trim())?.slice(1) ?? []);

test("each rule cites a test, in a file that the note links to", (t) => {
  t.not(rows.length, 0);
  t.deepEqual(
    rows.filter((row) => citationsOf(row).some(([name]) => !files.has(name))),
    [],
  );
});

for (const [name, file] of files) {
  test(`each title that is cited from ${name} is that of a test there`, (t) => {
    const titles = titlesOf(file);
    const cited = rows.flatMap(citationsOf).flatMap(([from, title]) => (from === name ? title : []));
    t.not(cited.length, 0);
    t.deepEqual(
      cited.filter((title) => !titles.includes(title)),
      [],
    );
  });
}
