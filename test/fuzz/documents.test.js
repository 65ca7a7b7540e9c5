import { deepStrictEqual, ok } from "node:assert";
import fc from "fast-check";
import { defineMetatypes, fromDocument, normalize, stringify, toDocument, validate } from "metatype-jsonapi";
import { inferFromDocuments } from "metatype-jsonapi/describe";
import { fromQuads, toQuads } from "metatype-jsonapi/rdf";
import { everything, records, values } from "../support/arbitraries.js";
import { fuzz, mutated, mutatedBytes, mutatedText, NOT_JSON, roughText, surely } from "../support/fuzz.js";

const WORDS = `data included errors meta links jsonapi type id lid attributes relationships self related href a b sub
  one set list tags json-value term-value @id @value @type @language en $meta $links $relationships`.split(/\s+/);
const TOKENS = [...'{}[]",:\\', "null", "1e999", "-0", "9007199254740993", "\\ud800", "//", "\uFEFF"];

const links = { self: "/a/1", related: { href: "/b", meta: { n: 1 }, describedby: "/d" } };
const written = [
  {
    jsonapi: { version: "1.1", ext: ["urn:e"] },
    data: {
      type: "a",
      id: "1",
      lid: "x",
      attributes: { "string-value": "s", "json-value": { a: [1] }, tags: ["t"] },
      relationships: { one: { data: { lid: "x" } }, list: { links, meta: {}, data: [{ id: "2", meta: { n: 1 } }] } },
      links: { self: "/a/1" },
      meta: { n: 1 },
    },
    included: [{ type: "b", id: "2", relationships: { either: { data: { type: "sub", id: "1" } } } }],
    links,
  },
  { data: { lid: "n", attributes: { "integer-value": "42" }, relationships: { set: { data: [] } } } },
  { data: [{ type: "a", id: "1" }], meta: { total: 1 } },
  { errors: [{ status: "422", code: "c", detail: "d", source: { pointer: "/data" }, links: { about: "/e" } }] },
];
const seeds = fc.oneof(
  fc.constantFrom(...written),
  records.map((data) => toDocument(everything, data.slice(0, 2))),
);
const texts = seeds.map((seed) => stringify(seed));
const inputs = {
  "a mutated document": mutated(seeds, WORDS),
  "a document with values that are not JSON": mutated(seeds, WORDS, NOT_JSON),
  "mutated JSON text": fc.oneof(mutatedText(texts, TOKENS), mutatedBytes(texts)),
};
const options = fc.record({
  type: fc.constantFrom(undefined, "a", ["a", "b"]),
  as: fc.constantFrom("response", "response", "create", "update", "relationship"),
  strict: fc.constantFrom(false, false, true),
  onTypeConflict: fc.constantFrom(undefined, "document", "context"),
});

for (const [name, input] of Object.entries(inputs)) {
  fuzz(`fromDocument reads or refuses ${name}`, 100, fc.tuple(input, options), ([document, settings]) => {
    const { data = null } = fromDocument(everything, document, settings);
    toDocument(everything, data);
    toQuads(everything, data);
  });

  fuzz(`normalize mends or refuses ${name}, and has no more to mend after`, 50, input, (document) => {
    const once = normalize(everything, document, { type: "a" });
    deepStrictEqual(normalize(everything, once, { type: "a" }), once);
  });

  fuzz(`validate never throws on ${name}`, 50, fc.tuple(input, options), async ([document, { as, strict }]) => {
    for (const error of await surely(() => validate(document, { as, spec: strict ? "1.0" : "1.1" })))
      ok(error.code && error.detail);
  });

  fuzz(`inference gives a sound description of ${name}, or refuses`, 50, input, async (document) => {
    const description = inferFromDocuments([document], { type: "a" });
    fromDocument(await surely(() => defineMetatypes(description)), document, { type: "a" });
  });
}

const roughRecords = mutated(
  fc.oneof(records, fc.constant(fromDocument(everything, written[0]).data)),
  WORDS,
  NOT_JSON,
);

fuzz("toDocument writes or refuses mutated records", 150, roughRecords, (data) =>
  JSON.parse(stringify(toDocument(everything, data, { baseUrl: "/" }))),
);

fuzz("toQuads refuses mutated records, or gives quads that can be read", 150, roughRecords, async (data) => {
  const quads = toQuads(everything, data);
  await surely(() => fromQuads(everything, quads));
});

for (const [type, value] of Object.entries(values)) {
  const key = `${type}Value`;
  const near = fc.oneof(
    mutated(value, WORDS, NOT_JSON),
    mutatedText(
      value.map((each) => (typeof each === "object" ? stringify(each) : String(each))),
      [..."-+.:eETZ09 ,"],
    ),
  );
  fuzz(`a value that is nearly of the type ${type} is refused, or is read back`, 25, near, async (given) => {
    const text = stringify(toDocument(everything, { type: "a", id: "1", [key]: given }));
    const { data } = await surely(() => fromDocument(everything, text, { strict: true }));
    deepStrictEqual((await surely(() => fromQuads(everything, toQuads(everything, data)))).warnings, []);
  });
}

const roughId = fc.oneof(
  roughText,
  mutatedText(fc.constantFrom("https://example.org/a/1", "<a:b>", "_:b", "urn:x:1"), [..."%<>:/#?. ", "%2F", "%C3"]),
);

fuzz("an id is refused, or names the same record once it is written again", 250, roughId, async (id) => {
  const { data } = fromDocument(everything, { data: { type: "a", id } });
  const again = await surely(() => fromDocument(everything, toDocument(everything, data, { baseUrl: "/" })));
  deepStrictEqual(again.data.id, data.id);
  toQuads(everything, data);
});
