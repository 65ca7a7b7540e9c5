import test from "ava";
import { description } from "../support/blog.js";
import { folder, run } from "../support/command.js";
import { sameGraph, turtle } from "../support/graphs.js";

const person = (id, friend) => ({
  type: "people",
  id,
  attributes: { name: id },
  relationships: { friend: { data: { type: "people", id: friend } } },
});
const pair = { data: person("a", "b"), included: [person("b", "a")] };
const PAIR =
  '<people/a> a schema:Person; schema:name "a"; schema:knows <people/b>. <people/b> a schema:Person; schema:name "b"; schema:knows <people/a>.';
const PAIR_TURTLE = `@base <https://example.org/>. @prefix schema: <https://schema.org/>. ${PAIR}`;

/** Runs a command line in a folder that has the description and some samples. */
const sh = (t, line, input, files) =>
  run(line.split(" ").filter(Boolean), {
    input,
    cwd: folder(t, { "m.json": description, "pair.json": pair, "pair.ttl": PAIR_TURTLE, ...files }),
  });

test("convert writes RDF under a description", async (t) => {
  const { code, stdout, stderr } = await sh(t, "convert pair.json -m m.json --to ntriples");
  t.deepEqual([code, stderr], [0, ""]);
  sameGraph(t, turtle(stdout), PAIR);
});

test("convert infers metatypes, under --base", async (t) => {
  t.regex(
    (await sh(t, "convert --to ntriples --base https://my.example/", pair)).stdout,
    /^<https:\/\/my.example\/people\/a> <https:\/\/my.example\/vocab#name> "a" .$/m,
  );
});

test("RDF gives every resource as primary data, or those of --type with --include", async (t) => {
  t.deepEqual(
    JSON.parse((await sh(t, "convert pair.ttl --to jsonapi")).stdout).data.map(({ type, id }) => `${type}/${id}`),
    ["people/a", "people/b"],
  );
  const input = `${PAIR_TURTLE} <articles/1> a schema:Article; schema:author <people/a>.`;
  const { data, included } = JSON.parse(
    (await sh(t, "convert -m m.json --to jsonapi --type articles --include author", input)).stdout,
  );
  t.deepEqual([data.length, included.map(({ id }) => id)], [1, ["a"]]);
});

test("records print a cycle as a reference, and are read back with or without a description", async (t) => {
  const { stdout } = await sh(t, "convert pair.json -m m.json --to records");
  t.deepEqual(JSON.parse(stdout).data.friend.friend, { id: "https://example.org/people/a", type: "people" });
  t.deepEqual(JSON.parse((await sh(t, "convert --from records -m m.json --to jsonapi", stdout)).stdout), pair);
  t.deepEqual(JSON.parse((await sh(t, "convert --from records --to jsonapi", stdout)).stdout), pair);
});

test("records of a long chain do not nest without end, and none is lost", async (t) => {
  const [data, ...included] = Array.from({ length: 3000 }, (_, n) => person(`${n}`, `${n + 1}`));
  const { stdout } = await sh(t, "convert -m m.json --to records", { data, included });
  t.deepEqual(JSON.parse((await sh(t, "convert --from records -m m.json --to jsonapi", stdout)).stdout), {
    data,
    included,
  });
});

test("from one RDF syntax to another, graph names stay; to JSON:API they are a warning", async (t) => {
  const input = "<urn:g> { <urn:a> <urn:p> <urn:b> }";
  t.is((await sh(t, "convert --to nquads", input)).stdout, "<urn:a> <urn:p> <urn:b> <urn:g> .\n");
  t.regex((await sh(t, "convert --to jsonapi", input)).stderr, /^<stdin>: warning: Graph names are not carried/);
});

for (const [name, content] of [
  ["PAIR.TTL", PAIR_TURTLE],
  ["noextension", PAIR_TURTLE],
  ["data.txt", pair],
  ["wide.json", Buffer.from(`\uFEFF${JSON.stringify(pair)}`, "utf16le")],
]) {
  test(`the format of ${name} is found`, async (t) =>
    sameGraph(t, turtle((await sh(t, `convert ${name} -m m.json --to turtle`, "", { [name]: content })).stdout), PAIR));
}

