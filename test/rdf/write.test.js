// What we write is read back by Oxigraph.
import { strictEqual } from "node:assert";
import test from "ava";
import fc from "fast-check";
import jsonld from "jsonld";
import { JsonApiError } from "metatype-jsonapi";
import { parseRdf, writeRdf } from "metatype-jsonapi/rdf";
import { DataFactory } from "n3";
import { runs } from "../support/arbitraries.js";
import { turtle } from "../support/graphs.js";
import { exactForm, readWithOxigraph } from "../support/oxigraph-reader.js";

const { blankNode, defaultGraph, literal, namedNode, quad } = DataFactory;
const RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";
const FORMATS = ["turtle", "ntriples", "nquads", "trig", "jsonld"];
const [a, p] = [namedNode("urn:a"), namedNode("urn:p")];

async function comesBack(t, quads, format, prefixes) {
  const text = await writeRdf(quads, { format, prefixes, onWarning: ({ detail }) => t.fail(detail) });
  t.is(exactForm(readWithOxigraph(text, format)), exactForm(quads), text);
}

for (const text of [
  "<s> :p (1 2), (3 4).",
  "<s> :p (), (1).",
  "<s> :p (1), (1).",
  "<r> :p (0). <s> :p (<a>), (<b>), ().",
]) {
  test(`JSON-LD keeps each list of ${text}`, (t) => comesBack(t, turtle(text), "jsonld"));
}

for (const format of ["turtle", "ntriples", "nquads", "trig"]) {
  test(`${format} keeps rdf:type in a triple term, at any depth`, (t) =>
    comesBack(t, turtle('<r> :says <<( <s> a :C )>>, <<( _:b a <<( <s> a "a .\\n"@en )>> )>>.'), format));
}

test("N-Quads spells out rdf:type in a triple term, and keeps the graph", async (t) => {
  t.is(
    await writeRdf(turtle("<urn:g> { <urn:r> <urn:p> <<( <urn:s> a <urn:C> )>> }"), { format: "nquads" }),
    `<urn:r> <urn:p> <<( <urn:s> <${RDF}type> <urn:C> )>> <urn:g> .\n`,
  );
});

// Few terms, so that they meet often: lists that share cells, fork or loop, and IRIs that a prefix could garble.
const termsOf = (text) => turtle(`<s> :p ${text}.`).map(({ object }) => object);
const prefixes = { v: "https://example.org/vocab#", e: "https://example.org/", p: "urn:v:", "": "urn:", h: "https:" };
const nodes = fc.constantFrom(
  ...termsOf(
    "_:a, _:b, _:c, <a>, <>, <a.>, <a:b>, <a/%20>, <https://example.org///x>, <urn:v://x>, <urn:v:>, <https:x>, <v:a>, rdf:nil, rdf:List",
  ),
);
const predicates = fc.constantFrom(...termsOf(":p, <p>, :e, :type, :, :é, <urn:v:v>, rdf:type, rdf:first, rdf:rest"));
const literals = fc.constantFrom(
  ...termsOf(`"", "x", "x"@en, "x"@ar--rtl, 1, 01, -0, 1.0, -0.0e0, true, "1"^^xsd:boolean, "x"^^:p, "x"^^xsd:integer, "@id", "\\u0000\\u2028😀",
    "[]"^^rdf:JSON, "[[1],[]]"^^rdf:JSON, "null"^^rdf:JSON, "{}"^^rdf:JSON, "1.0"^^rdf:JSON, "-0"^^rdf:JSON, '{"@id":"a"}'^^rdf:JSON, '"x"'^^rdf:JSON`),
);
const values = fc.oneof(nodes, literals);
const statements = fc.tuple(nodes, predicates, fc.oneof(values, fc.array(values, { maxLength: 2 })));

function quadsOf([subject, predicate, value], graph, index) {
  if (!Array.isArray(value)) return [quad(subject, predicate, value, graph)];
  const cell = (at) => (at < value.length ? blankNode(`cell${index}_${at}`) : namedNode(`${RDF}nil`));
  const cells = value.flatMap((item, at) => [
    quad(cell(at), namedNode(`${RDF}first`), item, graph),
    quad(cell(at), namedNode(`${RDF}rest`), cell(at + 1), graph),
  ]);
  return [quad(subject, predicate, cell(0), graph), ...cells];
}

