import test from "ava";
import { ExactNumber, fromDocument, JsonApiError, stringify, toDocument, validate } from "metatype-jsonapi";
import { thing, things } from "../support/blog.js";
import { brief } from "../support/faults.js";

const metatypes = things({ text: { type: "string" }, json: { type: "json" } });
const clean = JSON.stringify(thing({ text: "Grüße 世界 😀" }), null, 2);
const utf16 = (text) => Buffer.from(text, "utf16le");

const saved = {
  "UTF-8 bytes": Buffer.from(clean),
  "an ArrayBuffer": new TextEncoder().encode(clean).buffer,
  "a string with a byte-order mark": `\uFEFF${clean}`,
  "UTF-8 with a byte-order mark": Buffer.from(`\uFEFF${clean}`),
  "UTF-16LE with a mark": utf16(`\uFEFF${clean}`),
  "UTF-16BE with a mark": utf16(`\uFEFF${clean}`).swap16(),
  "UTF-16LE with no mark": utf16(clean),
  "UTF-16BE with no mark": utf16(clean).swap16(),
  CRLF: clean.replaceAll("\n", "\r\n"),
};

for (const [form, input] of Object.entries(saved)) {
  test(`${form} gives the clean text's result`, (t) => t.is(fromDocument(metatypes, input).data.text, "Grüße 世界 😀"));
}

const broken = [
  ["Latin-1", Buffer.from('{\n"meta": "Grüße"}', "latin1"), /bytes at line 2, column 12 are not valid UTF-8/],
  ["gzip", Uint8Array.of(0x1f, 0x8b, 8, 0), /gzip/],
  ["UTF-32", Uint8Array.of(0xff, 0xfe, 0, 0, 0x7b, 0, 0, 0), /UTF-32/],
  ["nothing", " \n", /empty/],
  ["a text cut off in a string", '{"data": {"type": "thi', /cut off.*line 1, column 19/],
  ["a text cut off after a comma", '{"data": [1,', /cut off/],
  ["a comment", '{\n  // note\n  "meta": {}}', /comment at line 2, column 3/],
  ["a trailing comma", '{"meta": {},\n}', /trailing comma at line 1, column 12/],
  ["single quotes", "{'meta': {}}", /line 1, column 2: "'meta'" cannot stand there/],
  ["two documents", '{"meta": {}}\n{"meta": {}}', /line 2, column 1/],
  ["an HTML page", "<!DOCTYPE html><title>502 Bad Gateway</title>", /HTML page \("502 Bad Gateway"\)/],
];

for (const [form, input, message] of broken) {
  test(`${form} gets a message with the cause`, (t) => {
    t.throws(() => fromDocument(metatypes, input), { instanceOf: JsonApiError, message });
  });
}

test("a number that a double would round keeps its digits, in and out", (t) => {
  const text =
    '{"data":{"type":"things","id":"1","attributes":{"json":[9007199254740993,0.12345678901234567890,1e400,"9007199254740993"]}}}';
  const { data } = fromDocument(metatypes, text);
  t.deepEqual(data.json[0], new ExactNumber("9007199254740993"));
  t.is(stringify(toDocument(metatypes, data)), text);
  t.regex(JSON.stringify(data), /\["9007199254740993",/);
});

test("a double that is printed with seventeen digits is a plain number", (t) => {
  const text = '{"data":{"type":"things","id":"1","attributes":{"json":[0.10000000000000001,1e21,1.10]}}}';
  t.deepEqual(fromDocument(metatypes, text).data.json, [0.1, 1e21, 1.1]);
});

test("the careful parser sets no prototype", (t) => {
  const { meta } = fromDocument(metatypes, '{"meta":{"__proto__":{"x":9007199254740993}}}');
  t.deepEqual(Object.keys(meta), ["__proto__"]);
  t.is(meta.x, undefined);
});

const limited = [
  ["size", { size: 10 }, '{"meta": {}}'],
  ["depth", { depth: 3 }, '{"meta": {"a": [[]]}}'],
  ["count", { count: 4 }, '{"meta": {"a": [1, 2, 3]}}'],
];

for (const [name, limits, text] of limited) {
  test(`the ${name} limit can be set, and its refusal names it`, (t) => {
    t.deepEqual(validate(text), []);
    t.deepEqual(validate(text, { limits }).map(brief), ["limit-exceeded"]);
    t.throws(() => fromDocument(things({}, {}, { limits }), text), { message: new RegExp(`"${name}" limit`) });
  });
}

test("with the depth limit lifted, endless nesting and a cycle are still refused", (t) => {
  const lifted = things({ json: { type: "json" } }, {}, { limits: { depth: Infinity } });
  const cycle = [];
  cycle.push(cycle);
  const text = `{"meta":{"a":${"[".repeat(20_000)}${"]".repeat(20_000)}}}`;
  t.throws(() => fromDocument(lifted, text), { instanceOf: JsonApiError, message: /1000 deep at most/ });
  t.throws(() => fromDocument(lifted, thing({ json: cycle })), { instanceOf: JsonApiError, message: /no cycle/ });
});

test("brackets in a string are not nesting", (t) => {
  t.deepEqual(validate(JSON.stringify({ meta: { a: `\\"${"[".repeat(1000)}` } })), []);
});
