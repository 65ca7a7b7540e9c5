// Ids, IRIs, dates and nested JSON at their edges, by generated code and by the general mappers, in both directions.
import test from "ava";
import { defineMetatypes, fromDocument, toDocument } from "metatype-jsonapi";
import { outcomeOf, withoutGeneration } from "../support/generation.js";

const EX = "https://example.org/";
const properties = {
  day: { type: "date" },
  time: { type: "dateTime" },
  home: { type: "iri" },
  extra: { type: "json" },
};
const define = () =>
  defineMetatypes(
    { base: EX, types: { things: { properties: { ...properties, next: { to: "things" } } } } },
    { limits: { depth: 5 } },
  );

/** The fields for which reading or writing differs from that by the general mappers. */
function differing(cases) {
  const [generated, general] = [define(), define()];
  return cases.filter(({ id = "1", next = "2", ...attributes }) => {
    const data = { type: "things", id, attributes, relationships: { next: { data: { type: "things", id: next } } } };
    const both = (metatypes) =>
      outcomeOf(() => fromDocument(metatypes, { data })) +
      outcomeOf(() => toDocument(metatypes, { type: "things", id, next, ...attributes }));
    return both(generated) !== withoutGeneration(() => both(general));
  });
}

const twoDigits = (count) => Array.from({ length: count }, (_, n) => String(n).padStart(2, "0"));

test.serial("every month and day, in a leap year and in another", (t) => {
  const days = [2023, 2024].flatMap((year) =>
    twoDigits(14).flatMap((month) => twoDigits(33).map((day) => `${year}-${month}-${day}`)),
  );
  t.deepEqual(differing(days.flatMap((day) => [{ day }, { time: `${day}T00:00:00Z` }])), []);
});

test.serial("every hour, of a time and of its zone", (t) => {
  const times = twoDigits(26).flatMap((hour) => ["00", "59", "60"].map((minute) => `${hour}:${minute}`));
  const texts = times.flatMap((time) => [`${time}:00`, `00:${time}.5Z`, `00:00:00+${time}`, `00:00:00-${time}`]);
  t.deepEqual(differing(texts.map((text) => ({ time: `2024-01-01T${text}` }))), []);
});

test.serial("every ASCII character in an id or an IRI, after starts of each kind", (t) => {
  const characters = [...Array.from({ length: 128 }, (_, code) => String.fromCharCode(code)), "é", "\ud800"];
  const starts = [
    "",
    "a.",
    "http",
    "123456789",
    "1234567890",
    "http://a",
    "http://ab",
    "http://abc",
    "https://abc",
    "https://abc/A",
    `${EX}things/`,
  ];
  const texts = starts.flatMap((start) => characters.map((character) => start + character));
  t.deepEqual(differing(texts.flatMap((text) => [{ id: text }, { next: text }, { home: text }])), []);
});

test.serial("an object that only looks like JSON", (t) => {
  const values = [Math, Object.defineProperty({ a: 1 }, "toJSON", { value: () => "a" }), { toJSON: "a" }];
  t.deepEqual(differing(values.map((extra) => ({ extra }))), []);
});

test.serial("JSON that nests up to the limit and past it", (t) => {
  const nested = (depth, wrap, value) => (depth === 0 ? value : wrap(nested(depth - 1, wrap, value)));
  const wraps = [(value) => [value], (value) => ({ value })];
  const values = [3, 4, 5, 6].flatMap((depth) =>
    wraps.flatMap((wrap) => ["a", [], {}].map((value) => nested(depth, wrap, value))),
  );
  t.deepEqual(differing(values.map((extra) => ({ extra }))), []);
});
