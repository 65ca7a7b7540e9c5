// The handler over an n3 store of 10,000 articles, beside LDkit on Comunica reading the same.
import { deepStrictEqual } from "node:assert";
import { toQuads } from "metatype-jsonapi/rdf";
import { createHandler } from "metatype-jsonapi/server";
import { rdfjsStore } from "metatype-jsonapi/store";
import { Store } from "n3";
import { atLeast, figure, race, table, times } from "./measure.js";
import { load, loadModule } from "./packages/load.js";
import { BASE, metatypes, ourArticles } from "./shape.js";

const dataset = new Store(toQuads(metatypes, ourArticles(10_000)));
const handler = createHandler({ metatypes, store: rdfjsStore(dataset) });
const get = async (path) => (await handler(new Request(BASE + path))).text();

const V = `${BASE}vocab#`;
const typed = (name, type) => ({ "@id": V + name, "@type": `http://www.w3.org/2001/XMLSchema#${type}` });
const schema = {
  "@type": `${V}articles`,
  title: `${V}title`,
  body: `${V}body`,
  views: typed("views", "integer"),
  draft: typed("draft", "boolean"),
  created: typed("created", "dateTime"),
  author: { "@id": `${V}author`, "@schema": { name: `${V}name`, email: `${V}email` } },
  comments: { "@id": `${V}comments`, "@array": true, "@type": "https://ldkit.io/ontology/IRI" },
};
const { QueryEngine } = load("@comunica/query-sparql-rdfjs");
const lens = (await loadModule("ldkit")).createLens(schema, { sources: [dataset], engine: new QueryEngine() });

const jobs = {
  "one resource with an include": [
    "articles/77?include=author",
    async () => [await lens.findByIri(`${BASE}articles/77`)],
  ],
  "a page of 20 with an include": ["articles?include=author", () => lens.find({ take: 20 })],
};

const rows = [];
for (const [job, [path, read]] of Object.entries(jobs)) {
  // LDkit's page is in no order, so each of its articles is compared with ours of the same id.
  const theirs = await read();
  deepStrictEqual(theirs.length, [JSON.parse(await get(path)).data].flat().length);
  for (const { $id, title, author, comments } of theirs) {
    const { data, included } = JSON.parse(await get(`${$id.replace(BASE, "")}?include=author`));
    deepStrictEqual(
      [data.attributes.title, included[0].attributes.name, data.relationships.comments.data.length],
      [title, author.name, comments.length],
    );
  }
  const { ours, ldkit } = await race({ ours: { run: () => get(path) }, ldkit: { run: read } });
  rows.push({
    Request: job,
    "Ours, ms": figure(ours),
    LDkit: ldkit ? times(ldkit / ours) : "takes seconds",
    Target: `10×: ${atLeast(ldkit / ours, 10)}`,
  });
}
table("The handler", rows);
