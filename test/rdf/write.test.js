// What we write is read back by Oxigraph.
import { strictEqual, throws } from "node:assert";
import test from "ava";
import fc from "fast-check";
import jsonld from "jsonld";
import { JsonApiError } from "metatype-jsonapi";
import { parseRdf, writeRdf } from "metatype-jsonapi/rdf";
import { DataFactory } from "n3";
import oxigraph from "oxigraph";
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

/** Each IRI that breaks RFC 3987, with how it is written. */
const LAX = {
  "http://e.example/a#b#c": "http://e.example/a#b%23c",
  "http://e.example/100%": "http://e.example/100%25",
  "http://e.example/%zz": "http://e.example/%25zz",
  "http://e.example/?page[size]=1": "http://e.example/?page%5Bsize%5D=1",
  "http://e.example/a\u0085": "http://e.example/a%C2%85",
  "http://e.example/\uFFFD": "http://e.example/%EF%BF%BD",
  "http://e.example/\uE000": "http://e.example/%EE%80%80",
  "http://e.example:port/": "http://e.example%3Aport/",
  "http://a@b@e.example/": "http://a%40b@e.example/",
  "http://[:::]:80/": "http://%5B%3A%3A%3A%5D:80/",
  "urn:a##": "urn:a#%23",
};
const STRICT = [
  "http://[::1]:80/a?b?c#d?e/",
  "http://u:p@é.example/%C3%A9\u00A0😀?\uE000",
  "file:///a",
  "urn:",
  "a:b:c@d",
];

const summary = (warnings) => warnings.map(({ code, meta }) => [code, meta.node]);

test("Turtle keeps an IRI that a strict parser refuses, with a warning", async (t) => {
  for (const iri of [...Object.keys(LAX), ...STRICT]) {
    const line = `<urn:a> <urn:p> <${iri}> .\n`;
    if (iri in LAX) t.throws(() => readWithOxigraph(line, "ntriples"));
    else t.is(readWithOxigraph(line, "ntriples").length, 1);
    const { quads, warnings } = await parseRdf(line);
    t.is(quads[0].object.value, iri);
    t.deepEqual(summary(warnings), iri in LAX ? [["invalid-rdf", iri]] : []);
  }
});

test("JSON-LD skips the triple of such an IRI with a warning, wherever the IRI stands", async (t) => {
  for (const iri of [...Object.keys(LAX), ...STRICT]) {
    const documents = [
      { "@id": iri, "urn:p": 1 },
      { "@id": "urn:a", [iri]: 1 },
      { "@id": "urn:a", "urn:p": { "@id": iri } },
      { "@id": "urn:a", "@type": iri },
      { "@id": "urn:a", "urn:p": { "@value": "a", "@type": iri } },
      { "@id": "urn:a", "@reverse": { [iri]: { "@id": "urn:b" } } },
      { "@id": iri, "@graph": { "@id": "urn:a", "urn:p": 1 } },
    ];
    for (const document of documents) {
      const { quads, warnings } = await parseRdf(JSON.stringify(document));
      t.deepEqual([quads.length, warnings.map(({ code }) => code)], iri in LAX ? [0, ["not-carried"]] : [1, []]);
    }
  }
});

test("a relative @vocab that gives a predicate a second # loses that triple, and no other", async (t) => {
  const context = [{ "@vocab": "http://e.example/v#" }, { "@vocab": "#" }];
  const { quads, warnings } = await parseRdf(
    JSON.stringify({ "@context": context, "@id": "urn:a", b: 1, "urn:p": "c" }),
  );
  t.is(await writeRdf(quads, { format: "ntriples" }), '<urn:a> <urn:p> "c" .\n');
  t.regex(warnings[0].detail, /v##b" is not a valid absolute IRI/);
});

test("every syntax writes such an IRI percent-encoded with a warning, wherever it stands", async (t) => {
  for (const [iri, written] of [...Object.entries(LAX), ...STRICT.map((iri) => [iri, iri])]) {
    for (const format of FORMATS) {
      const everywhere = (node) => {
        const graph = format === "turtle" || format === "ntriples" ? undefined : node;
        return [quad(node, node, node, graph), quad(a, p, literal("a", node))];
      };
      const warnings = [];
      const onWarning = (warning) => warnings.push(warning);
      const text = await writeRdf(everywhere(namedNode(iri)), { format, onWarning });
      t.is(exactForm(readWithOxigraph(text, format)), exactForm(everywhere(namedNode(written))));
      t.deepEqual(summary(warnings), iri in LAX ? [["invalid-rdf", iri]] : []);
    }
  }
});

test("an IRI is changed just where Oxigraph refuses it, and Oxigraph takes what is written", async (t) => {
  const pieces = fc.constantFrom(..."/:@#?[]%.aé1\u0085\uE000\uFFFE", "//", "%41", "::", "[::1]", "[v1.a]", "1.2.3.4");
  const starts = fc.constantFrom("http://", "http://[", "a:", "\u212A:");
  const property = fc.asyncProperty(starts, fc.array(pieces, { maxLength: 6 }), async (start, rest) => {
    const iri = start + rest.join("");
    const text = await writeRdf([quad(a, p, namedNode(iri))], { format: "ntriples" });
    if (readWithOxigraph(text, "ntriples")[0].object.value !== iri)
      throws(() => readWithOxigraph(`<urn:a> <urn:p> <${iri}> .`, "ntriples"));
  });
  await t.notThrowsAsync(fc.assert(property, runs(2000)));
});

test("an Oxigraph store is written as any dataset is, though it has no iterator", async (t) => {
  const text = '<urn:a> <urn:p> "Ada" <urn:g> .\n';
  const store = new oxigraph.Store();
  store.load(text, { format: "application/n-quads" });
  t.is(await writeRdf(store, { format: "nquads" }), text);
});
