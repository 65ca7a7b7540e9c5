import test from "ava";
import fc from "fast-check";
import { JsonApiError } from "metatype-jsonapi";
import { parseRdf, parseRdfStream, writeRdfStream } from "metatype-jsonapi/rdf";
import { DataFactory, Parser, Writer } from "n3";
import { graph, runs } from "../support/arbitraries.js";
import { all, chunksOf } from "../support/chunks.js";
import { sameGraph } from "../support/graphs.js";

const { blankNode, literal, namedNode, quad } = DataFactory;

const read = async (source, options) => (await all(parseRdfStream(source, options))).flat();
const write = async (quads, options) => (await all(writeRdfStream(quads, options))).join("");
const lengths = fc.array(fc.integer({ min: 1, max: 12 }), { minLength: 1 });

/** The start of a text is gathered to tell its syntax. After this much, the parser gets the chunks as they come. */
const PADDING = `#${"é".repeat(1000)}\n`;

test("any graph is read from chunks that end anywhere", async (t) => {
  const format = fc.constantFrom("N-Triples", "Turtle");
  const property = fc.asyncProperty(graph, format, lengths, async (quads, format, lengths) => {
    const writer = new Writer({ format });
    writer.addQuads(quads);
    const text = await new Promise((resolve) => writer.end((_, result) => resolve(result)));
    sameGraph(t, await read(chunksOf(Buffer.from(PADDING + text), lengths)), quads);
  });
  await fc.assert(property, runs(60));
});

const TEXTS = {
  trig: `${PADDING}@prefix : <urn:é:>. BASE <https://e.example/>\r\n:g { <a> :p 1.5, 2, true, """x\r\n"😀" """, 'y'@de-CH, ""^^:t;
    a [ :q ( _:b.c -1e3 ) ]. _:b.c :r :s.t. }`,
  rdfxml: `<?xml version="1.0"?><!--${PADDING}--><!DOCTYPE r [<!ENTITY e "urn:e:">]>
    <r:RDF xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:v="urn:v:"><v:T r:about="&e;a">
    <v:p>😀 &amp; <![CDATA[<b>]]></v:p><v:q r:nodeID="n"/></v:T><v:T r:nodeID="n"/></r:RDF>`,
  jsonld: JSON.stringify({ "@id": "urn:a", "urn:p": ["😀", PADDING, { "urn:q": 1 }] }),
};

for (const [syntax, text] of Object.entries(TEXTS)) {
  test(`${syntax} in chunks gives what parseRdf gives`, async (t) => {
    const whole = await parseRdf(text);
    for (const source of [text, Buffer.from(text), Buffer.from(`\uFEFF${text}`, "utf16le")]) {
      for (const length of [1, 2, 7]) {
        const prefixes = {};
        const onPrefix = (prefix, namespace) => Object.assign(prefixes, { [prefix]: namespace });
        sameGraph(t, await read(chunksOf(source, [length]), { onPrefix }), whole.quads);
        t.deepEqual(prefixes, whole.prefixes);
      }
    }
  });
}

test("RDF/XML in chunks is read in the encoding that it declares", async (t) => {
  const text = TEXTS.rdfxml.replace('"1.0"', '"1.0" encoding="ISO-8859-1"').replace("😀", "ü");
  const quads = await read(chunksOf(Buffer.from(text, "latin1"), [3]));
  t.is(quads.find(({ predicate }) => predicate.value === "urn:v:p").object.value, "ü & <b>");
});

test("a label is one node throughout a stream, and another node in the next stream", async (t) => {
  const chunks = [PADDING, "_:a <urn:p> 1.\n", "_:a <urn:p> 2.\n"];
  const labels = [...(await read(chunks)), ...(await read(chunks))].map(({ subject }) => subject.value);
  t.deepEqual([labels[0] === labels[1], labels[1] === labels[2]], [true, false]);
});

