// Shapes as application profiles write them: class hierarchies, choices, and much that is left unsaid.
import test from "ava";
import fc from "fast-check";
import { defineMetatypes } from "metatype-jsonapi";
import { inferFromShapes } from "metatype-jsonapi/describe";
import { createHandler } from "metatype-jsonapi/server";
import { rdfjsStore } from "metatype-jsonapi/store";
import { Store } from "n3";
import { runs } from "../support/arbitraries.js";
import { turtle } from "../support/graphs.js";

const graph = (text) =>
  turtle(`@prefix sh: <http://www.w3.org/ns/shacl#>. @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#>.
    @prefix dcat: <http://www.w3.org/ns/dcat#>. @prefix vcard: <http://www.w3.org/2006/vcard/ns#>. ${text}`);

/** Each type as a line: what it extends, and its fields. `*` marks `many`, and `!` marks `required`. */
function outline(shapes) {
  const description = inferFromShapes(graph(shapes), { prefixes: { ex: "https://example.org/vocab#" } });
  defineMetatypes(description);
  const field = ([key, { type, to, many, required }]) =>
    `${key}:${type ?? `to ${to}`}${many ? "*" : ""}${required ? "!" : ""}`;
  return Object.entries(description.types).map(
    ([name, type]) =>
      `${name}${type.extends ? ` < ${type.extends}` : ""} {${Object.entries(type.properties).map(field).join(" ")}}`,
  );
}

// Each row: a property shape of books, their fields, and any other types.
const fields = [
  ["sh:path :title; sh:nodeKind sh:Literal; sh:minCount 1", "title:langString!"],
  ["sh:path :title; sh:nodeKind sh:Literal; sh:maxCount 3", "title:langString*"],
  ["sh:path :altLabel; sh:nodeKind sh:Literal", "altLabel:langString*"],
  ["sh:path :keyword; sh:class rdfs:Literal", "keyword:langString*"],
  ["sh:path :version; sh:nodeKind sh:Literal; sh:maxCount 1", "version:string"],
  ["sh:path :p; sh:nodeKind sh:Literal; sh:maxCount 1", "p:term"],
  ["sh:path :p; sh:nodeKind sh:Literal; sh:uniqueLang true", "p:langString"],
  ['sh:path :p; sh:languageIn ("en" "de")', "p:langString*"],
  ["sh:path :ranged; sh:nodeKind sh:Literal; sh:maxCount 1", "ranged:date"],
  ["sh:path :p; sh:class xsd:decimal", "p:decimal*"],
  ["sh:path :p; sh:in (1 2)", "p:integer*"],
  ["sh:path :p; sh:class rdfs:Resource", "p:iri*"],
  ["sh:path :p; sh:node [ sh:nodeKind sh:IRI ]", "p:iri*"],
  ["sh:path :p; sh:class :Colour; sh:in (:red :blue)", "p:iri*"],
  ["sh:path :p; sh:class :MediaType; sh:nodeKind sh:BlankNodeOrIRI", "p:iri*"],
  ["sh:path :p; sh:class :Firm; sh:nodeKind sh:IRI", "p:to firms*", "firms {}"],
  ["sh:path :accessURL; sh:nodeKind sh:BlankNodeOrIRI", "accessURL:iri*"],
  ["sh:path :p; sh:nodeKind sh:BlankNodeOrIRI; sh:maxCount 1", "p:to *", "resources {}"],
  ["sh:path :p; sh:or ([ sh:datatype xsd:integer ] [ sh:datatype xsd:decimal ])", "p:decimal*"],
  ["sh:path :p; sh:xone ([ sh:datatype xsd:dateTimeStamp ] [ sh:datatype xsd:dateTime ])", "p:dateTime*"],
  ["sh:path :p; sh:or ([ sh:datatype xsd:string ] [ sh:datatype xsd:integer ])", "p:term*"],
  ["sh:path :p; sh:or ([ sh:nodeKind sh:IRI ] [ sh:datatype xsd:string ])", "p:term*"],
  ["sh:path :p; sh:minCount 1; sh:or ([ sh:class :Book ] [ sh:datatype xsd:string ])", "p:to books* pValue:string*"],
  ["sh:path :p; sh:or (:BookShape [ sh:class :Song ])", "p:to books,songs*", "songs {}"],
  ["sh:path :p; sh:class (:Book :Song)", "p:to books,songs*", "songs {}"],
  ["sh:path rdf:type; sh:not [ sh:hasValue :Book ]", ""],
  [
    "sh:path :p; sh:class vcard:Kind",
    "p:to kinds*",
    "kinds {fn:langString hasEmail:iri* hasTelephone:iri* hasURL:iri*}",
  ],
];

