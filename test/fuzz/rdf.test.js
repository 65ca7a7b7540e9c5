import { deepStrictEqual } from "node:assert";
import test from "ava";
import fc from "fast-check";
import { defineMetatypes, fromDocument, stringify, toDocument, toQueryString } from "metatype-jsonapi";
import { inferFromQuads } from "metatype-jsonapi/describe";
import { fromQuads, parseRdf, toQuads, writeRdf } from "metatype-jsonapi/rdf";
import { DataFactory } from "n3";
import { runs, text, values } from "../support/arbitraries.js";
import { EX, things } from "../support/blog.js";
import { fuzz, mutated, mutatedBytes, mutatedText, surely } from "../support/fuzz.js";
import { serveSite } from "../support/site.js";
import { overHttp } from "../support/stores.js";

const { literal, namedNode, quad } = DataFactory;
const XSD = "http://www.w3.org/2001/XMLSchema#";
const RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";
const WRITABLE = ["turtle", "ntriples", "nquads", "trig", "jsonld"];

const TURTLE = `@prefix : <urn:v:>. BASE <${EX}>
<a> a :T; :s "é\\n"@en, 'x'^^:t, """y"""@ar--rtl; :n 1, 1.5, 1e3, true; :l (1 [ :p _:b ] ()).`;
const JSON_LD = {
  "@context": {
    "@vocab": "urn:v:",
    ex: EX,
    by: { "@reverse": "ex:wrote" },
    title: { "@container": "@language" },
    raw: { "@type": "@json" },
  },
  "@id": "ex:a",
  "@type": "T",
  by: { "@id": "_:b", "@graph": [{ p: { "@value": "x", "@language": "ar", "@direction": "rtl" } }] },
  title: { en: "Hi" },
  raw: { a: [1] },
  l: { "@list": [1.5, { "@value": "1", "@type": "ex:t" }] },
};
const seeds = {
  turtle: TURTLE,
  trig: `${TURTLE} <g> { <a> :p <<( <a> :p 1 )>>. <a> :q 2 {| :r 3 |} }`,
  ntriples: '<urn:a> <urn:p> "\\u00e9"@en .\n_:b <urn:p> "1"^^<urn:t> .\n',
  nquads: '<urn:a> <urn:p> _:b <urn:g> .\n_:b <urn:p> "x" _:g .\n',
  jsonld: JSON.stringify(JSON_LD),
  rdfxml: `<?xml version="1.0" encoding="UTF-8"?><!DOCTYPE r [<!ENTITY e "urn:&#118;:">]>
<r:RDF xmlns:r="${RDF}" xmlns="urn:v:" xml:base="${EX}"><T r:about="a" xml:lang="en"><s>é</s><n r:datatype="&e;t">1</n>
<o r:nodeID="b"/><l r:parseType="Collection"><T r:ID="c"/></l><x r:parseType="Literal"><b>x</b></x></T></r:RDF>`,
};
const TOKENS = [..."<>\"'\\()[]{}.;,:@^#&/= \n", "<<", ">>", "_:", "\\uD800", "\\U00110000", "&#0;", "&e;", "?v", "--"];
const KEYWORDS = `@context @id @type @value @language @direction @list @set @graph @reverse @included @index @nest
  @json @vocab @base @container @none @import _:b ex:a`.split(/\s+/);

/** Takes what the parser lets through to each place that the command would. */
async function carry(input, options) {
  const { quads, prefixes } = await parseRdf(input, options);
  for (const format of ["trig", "jsonld"]) {
    const written = await writeRdf(quads, { format, prefixes });
    await surely(() => parseRdf(written, { format }));
  }
  const description = inferFromQuads(quads, { prefixes });
  const metatypes = await surely(() => defineMetatypes(description));
  toDocument(metatypes, fromQuads(metatypes, quads).data);
}

for (const [format, seed] of Object.entries(seeds)) {
  const inputs = fc.oneof(mutatedText(fc.constant(seed), TOKENS), mutatedBytes(fc.constant(seed)));
  fuzz(`mutated ${format} is read or refused`, 100, fc.tuple(inputs, fc.boolean()), ([input, named]) =>
    carry(input, named ? { format } : {}),
  );
}

fuzz("JSON-LD with mutated members is read or refused", 100, mutated(fc.constant(JSON_LD), KEYWORDS), (document) =>
  carry(JSON.stringify(document) ?? "", { format: "jsonld", base: EX }),
);

const LEXICAL = {
  integer: "-12",
  byte: "127",
  decimal: "1.50",
  double: "1.5E3",
  float: "INF",
  boolean: "true",
  date: "2020-02-29Z",
  dateTime: "2020-03-01T24:00:00+14:00",
  gYear: "2020",
  anyURI: "urn:x",
  string: "x",
};
const literals = fc
  .constantFrom(...Object.entries(LEXICAL).map(([name, form]) => [XSD + name, form]), [`${RDF}JSON`, '{"a":[1]}'])
  .chain(([datatype, form]) =>
    fc
      .oneof(fc.constant(form), mutatedText(fc.constant(form), [..."-+.:eEZ09 ", "e999", "9".repeat(20)]))
      .map((value) => literal(value, namedNode(datatype))),
  );
const typed = things(
  Object.fromEntries(Object.keys(values).map((type) => [type, { type, predicate: `urn:p:${type}` }])),
  { class: null },
);

fuzz("any literal gives each value type a value that can be written, or a warning", 200, literals, (object) =>
  surely(() => {
    const quads = Object.keys(values).map((type) => quad(namedNode("urn:a"), namedNode(`urn:p:${type}`), object));
    const { data } = fromQuads(typed, quads, { type: "things", ids: ["urn:a"] });
    fromDocument(typed, stringify(toDocument(typed, data)), { strict: true });
  }),
);

for (const format of WRITABLE) {
  fuzz(`any text survives ${format} as that same text, in a value and in an id`, 30, text, (given) =>
    surely(async () => {
      const record = { type: "things", id: typed.toIri("things", `x${given}`) };
      const fields = { string: given, langString: { en: given }, json: { [given]: given } };
      const prefixes = { things: `${EX}things/`, p: "urn:p:" };
      const { quads } = await parseRdf(await writeRdf(toQuads(typed, { ...record, ...fields }), { format, prefixes }));
      const [{ id, string, langString, json }] = fromQuads(typed, quads, { type: "things" }).data;
      deepStrictEqual({ id, string, langString, json }, { id: record.id, ...fields });
    }),
  );
}

test("any text without U+0000 survives SPARQL as that same text", async (t) => {
  const { call } = await serveSite(t, { open: overHttp, data: "" });
  const property = fc.asyncProperty(
    text.filter((given) => !given.includes("\0")),
    async (name) => {
      const { data } = await call("POST /people", { data: { id: `x${name}`, attributes: { name } } });
      const found = await call(`GET /people?${toQueryString({ filter: { name } })}`);
      await call(`DELETE ${data.links.self}`);
      deepStrictEqual(
        found.data.map(({ id, attributes }) => [id, attributes.name]),
        [[`x${name}`, name]],
      );
    },
  );
  await t.notThrowsAsync(fc.assert(property, runs(20)));
});
