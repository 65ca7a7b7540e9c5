// From a parsed document to quads, beside `jsonld.toRDF` on the same data as JSON-LD.
import { strictEqual } from "node:assert";
import jsonld from "jsonld";
import { fromDocument } from "metatype-jsonapi";
import { toQuads } from "metatype-jsonapi/rdf";
import { atLeast, figure, race, table, times } from "./measure.js";
import { BASE, documentText, metatypes, ourArticles } from "./shape.js";

// One flat context is the quickest for jsonld. The scoped one of `toJsonLdContext` would flatter us.
const context = {
  "@vocab": `${BASE}vocab#`,
  id: "@id",
  type: "@type",
  created: { "@type": "http://www.w3.org/2001/XMLSchema#dateTime" },
};
const lines = (quads) =>
  [
    ...new Set(
      quads.map(
        ({ subject, predicate, object }) =>
          `${subject.value} ${predicate.value} ${object.value} ${object.datatype?.value}`,
      ),
    ),
  ]
    .sort()
    .join("\n");

const TARGET = 10;

const rows = [];
for (const size of [100, 1000]) {
  const document = JSON.parse(documentText(size));
  const linked = { "@context": context, "@graph": ourArticles(size) };
  const contenders = {
    ours: { run: () => toQuads(metatypes, fromDocument(metatypes, document).data) },
    jsonld: { run: () => jsonld.toRDF(linked) },
  };
  strictEqual(lines(contenders.ours.run()), lines(await contenders.jsonld.run()));
  const { ours, jsonld: theirs } = await race(contenders);
  rows.push({
    Resources: size.toLocaleString("en"),
    "Ours, ms": figure(ours),
    "`jsonld.toRDF`": times(theirs / ours),
    Target: `${TARGET}×: ${atLeast(theirs / ours, TARGET)}`,
  });
}
table("Document to quads", rows);
