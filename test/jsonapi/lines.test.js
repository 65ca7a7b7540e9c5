import test from "ava";
import fc from "fast-check";
import { JsonApiError, parseLines, stringifyLines } from "metatype-jsonapi";
import { runs } from "../support/arbitraries.js";
import { all, chunksOf } from "../support/chunks.js";

const read = async (source, options) => (await all(parseLines(source, options))).flat();

test("lines give their documents and numbers, wherever the chunks end and in each encoding", async (t) => {
  const documents = fc.array(fc.record({ meta: fc.record({ text: fc.string({ unit: "binary", maxLength: 80 }) }) }));
  const lengths = fc.array(fc.integer({ min: 1, max: 9 }), { minLength: 1 });
  const encode = fc.constantFrom(
    (text) => text,
    (text) => Buffer.from(text),
    (text) => Buffer.from(`\uFEFF${text}`),
    (text) => Buffer.from(`\uFEFF${text}`, "utf16le"),
    (text) => Buffer.from(text, "utf16le").swap16(),
  );
  const end = fc.constantFrom("\n", "\r\n", "\r");
  const property = fc.asyncProperty(documents, lengths, encode, end, async (documents, lengths, encode, end) => {
    const text = documents.map((document) => JSON.stringify(document)).join(`${end} ${end}`);
    const expected = documents.map(({ meta }, n) => ({ line: 2 * n + 1, document: { meta: { ...meta } } }));
    t.deepEqual(await read(chunksOf(encode(text), lengths)), expected);
  });
  await fc.assert(property, runs(100));
});

test("a web stream is read, and cancelled if its reader stops", async (t) => {
  let isCancelled = false;
  const stream = new ReadableStream({
    pull: (controller) => controller.enqueue('{"meta":{}}\n'),
    cancel: () => {
      isCancelled = true;
    },
  });
  const batches = parseLines(stream);
  t.deepEqual((await batches.next()).value, [{ line: 1, document: { meta: {} } }]);
  await batches.return();
  t.true(isCancelled);
});

test("a long number keeps its digits through both directions", async (t) => {
  const text = '{"meta":{"n":12345678901234567890}}\n{"meta":{"text":"a\\nb"}}\n';
  const [first, second] = (await read(text)).map(({ document }) => document);
  t.is((await all(stringifyLines([first, [second]]))).join(""), text);
});

const latin1 = Buffer.from(`${'{"meta":{}}\n'.repeat(9000)}{"meta":"é"}\n`, "latin1");
const faults = [
  ['{}\n\n{"a":1,}', {}, /^There is a trailing comma at line 3, column 7/],
  ['{}\n{"a":', {}, /^The JSON is cut off: .* at line 2, column 6/],
  ["{}\n[1]", {}, /^Line 2: Expected a JSON object/],
  ['{\n  "meta": {}\n}', {}, /line 1.* Each line must hold a whole document/],
  ['{}\n{"a":[[]]}', { limits: { depth: 2 } }, /^Line 2: .*"depth" limit of 2/],
  [["{}\n", '{"a":"', "long text"], { limits: { size: 9 } }, /^Line 2 is past the "size" limit of 9/],
  [latin1, {}, /^The bytes at line 9001, column 10 are not valid UTF-8/],
  [Buffer.from('{}\n{"a":"é').subarray(0, -1), {}, /^The bytes at line 2, column 7 are not valid UTF-8/],
  [["{}", new Uint8Array(1)], {}, /all strings or all bytes/],
  [Promise.resolve("{}"), {}, /Expected a stream or an iterable/],
  ["{}", { limit: {} }, /Did you mean "limits"/],
];

for (const [source, options, message] of faults) {
  test(`parseLines refuses with ${message}`, (t) =>
    t.throwsAsync(read(source, options), { instanceOf: JsonApiError, message }));
}

test("stringifyLines refuses what is no document", (t) =>
  t.throwsAsync(all(stringifyLines(["{}"])), { message: /Expected a document/ }));
