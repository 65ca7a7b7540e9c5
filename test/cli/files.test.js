// Lines, gzip, several files, limits, and output that cannot be written.
import { spawnSync } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { gzipSync } from "node:zlib";
import test from "ava";
import { CLI, folder, run } from "../support/command.js";
import { sameGraph, turtle } from "../support/graphs.js";

const note = (id, members) => ({ data: { type: "notes", id, ...members } });
const next = (id) => ({ relationships: { next: { data: { type: "notes", id } } } });
const lines = (...documents) => documents.map((document) => `${JSON.stringify(document)}\n`).join("");
const documentsIn = (text) => text.match(/.+/g).map((line) => JSON.parse(line));

const NOTES = lines(note("1", { attributes: { n: 1 } }), note("2", next("1")));
const NOTES_GRAPH = "<notes/1> a :Note; :n 1. <notes/2> a :Note; :next <notes/1>.";
const TURTLE =
  "@base <https://example.org/>. @prefix : <vocab#>. <notes/1> a :Note; :n 1. <notes/2> a :Note; :next <notes/1>.";

const sh = (t, line, files, input) => run(line.split(" "), { input, cwd: folder(t, files) });

for (const [name, content] of [
  ["a.ndjson", NOTES],
  ["A.JSONL.GZ", gzipSync(NOTES)],
  ["a.json", NOTES],
  ["a.ttl.gz", Buffer.concat([gzipSync(TURTLE.slice(0, 30)), gzipSync(TURTLE.slice(30))])],
  ["-", gzipSync(NOTES)],
]) {
  test(`${name} is read, with one description for all its lines`, async (t) => {
    const { code, stdout, stderr } = await sh(t, `convert ${name} --to ntriples`, { [name]: content }, content);
    t.deepEqual([code, stderr], [0, ""]);
    sameGraph(t, turtle(stdout), NOTES_GRAPH);
  });
}

test("RDF gives a line for each resource, or with --include a compound document for each of --type", async (t) => {
  const [one, two] = [
    note("1", { attributes: { n: 1 }, relationships: { next: { data: null } } }),
    note("2", { attributes: { n: null }, ...next("1") }),
  ];
  const files = { "a.ttl": TURTLE };
  t.deepEqual(documentsIn((await sh(t, "convert a.ttl --to jsonapi-lines", files)).stdout), [one, two]);
  t.deepEqual(
    documentsIn((await sh(t, "convert a.ttl --to jsonapi-lines --type notes --include next", files)).stdout),
    [
      { ...one, included: [] },
      { ...two, included: [one.data] },
    ],
  );
});

test("one JSON text is a plain document whatever its name, unless --from says lines", async (t) => {
  const files = { "a.jsonl": lines(note("1")) };
  t.is((await sh(t, "normalize a.jsonl", files)).stdout, `${JSON.stringify(note("1"), null, 2)}\n`);
  t.is((await sh(t, "normalize a.jsonl --from jsonapi-lines", files)).stdout, files["a.jsonl"]);
});

test("lines are joined into one document", async (t) => {
  const { data } = JSON.parse((await sh(t, "convert --to jsonapi", {}, NOTES)).stdout);
  t.like(data, [note("1", { attributes: { n: 1 } }).data, note("2", next("1")).data]);
});

test("a blank label is one node across lines, and another node in another file; a lid holds for its line", async (t) => {
  const withLid = { data: { type: "notes", lid: "new" } };
  const text = lines(note("_:a", next("_:b")), note("_:b"), withLid, withLid);
  const files = { "a.ndjson": text, "b.ndjson": text, "a.nt": "_:a <urn:p> _:b .\n_:b <urn:p> _:a .\n" };
  const twice = (graph) => graph + graph.replaceAll("_:", "_:other");
  const expected = twice("_:a a :Note; :next _:b. _:b a :Note. [] a :Note. [] a :Note. ");
  sameGraph(t, turtle((await sh(t, "convert a.ndjson b.ndjson --to nquads", files)).stdout), expected);
  const joined = (await sh(t, "convert a.ndjson b.ndjson --to jsonapi-lines", files)).stdout;
  sameGraph(t, turtle((await sh(t, "convert --to nquads", {}, joined)).stdout), expected);
  const { stdout } = await sh(t, "convert a.nt a.nt --to turtle", files);
  sameGraph(t, turtle(stdout), twice("_:a <urn:p> _:b. _:b <urn:p> _:a. "));
});

