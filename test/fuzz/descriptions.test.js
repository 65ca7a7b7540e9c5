import { deepStrictEqual } from "node:assert";
import fc from "fast-check";
import { defineMetatypes, fromDocument, toDocument } from "metatype-jsonapi";
import {
  inferFromShapes,
  toJsonLdContext,
  toJsonSchema,
  toMermaid,
  toOpenApi,
  toShacl,
  toTypeScript,
} from "metatype-jsonapi/describe";
import { fromQuads, parseRdf, toQuads } from "metatype-jsonapi/rdf";
import { DataFactory } from "n3";
import { everything, values } from "../support/arbitraries.js";
import { blog, description, EX } from "../support/blog.js";
import { fuzz, mutated, NOT_JSON, surely } from "../support/fuzz.js";
import { turtle } from "../support/graphs.js";
import { SITE } from "../support/site.js";

const WORDS =
  `types prefixes base vocab naming properties class extends path idKey open description type to many ordered
  predicate inverse datatype name in foreignKey required readOnly writeOnly meta links id * a b people schema:name
  rdf:type xsd:int urn:x: snake_case ${Object.keys(values).join(" ")}`.split(/\s+/);
const small = {
  prefixes: { ex: EX },
  vocab: "ex:",
  types: {
    a: {
      idKey: ["x", "y"],
      path: "p/q",
      open: true,
      properties: { n: { type: "integer", datatype: "xsd:int", name: "id" }, m: { type: "iri", in: "links" } },
    },
    b: { class: null, extends: "a", properties: { r: { to: "*", foreignKey: "rId", required: true } } },
  },
};
const descriptions = mutated(fc.constantFrom(description, everything.description, small, small), WORDS, NOT_JSON);
const site = turtle(SITE);

fuzz("a mutated description is refused, or gives every schema", 200, descriptions, async (given) => {
  const metatypes = defineMetatypes(given);
  await surely(() =>
    [toJsonSchema, toOpenApi, toTypeScript, toMermaid].map((write) => JSON.stringify(write(metatypes))),
  );
  // These two refuse a description that has no RDF names.
  const [shapes, context] = [toShacl(metatypes), toJsonLdContext(metatypes)];
  await surely(() => parseRdf(shapes));
  await surely(() => parseRdf(JSON.stringify(context)));
});

fuzz("a mutated description is refused, or drives the mappers", 150, descriptions, (given) => {
  const metatypes = defineMetatypes(given);
  const blank = Object.keys(given.types).map((type) => ({ type, id: "1", x: "1", y: "2" }));
  const document = toDocument(metatypes, [...blank, ...fromQuads(metatypes, site).data], { baseUrl: "/" });
  toQuads(metatypes, fromDocument(metatypes, document).data);
});

const shapes = turtle(toShacl(blog) + toShacl(everything));
const rewired = fc
  .array(fc.tuple(fc.noBias(fc.nat()), fc.constantFrom("subject", "predicate", "object"), fc.noBias(fc.nat())), {
    minLength: 1,
  })
  .map((edits) => edits.map(([at, part, from]) => [at % shapes.length, part, from % shapes.length]));

fuzz("shapes with terms swapped are refused, or give a sound description", 30, rewired, async (edits) => {
  const quads = [...shapes];
  for (const [at, part, from] of edits) {
    const term = (name) => (name === part ? shapes[from] : quads[at])[name];
    quads[at] = DataFactory.quad(term("subject"), term("predicate"), term("object"));
  }
  const inferred = inferFromShapes(quads);
  deepStrictEqual((await surely(() => defineMetatypes(inferred))).description, inferred);
});
