import test from "ava";
import { JsonApiError } from "metatype-jsonapi";
import { parseRdf } from "metatype-jsonapi/rdf";
import { turtle } from "../support/graphs.js";
import { exactForm } from "../support/oxigraph-reader.js";

const XSD = "http://www.w3.org/2001/XMLSchema#";
const RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";
const VOCAB = { "@vocab": "https://example.org/vocab#" };
const BAD = "https://e.example/?q={query}";

/** Reads a node `<a>` with these members. */
const read = (members, context, options) =>
  parseRdf(JSON.stringify({ "@context": [VOCAB, context ?? {}].flat(), "@id": "a", ...members }), {
    base: "https://example.org/",
    ...options,
  });

const skipped = [
  ["an object", { p: [{ "@id": BAD }, 1] }, "<a> :p 1."],
  ["a subject", { p: { "@id": BAD, q: { "@id": "b", r: 1 }, l: { "@list": [1] } } }, "<b> :r 1."],
  ["a predicate", { [BAD]: { "@id": "b", r: 1 } }, "<b> :r 1."],
  ["a reverse predicate", { "@reverse": { [BAD]: { "@id": "b" } }, p: 1 }, "<a> :p 1."],
  ["a class", { "@type": [BAD, "T"] }, "<a> a :T."],
  ["a datatype", { p: [{ "@value": "x", "@type": BAD }, 1] }, "<a> :p 1."],
  ["a graph name", { p: [{ "@id": BAD, "@graph": { "@id": "b", q: 1 } }, 1] }, "<a> :p 1."],
  ["a list item", { p: { "@list": [{ "@id": BAD }, 1] } }, "<a> :p [ rdf:rest (1) ]."],
];

for (const [place, members, expected] of skipped) {
  test(`a bad IRI as ${place} costs only its triples, with a warning that names it`, async (t) => {
    const { quads, warnings } = await read(members);
    t.is(exactForm(quads), exactForm(turtle(expected)));
    t.deepEqual(
      warnings.map(({ code, detail }) => [code, detail.includes(BAD)]),
      [["not-carried", true]],
    );
  });
}

const warned = [
  ["a bad language tag", { p: [{ "@value": "x", "@language": "en_US" }, 1] }, {}, "<a> :p 1.", /"en_us" is not a/],
  ["a list with a type", { p: { "@list": [1], "@type": "T" } }, {}, "<a> :p (1).", /Only its items/],
  ["an id like a keyword", { p: [{ "@id": "@me" }, 1] }, {}, "<a> :p 1.", /like a keyword/],
  ["a class that is defined as null", { "@type": ["No", "T"] }, { No: null }, "<a> a :T.", /defined as null/],
  ["a relative IRI under a null @base", { p: 1 }, { "@base": null }, "", /"a" is not a valid absolute IRI/],
  ["a direction with no language", { p: "x" }, { "@direction": "rtl" }, '<a> :p "x".', /direction is skipped/],
  ["a langString with no language", { p: { "@value": "x", "@type": `${RDF}langString` } }, {}, "", /no language/],
];

for (const [title, members, context, expected, message] of warned) {
  test(`${title} gives a warning`, async (t) => {
    const { quads, warnings } = await read(members, context);
    t.is(exactForm(quads), exactForm(turtle(expected)));
    t.is(warnings.length, 1);
    t.regex(warnings[0].detail, message);
  });
}

test("a relative IRI with no base is an error", (t) =>
  t.throwsAsync(read({ p: 1 }, {}, { base: undefined }), { message: /"a" is relative. Give a base/ }));

const scoped = { "@id": "@nest", "@context": { "@vocab": "urn:in:" } };
const nests = [
  ["its keys", { n: { p: 1 }, p: 2 }, { n: scoped }, "<a> <urn:in:p> 1; :p 2."],
  ["each of an array", { n: [{ p: 1 }, { p: 2, "@type": "T" }] }, { n: scoped }, "<a> a <urn:in:T>; <urn:in:p> 1, 2."],
  ["a node in it", { n: { p: { "@id": "b", q: 1 } } }, { n: scoped }, "<a> <urn:in:p> <b>. <b> <urn:in:q> 1."],
  ["a nest in it", { n: { n: { p: 1 }, "@nest": { q: 2 } } }, { n: scoped }, "<a> <urn:in:p> 1; <urn:in:q> 2."],
  ["its keys, with the node's id", { p: { n: { "@id": "b", q: 1 } } }, { n: scoped }, "<a> :p <b>. <b> <urn:in:q> 1."],
  ["an alias of an alias", { n: { p: 1 } }, { n: { ...scoped, "@id": "m" }, m: "@nest" }, "<a> <urn:in:p> 1."],
  ["its keys, from a remote context", { n: { p: 1 } }, "urn:remote", "<a> <urn:in:p> 1."],
  [
    "reverse properties",
    { "@reverse": { p: { "@id": "b" } }, n: { "@reverse": { p: { "@id": "c" } } } },
    { n: scoped },
    "<b> :p <a>. <c> <urn:in:p> <a>.",
  ],
];

