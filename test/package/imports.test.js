// Data flows one way through the folders of src. No files import each other in a circle.
import { execFile } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { posix, sep } from "node:path";
import { promisify } from "node:util";
import test from "ava";
import ts from "typescript";
import { ENTRY_POINTS, manifest } from "./entry-points.js";

const CORE = ["jsonapi", "metatype", "incoming", "outgoing"];

/** What each part of src may import of the others. Imports of types count too. */
const MAY_IMPORT = {
  jsonapi: [],
  metatype: ["jsonapi"],
  incoming: ["jsonapi", "metatype"],
  outgoing: ["jsonapi", "metatype"],
  generate: CORE,
  "index.ts": CORE,
  rdf: CORE,
  describe: [...CORE, "rdf"],
  store: ["jsonapi", "rdf"],
  repository: [...CORE, "rdf", "store"],
  server: [...CORE, "rdf", "describe", "store", "repository"],
  client: [...CORE, "rdf", "store", "repository"],
  mu: [...CORE, "server"],
  adapters: CORE,
  cli: [...CORE, "rdf", "describe", "store", "server", "client", "mu", "adapters", "package.json"],
};

const partOf = (path) => path.replace(/^src\//, "").split("/")[0];

const sources = readdirSync("src", { recursive: true })
  .filter((path) => path.endsWith(".ts"))
  .map((path) => `src/${path.replaceAll(sep, "/")}`);

const imports = sources.flatMap((file) =>
  ts.preProcessFile(readFileSync(file, "utf8"), true, true).importedFiles.map(({ fileName: target }) => ({
    from: partOf(file),
    to: target.startsWith(".") ? partOf(posix.join(file, "..", target)) : undefined,
    target,
    files: [file, posix.join(file, "..", target)],
    line: `${file} imports ${target}`,
  })),
);

test("the table has a row for each part of src", (t) => {
  t.deepEqual(Object.keys(MAY_IMPORT).sort(), readdirSync("src").sort());
});

for (const [part, allowed] of Object.entries(MAY_IMPORT)) {
  test(`src/${part} imports only what the table allows`, (t) => {
    const own = imports.filter(({ from, to }) => from === part && to !== undefined);
    t.not(own.length, 0);
    t.deepEqual(
      own.filter(({ to }) => to !== part && !allowed.includes(to)).map(({ line }) => line),
      [],
    );
  });
}

test("the files of src form no cycle, not even through their types", (t) => {
  let edges = imports.filter(({ to }) => to !== undefined).map(({ files }) => files);
  t.not(edges.length, 0);
  for (let before = Infinity; edges.length < before; ) {
    before = edges.length;
    const importers = new Set(edges.map(([importer]) => importer));
    edges = edges.filter(([, imported]) => importers.has(imported));
  }
  t.deepEqual(edges, []);
});

const filesThatMatch = (pattern) => sources.filter((file) => pattern.test(readFileSync(file, "utf8"))).sort();

test("only a binding looks at a field's predicate, besides the code that makes descriptions", (t) => {
  t.deepEqual(filesThatMatch(/\.declared\??\.(?:predicate|inverse)|\} = (?:\w+\.)?declared;\n.*predicate/), [
    "src/cli/db/description.ts",
    "src/metatype/compile.ts",
    "src/mu/dialect.ts",
    "src/rdf/binding/index.ts",
  ]);
});

test("only the wrapper asks a store for its abilities", (t) => {
  t.deepEqual(filesThatMatch(/\.abilities\b/), ["src/store/complete.ts"]);
});

test("core imports no node: module, and no package but the one of types", (t) => {
  const outside = imports.filter(
    ({ from, to }) => [...CORE, "generate", "index.ts"].includes(from) && to === undefined,
  );
  t.deepEqual([...new Set(outside.map(({ target }) => target))].sort(), ["#generate", "jsonapi-typescript"]);
});

test("only the command imports an optional peer, even lazily", (t) => {
  const importers = imports.filter(({ target }) => target in manifest.peerDependencies).map(({ from }) => from);
  t.deepEqual([...new Set(importers)], ["cli"]);
});

/** The packages of which a fresh process has parsed any file by its end, whether by `import` or by `require`. */
async function packagesLoadedBy(file, ...args) {
  const program = `
    const session = new (require("node:inspector").Session)();
    const urls = [];
    session.connect();
    session.on("Debugger.scriptParsed", ({ params }) => urls.push(params.url));
    session.post("Debugger.enable");
    process.on("exit", () => require("node:fs").writeSync(1, urls.join("\\n")));
    import(process.argv[1]);`;
  const { stdout } = await promisify(execFile)(process.execPath, ["--eval", program, file, ...args]);
  return [...new Set(stdout.match(/(?<=\/node_modules\/)(@[^/]+\/)?[^/]+(?!.*\/node_modules\/)(?=\/)/g))];
}

test("importing the core loads no package", async (t) => {
  t.deepEqual(await packagesLoadedBy("metatype-jsonapi"), []);
});

test("importing ./rdf loads n3, and leaves the JSON-LD and RDF/XML parsers until they are needed", async (t) => {
  const loaded = await packagesLoadedBy("metatype-jsonapi/rdf");
  t.deepEqual(
    ["n3", "jsonld", "rdfxml-streaming-parser"].filter((name) => loaded.includes(name)),
    ["n3"],
  );
});

for (const args of [...ENTRY_POINTS.map(({ specifier }) => [specifier]), ["./dist/cli.js", "--version"]]) {
  test.serial(`${args[0]} loads no optional peer`, async (t) => {
    const loaded = await packagesLoadedBy(...args);
    t.deepEqual(
      loaded.filter((name) => name in manifest.peerDependencies),
      [],
    );
  });
}