for (const [shape, expected, ...others] of fields) {
  test(`${shape} gives {${expected}}`, (t) => {
    const shapes = `:BookShape sh:targetClass :Book; sh:property [ ${shape} ]. :ranged rdfs:range xsd:date.`;
    t.deepEqual(outline(shapes), [`books {${expected}}`, ...others]);
  });
}

const text = (path, more = "") => `[ sh:path ${path}; sh:datatype xsd:string; ${more} ]`;
const shape = (name, ...properties) => `[] sh:targetClass ${name}; sh:property ${properties.join(", ")}.`;

const models = [
  [
    "a subclass extends its superclass, also through a class with no shape",
    `${shape(":Package", text(":v"))} ${shape(":Element", text(":name"))}
     :Package rdfs:subClassOf :Artifact. :Artifact rdfs:subClassOf :Element. :Element rdfs:subClassOf :Top.`,
    ["packages < artifacts {v:string*}", "elements {name:string*}", "artifacts < elements {}"],
  ],
  [
    "a subclass declares only what it narrows, and its keys hide no inherited one",
    `${shape(":Pet", text(":a", "sh:minCount 1"), text(":b"), text(":name"))} :Dog rdfs:subClassOf :Pet.
     ${shape(":Dog", "[ sh:path :a; sh:maxCount 1 ]", text(":b"), text("schema:name"))}`,
    ["pets {a:string*! b:string* name:string*}", "dogs < pets {a:string! schemaName:string*}"],
  ],
  [
    "a class with two superclasses has the fields of both, and can stand for either",
    `${shape(":Boat", text(":hull"))} ${shape(":Home", "[ sh:path :next; sh:class :Home ]")}
     :Houseboat rdfs:subClassOf :Boat, :Home.`,
    [
      "boats {hull:string*}",
      "homes {next:to homes,houseboats,resources*}",
      "houseboats < boats {next:to homes,houseboats,resources*}",
      "resources {}",
    ],
  ],
  [
    "classes that are subclasses of each other share their fields",
    `${shape(":Car", text(":a"))} ${shape(":Auto", text(":b"))} :Car rdfs:subClassOf :Auto. :Auto rdfs:subClassOf :Car.`,
    ["cars {a:string* b:string*}", "autos {b:string* a:string*}"],
  ],
  [
    "a well-known superclass need not be stated",
    `${shape(":Entry", "[ sh:path :of; sh:class dcat:Resource ]")} ${shape("dcat:Dataset", text(":a"))}`,
    ["entries {of:to resources*}", "datasets < resources {a:string*}", "resources {}"],
  ],
  [
    "an empty shape for a datatype or for all resources is no type",
    "[] sh:targetClass xsd:dateTime, rdfs:Literal, rdfs:Resource, :Book.",
    ["books {}"],
  ],
  [
    "a code list with fields stays a type",
    `${shape(":Book", "[ sh:path :p; sh:class :MediaType ]")} ${shape(":MediaType", text(":a"))}`,
    ["books {p:to mediaTypes*}", "mediaTypes {a:string*}"],
  ],
  [
    "the branches of a node shape give optional fields",
    `[] sh:targetClass :Person; sh:xone (
       ${text(":full", "sh:minCount 1; sh:maxCount 1")}
       [ sh:property ${text(":first", "sh:minCount 1")}, [ sh:path :full; sh:maxCount 0 ] ]).`,
    ["people {full:string first:string*}"],
  ],
  [
    "branches on one path give the union of its values",
    `[] sh:targetClass :Box; sh:or (
       [ sh:path :size; sh:datatype xsd:integer; sh:minCount 1; sh:maxCount 1 ]
       [ sh:path :size; sh:datatype xsd:double; sh:minCount 1; sh:maxCount 1 ]).`,
    ["boxes {size:double!}"],
  ],
  [
    "one branch does not narrow what the shape allows",
    `[] sh:targetClass :Box; sh:property ${text(":a")}; sh:or ([ sh:path :a; sh:maxCount 1 ] ${text(":b")}).`,
    ["boxes {a:string* b:string*}"],
  ],
];

for (const [title, shapes, expected] of models) test(title, (t) => t.deepEqual(outline(shapes), expected));

