import test from "ava";
import jsonld from "jsonld";
import { JsonApiError } from "metatype-jsonapi";
import { parseRdf, writeRdf } from "metatype-jsonapi/rdf";
import { DataFactory, Parser } from "n3";
import { sameGraph, turtle } from "../support/graphs.js";

const { blankNode, literal, namedNode, quad } = DataFactory;
const prefixes = { schema: "https://schema.org/", geo: "https://example.org/vocab#", unused: "urn:unused:" };
const sample = turtle(String.raw`
  <a> a schema:Thing, _:class; schema:name "Zoë \"Z\"\n\\"@en-GB, "plain"; :n 1, 1.10, 0.30000000000000004e0, 12345678901234567890, true;
    :at <geo:1,2>; :list (1 (2) ()); :empty (); :json "{\"a\":[1,9007199254740993]}"^^rdf:JSON, "[{\"b\":null}]"^^rdf:JSON; :type "x"^^xsd:token.
  <b> :shares _:tail. <c> :shares _:tail. _:tail rdf:first 1; rdf:rest rdf:nil.`);

for (const format of ["turtle", "ntriples", "nquads", "trig", "jsonld"]) {
  test(`${format} comes back as the same graph, with the format given or not`, async (t) => {
    const text = await writeRdf(sample, { format, prefixes });
    sameGraph(t, (await parseRdf(text, { format })).quads, sample);
    sameGraph(t, (await parseRdf(Buffer.from(`\uFEFF${text.replaceAll("\n", "\r\n")}`, "utf16le"))).quads, sample);
  });

  const keeps = format !== "turtle" && format !== "ntriples";
  test(`${format} ${keeps ? "keeps" : "warns of"} graph names`, async (t) => {
    const warnings = [];
    const quads = turtle("<a> :p 1. <g> { <a> :p 1, (2) }");
    const text = await writeRdf(quads, { format, onWarning: ({ code }) => warnings.push(code) });
    sameGraph(t, (await parseRdf(text)).quads, keeps ? quads : "<a> :p 1, (2).");
    t.deepEqual(warnings, keeps ? [] : ["not-carried"]);
  });
}

test("Turtle declares the prefixes that it uses and groups each subject", async (t) => {
  t.is(
    await writeRdf(turtle("<a> a schema:Thing. <b> schema:name <a>. <a> schema:name <b>."), { prefixes }),
    "@prefix schema: <https://schema.org/>.\n\n<https://example.org/a> a schema:Thing;\n    schema:name <https://example.org/b>.\n<https://example.org/b> schema:name <https://example.org/a>.\n",
  );
});

test("JSON-LD is compacted, with plain keys and native values", async (t) => {
  const quads = turtle(
    '<a> a schema:Event; schema:name "Gig"; schema:about <b>; :seats 9; :days ("2020-03-01"^^xsd:date).',
  );
  const { "@context": _, ...node } = JSON.parse(await writeRdf(quads, { format: "jsonld", prefixes }));
  t.deepEqual(node, {
    "@id": "https://example.org/a",
    "@type": "schema:Event",
    name: "Gig",
    about: "https://example.org/b",
    seats: 9,
    days: ["2020-03-01"],
  });
});

test("JSON-LD is read as the jsonld package reads it", async (t) => {
  const document = {
    "@context": {
      "@vocab": "urn:v:",
      "@base": "https://example.org/",
      by: { "@reverse": "urn:v:wrote" },
      title: { "@container": "@language" },
      raw: { "@type": "@json" },
    },
    "@id": "g",
    "@graph": {
      "@id": "a",
      "@type": ["T", "_:t"],
      by: { name: "Ada", knows: { "@id": "_:t" } },
      title: { en: "Hi" },
      raw: { b: 1, a: [] },
      n: [1, 1.5, false],
      l: { "@list": [[1], "x"] },
      "@included": { "@id": "b", p: 1 },
    },
  };
  const expected = new Parser().parse(await jsonld.toRDF(document, { format: "application/n-quads" }));
  sameGraph(t, (await parseRdf(JSON.stringify(document))).quads, expected);
});

