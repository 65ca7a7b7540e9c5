import test from "ava";
import { fromDocument, toDocument } from "metatype-jsonapi";
import { fromQuads, toQuads } from "metatype-jsonapi/rdf";
import { thing, things } from "../support/blog.js";
import { faultsOf } from "../support/faults.js";
import { turtle } from "../support/graphs.js";

const read = (property, v, options) => fromDocument(things({ v: property }), thing({ v }), options).data.v;
const write = (property, v) => toDocument(things({ v: property }), { id: "1", type: "things", v }).data.attributes.v;

// Each row: the property, the value on the wire, in a record, and in Turtle.
const forms = [
  [{ type: "string" }, "", "", '""'],
  [{ type: "boolean" }, false, false, "false"],
  [{ type: "integer" }, 0, 0, "0"],
  [{ type: "integer" }, "9007199254740993", 9007199254740993n, "9007199254740993"],
  [{ type: "integer", datatype: "xsd:int" }, -7, -7, '"-7"^^xsd:int'],
  [{ type: "decimal" }, "1.10", "1.10", "1.10"],
  [{ type: "double" }, 0.30000000000000004, 0.30000000000000004, '"3.0000000000000004E-1"^^xsd:double'],
  [{ type: "double" }, "-INF", -Infinity, '"-INF"^^xsd:double'],
  [{ type: "double" }, "NaN", NaN, '"NaN"^^xsd:double'],
  [{ type: "date" }, "2020-02-29", "2020-02-29", '"2020-02-29"^^xsd:date'],
  [
    { type: "dateTime" },
    "2021-01-01T10:10:10-07:00",
    "2021-01-01T10:10:10-07:00",
    '"2021-01-01T10:10:10-07:00"^^xsd:dateTime',
  ],
  [{ type: "string", datatype: "xsd:gYear" }, "2020", "2020", '"2020"^^xsd:gYear'],
  [{ type: "iri" }, "urn:x:y", "urn:x:y", "<urn:x:y>"],
  [{ type: "langString" }, { "en-GB": "a", "@none": "b" }, { "en-GB": "a", "@none": "b" }, '"a"@en-gb, "b"'],
  [
    { type: "langString", many: true },
    { "zh-Hant": ["a", "b"] },
    { "zh-Hant": ["a", "b"] },
    '"a"@zh-hant, "b"@zh-hant',
  ],
  [{ type: "json" }, { b: [1], a: null }, { b: [1], a: null }, String.raw`"{\"a\":null,\"b\":[1]}"^^rdf:JSON`],
  [{ type: "term" }, { "@value": "x", "@type": "urn:t" }, { "@value": "x", "@type": "urn:t" }, '"x"^^<urn:t>'],
  [
    { type: "term" },
    { "@value": "x", "@language": "ar", "@direction": "rtl" },
    { "@value": "x", "@language": "ar", "@direction": "rtl" },
    '"x"@ar--rtl',
  ],
  [
    { type: "term", many: true },
    [{ "@id": "urn:x" }, { "@value": "x" }],
    [{ "@id": "urn:x" }, { "@value": "x" }],
    '<urn:x>, "x"',
  ],
];

for (const [property, wire, value, rdf] of forms) {
  test(`${JSON.stringify(property)} carries ${rdf} every way`, (t) => {
    const metatypes = things({ v: property });
    const quads = turtle(`<things/1> a :things; :v ${rdf}.`);
    t.deepEqual(read(property, wire, { strict: true }), value);
    t.deepEqual(write(property, value), wire);
    t.deepEqual(
      toQuads(metatypes, { id: "1", type: "things", v: value }).map((q) => q.object.id),
      quads.map((q) => q.object.id),
    );
    t.deepEqual(fromQuads(metatypes, quads).data[0].v, value);
  });
}