test("each guess is a warning, and an open shape is none", (t) => {
  const warnings = [];
  const shapes = `[] sh:targetClass :Book; sh:closed false;
    sh:property [ sh:path :title; sh:nodeKind sh:Literal ], [ sh:path :format; sh:class :MediaType ].`;
  inferFromShapes(graph(shapes), { onWarning: ({ meta }) => warnings.push(meta.node) });
  t.deepEqual(warnings, ["https://example.org/vocab#title", "https://example.org/vocab#format"]);
});

test("data that is served under inferred shapes sorts and filters, by inherited fields too", async (t) => {
  const shapes = `:Package rdfs:subClassOf :Element.
    ${shape(":Element", "[ sh:path :title; sh:nodeKind sh:Literal ]")}
    ${shape(":Package", "[ sh:path :see; sh:class rdfs:Resource ]", "[ sh:path :size; sh:maxCount 1; sh:or ([ sh:datatype xsd:integer ] [ sh:datatype xsd:decimal ]) ]")}`;
  const data = `<packages/1> a :Package; :title "B"@en; :size 10; :see <urn:x>.
    <packages/2> a :Package; :title "A"@en; :size 9.5. <elements/3> a :Element; :title "C".`;
  const handler = createHandler({
    metatypes: defineMetatypes(inferFromShapes(graph(shapes))),
    store: rdfjsStore(new Store(graph(data))),
  });
  const idsAt = async (path) => {
    const { data: rows } = await (await handler(new Request(`http://localhost/${path}`))).json();
    return rows.map(({ id }) => id).join();
  };
  t.is(await idsAt("elements?sort=-title"), "3,1,2");
  t.is(await idsAt("packages?filter[title]=A"), "2");
  t.is(await idsAt("packages?sort=size"), "2,1");
  t.is(await idsAt("packages?filter[see]=urn:x"), "1");
});

const anyClass = fc.constantFrom(
  ":A",
  ":B",
  ":C",
  ":MediaType",
  "rdfs:Resource",
  "xsd:int",
  "dcat:Resource",
  "dcat:Dataset",
);
const anyShape = fc.constantFrom(":S", ":T", ":U", ":V", "_:w");
const constraint = fc.oneof(
  fc.tuple(fc.constantFrom("sh:targetClass", "sh:class", "sh:datatype"), anyClass),
  fc.tuple(fc.constantFrom("sh:property", "sh:node"), anyShape),
  fc.tuple(
    fc.constantFrom("sh:or", "sh:and", "sh:in"),
    fc.array(anyShape, { maxLength: 3 }).map((items) => `(${items.join(" ")})`),
  ),
  fc.tuple(fc.constant("sh:nodeKind"), fc.constantFrom("sh:IRI", "sh:Literal", "sh:BlankNodeOrIRI", "sh:IRIOrLiteral")),
  fc.tuple(fc.constantFrom("sh:minCount", "sh:maxCount", "sh:uniqueLang"), fc.constantFrom("0", "1", "true")),
  fc.constant(["sh:or", "([ sh:class :A ] [ sh:datatype xsd:string ])"]),
);
const anyPath = fc.constantFrom(
  ...[":title", "schema:title", ":titleValue", "rdf:type", "[ sh:inversePath :title ]"],
  "(:title [ sh:zeroOrMorePath rdf:rest ] rdf:first)",
);
const statement = fc.oneof(
  fc.tuple(anyShape, constraint).map((parts) => parts.flat().join(" ")),
  fc.tuple(anyClass, anyClass).map((pair) => pair.join(" rdfs:subClassOf ")),
  fc.tuple(anyShape, anyClass).map((pair) => pair.join(" sh:targetClass ")),
  fc
    .tuple(anyShape, anyPath, fc.array(constraint, { maxLength: 3 }))
    .map(
      ([owner, path, constraints]) =>
        `${owner} sh:property [ sh:path ${path}; ${constraints.map((pair) => pair.join(" ")).join("; ")} ]`,
    ),
);

test("any shapes give a valid description", (t) => {
  const property = fc.property(
    fc.array(statement, { minLength: 6, maxLength: 20 }),
    fc.boolean(),
    (statements, inverses) => {
      defineMetatypes(inferFromShapes(graph(`:S sh:targetClass :A. ${statements.join(". ")}.`), { inverses }));
    },
  );
  t.notThrows(() => fc.assert(property, runs(300)));
});