test("JSON-LD in a .json file is told from JSON:API", async (t) => {
  t.is((await sh(t, "convert --to ntriples", { "@id": "urn:a", "urn:p": "x" })).stdout, '<urn:a> <urn:p> "x" .\n');
});

test("normalize mends a document and lists the repairs", async (t) => {
  const { stdout, stderr } = await sh(t, "normalize --type people", { data: { id: 9 } });
  t.deepEqual(JSON.parse(stdout), { data: { type: "people", id: "9" } });
  t.regex(stderr, /mended: \/data\/id: .*\n.*mended: \/data: The type is now "people"/);
});

test("validate says so of a valid document", async (t) => {
  t.deepEqual(await sh(t, "validate --as create --spec 1.0", { data: { type: "a" } }), {
    code: 0,
    stdout: "<stdin>: valid JSON:API 1.0\n",
    stderr: "",
  });
});

test("infer joins several samples", async (t) => {
  const { stdout } = await sh(t, "infer pair.json more.json", "", {
    "more.json": { data: { type: "people", id: "c", attributes: { age: 3 } } },
  });
  t.deepEqual(Object.keys(JSON.parse(stdout).types.people.properties), ["name", "age", "friend"]);
});

const failures = [
  ["convert missing.json --to turtle", "", 1, /^missing.json: error: There is no such file/],
  ["convert . --to turtle", "", 1, /^\.: error: This is a folder/],
  ["convert --to turtle", '{"data": [1,]}', 1, /^<stdin>: error: There is a trailing comma at line 1, column 12/],
  ["convert --to turtle", "", 1, /The input is empty/],
  [
    "convert --to turtle",
    { errors: [{ status: "422", detail: "No\nsubject." }] },
    1,
    /^<stdin>: error: No\\nsubject. \(422\)\n$/,
  ],
  ["convert --to turtle", { data: { id: "1" } }, 1, /\/data: The type is missing.*\n.*--type/],
  [
    "convert -m m.json --to turtle",
    { data: [person("a", "b"), { type: "people", id: "c", attributes: { name: 1 } }] },
    1,
    /^<stdin>: error: \/data\/1\/attributes\/name: Expected a string, not 1/,
  ],
  ["convert pair.json -m pair.json --to turtle", "", 1, /^pair.json: error: .*needs "types"/],
  ["convert --from turtle --to jsonapi", "<urn:a> <urn:b>\n oops.", 1, /not valid Turtle.*line 2/],
  ["convert pair.ttl --to jsonapi --type robots", "", 1, /There is no type "robots". Choose from people/],
  ["convert pair.json --to turtle --limit size=9", "", 1, /"size" limit of 9.*\n.*--limit/],
  [
    "normalize --type a",
    { data: { id: "1", relationships: { r: { data: { id: "2" } } } } },
    1,
    /Nothing tells the type of the targets of "r"/,
  ],
  ["validate", { data: { type: "a" } }, 1, /^<stdin>: error: \/data: The member "id" is missing. \(id-required\)\n$/],
  ["validate", '"{\\"meta\\":{}}"', 1, /Expected a JSON object/],
  ["infer", { data: "x" }, 1, /\/data: Expected a resource object/],
  ["infer pair.json pair.ttl", "", 2, /Give one kind/],
  ["convert pair.json", "", 2, /required option '--to/],
  ["convert pair.json --to rdfxml", "", 2, /Allowed choices/],
  ["convert pair.json --to turtle --base here", "", 2, /absolute IRI/],
  ["transmute", "", 2, /unknown command/],
  ["", "", 2, /Usage:/],
];

for (const [index, [line, input, code, message]] of failures.entries()) {
  test(`"${line}" exits with ${code}, a cause, no stack and no output (${index})`, async (t) => {
    const result = await sh(t, line, input);
    t.like(result, { code, stdout: "" });
    t.regex(result.stderr, message);
    t.notRegex(result.stderr, /^\s+at /m);
  });
}

test("--help shows a command's options and an example", async (t) => {
  const { code, stdout } = await sh(t, "convert --help");
  t.is(code, 0);
  t.regex(stdout, /--to <format>.*Examples:/s);
});