test("a warning about many lines is said once, with its first line", async (t) => {
  const { stderr } = await sh(t, "convert --to nquads", {}, NOTES + lines({ meta: { a: 1 } }, { meta: { a: 2 } }));
  t.regex(stderr, /^<stdin>: line 3: warning: The document's own links and meta .*2 times\)\n$/);
});

test("normalize mends each line", async (t) => {
  const { stdout, stderr } = await sh(t, "normalize --type notes", {}, lines(note("1"), { data: { id: "2" } }));
  t.is(stdout, lines(note("1"), note("2")));
  t.regex(stderr, /^<stdin>: line 2: mended: \/data: The type is now "notes"/);
});

test("normalize --id fills in a missing id, and refuses another", async (t) => {
  t.deepEqual(JSON.parse((await sh(t, "normalize --id 7", {}, { data: { type: "notes" } })).stdout), note("7"));
  const { code, stderr } = await sh(t, "normalize --id 7", {}, note("8"));
  t.is(code, 1);
  t.regex(stderr, /\/data\/id: .*\(id-conflict\)/);
});

test("validate names each bad line and each bad file, and goes on", async (t) => {
  const files = { "bad.jsonl": `${NOTES}{"data":\n\n${lines({ data: { type: "a" } })}`, "good.jsonl": NOTES };
  const { code, stdout, stderr } = await sh(t, "validate bad.jsonl missing.json good.jsonl", files);
  t.deepEqual([code, stdout], [1, "good.jsonl: valid JSON:API 1.1\n"]);
  t.regex(
    stderr,
    /^bad.jsonl: error: .* line 3, .*\nbad.jsonl: line 5: error: \/data: .*\n.* 2 of 4\.\nmissing.json: /,
  );
});

test("infer reads every line of a pipe", async (t) => {
  t.deepEqual(Object.keys(JSON.parse((await sh(t, "infer", {}, NOTES)).stdout).types.notes.properties), ["n", "next"]);
});

const damaged = gzipSync(TURTLE);
damaged[damaged.length - 6] ^= 1;
const failures = [
  ["convert --to turtle", `${NOTES}{"data":{"id":"3"}}`, 1, /^<stdin>: line 3: error: \/data: The type is missing/],
  ["convert --to turtle", `${NOTES}{"data":{`, 1, /^<stdin>: error: The JSON is cut off.* line 3/],
  ["convert --to turtle", gzipSync(TURTLE).subarray(0, -4), 1, /^<stdin>: error: The gzip data is cut off/],
  ["convert --to turtle", damaged, 1, /^<stdin>: error: The gzip data is damaged/],
  ["convert - - --to turtle", "", 2, /only once/],
  ["validate --from jsonapi-lines", "\n", 1, /The input is empty/],
  ["validate --limit size=0.01kB", '{"meta":{}}', 1, /the "size" limit of 10\./],
  ["validate --limit size=1KiB", gzipSync(" ".repeat(2000)), 1, /the "size" limit of 1024\./],
  ["validate --limit quads=3MB", "", 2, /"quads" is no number of bytes/],
  ["validate --limit size=1.5", "", 2, /Expected NAME=N/],
  [
    "validate --limit size=9 --limit depth=2 --limit count=3",
    '{"meta":{"a":[1,2]}}',
    1,
    /past the "size" limit of 9, the "depth" limit of 2, and the "count" limit of 3\./,
  ],
  ["convert --to records --limit size=9 --limit quads=2", TURTLE, 1, /"size" limit of 9 and the "quads" limit of 2\./],
];

for (const [index, [line, input, code, message]] of failures.entries()) {
  test(`"${line}" exits with ${code} and says why (${index})`, async (t) => {
    const result = await sh(t, line, {}, input);
    t.like(result, { code, stdout: "" });
    t.regex(result.stderr, message);
  });
}

test("--limit takes Infinity", async (t) => {
  const deep = `{"meta":{"a":${"[".repeat(300)}${"]".repeat(300)}}}`;
  t.like(await sh(t, "validate --limit depth=Infinity --limit size=300MB", {}, deep), { code: 0, stderr: "" });
});

/** Runs a line of the shell in which `convert` is the command. The folder takes temporary files too. */
function shell(t, line, input) {
  const cwd = folder(t);
  const script = `convert() { "${process.execPath}" "${CLI}" convert "$@"; }; ${line}`;
  const { status, stderr } = spawnSync("sh", ["-c", script], { cwd, input, env: { ...process.env, TMPDIR: cwd } });
  return { code: status, stderr: String(stderr), files: readdirSync(cwd) };
}

const onLinux = existsSync("/dev/full") ? test : test.skip;

onLinux("a full disk is a failure", (t) => {
  t.deepEqual(shell(t, "convert --to nquads > /dev/full", TURTLE), {
    code: 1,
    stderr: "<stdout>: error: The output is not complete. The disk is full.\n",
    files: [],
  });
});

onLinux("a last write that the disk takes only a part of is a failure", (t) => {
  const { code, stderr } = shell(t, "ulimit -f 1; convert --to nquads > out", `<urn:a> <urn:p> "${"x".repeat(3000)}".`);
  t.is(code, 1);
  t.regex(stderr, /^<stdout>: error: The output is not complete. The file has reached the largest size/);
});

onLinux("no room for the copy of a pipe is a failure, and leaves no file", (t) => {
  const input = lines(note("1", { attributes: { text: "x".repeat(9000) } })).repeat(200);
  const result = shell(t, "ulimit -f 1; convert --to nquads", input);
  t.like(result, { code: 1, files: [] });
  t.regex(result.stderr, /^<stdin>: error: A temporary copy of the input cannot be written/);
});
