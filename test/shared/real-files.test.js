import Ajv from "ajv/dist/2020.js";
import addFormats from "ajv-formats";
import test from "ava";
import { defineMetatypes, fromDocument, JsonApiError, normalize, toDocument, validate } from "metatype-jsonapi";
import { inferFromDocuments } from "metatype-jsonapi/describe";
import { parseRdf } from "metatype-jsonapi/rdf";
import { Parser } from "n3";
import { blog, record } from "../support/blog.js";
import { folder, run } from "../support/command.js";
import { sameGraph } from "../support/graphs.js";
import { throughJsonApi, throughRdf } from "../support/round-trips.js";
import { substance } from "../support/substance.js";
import { filesIn } from "./data.js";

const official = filesIn("jsonapi-spec/schemas-1.0");
const schemas = official.filter(({ name }) => name.startsWith("schema")).map(({ bytes }) => JSON.parse(bytes));
const ajv = addFormats(new Ajv({ schemas, strict: false }));

/** What the official schema finds wrong with a document. */
function schemaErrors(document, kind = "") {
  ajv.validate(`https://jsonapi.org/schemas/spec/v1.0/draft${kind}`, document);
  return ajv.errors ?? [];
}

const KINDS = {
  "tests/request/resource/create": "create",
  "tests/request/resource/update": "update",
  "tests/request/relationship": "relationship",
  "tests/response": "response",
};

test("validate judges all 94 official documents right", (t) => {
  const cases = official.filter(({ name }) => name.startsWith("tests"));
  t.is(cases.length, 94);
  for (const { name, bytes } of cases) {
    const [, as] = Object.entries(KINDS).find(([start]) => name.startsWith(start));
    t.is(validate(bytes, { as, spec: "1.0" }).length === 0, !name.includes("/invalid/"), name);
    if (!name.includes("/invalid/")) t.deepEqual(validate(bytes, { as }), [], `${name} under 1.1`);
  }
});

test("our responses and requests pass the official schemas", (t) => {
  const article = record("articles", "1", {
    title: "Hello",
    author: record("people", "9", { name: "Ada" }),
    comments: [],
  });
  t.deepEqual(schemaErrors(toDocument(blog, article, { baseUrl: "https://api.example/", meta: { n: 1 } })), []);
  t.deepEqual(schemaErrors(toDocument(blog, article, { as: "create" }), "/create/resource"), []);
  t.deepEqual(schemaErrors(toDocument(blog, article, { as: "update" }), "/update/resource"), []);
  t.deepEqual(schemaErrors(toDocument(blog, [article], { as: "relationship" }), "/update/relationship"), []);
  t.not(schemaErrors({ data: { id: "1" } }).length, 0);
});

for (const { name, path, bytes } of filesIn("responses")) {
  const original = JSON.parse(bytes);
  if (original.errors) {
    test(`${name} gives the server's errors`, (t) => {
      t.deepEqual(t.throws(() => fromDocument(blog, bytes), { instanceOf: JsonApiError }).errors, original.errors);
    });
    continue;
  }

  for (const format of ["turtle", "ntriples", "jsonld"]) {
    test(`${name} goes through ${format} and back with nothing lost`, async (t) => {
      const { document, warnings } = await throughRdf(bytes, format);
      t.deepEqual(substance(document), substance(original));
      t.deepEqual(warnings, []);
      // A server's attribute named "type" goes out again under that name, and nothing else may break the schema.
      for (const { attributes } of document.data) delete attributes?.type;
      t.deepEqual(schemaErrors(document), []);
    });
  }

  test(`${name} goes through records with its links and meta, and normalize leaves it`, (t) => {
    const metatypes = defineMetatypes(inferFromDocuments([bytes]));
    const extras = ({ data, included = [] }) =>
      new Map(
        [data, included]
          .flat()
          .filter((each) => each.links)
          .map(({ type, id, links, relationships }) => [`${type} ${id}`, { links, relationships }])
          .sort(),
      );
    t.deepEqual(extras(toDocument(metatypes, fromDocument(metatypes, bytes).data)), extras(original));
    t.deepEqual(normalize(metatypes, bytes), original);
  });

  test(`${name} makes the round trip with the command`, async (t) => {
    const cwd = folder(t, { "m.json": (await run(["infer", path])).stdout });
    const { stdout: input } = await run(["convert", path, "--to", "turtle"]);
    const back = await run(["convert", "-m", "m.json", "--to", "jsonapi"], { cwd, input });
    t.deepEqual([substance(JSON.parse(back.stdout)), back.stderr], [substance(original), ""]);
  });
}

for (const { name, path, bytes } of filesIn("rdf")) {
  const base = "https://example.org/file";
  const expected = () => new Parser({ baseIRI: base }).parse(String(bytes));

  test(`${name} goes through valid JSON:API and back as the same graph`, async (t) => {
    const parsed = await parseRdf(bytes, { base });
    const { document, quads, warnings } = throughJsonApi(parsed.quads, parsed.prefixes);
    t.deepEqual([validate(document), warnings], [[], []]);
    // Ajv compares every pair of resources for uniqueItems, so it gets them a few at a time.
    for (let at = 0; at < document.data.length; at += 50)
      t.deepEqual(schemaErrors({ data: document.data.slice(at, at + 50) }), []);
    sameGraph(t, quads, expected());
  });

  test(`${name} makes the round trip with the command`, async (t) => {
    const cwd = folder(t, { "m.json": (await run(["infer", path, "--base", base])).stdout });
    const { stdout: input } = await run(["convert", path, "--base", base, "--to", "jsonapi"]);
    const back = await run(["convert", "-m", "m.json", "--to", "jsonld"], { cwd, input });
    t.is(back.stderr, "");
    sameGraph(t, (await parseRdf(back.stdout)).quads, expected());
  });
}
