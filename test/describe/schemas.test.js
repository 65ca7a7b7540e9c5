// Each derived schema is judged by an outside tool, on real output.
import { deepStrictEqual } from "node:assert";
import { Validator } from "@seriousme/openapi-schema-validator";
import Ajv from "ajv/dist/2020.js";
import test from "ava";
import fc from "fast-check";
import jsonld from "jsonld";
import { defineMetatypes, fromDocument, stringify, toDocument } from "metatype-jsonapi";
import { toJsonLdContext, toJsonSchema, toMermaid, toOpenApi, toShacl, toTypeScript } from "metatype-jsonapi/describe";
import { toQuads } from "metatype-jsonapi/rdf";
import { Parser, Store } from "n3";
import SHACLValidator from "rdf-validate-shacl";
import ts from "typescript";
import { everything, records, runs, text } from "../support/arbitraries.js";
import { blog, EX, record, things } from "../support/blog.js";
import { sameGraph, turtle } from "../support/graphs.js";
import { serveSite } from "../support/site.js";

const values = {
  stringValue: "é",
  booleanValue: false,
  integerValue: 7,
  decimalValue: "1.10",
  doubleValue: 1.5,
  dateValue: "2020-03-01",
  dateTimeValue: "2020-03-01T00:00:00+01:00",
  iriValue: "urn:x",
  langStringValue: { en: "a", "@none": "b" },
  jsonValue: { b: [1], a: null },
  termValue: { "@value": "x", "@type": "urn:t" },
  tags: ["a", "b"],
  steps: [2, 1, 2],
};
const article = record("articles", "1", {
  title: "Hello",
  words: null,
  $meta: { n: 1 },
  author: record("editors", "9", { name: "Ada", friend: `${EX}people/8` }),
  images: [record("images", "2", { url: "urn:x" }), `${EX}images/1`],
  comments: [record("comments", "5", { text: "First" })],
});

const samples = [
  ["relationships of every kind", blog, article],
  ["every value type", everything, { id: `${EX}a/1`, type: "a", ...values }],
  [
    "another id key and undeclared fields",
    things({}, { idKey: "key", open: true }),
    { key: `${EX}things/1`, type: "things", n: 1, $meta: { n: 1 } },
  ],
];

for (const [title, metatypes, data] of samples) {
  test(`jsonld with our context gives the quads of toQuads, for ${title}`, async (t) => {
    const quads = new Parser().parse(
      await jsonld.toRDF({ ...toJsonLdContext(metatypes), ...data }, { format: "application/n-quads" }),
    );
    sameGraph(t, quads, toQuads(metatypes, data));
  });
}

test("the context adds only true class triples: for a reference, and rdfs:Resource where there is no class", async (t) => {
  const nodes = things({ next: { to: "things" } }, { class: null });
  const data = { id: "urn:a", type: "things", next: { id: "urn:b", type: "things" } };
  const quads = new Parser().parse(
    await jsonld.toRDF({ ...toJsonLdContext(nodes), ...data }, { format: "application/n-quads" }),
  );
  sameGraph(
    t,
    quads,
    "@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#>. <urn:a> a rdfs:Resource; :next <urn:b>. <urn:b> a rdfs:Resource.",
  );
});

test("the context refuses an idKey that cannot be a term", (t) =>
  t.throws(() => toJsonLdContext(things({}, { idKey: "p/q" })), { message: /^\/types\/things\/idKey: / }));

