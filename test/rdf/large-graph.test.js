import test from "ava";
import fc from "fast-check";
import { defineMetatypes, stringify, toDocument } from "metatype-jsonapi";
import { inferFromQuads } from "metatype-jsonapi/describe";
import { fromQuads, loadGraph, streamRecords } from "metatype-jsonapi/rdf";
import { DataFactory } from "n3";
import { graph, runs } from "../support/arbitraries.js";
import { blog, EX } from "../support/blog.js";
import { sameGraph, turtle } from "../support/graphs.js";

const { literal, namedNode, quad } = DataFactory;

/** A graph in any order, with some triples twice. */
const shuffled = graph.chain((quads) =>
  fc.shuffledSubarray([...quads, ...quads.slice(0, 3)], { minLength: quads.length + Math.min(quads.length, 3) }),
);

const causes = (warnings) => warnings.map(({ detail, meta }) => `${detail} ${meta.count}`).sort();

function inMemory(metatypes, quads, options) {
  const { data, warnings } = fromQuads(metatypes, quads, options);
  const document = toDocument(metatypes, data);
  const resources = [...document.data, ...(document.included ?? [])];
  return { resources: resources.map((each) => stringify(each)).sort(), warnings: causes(warnings) };
}

function streamed(metatypes, loaded, options) {
  const warnings = [];
  const records = streamRecords(metatypes, loaded, { ...options, onWarning: (warning) => warnings.push(warning) });
  const resources = Array.from(records, (record) => stringify(toDocument(metatypes, record, { include: [] }).data));
  return { resources: resources.sort(), warnings: causes(warnings) };
}

test("in any order, a loaded graph gives the triples, the description and the resources that its quads give", async (t) => {
  const property = fc.asyncProperty(shuffled, fc.boolean(), async (quads, inverses) => {
    const loaded = await loadGraph(quads);
    sameGraph(t, loaded, quads);
    const description = inferFromQuads(quads, { inverses });
    t.is(JSON.stringify(inferFromQuads(loaded, { inverses })), JSON.stringify(description));
    const metatypes = defineMetatypes(description);
    t.deepEqual(streamed(metatypes, loaded), inMemory(metatypes, quads));
  });
  await fc.assert(property, runs(200));
});

const SITE = turtle(`
  ${Array.from(
    { length: 450 },
    (_, n) => `<articles/${n}> a schema:Article; schema:author <people/${n % 7}>; schema:image (<images/${n}>); :odd 1.
      <comments/${n}> a schema:Comment; schema:about <articles/${449 - n}>.`,
  ).join("\n")}
  <people/0> a schema:Person; schema:knows <people/1>. <people/1> schema:name "No class". <people/2> a schema:Person, :Other.
  <stray> :p 1. <urn:g> { <people/0> schema:name "In a graph" }`);

for (const type of [undefined, "comments"]) {
  test(`over many batches, ${type ?? "all types"} and what they reach come once, with the warnings of fromQuads`, async (t) =>
    t.deepEqual(streamed(blog, await loadGraph(SITE), { type }), inMemory(blog, SITE, { type })));
}

test("with include paths, each record holds its targets", async (t) => {
  const records = [...streamRecords(blog, await loadGraph(SITE), { type: "comments", include: ["article.author"] })];
  t.is(records.length, 450);
  t.like(records[449], { article: { id: `${EX}articles/0`, author: { name: "In a graph" } } });
});

test("names that end alike, many predicates on one node and any text stay apart and whole", async (t) => {
  const texts = ["", "\uFEFFa", "é", "\uD800", 'a"@en', "x".repeat(2 ** 21)];
  const quads = Array.from({ length: 3000 }, (_, n) =>
    quad(namedNode(`urn:${n % 30}:the-same-long-ending`), namedNode(`urn:p:${n}`), literal(texts[n] ?? `${n}`)),
  );
  const loaded = await loadGraph(quads);
  const spell = ({ subject, predicate, object }) => `${subject.value} ${predicate.value} ${object.value}`;
  t.true([...loaded].map(spell).sort().join() === quads.map(spell).sort().join());
  const properties = { last: { type: "string", predicate: "urn:p:2999" } };
  const metatypes = defineMetatypes({ types: { things: { class: null, properties } } });
  t.is([...streamRecords(metatypes, loaded)][29].last, "2999");
});

test("a graph past its limit, a misspelt option and quads that were not loaded are refused", async (t) => {
  await t.throwsAsync(loadGraph(SITE, { limits: { quads: 9 } }), { message: /"quads" limit of 9/ });
  await t.throwsAsync(loadGraph(["text"]), { message: /Expected an RDF\/JS quad/ });
  const loaded = await loadGraph([]);
  t.throws(() => [...streamRecords(blog, loaded, { includes: [] })], { message: /Did you mean "include"/ });
  t.throws(() => [...streamRecords(blog, SITE)], { message: /Expected a graph that loadGraph has given/ });
});
