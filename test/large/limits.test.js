// The limits on input, at their full size.
import test from "ava";
import { description, thing } from "../support/blog.js";
import { convert, refused, xml } from "../support/limits.js";

const SIZE = 128 * 2 ** 20;
const QUADS = 1_000_000;

/** This format is written whole, so the input is held, and not streamed. The last `--to` counts. */
const HELD = ["--to", "records"];

const times = (count, item, separator = "") => Array.from({ length: count }, (_, n) => item(n)).join(separator);
const nest = (depth, open, core, close) => open.repeat(depth) + core + close.repeat(depth);

const deep = {
  "deep.json": (depth) =>
    `{"data":{"type":"a","id":"1","attributes":{"v":${nest(depth, "[", "9007199254740993", "]")}}}}`,
  "deep.jsonld": (depth) => nest(depth, '{"urn:p":', "1", "}"),
  "deep.ttl": (depth) => `<urn:a> <urn:p> ${nest(depth, "[<urn:p> ", "1", "]")}.`,
  "deep.trig": (depth) => `<urn:g> { <urn:a> <urn:p> ${nest(depth, "(", "1", ")")} }`,
  "deep.nt": (depth) => `<urn:a> <urn:p> ${nest(depth, "<<( <urn:a> <urn:p> ", "<urn:b>", " )>>")} .`,
  "deep.rdf": (depth) => xml(nest(depth, "<T><p>", "x", "</p></T>")),
};

for (const [name, make] of Object.entries(deep)) {
  test.serial(`${name} is refused past the depth limit, which --limit raises`, async (t) => {
    refused(t, await convert(t, name, make(1_000_000)), /"depth" limit of 256.*\n.*--limit/);
    t.like(await convert(t, name, make(300), ["--limit", "depth=700"]), { code: 0, stderr: "" });
  });
}

const many = [
  ["values.json", "count", () => `{"meta":{"a":[${"{},".repeat(10_000_000)}{}]}}`],
  ["turtle.ttl", "quads", () => `@prefix : <https://example.org/>.${times(QUADS + 1, (n) => `:s${n} :p :o${n}.\n`)}`],
  ["triples.nt", "quads", () => times(QUADS + 1, (n) => `<urn:s:${n}> <urn:p> "${"é".repeat(40)}${n}"@fr .\n`)],
  ["quads.nq", "quads", () => times(QUADS + 1, (n) => `_:s${n} <urn:p:${n}> <urn:o:${n}> <urn:g:${n}> .\n`)],
  ["values.jsonld", "quads", () => `{"urn:p":[${"1,".repeat(9 * QUADS)}1]}`],
  ["list.jsonld", "quads", () => `{"urn:p":{"@list":[${"1,".repeat(QUADS - 9)}1]}}`],
  ["nodes.rdf", "quads", () => xml("<T/>".repeat(QUADS + 1))],
];

for (const [name, limit, make] of many) {
  test.serial(`${name} is refused past the ${limit} limit`, async (t) =>
    refused(t, await convert(t, name, make(), HELD), new RegExp(`"${limit}" limit.*\\n.*--limit`)),
  );
}

for (const name of ["big.json", "big.jsonld", "big.ttl", "big.rdf"]) {
  test.serial(`${name} is refused past the size limit`, async (t) =>
    refused(t, await convert(t, name, Buffer.alloc(SIZE + 1, " "), HELD), /"size" limit of 134217728.*\n.*--limit/),
  );
}

test.serial("a file that is streamed may be past the size and quads limits", async (t) => {
  const text = times(QUADS + 1, (n) => `<urn:s:${n}> <urn:p> "${"x".repeat(120)}" .\n`);
  const { code, stdout, stderr } = await convert(t, "a.nt", text);
  t.deepEqual([text.length > SIZE, code, stderr, stdout === text], [true, 0, "", true]);
  refused(t, await convert(t, "a.nt", text, HELD), /"size" limit of 134217728 and the "quads" limit of 1000000/);
});

const raised = [
  ["a.json", `size=${SIZE + 100}`, () => '{"data":[]}'.padEnd(SIZE + 1), 0],
  ["a.json", "count=11000000", () => `{"data":[],"jsonapi":{"meta":{"a":[${"1,".repeat(10_000_000)}1]}}}`, 0],
  ["a.ttl", `quads=${QUADS + 1}`, () => `<urn:a> <urn:p> ${times(QUADS + 1, (n) => `<a:${n}>`, ",")}.`, QUADS + 1],
];

for (const [name, limit, make, lines] of raised) {
  test.serial(`--limit ${limit} lets a larger input through`, async (t) => {
    const { code, stdout, stderr } = await convert(t, name, make(), ["--limit", limit]);
    t.deepEqual([code, stderr.slice(0, 2000), stdout.split("\n").length - 1], [0, "", lines]);
  });
}

const laughs = times(12, (n) => `<!ENTITY e${n + 1} "${`&e${n};`.repeat(10)}">`);
const long = `urn:${"x".repeat(1_000_000)}/`;
const swelling = {
  "nested.rdf": xml("<T><p>&e12;</p></T>", `<!DOCTYPE r [<!ENTITY e0 "ha">${laughs}]>`),
  "repeated.rdf": xml("<T><p>&e;&e;</p></T>".repeat(5000), `<!DOCTYPE r [<!ENTITY e "${long}">]>`),
  "prefix.ttl": `@prefix : <${long}>. ${times(5000, (n) => `:s${n} <urn:p> 1.\n`)}`,
  "wide.ttl": `@prefix : <${long}世>. ${times(5000, (n) => `:s${n} <urn:p> 1.\n`)}`,
  "prefix.jsonld": { "@context": { p: long }, "urn:p": Array.from({ length: 5000 }, (_, n) => ({ "@id": `p:${n}` })) },
};

for (const [name, content] of Object.entries(swelling)) {
  test.serial(`${name}, a short text that stands for a vast one, is refused`, async (t) =>
    refused(t, await convert(t, name, content), /"size" limit/),
  );
}

test.serial("a long cyclic rdf:List is a warning", async (t) => {
  const cells = times(50_000, (n) => `_:c${n} rdf:first <urn:i>; rdf:rest _:c${(n + 1) % 50_000}.\n`);
  const text = `@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#>. @prefix s: <https://schema.org/>.
    <urn:a> a s:Article; s:image _:c0. ${cells}`;
  const { code, stderr } = await convert(t, "a.ttl", text, ["-m", "m.json"], { "m.json": description });
  t.is(code, 0);
  t.regex(stderr, /warning: .*list.*\(invalid-rdf/i);
});

test.serial("a long cycle of extends is an error", async (t) => {
  const types = Array.from({ length: 20_000 }, (_, n) => [`t${n}`, { extends: `t${(n + 1) % 20_000}` }]);
  const files = { "m.json": { types: Object.fromEntries(types) } };
  refused(t, await convert(t, "a.json", thing({}), ["-m", "m.json"], files), /\/types\/t\d+\/extends: /);
});
