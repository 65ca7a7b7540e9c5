// The careful parser against the engine's, and the survey that chooses between them against the careful one.
import { deepStrictEqual, match } from "node:assert";
import test from "ava";
import fc from "fast-check";
import { ExactNumber, fromDocument, stringify, validate } from "metatype-jsonapi";
import { runs } from "../support/arbitraries.js";
import { things } from "../support/blog.js";
import { mutatedText } from "../support/fuzz.js";

const metatypes = things({});
const LONG = "9007199254740993";

const texts = fc
  .tuple(fc.jsonValue({ maxDepth: 3 }), fc.constantFrom(0, 1, "\t"))
  .map(([value, indent]) => JSON.stringify(value, null, indent));
const TOKENS = [...'{}[],:"\\ \n\u00a0\ufeff', "01", "-", "1.", ".5", "+1", "tru", "null", "\\u12", "\\x", "//", "'"];

test("the careful parser takes and refuses what JSON.parse does, and gives the same values", (t) => {
  const tally = { taken: 0, refused: 0 };
  const property = fc.property(mutatedText(texts, TOKENS), (inner) => {
    // The long number sends the text to the careful parser.
    const text = `{"jsonapi":{"meta":{"n":${LONG}}},"meta":{"value":${inner}}}`;
    let expected;
    try {
      expected = JSON.parse(text).meta;
    } catch {
      tally.refused++;
      return match(validate(text)[0].code, /^invalid-json$/);
    }
    tally.taken++;

    deepStrictEqual(
      JSON.stringify(JSON.parse(stringify(fromDocument(metatypes, text).meta))),
      JSON.stringify(expected),
    );
  });
  fc.assert(property, runs(1500));
  t.true(tally.taken > 200 && tally.refused > 200);
});

const UNFIT = [
  LONG,
  `-${LONG}`,
  "0.1000000000000000000001",
  "1234567.1234567891234",
  "1e400",
  "-1.5E+400",
  "1e-400",
  "12e0400",
];
const PLACES = [
  "[#]",
  "[1,#]",
  '{"a":#}',
  '{"a": \n\t# }',
  '["1234567890123456789",#]',
  '["a1e100b",0.30000000000000004,#]',
];

test("a number that a double would change is found wherever it stands", (t) => {
  for (const digits of UNFIT) {
    for (const place of PLACES) {
      const { value } = fromDocument(metatypes, `{"meta":{"value":${place.replace("#", digits)}}}`).meta;
      t.deepEqual(Object.values(value).at(-1), new ExactNumber(digits), place);
    }
  }
});

test("a string of half a million digits is read, though it starts as a number does", (t) => {
  const value = `:${"1".repeat(490_000)}-`;
  t.is(fromDocument(metatypes, JSON.stringify({ meta: { value } })).meta.value, value);
});

test("the sign of a zero is written", (t) => {
  t.is(stringify({ a: [0, -0], b: { c: -0 } }), '{"a":[0,-0],"b":{"c":-0}}');
});