const accepted = [
  ["integer", 1e21, "1000000000000000000000"],
  ["integer", 12n, 12],
  ["decimal", 1.5e-7, "0.00000015"],
  ["date", new Date("2020-03-01T23:00:00Z"), "2020-03-01"],
  ["dateTime", new Date("2020-03-01T23:00:00Z"), "2020-03-01T23:00:00.000Z"],
  ["iri", new URL("https://example.org/a b"), "https://example.org/a%20b"],
  ["json", { at: new Date(0) }, { at: "1970-01-01T00:00:00.000Z" }],
];

for (const [type, value, wire] of accepted) {
  test(`${type} writes ${JSON.stringify(wire)} from a value of another kind`, (t) =>
    t.deepEqual(write({ type }, value), wire));
}

const nearMisses = [
  ["integer", "42", 42],
  ["double", "1.5", 1.5],
  ["boolean", "true", true],
  ["dateTime", "2020-03-01 09:30+0100", "2020-03-01T09:30:00+01:00"],
  ["langString", "Hello", { "@none": "Hello" }],
];

for (const [type, wire, value] of nearMisses) {
  test(`${type} takes ${JSON.stringify(wire)}, but not when strict`, (t) => {
    t.deepEqual(read({ type }, wire), value);
    t.deepEqual(
      faultsOf(t, () => read({ type }, wire, { strict: true })),
      ["invalid-value /data/attributes/v"],
    );
  });
}

const cycle = {};
cycle.self = [cycle, cycle];

const refused = [
  ["string", 42, /a string, not 42/],
  ["boolean", 1, /true or false/],
  ["integer", 1.5, /whole number/],
  ["integer", "007", /whole number/],
  ["decimal", "1,5", /such as "1.50"/],
  ["double", "", /a number/],
  ["date", "2021-02-30", /real date/],
  ["date", "1900-02-29", /real date/],
  ["date", "01/02/2020", /YYYY-MM-DD/],
  ["date", new Date(NaN), /YYYY-MM-DD/],
  ["dateTime", "2020-03-01", /YYYY-MM-DDThh:mm:ss/],
  ["iri", "/relative", /absolute IRI/],
  ["iri", "https://a/b> <c", /absolute IRI/],
  ["langString", { en_US: "x" }, /each language/],
  ["json", cycle, /no cycle/],
  ["json", new Map([[1, 2]]), /JSON/],
  ["json", [NaN], /JSON/],
  ["term", { "@id": "urn:x", "@value": "x" }, /@value/],
];

for (const [index, [type, value, message]] of refused.entries()) {
  test(`${type} refuses a wrong value in each direction, and shows the expected form (${index})`, (t) => {
    t.throws(() => read({ type }, value), { name: "JsonApiError", message });
    t.throws(() => write({ type }, value), { name: "JsonApiError", message });
    t.throws(() => toQuads(things({ v: { type } }), { id: "1", type: "things", v: value }), {
      name: "JsonApiError",
      message,
    });
  });
}

test("a long number in JSON text keeps every digit, as an integer and as a decimal", (t) => {
  const metatypes = things({ i: { type: "integer" }, d: { type: "decimal" } });
  const text =
    '{"data":{"type":"things","id":9007199254740995,"attributes":{"i":9007199254740993,"d":0.12345678901234567891}}}';
  t.like(fromDocument(metatypes, text).data, {
    id: "https://example.org/things/9007199254740995",
    i: 9007199254740993n,
    d: "0.12345678901234567891",
  });
});

test("1e21 is an integer with a valid lexical form", (t) => {
  t.is(
    toQuads(things({ v: { type: "integer" } }), { id: "1", type: "things", v: 1e21 })[1].object.value,
    `1${"0".repeat(21)}`,
  );
});

test("an integer outside its datatype's range is refused", (t) => {
  t.throws(
    () => toQuads(things({ v: { type: "integer", datatype: "xsd:byte" } }), { id: "1", type: "things", v: 128 }),
    { message: /range/ },
  );
});