for (const format of FORMATS) {
  const unnamed = fc.constant(defaultGraph());
  const graphs =
    format === "turtle" || format === "ntriples" ? unnamed : fc.oneof({ arbitrary: unnamed, weight: 5 }, nodes);
  test(`any graph comes back from ${format} with each term as it was`, (t) =>
    t.notThrowsAsync(
      fc.assert(
        fc.asyncProperty(fc.array(fc.tuple(statements, graphs), { maxLength: 8 }), async (rows) => {
          const quads = rows.flatMap(([row, graph], index) => quadsOf(row, graph, index));
          const text = await writeRdf(quads, { format, prefixes });
          const expected = exactForm(quads);
          strictEqual(exactForm(readWithOxigraph(text, format)), expected, text);
          strictEqual(exactForm((await parseRdf(text, { format })).quads), expected, text);
        }),
        runs(200),
      ),
    ));

  test(`${format} takes quads that are plain data`, async (t) => {
    const plain = await jsonld.toRDF({
      "@id": "urn:a",
      "urn:p": [1, { "urn:q": { "@value": "x", "@language": "en" } }],
    });
    t.is(
      exactForm(readWithOxigraph(await writeRdf(plain, { format }), format)),
      exactForm(turtle('<urn:a> <urn:p> 1, [ <urn:q> "x"@en ].')),
    );
  });
}

const misplaced = [
  [quad(literal("x"), p, a), /A subject that is no IRI/],
  [quad(a, blankNode(), a), /A predicate that is no IRI/],
  [quad(a, p, defaultGraph()), /default graph as an object/],
  [quad(a, p, a, literal("x")), /A graph name that is no IRI/],
  [quad(a, p, literal("x", namedNode(`${RDF}langString`))), /needs a language/],
  [quad(a, p, literal("x", { language: "en", direction: "up" })), /direction/],
];

test("a term in a place where RDF has none is refused in every syntax", async (t) => {
  for (const format of FORMATS)
    for (const [item, message] of misplaced)
      await t.throwsAsync(writeRdf([item], { format }), { instanceOf: JsonApiError, message });
  await t.throwsAsync(writeRdf([quad(quad(a, p, a), p, a)]), { message: /A subject that is no IRI/ });
  await t.throwsAsync(writeRdf([quad(a, p, quad(a, p, a, a))]), { message: /triple term with a graph name/ });
});

test("what is not quads is refused, and not written as an empty graph", async (t) => {
  const parsed = parseRdf("<urn:a> <urn:p> 1.");
  for (const input of [parsed, await parsed, quad(a, p, a), undefined])
    await t.throwsAsync(writeRdf(input), { instanceOf: JsonApiError, message: /Expected RDF\/JS quads/ });
});

const LAX = ["a#b#c", "100%", "%zz", "?page[size]=1", "a\u0085", "\uFFFD", "\uE000"].map(
  (end) => `http://e.example/${end}`,
);
LAX.push("http://e.example:port/", "http://a@b@e.example/", "urn:a##");
const STRICT = [
  "http://[::1]:80/a?b?c#d?e/",
  "http://u:p@é.example/%C3%A9\u00A0😀?\uE000",
  "file:///a",
  "urn:",
  "a:b:c@d",
];

test("an IRI that a strict parser refuses is kept, with a warning when it is read and when it is written", async (t) => {
  for (const iri of [...LAX, ...STRICT]) {
    const line = `<urn:a> <urn:p> <${iri}> .\n`;
    const expected = LAX.includes(iri) ? [["invalid-rdf", iri]] : [];
    const summary = (warnings) => warnings.map(({ code, meta }) => [code, meta.node]);
    if (LAX.includes(iri)) t.throws(() => readWithOxigraph(line, "ntriples"));
    else t.is(readWithOxigraph(line, "ntriples").length, 1);
    for (const text of [line, JSON.stringify({ "@id": "urn:a", "urn:p": { "@id": iri } })]) {
      const { quads, warnings } = await parseRdf(text);
      t.is(quads[0].object.value, iri);
      t.deepEqual(summary(warnings), expected);
    }
    for (const format of FORMATS) {
      const warnings = [];
      await writeRdf([quad(a, p, namedNode(iri))], { format, onWarning: (warning) => warnings.push(warning) });
      t.deepEqual(summary(warnings), expected);
    }
  }
});