test("quads come before the text has ended, and warnings after it", async (t) => {
  const events = [];
  async function* source() {
    yield `${PADDING}<urn:a> <urn:p> <http://e.example/a#b#c> .\n`;
    events.push("more text");
    yield "<urn:a> <urn:p> <http://e.example/a#b#d> .\n";
  }
  const onWarning = ({ code, meta }) => events.push(`${code} ${meta.count}`);
  for await (const batch of parseRdfStream(source(), { onWarning })) events.push(batch.length);
  t.deepEqual(events, [1, "more text", 1, "invalid-rdf 2"]);
});

const TRIPLE = "<urn:a> <urn:p> <urn:b> .\n";
const faults = [
  [[PADDING, TRIPLE, "<urn:a> <urn:p> <urn:"], {}, /seems to be cut off.*line 3/],
  [[PADDING, TRIPLE, "<a> <urn:p> 1."], {}, /"a" on line 3 is relative/],
  [[TEXTS.rdfxml.slice(0, -8)], {}, /RDF\/XML, and seems to be cut off/],
  [["<!DOCTYPE html>", "<title>Log in</title>"], {}, /an HTML page/],
  [[PADDING, TRIPLE, TRIPLE], { limits: { quads: 1 } }, /"quads" limit of 1\./],
  [[PADDING, TRIPLE, TRIPLE], { limits: { size: 1040 } }, /"size" limit of 1040/],
  [[PADDING, "<urn:a> <urn:p> (", "((1)))."], { limits: { depth: 2 } }, /"depth" limit of 2/],
  [[TRIPLE], { onPrefixes() {} }, /Did you mean "onPrefix"/],
  [[TRIPLE], { base: Promise.resolve("urn:a") }, /is a promise/],
];

for (const [source, options, message] of faults) {
  test(`parseRdfStream refuses with ${message}`, (t) =>
    t.throwsAsync(read(source, options), { instanceOf: JsonApiError, message }));
}

const many = (count, make) => Array.from({ length: count }, (_, n) => make(n));

for (const format of ["turtle", "trig", "ntriples", "nquads"]) {
  test(`${format} is written over many batches, with one node for a label that it must change`, async (t) => {
    const quads = many(4500, (n) =>
      quad(blankNode(n % 2 ? "é" : "a.b"), namedNode(n < 4400 ? "urn:a:p" : "urn:b:p"), literal(`${n}`)),
    );
    const text = await write(quads, { format, prefixes: { a: "urn:a:", b: "urn:b:", unused: "urn:c:" } });
    const back = new Parser().parse(text);
    const spell = ({ predicate, object }) => `${predicate.value} ${object.value}`;
    t.deepEqual(back.map(spell).sort(), quads.map(spell).sort());
    t.is(new Set(back.map(({ subject }) => subject.value)).size, 2);
    t.notRegex(text, /unused/);
  });
}

test("a prefix is declared once, and a dropped graph name is one warning", async (t) => {
  const quads = many(4500, (n) =>
    quad(namedNode(`urn:a:s${n}`), namedNode("urn:a:p"), literal("x"), namedNode("urn:g")),
  );
  const codes = [];
  const text = await write(new Set(quads), { prefixes: { a: "urn:a:" }, onWarning: ({ code }) => codes.push(code) });
  t.deepEqual([text.match(/@prefix.*/g), codes], [["@prefix a: <urn:a:>."], ["not-carried"]]);
});

test("writeRdfStream refuses a term that writeRdf refuses, and JSON-LD", async (t) => {
  const relative = quad(namedNode("a"), namedNode("urn:p"), literal("x"));
  await t.throwsAsync(write([[relative]]), { message: /relative or not valid/ });
  await t.throwsAsync(write([], { format: "jsonld" }), { message: /must be one of turtle, ntriples, nquads, trig\./ });
  await t.throwsAsync(write("<urn:a>"), { message: /Expected a stream or an iterable of quads/ });
});
