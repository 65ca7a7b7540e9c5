// The package as a user gets it: installed in an empty project, far from this checkout's node_modules.
import { execFile, execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import test from "ava";
import { ENTRY_POINTS, manifest } from "../package/entry-points.js";

const scratch = mkdtempSync(join(tmpdir(), "metatype-package-"));
const source = join(scratch, "source");
const tarball = join(scratch, `${manifest.name}-${manifest.version}.tgz`);
const specifiers = ENTRY_POINTS.map(({ specifier }) => specifier);
const tool = (name) => resolve("test/integration/packages/node_modules/.bin", name);

/** Gives a program's standard output, or throws with all that it printed. */
const exec = (cwd, file, ...args) =>
  new Promise((done, fail) =>
    execFile(file, args, { cwd }, (error, stdout) => (error ? fail(new Error(error.message + stdout)) : done(stdout))),
  );

async function project(name, ...packages) {
  const path = join(scratch, name);
  mkdirSync(path);
  writeFileSync(join(path, "package.json"), JSON.stringify({ name, private: true, type: "module" }));
  await exec(path, "npm", "install", "--prefer-offline", "--no-audit", "--no-fund", ...packages);
  return path;
}

// Packing builds, so it runs on a copy that has no dist, and leaves the one that other tests read alone.
test.before(async () => {
  const files = execFileSync("git", ["ls-files", "-z", "--cached", "--others", "--exclude-standard"]);
  for (const file of String(files).split("\0").filter(existsSync)) cpSync(file, join(source, file));
  const git = (...args) => exec(source, "git", "-c", "user.name=test", "-c", "user.email=test@example.org", ...args);
  await git("init");
  await git("add", ".");
  await git("commit", "--no-gpg-sign", "--no-verify", "--message", "The working tree");
  symlinkSync(resolve("node_modules"), join(source, "node_modules"));
  await exec(source, "npm", "pack", "--pack-destination", scratch);
});

test.after.always(() => rmSync(scratch, { recursive: true, force: true }));

const FILES = {
  "metatypes.json": {
    types: {
      people: {
        class: "https://schema.org/Person",
        base: "https://example.org/people/",
        properties: { name: { type: "string", predicate: "https://schema.org/name" } },
      },
    },
  },
  "ada.json": { data: { id: "ada", attributes: { name: "Ada" } } },
};

const TRIPLES = `<https://example.org/people/ada> <http://www.w3.org/1999/02/22-rdf-syntax-ns#type> <https://schema.org/Person> .
<https://example.org/people/ada> <https://schema.org/name> "Ada" .
`;

const program = (load) => `(async () => {
  const { readFileSync } = await import("node:fs");
  const { defineMetatypes, fromDocument } = ${load}("metatype-jsonapi");
  const { toQuads, writeRdf } = ${load}("metatype-jsonapi/rdf");
  const metatypes = defineMetatypes(JSON.parse(readFileSync("metatypes.json", "utf8")));
  const { data } = fromDocument(metatypes, readFileSync("ada.json"), { type: "people" });
  process.stdout.write(await writeRdf(toQuads(metatypes, data), { format: "ntriples" }));
})();`;

/** Prints, for each entry point, the exports that are the same object by either way of loading. */
const SHARED_EXPORTS = `(async () => {
  const shared = {};
  for (const specifier of ${JSON.stringify(specifiers)}) {
    const [required, imported] = [require(specifier), await import(specifier)];
    shared[specifier] = Object.keys(imported).filter((name) => imported[name] === required[name]);
  }
  console.log(JSON.stringify(shared));
})();`;

for (const [name, origin] of [
  ["a tarball", tarball],
  ["a git URL", `git+${pathToFileURL(source)}`],
]) {
  test.serial(`installed from ${name}, the library imports and requires, and the command converts`, async (t) => {
    const path = await project(name.replaceAll(" ", "-").toLowerCase(), origin);
    for (const [file, json] of Object.entries(FILES)) writeFileSync(join(path, file), JSON.stringify(json));
    const node = (type, code) => exec(path, process.execPath, `--input-type=${type}`, "--eval", code);

    t.is(await node("module", program("await import")), TRIPLES);
    t.is(await node("commonjs", program("require")), TRIPLES);
    const exported = await Promise.all(specifiers.map(async (each) => [each, Object.keys(await import(each))]));
    t.deepEqual(JSON.parse(await node("commonjs", SHARED_EXPORTS)), Object.fromEntries(exported));

    const command = (line) => exec(path, join(path, "node_modules/.bin", manifest.name), ...line.split(" "));
    t.is(await command("convert ada.json -m metatypes.json --type people --to ntriples"), TRIPLES);
    await t.throwsAsync(command("serve -m metatypes.json --db db --port 0"), {
      message: /npm install quadstore classic-level/,
    });
  });
}

test.serial("publint finds no error and no warning", async (t) => {
  await t.notThrowsAsync(exec(scratch, tool("publint"), "run", tarball, "--strict"));
});

test.serial("arethetypeswrong finds no problem under any resolution", async (t) => {
  t.regex(await exec(scratch, tool("attw"), tarball, "--profile", "strict"), /No problems found/);
});

test.serial("a user's strict project compiles, with the library's own declarations checked", async (t) => {
  const path = await project(
    "typed",
    tarball,
    ...["typescript", "@types/node"].map((name) => `${name}@${manifest.devDependencies[name]}`),
  );
  const use = `
    const metatypes = m0.defineMetatypes({ types: { people: { properties: { name: { type: "string" } } } } });
    const person: m0.RecordOf<typeof metatypes, "people"> = { id: "1", type: "people", name: "Ada" };
    // @ts-expect-error A name is a string. Were the types lost on the way, this would compile.
    person.name = 1;
    console.log(${specifiers.map((_, index) => `m${index}`)});`;
  const write = (file, line) => writeFileSync(join(path, file), specifiers.map(line).join("\n") + use);
  write("imports.ts", (specifier, index) => `import * as m${index} from "${specifier}";`);
  write("requires.cts", (specifier, index) => `import m${index} = require("${specifier}");`);
  for (const file of ["records.ts", "names.ts"]) cpSync(join("test/types", file), join(path, file));

  const compile = (flags, compiler = join(path, "node_modules/.bin/tsc")) =>
    exec(
      path,
      compiler,
      ...`--noEmit --declaration --strict --verbatimModuleSyntax --skipLibCheck false --target es2023 ${flags}`.split(
        " ",
      ),
    );
  const everything = "--module nodenext imports.ts requires.cts records.ts names.ts";
  t.is(await compile(everything), "");
  // The integration packages have the newest TypeScript.
  t.is(await compile(`--types node ${everything}`, tool("tsc")), "");
  // An older module setting, and a project for Node alone, which has no DOM library.
  t.is(await compile("--module node16 --lib es2023 imports.ts requires.cts"), "");
});