const validatorOf = (metatypes) => new SHACLValidator(new Store(new Parser().parse(toShacl(metatypes))));
const violations = async (metatypes, quads) =>
  (await validatorOf(metatypes).validate(new Store(quads))).results.map(({ sourceConstraintComponent }) =>
    sourceConstraintComponent.value.replace(/.*#|Constraint.*/g, ""),
  );

test("rdf-validate-shacl accepts our quads", async (t) => {
  t.deepEqual(await violations(blog, toQuads(blog, article)), []);
  await fc.assert(
    fc.asyncProperty(records, async (data) =>
      deepStrictEqual(await violations(everything, toQuads(everything, data)), []),
    ),
    runs(25),
  );
});

const breaches = [
  ['schema:headline "Second"', "MaxCount"],
  ["schema:author <people/2>", "MaxCount"],
  ['schema:wordCount "many"', "Datatype"],
  [":reviewer <images/2>", "Or"],
  ["schema:keywords <urn:x>", "Datatype"],
];

for (const [triple, component] of breaches) {
  test(`rdf-validate-shacl rejects ${triple}`, async (t) => {
    t.deepEqual(await violations(blog, [...toQuads(blog, article), ...turtle(`<articles/1> ${triple}.`)]), [component]);
  });
}

const judge = (metatypes, options) => new Ajv({ strictRequired: false }).compile(toJsonSchema(metatypes, options));

test("Ajv accepts our documents", (t) => {
  const accepts = judge(everything);
  t.notThrows(() =>
    fc.assert(
      fc.property(records, (data) =>
        accepts(JSON.parse(stringify(toDocument(everything, data.slice(0, 2), { baseUrl: "/" })))),
      ),
      runs(100),
    ),
  );
  for (const as of ["response", "create", "update", "relationship"])
    t.true(judge(blog, { type: "articles", as })(toDocument(blog, article, { as })), as);
});

const wrong = [
  { type: "people", id: "1" },
  { type: "articles" },
  { type: "articles", id: "1", attributes: { title: 1 } },
  { type: "articles", id: "1", attributes: { words: 1.5 } },
  { type: "articles", id: "1", attributes: { published: "01/02/2020" } },
  { type: "articles", id: "1", attributes: { other: 1 } },
  { type: "articles", id: "1", relationships: { author: { data: [] } } },
  { type: "articles", id: "1", relationships: { author: { data: { type: "images", id: "1" } } } },
];

test("Ajv rejects wrong documents", (t) => {
  const accepts = judge(blog, { type: "articles" });
  for (const data of wrong) t.false(accepts({ data }), JSON.stringify(data));
  const users = things({ name: { type: "string", required: true }, password: { type: "string", writeOnly: true } });
  t.false(judge(users, { as: "create" })({ data: { type: "things" } }));
  t.false(judge(users)({ data: { type: "things", id: "1", attributes: { password: "x" } } }));
});

test("the OpenAPI document is valid, is served, and describes the server's real answers", async (t) => {
  const { call } = await serveSite(t);
  const { document } = await call(`GET ${(await call("GET /")).links.describedby}`);
  t.deepEqual(await new Validator().validate(document), { valid: true });
  const ajv = new Ajv({ strict: false }).addSchema(document, "api");
  for (const [path, { get }] of Object.entries(document.paths).filter(([path]) => /^\/articles/.test(path))) {
    const { schema } = get.responses[200].content["application/vnd.api+json"];
    const accepts = ajv.compile(JSON.parse(JSON.stringify(schema).replaceAll('"#/', '"api#/')));
    t.true(accepts((await call(`GET ${path.replace("{id}", "1")}`)).document), path);
    t.false(accepts({ data: { type: "robots", id: "1" } }), path);
  }
  t.notRegex(JSON.stringify(toOpenApi(blog, { write: false }).paths), /"(post|patch|delete)"/);
});

/** The messages of tsc for one file. */
function compile(source) {
  const options = { strict: true, noEmit: true, types: [], lib: ["lib.es5.d.ts"], target: ts.ScriptTarget.ES2022 };
  const host = ts.createCompilerHost(options);
  const read = host.getSourceFile;
  host.getSourceFile = (name, ...rest) =>
    name === "records.ts" ? ts.createSourceFile(name, source, options.target) : read(name, ...rest);
  return ts
    .getPreEmitDiagnostics(ts.createProgram(["records.ts"], options, host))
    .map(({ messageText }) => messageText.messageText ?? messageText);
}

test("tsc compiles the declarations, which fit real records and no wrong ones", (t) => {
  const real = JSON.stringify(fromDocument(blog, toDocument(blog, article)).data);
  t.deepEqual(compile(`${toTypeScript(blog)} export const a: Records["articles"] = ${real};`), []);
  t.deepEqual(
    compile(
      `${toTypeScript(everything)} export const a: Records["a"] = ${JSON.stringify({ id: "1", type: "a", ...values })};`,
    ),
    [],
  );
  t.is(compile(`${toTypeScript(blog)} export const a: Article = { id: "1", type: "articles", title: 1 };`).length, 1);
});

test("the diagram has a box for each type and an arrow for each relationship", (t) => {
  t.is(
    toMermaid(
      defineMetatypes({
        types: {
          "blog-posts": { properties: { tags: { type: "string", many: true }, by: { to: "a b" } } },
          "a b": { extends: "blog-posts" },
        },
      }),
    ),
    'classDiagram\n  class BlogPost["blog-posts"]\n  BlogPost : string[] tags\n  class AB["a#32;b"]\n  BlogPost --> "0..1" AB : by\n  BlogPost <|-- AB\n',
  );
});

test("any text survives the generated schemas as that same text", async (t) => {
  const name = text.filter((each) => !/^\*?$/.test(each));
  const property = fc.asyncProperty(name, text, text, async (type, wire, description) => {
    const metatypes = defineMetatypes({
      vocab: "urn:v:",
      types: {
        [type]: {
          description,
          properties: { p: { type: "string", name: wire, description }, r: { to: type, name: `${wire}r` } },
        },
      },
    });
    const texts = new Parser()
      .parse(toShacl(metatypes))
      .filter(({ object }) => object.termType === "Literal")
      .map(({ object }) => object.value);
    deepStrictEqual(
      [type, wire, description].filter((each) => !texts.includes(each)),
      [],
    );
    deepStrictEqual(await new Validator().validate(JSON.parse(JSON.stringify(toOpenApi(metatypes)))), { valid: true });
    const file = ts.createSourceFile("a.ts", toTypeScript(metatypes), ts.ScriptTarget.ES2022);
    deepStrictEqual(
      [file.parseDiagnostics.length, file.statements.length, file.statements[3].members[1].type.literal.text],
      [0, 5, type],
    );
    const lines = toMermaid(metatypes).split("\n");
    deepStrictEqual(
      [lines.length, /\["(.*)"\]$/.exec(lines[1])[1].replace(/#(\d+);/g, (_, code) => String.fromCodePoint(code))],
      [5, type],
    );
  });
  await t.notThrowsAsync(fc.assert(property, runs(25)));
});
