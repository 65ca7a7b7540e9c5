import test from "ava";
import { parseRdf } from "metatype-jsonapi/rdf";
import { turtle } from "../support/graphs.js";
import { exactForm } from "../support/oxigraph-reader.js";

const NAMESPACES = `xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:v="https://example.org/vocab#"
  xmlns:its="http://www.w3.org/2005/11/its"`;
const read = (text) => parseRdf(text, { format: "rdfxml", base: "https://example.org/" });
const about = (properties) =>
  `<rdf:RDF ${NAMESPACES}><rdf:Description rdf:about="a">${properties}</rdf:Description></rdf:RDF>`;
const statement = (object) => `<#s> a rdf:Statement; rdf:subject <a>; rdf:predicate :p; rdf:object ${object}.`;

const graphs = [
  [
    "a node with no rdf:RDF around it",
    `<v:T ${NAMESPACES} rdf:about="a" v:p="x"><v:q>y</v:q></v:T>`,
    '<a> a :T; :p "x"; :q "y".',
  ],
  ["xml:base on a property", about('<v:p rdf:resource="b" xml:base="in/"/>'), "<a> :p <in/b>."],
  [
    "rdf:type as an attribute of a property",
    about('<v:p rdf:type="T"/><v:q rdf:resource="b" rdf:type="U"/>'),
    "<a> :p [ a <T> ]; :q <b>. <b> a <U>.",
  ],
  [
    "attributes with no namespace",
    about('<v:p><v:T about="b"><v:q resource="c"/></v:T></v:p>'),
    "<a> :p <b>. <b> a :T; :q <c>.",
  ],
  ["xml:lang after the attribute that it is for", about('<v:p v:q="x" xml:lang="en"/>'), '<a> :p [ :q "x"@en ].'],
  ["rdf:nodeID after a property attribute", about('<v:p v:q="x" rdf:nodeID="n"/>'), '<a> :p [ :q "x" ].'],
  [
    "rdf:ID after rdf:parseType",
    about('<v:p rdf:parseType="Resource" rdf:ID="s"/>'),
    `<a> :p _:b. ${statement("_:b")}`,
  ],
  [
    "rdf:ID on a property whose value has a type and attributes",
    about('<v:p rdf:ID="s"><v:T rdf:about="b" v:q="x"/></v:p>'),
    `<a> :p <b>. <b> a :T; :q "x". ${statement("<b>")}`,
  ],
];

for (const [title, text, expected] of graphs) {
  test(`${title} is read as RDF/XML says`, async (t) => {
    const { quads, warnings } = await read(text);
    t.is(exactForm(quads), exactForm(turtle(expected)));
    t.deepEqual(warnings, []);
  });
}

const literals = [
  ['<a href="?a&amp;b" title=\'"&lt;\'/>', '<a href="?a&amp;b" title="&quot;&lt;"></a>'],
  [
    "<v:b><v:i/></v:b><v:b/>",
    '<v:b xmlns:v="https://example.org/vocab#"><v:i></v:i></v:b><v:b xmlns:v="https://example.org/vocab#"></v:b>',
  ],
  ['<b xmlns="urn:h" xml:lang="en"><i/></b>', '<b xmlns="urn:h" xml:lang="en"><i></i></b>'],
  ["a<!-- b -->c<?d e?>", "a<!-- b -->c<?d e?>"],
];

for (const [content, expected] of literals) {
  test(`the XML literal ${content} stands on its own`, async (t) => {
    t.is((await read(about(`<v:p rdf:parseType="Literal">${content}</v:p>`))).quads[0].object.value, expected);
  });
}

const warned = [
  ["text before a node", about("<v:p>lost<v:T/></v:p>"), /text is skipped/],
  ["text after a node", about("<v:p><v:T/>lost</v:p>"), /text is skipped/],
  ["text in a node", about("lost"), /text is skipped/],
  ["text beside rdf:resource", about('<v:p rdf:resource="b">lost</v:p>'), /text is skipped/],
  ["an attribute with no namespace", about('<v:p lang="en">x</v:p>'), /"lang" has no namespace/],
  ["rdf:resource on a node", about('<v:p><v:T rdf:resource="b"/></v:p>'), /#resource> stands where/],
  ["a direction under RDF 1.1", about('<v:p xml:lang="ar" its:dir="rtl">x</v:p>'), /direction is skipped/],
  ["a triple term under RDF 1.1", about('<v:p rdf:parseType="Triple"><v:T/></v:p>'), /triple term is skipped/],
  ["markup in an entity", `<!DOCTYPE r [<!ENTITY e "<v:T/>">]>${about("<v:p>&e;</v:p>")}`, /&e; is read as plain text/],
  [
    "a default in the DTD",
    `<!DOCTYPE r [<!ATTLIST v:p xml:lang CDATA "en">]>${about("<v:p>x</v:p>")}`,
    /default values/,
  ],
];

for (const [title, text, message] of warned) {
  test(`${title} gives a warning`, async (t) => {
    const { warnings } = await read(text);
    t.is(warnings.length, 1);
    t.regex(warnings[0].detail, message);
  });
}

const kept = [
  ['<v:p rdf:parseType="Other"><b>x</b></v:p>', '<a> :p "<b>x</b>"^^rdf:XMLLiteral.', /"Other" is unknown/],
  ['<v:p type="html">x</v:p>', '<a> :p "x".', /"type" has no namespace/],
  ['<v:p resource="b" rdf:resource="b"/>', "<a> :p <b>.", /"resource" has no namespace/],
];

for (const [property, expected, message] of kept) {
  test(`${property} keeps its value, with a warning`, async (t) => {
    const { quads, warnings } = await read(about(property));
    t.is(exactForm(quads), exactForm(turtle(expected)));
    t.regex(warnings[0].detail, message);
  });
}
