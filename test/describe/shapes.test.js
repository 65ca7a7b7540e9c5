import test from "ava";
import { defineMetatypes } from "metatype-jsonapi";
import { inferFromShapes, toShacl } from "metatype-jsonapi/describe";
import { Parser } from "n3";
import { everything } from "../support/arbitraries.js";
import { turtle } from "../support/graphs.js";

function infer(shapes) {
  const warnings = [];
  const description = inferFromShapes(turtle(`@prefix sh: <http://www.w3.org/ns/shacl#>. ${shapes}`), {
    prefixes: { ex: "https://example.org/vocab#" },
    onWarning: ({ detail }) => warnings.push(detail),
  });
  defineMetatypes(description);
  return { types: description.types, warnings };
}

const properties = [
  ["sh:path :p; sh:datatype xsd:date; sh:minCount 1; sh:maxCount 1", { p: { type: "date", required: true } }],
  ["sh:path :p; sh:datatype xsd:int", { p: { type: "integer", datatype: "xsd:int", many: true } }],
  ["sh:path :p; sh:datatype rdf:langString; sh:uniqueLang true", { p: { type: "langString" } }],
  ["sh:path :p; sh:nodeKind sh:IRI; sh:maxCount 2", { p: { type: "iri", many: true } }],
  ["sh:path :p; sh:class schema:Person; sh:maxCount 1", { p: { to: "people" } }],
  ["sh:path :p; sh:or ([ sh:class :Cat ] [ sh:class :Dog ])", { p: { to: ["cats", "dogs"], many: true } }],
  ["sh:path :p; sh:node [ sh:targetClass :Cat ]; sh:maxCount 1", { p: { to: "cats" } }],
  [
    "sh:path :p; sh:node [ sh:or ([ sh:datatype xsd:date ] [ sh:datatype xsd:gYear ]) ]; sh:maxCount 1",
    { p: { type: "term" } },
  ],
  ["sh:path [ sh:inversePath :p ]; sh:class :Cat", { cats: { to: "cats", many: true, inverse: true } }],
  [
    "sh:path (:p [ sh:zeroOrMorePath rdf:rest ] rdf:first); sh:datatype xsd:string",
    { p: { type: "string", many: true, ordered: true } },
  ],
  [
    "sh:path :p; sh:datatype xsd:string; sh:maxCount 1; sh:minCount 1; sh:severity sh:Warning",
    { p: { type: "string", many: true } },
  ],
  ["sh:path :p; sh:maxCount 0", {}],
  ["sh:path :p; sh:deactivated true", {}],
];

for (const [shape, expected] of properties) {
  test(`${shape} gives ${JSON.stringify(expected)}`, (t) => {
    const { types, warnings } = infer(`[] sh:targetClass :Book; sh:property [ ${shape} ].`);
    t.deepEqual(
      types.books.properties,
      Object.fromEntries(Object.entries(expected).map(([key, property]) => [key, { ...property, predicate: "ex:p" }])),
    );
    t.deepEqual(warnings, []);
  });
}

test("constraints that are split over several shapes are merged, even where shapes name each other", (t) => {
  const { types } = infer(`
    :A sh:targetClass :Book; sh:property [ sh:path :p; sh:maxCount 1 ]; sh:node :C.
    :B sh:targetClass :Book; sh:property [ sh:path :p; sh:class :Book ].
    :C sh:and (:A [ sh:path :p; sh:minCount 1 ]).`);
  t.deepEqual(types.books.properties, { p: { to: "books", predicate: "ex:p", required: true } });
});

test("a shape that is a class targets itself, and one with no class is a type for the nodes that it describes", (t) => {
  const { types } = infer(
    ":Shop a sh:NodeShape, <http://www.w3.org/2000/01/rdf-schema#Class>; sh:property [ sh:path :at; sh:node :AddressShape ]. :AddressShape sh:property [ sh:path :next; sh:node :AddressShape ].",
  );
  t.like(types, {
    shops: { class: "ex:Shop", properties: { at: { to: "addresses" } } },
    addresses: { class: null, properties: { next: { to: "addresses" } } },
  });
});

test("what is left out is a warning", (t) => {
  const { warnings } = infer(
    '[] sh:targetClass :Book; sh:closed true; sh:property [ sh:path (:a :b) ], [ sh:path :p; sh:pattern "x" ].',
  );
  t.deepEqual(warnings.map((warning) => /sh:\w+|A path|no class and no datatype/.exec(warning)[0]).sort(), [
    "A path",
    "no class and no datatype",
    "sh:closed",
    "sh:pattern",
  ]);
});

test("an sh:class that is not an IRI is left out", (t) => {
  const { types, warnings } = infer('[] sh:targetClass :Book; sh:property [ sh:path :p; sh:class "Person" ].');
  t.deepEqual([Object.keys(types), warnings[0]], [["books"], "An sh:class that is not an IRI is left out."]);
});

test("data with no shapes gets a clear error", (t) =>
  t.throws(() => infer("<a> :p 1."), { message: /No shape has a target class/ }));

test("our own shapes give back each value type and count", (t) => {
  const facts = ({ properties }) =>
    Object.entries(properties).map(([key, { type, to, many, ordered }]) => [key, type ?? Boolean(to), many, ordered]);
  const { types } = inferFromShapes(new Parser().parse(toShacl(everything)));
  t.deepEqual(facts(Object.values(types)[0]), facts(everything.description.types.a));
});
