// Runs the manual's examples, and follows its links.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { text } from "node:stream/consumers";
import { fileURLToPath } from "node:url";
import test from "ava";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const PAGES = ["", "bench", "docs", "spec-notes"].flatMap((folder) =>
  readdirSync(join(ROOT, folder))
    .filter((name) => name.endsWith(".md"))
    .map((name) => join(folder, name)),
);

/** Splits Markdown into its fenced blocks and the prose around them. */
function parse(markdown) {
  const blocks = [];
  const prose = markdown.replace(/^( *)(`{3,})(.*)\n([\s\S]*?)^ *\2$/gm, (_, indent, _fence, info, code, offset) => {
    const line = markdown.slice(0, offset).split("\n").length;
    blocks.push({ info: info.trim(), line, code: code.replace(new RegExp(`^${indent}`, "gm"), "") });
    return "";
  });
  return { blocks, prose };
}

const read = (path) => parse(readFileSync(path, "utf8"));

/** The texts of the comments that start with an arrow. */
function promised(code, comment) {
  return Array.from(code.matchAll(new RegExp(`(?:^|\\s)${comment} →(?: (.*))?$`, "gm")), ([, line = ""]) => line);
}

/** Runs a program in a process group of its own, so that nothing that it leaves in the background outlives it. */
async function run(program, args, { input, ...options }) {
  const child = spawn(program, args, { ...options, detached: true, timeout: 120_000 });
  const output = Promise.all([text(child.stdout), text(child.stderr)]);
  child.stdin.end(input);
  const [code, signal] = await once(child, "exit");
  try {
    process.kill(-child.pid, "SIGKILL");
  } catch (error) {
    if (error.code !== "ESRCH") throw error;
  }
  const [stdout, stderr] = await output;
  return { status: code ?? signal, stdout, stderr };
}

async function checkModule(t, code) {
  // A module on standard input resolves imports from the working folder, so it finds the package by name.
  const { status, stdout, stderr } = await run(process.execPath, ["--input-type=module"], {
    input: code,
    cwd: ROOT,
    env: { ...process.env, FORCE_COLOR: "0" },
  });
  t.is(status, 0, stderr);
  // Blank lines and spaces at the end of a line need no comment.
  const filled = (lines) => lines.map((line) => line.trimEnd()).filter(Boolean);
  t.deepEqual(filled(stdout.split("\n")), filled(promised(code, "//")));
}

async function checkScript(t, code) {
  const folder = mkdtempSync(join(tmpdir(), "metatype-docs-"));
  t.teardown(() => rmSync(folder, { recursive: true, force: true }));
  const [bin, cwd] = [join(folder, "bin"), join(folder, "work")];
  cpSync(join(ROOT, "examples"), join(cwd, "examples"), { recursive: true });
  mkdirSync(bin);
  const install = (name, script) => writeFileSync(join(bin, name), `#!/bin/sh\n${script}\n`, { mode: 0o755 });
  install("metatype-jsonapi", 'exec "$DOCS_NODE" "$DOCS_CLI" "$@"');
  // The real npx would ask a registry for what it does not find.
  install("npx", '[ "$1" = metatype-jsonapi ] || { echo "npx $1 is not available here" >&2; exit 127; }\nexec "$@"');

  const PATH = bin + delimiter + process.env.PATH;
  const env = { ...process.env, PATH, DOCS_NODE: process.execPath, DOCS_CLI: join(ROOT, "dist/cli.js") };
  const { status, stdout } = await run("sh", ["-e", "-c", `exec 2>&1\n${code}`], { cwd, env });
  t.is(status, 0, stdout);
  const missing = promised(code, "#").filter((line) => !stdout.includes(line.trim()));
  t.deepEqual(missing, [], stdout);
}

const CHECKS = new Map([
  ["js run", checkModule],
  ["sh run", checkScript],
]);

/** The anchors that GitHub gives to headings, and those set by hand. */
function anchorsOf(prose) {
  const anchors = new Set(Array.from(prose.matchAll(/<a (?:id|name)="([^"]+)"/g), ([, name]) => name));
  for (const [, heading] of prose.matchAll(/^#{1,6} +(.+)$/gm)) {
    const words = heading.replace(/\[([^\]]*)\]\([^)]*\)/g, "$1").toLowerCase();
    const slug = words.replace(/[^\p{L}\p{N} _-]/gu, "").replaceAll(" ", "-");
    let anchor = slug;
    for (let count = 1; anchors.has(anchor); count++) anchor = `${slug}-${count}`;
    anchors.add(anchor);
  }
  return anchors;
}

/** The relative links of a page's prose that lead nowhere. */
function brokenLinks(page, prose) {
  const links = prose.replace(/(`+).*?\1/g, "").matchAll(/\]\(([^)\s]+)[^)]*\)|^\[[^\]]+\]: +(\S+)/gm);
  return Array.from(links, ([, inline, defined]) => inline ?? defined).filter((link) => {
    if (/^[a-z][a-z\d+.-]*:/i.test(link)) return false;
    const [path, anchor] = link.split("#").map(decodeURIComponent);
    const target = path === "" ? join(ROOT, page) : join(ROOT, dirname(page), path);
    if (!existsSync(target)) return true;
    return anchor !== undefined && target.endsWith(".md") && !anchorsOf(read(target).prose).has(anchor);
  });
}

for (const page of PAGES) {
  const { blocks, prose } = read(join(ROOT, page));
  for (const { info, line, code } of blocks.filter((block) => /\srun\b/.test(block.info))) {
    test.serial(`the example at ${page}:${line} does what it says`, async (t) => {
      if (t.true(CHECKS.has(info), `A block marked "${info}" cannot be run.`)) await CHECKS.get(info)(t, code);
    });
  }
  test(`the links of ${page} resolve`, (t) => {
    t.deepEqual(brokenLinks(page, prose), []);
  });
}

test("the manual has examples to run", (t) => {
  t.true(PAGES.some((page) => read(join(ROOT, page)).blocks.some(({ info }) => CHECKS.has(info))));
});

test("an example that fails, or prints something else, is caught", async (t) => {
  const passes = async (check, code) => {
    const attempt = await t.try(`${check.name}: ${code}`, check, code);
    attempt.discard();
    return attempt.passed;
  };
  t.true(await passes(checkModule, "console.log(1); // → 1"));
  t.false(await passes(checkModule, "console.log(1); // → 2"));
  t.false(await passes(checkModule, "throw new Error();"));
  t.true(await passes(checkScript, "npx metatype-jsonapi validate examples/article.json || true\n# → /data"));
  t.true(await passes(checkScript, "sleep 600 &\necho one\n# → one"));
  t.false(await passes(checkScript, "echo one\n# → two"));
  t.false(await passes(checkScript, "false\necho one"));
});

test("a link to a missing file or heading is caught", (t) => {
  const prose = "[a](metatypes.md#hooks) [b](metatypes.md#nowhere) [c](nowhere.md) [d](#nowhere) `[e](code.md)`";
  t.deepEqual(brokenLinks("docs/metatypes.md", prose), ["metatypes.md#nowhere", "nowhere.md", "#nowhere"]);
});