test("JSON-LD keeps the digits of long numbers, and warns of a key that it drops", async (t) => {
  const { quads, warnings } = await parseRdf('{"@id":"urn:a","urn:p":[9007199254740993,0.30000000000000004],"lost":1}');
  t.deepEqual(
    quads.map(({ object }) => object.value),
    ["9007199254740993", "3.0000000000000004E-1"],
  );
  t.regex(warnings[0].detail, /"lost"/);
});

test("JSON-LD keeps a key __proto__, as a property and in a JSON literal", async (t) => {
  const text = '{"@context":{"@vocab":"urn:v:"},"__proto__":{"@type":"@json","@value":{"__proto__":1}}}';
  sameGraph(t, (await parseRdf(text)).quads, `[] <urn:v:__proto__> '{"__proto__":1}'^^rdf:JSON.`);
});

test("an IRI with a wide space passes through JSON-LD as it is", async (t) => {
  const quads = turtle('<urn:a\u00A0b> a <urn:T\u3000>; <urn:x\u2028:p> <urn:o\u3000b>, "a\u00A0b".');
  const text = await writeRdf(quads, { format: "jsonld" });
  for (const form of [
    text,
    text.replace(/[^\0-~]/g, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`),
  ])
    sameGraph(t, (await parseRdf(form, { base: "https://example.org/" })).quads, quads);
});

test("a remote context is fetched only through the caller's loader", async (t) => {
  const text = '{"@context":"https://example.org/context","name":"Ada"}';
  await t.throwsAsync(parseRdf(text), { instanceOf: JsonApiError, message: /remote/ });
  const { quads } = await parseRdf(text, {
    loadContext: async () => ({ "@context": { name: "https://schema.org/name" } }),
  });
  sameGraph(t, quads, '[] schema:name "Ada".');
});

const xml = (body, doctype = "", declaration = '<?xml version="1.0"?>') =>
  `${declaration}${doctype}<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:s="https://schema.org/">\n${body}</rdf:RDF>`;
const named = (name) => `<s:Thing rdf:about="urn:a"><s:name>${name}</s:name></s:Thing>`;

test("RDF/XML is read, with its prefixes, nested entities and divided text", async (t) => {
  const doctype = '<!DOCTYPE rdf:RDF [<!ENTITY ex "https://example.org/"><!ENTITY in "&ex;in/">]>';
  const body =
    '<s:Thing rdf:about="&in;a"><s:name xml:lang="en">a<!-- c -->b<![CDATA[<c>]]></s:name><s:about rdf:nodeID="x"/><s:text rdf:parseType="Literal">1 &lt; 2</s:text></s:Thing>';
  const parsed = await parseRdf(xml(body, doctype));
  sameGraph(
    t,
    parsed.quads,
    '<in/a> a schema:Thing; schema:name "ab<c>"@en; schema:about []; schema:text "1 &lt; 2"^^rdf:XMLLiteral.',
  );
  t.is(parsed.prefixes.s, "https://schema.org/");
});

test("RDF/XML is decoded as it declares", async (t) => {
  const bytes = Buffer.from(xml(named("Grüße"), "", '<?xml version="1.0" encoding="ISO-8859-1"?>'), "latin1");
  t.is((await parseRdf(bytes)).quads[1].object.value, "Grüße");
});

test("the blank nodes of two texts are distinct", async (t) => {
  for (const text of ["_:a <urn:p> 1.", '{"@id":"_:a","urn:p":1}', xml('<s:Thing rdf:nodeID="a"/>')]) {
    t.false((await parseRdf(text)).quads[0].subject.equals((await parseRdf(text)).quads[0].subject));
  }
});

const laughs = Array.from({ length: 12 }, (_, n) => `<!ENTITY e${n + 1} "${`&e${n};`.repeat(10)}">`).join("");
const chain = Object.fromEntries(Array.from({ length: 200 }, (_, n) => [`p${n + 1}`, `p${n}:${"x".repeat(1000)}/`]));

const refused = [
  ["a syntax error", "<urn:a> <urn:b> <urn:c>.\n<urn:a> oops <urn:c>.", /not valid Turtle: .* line 2/],
  ["Turtle that is cut off", "<urn:a> <urn:b> <urn:c>;\n<urn:d>", /cut off.*line 2/],
  ["Turtle that is cut off in a string", '<urn:a> <urn:b> "abc', /cut off/],
  ["a no-break space", "<urn:a>\n\u00A0<urn:b> 1.", /no-break space, on line 2/],
  ["a relative IRI with no base", "\n<a> <urn:b> 1.", /"a" on line 2 is relative. Give a base/],
  ["an HTML page", "<html><body>Sign in</body></html>", /HTML page/],
  ["RDF/XML that is cut off", xml(named("x")).slice(0, -12), /cut off.*Line 2/],
  ["an external entity", xml(named("&x;"), '<!DOCTYPE r [<!ENTITY x SYSTEM "other.txt">]>'), /undefined entity/],
  ["an entity that contains itself", xml(named("&x;"), '<!DOCTYPE r [<!ENTITY x "&x;">]>'), /contains itself/],
  ["entities that multiply", xml(named("&e12;"), `<!DOCTYPE r [<!ENTITY e0 "ha">${laughs}]>`), /"size" limit/],
  [
    "a context that multiplies",
    JSON.stringify({ "@context": { p0: "urn:x:", ...chain }, "urn:p": Array(9000).fill({ "@id": "p200:a" }) }),
    /"size" limit/,
  ],
  ["JSON-LD that breaks its syntax", '{"@id":1}', /not valid JSON-LD/],
  ["endless nesting", `<urn:a> <urn:b> ${"(".repeat(100_000)}`, /"depth" limit/],
];

for (const [title, text, message] of refused) {
  test(`${title} gets a clear error`, (t) => t.throwsAsync(parseRdf(text), { instanceOf: JsonApiError, message }));
}

test("the limit on quads can be set", (t) =>
  t.throwsAsync(parseRdf("<urn:a> <urn:b> 1, 2, 3.", { limits: { quads: 2 } }), { message: /"quads" limit/ }));

test("a term that would not be read back as itself is refused, and an odd blank label is replaced", async (t) => {
  const about = (object) => [quad(namedNode("urn:a"), namedNode("urn:p"), object)];
  for (const term of [namedNode("urn:a> <urn:b"), literal("x", "en. <urn:b>"), literal("\uD800")]) {
    await t.throwsAsync(writeRdf(about(term)), { instanceOf: JsonApiError });
  }
  sameGraph(t, (await parseRdf(await writeRdf(about(blankNode("a b. c"))))).quads, "<urn:a> <urn:p> [].");
});

test("a misspelt option, a promise as an option and a hook that is no function are refused by name", async (t) => {
  const slips = [
    ["fromat", (options) => parseRdf("", options), "turtle"],
    ["loadcontext", (options) => parseRdf("", options), () => ({})],
    ["limits", (options) => parseRdf("", options), Promise.resolve({})],
    ["loadContext", (options) => parseRdf("", options), { "urn:c": {} }],
    ["prefixs", (options) => writeRdf([], options), {}],
    ["onWarnings", (options) => writeRdf([], options), () => {}],
    ["prefixes", (options) => writeRdf([], options), Promise.resolve({})],
    ["onWarning", (options) => writeRdf([], options), []],
  ];
  for (const [parameter, call, value] of slips)
    t.like((await t.throwsAsync(call({ [parameter]: value }))).errors[0], {
      code: "invalid-option",
      source: { parameter },
    });
});

test("the result of parseRdf serves as the options of writeRdf", async (t) => {
  const parsed = await parseRdf("@prefix v: <urn:v:>. v:a v:p v:b.");
  t.is(await writeRdf(parsed.quads, parsed), "@prefix v: <urn:v:>.\n\nv:a v:p v:b.\n");
});