for (const [title, members, context, expected] of nests) {
  test(`a context that is scoped on @nest applies to ${title}`, async (t) => {
    const { quads, warnings } = await read(members, context, { loadContext: () => ({ "@context": { n: scoped } }) });
    t.is(exactForm(quads), exactForm(turtle(expected)));
    t.deepEqual(warnings, []);
  });
}

test("a scoped @nest beside a type's own context gives a warning", async (t) => {
  const { warnings } = await read({ "@type": "T", n: { p: 1 } }, { n: scoped, T: { "@context": { p: "urn:t:p" } } });
  t.regex(warnings[0].detail, /inside a @nest/);
});

test("a JSON literal that looks like a context stays as it is", async (t) => {
  const { quads } = await read({ p: { "@type": "@json", "@value": { "@context": { n: scoped } } } });
  t.deepEqual(JSON.parse(quads[0].object.value), { "@context": { n: scoped } });
});

const refused = [
  ["a value with two types", { p: { "@value": "x", "@type": ["A", "B"] } }, /"x" has more than one @type/],
  ["a number with two types", { p: { "@value": 1, "@type": "A", type: "B" } }, /1 has more than one @type/],
  ["a set with a type", { p: { "@set": [1], "@type": "T" } }, /a @set cannot have a @type/],
  ["a text as a nest", { n: "x" }, /must be a node object/],
  ["a second id in a nest", { n: { "@id": "b" } }, /both have @id/],
];

for (const [title, members, message] of refused) {
  test(`${title} is refused`, (t) =>
    t.throwsAsync(read(members, { n: scoped, type: "@type" }), { instanceOf: JsonApiError, message }));
}

const numbers = [
  ["-0.0e0", `${XSD}double`, "-0.0E0"],
  ["-0.0", `${XSD}float`, "-0.0E0"],
  ["-0.0e0", `${XSD}integer`, "0"],
  ["5.1", "urn:t", "5.1E0"],
  ["5.1", `${XSD}decimal`, "5.1"],
  ["0.12345678901234567890123", "urn:t", "0.12345678901234567890123"],
];

for (const [number, type, expected] of numbers) {
  test(`the number ${number} as <${type}> is "${expected}"`, async (t) => {
    const { quads } = await parseRdf(`{"urn:p":{"@value":${number},"@type":"${type}"}}`);
    t.like(quads[0].object, { value: expected, datatype: { value: type } });
  });
}

const loaded = [
  ["nothing", undefined, /<urn:c> did not load: expected a JSON object, and got nothing/],
  ["a context with no wrapper", VOCAB, /<urn:c> did not load: its JSON has no "@context"/],
  ["what a loader of jsonld gives", { document: { "@context": VOCAB } }, /its JSON has no "@context"/],
  ["a response", new Response("{}"), /not a Response/],
];

for (const [title, result, message] of loaded) {
  test(`a loader that gives ${title} gets a clear error`, (t) =>
    t.throwsAsync(read({ p: 1 }, "urn:c", { loadContext: async () => result }), { instanceOf: JsonApiError, message }));
}

test("a loader may give an empty object, text, or a frozen object", async (t) => {
  for (const result of [{}, '{"@context":{}}', Object.freeze({ "@context": Object.freeze(["inner"]) })]) {
    const loadContext = async (url) => (url.endsWith("inner") ? {} : result);
    const { quads } = await read({ p: 1 }, "https://example.org/c", { loadContext });
    t.is(exactForm(quads), exactForm(turtle("<a> :p 1.")));
  }
});

test("a default port in the base stays", async (t) => {
  const { quads } = await read(
    { p: { "@id": "b", "@context": { "@base": "http://e.example:80" } } },
    {},
    { base: "https://e.example:443/" },
  );
  t.like(quads[0], { subject: { value: "https://e.example:443/a" }, object: { value: "http://e.example:80/b" } });
});

test("a wide space in a remote context or in the base stays as it is", async (t) => {
  const loadContext = async () => ({ "@context": { p: "urn:p\u00A0q" } });
  const { quads } = await read({ p: 1 }, "urn:c", { loadContext, base: "https://example.org/\u3000/" });
  t.like(quads[0], { subject: { value: "https://example.org/\u3000/a" }, predicate: { value: "urn:p\u00A0q" } });
});
