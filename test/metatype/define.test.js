import test from "ava";
import { defineMetatypes, fromDocument, toDocument } from "metatype-jsonapi";
import { blog, description, EX } from "../support/blog.js";
import { faultsOf, frozen } from "../support/faults.js";

const property = (p, key = "p") => ({ types: { a: { properties: { [key]: p } } } });
const P = "/types/a/properties/p";

const mistakes = [
  ["no object", null, ""],
  ["no types", {}, ""],
  ["an unknown key", { types: {}, vocabulary: "x:" }, "/vocabulary"],
  ["an unknown naming", { types: {}, naming: "Train-Case" }, "/naming"],
  ["a relative base", { types: { a: { base: "/a/" } } }, "/types/a/base"],
  ["an undeclared prefix", { types: { a: { class: "schema:A" } } }, "/types/a/class"],
  ["an unknown supertype", { types: { a: { extends: "b" } } }, "/types/a/extends"],
  ["a type that extends itself", { types: { a: { extends: "a" } } }, "/types/a/extends"],
  ["two types on one path", { types: { a: {}, b: { path: "/a" } } }, "/types/b/path"],
  ["neither type nor to", property({}), P],
  ["both type and to", property({ type: "string", to: "a" }), P],
  ["an unknown value type", property({ type: "number" }), `${P}/type`],
  ["an unknown target", property({ to: ["a", "b"] }), `${P}/to/1`],
  ["half a surrogate pair as a relationship", property({ to: "a", name: "\uD800" }), P],
  ["no targets", property({ to: [] }), `${P}/to`],
  ["a flag that is no boolean", property({ type: "string", many: "yes" }), `${P}/many`],
  ["order without many", property({ to: "a", ordered: true }), `${P}/ordered`],
  ["an inverse list", property({ to: "a", many: true, ordered: true, inverse: true }), `${P}/ordered`],
  ["an inverse attribute", property({ type: "string", inverse: true }), `${P}/inverse`],
  ["a datatype on a relationship", property({ to: "a", datatype: "xsd:int" }), `${P}/datatype`],
  ["readOnly with writeOnly", property({ type: "string", readOnly: true, writeOnly: true }), `${P}/readOnly`],
  ["a number as a link", property({ type: "integer", in: "links" }), `${P}/in`],
  ["the key type", property({ type: "string" }, "type"), "/types/a/properties/type"],
  ["a key that is no member name", property({ type: "string" }, "a/b"), "/types/a/properties/a~1b"],
  ["the id key as a property", { types: { a: { idKey: "p", properties: { p: { type: "string" } } } } }, P],
  [
    "two keys with one wire name",
    { naming: "kebab-case", types: { a: { properties: { a_b: { type: "string" }, aB: { to: "a" } } } } },
    "/types/a/properties/aB",
  ],
];

for (const [mistake, given, path] of mistakes) {
  test(`${mistake} is named by its path`, (t) => {
    t.deepEqual(
      faultsOf(t, () => defineMetatypes(given)),
      [`invalid-description ${path}`.trim()],
    );
  });
}

test("a cycle of extends is an error that shows the cycle", (t) => {
  t.throws(() => defineMetatypes({ types: { c: { extends: "a" }, a: { extends: "b" }, b: { extends: "a" } } }), {
    message: /a → b → a/,
  });
});

test("every mistake is listed", (t) => {
  t.is(faultsOf(t, () => defineMetatypes({ types: { a: { open: 1, class: 2 }, b: [] } })).length, 3);
});

test("the description is not changed, and is what JSON.stringify writes", (t) => {
  t.deepEqual(JSON.parse(JSON.stringify(defineMetatypes(frozen(structuredClone(description))))), description);
});

test("a description in place of metatypes gets a clear error", (t) => {
  t.throws(() => fromDocument(description, { data: null }), { message: /Pass the description to defineMetatypes/ });
});

test("a subtype has its supertype's properties, and its base where nothing else gives one", (t) => {
  const zoo = defineMetatypes({
    types: { dogs: { extends: "pets" }, pets: { base: EX, properties: { name: { type: "string" } } } },
  });
  t.deepEqual(fromDocument(zoo, { data: { type: "dogs", id: "1", attributes: { name: "Rex" } } }).data, {
    id: `${EX}1`,
    type: "dogs",
    name: "Rex",
  });
});

for (const [naming, name] of [
  ["kebab-case", "image-url-size"],
  ["snake_case", "image_url_size"],
  ["camelCase", "imageURLSize"],
]) {
  test(`${naming} changes field names, and never a type, an id or a value`, (t) => {
    const posts = defineMetatypes({
      naming,
      types: { "blog-posts": { properties: { imageURLSize: { type: "json" } } } },
    });
    const value = { some_key: "2020-01-02", "other-key": "camelCase" };
    const document = { data: { type: "blog-posts", id: "a-b_C", attributes: { [name]: value } } };
    const { data } = fromDocument(posts, document);
    t.deepEqual(data, { id: "a-b_C", type: "blog-posts", imageURLSize: value });
    t.deepEqual(toDocument(posts, data), document);
  });
}

const ids = [
  ["9", `${EX}people/9`],
  ["a:b", `${EX}people/a:b`],
  ["10.5061/x", `${EX}people/10.5061/x`],
  ["FALL 2023", `${EX}people/FALL%202023`],
  ["50%#?", `${EX}people/50%25%23%3F`],
  ["../up", `${EX}people/%2E%2E/up`],
  ["Zoë", `${EX}people/Zoë`],
  ["", `${EX}people/?`],
  ["http://not an iri", `${EX}people/http://not%20an%20iri`],
  ["https://other.example/x", "https://other.example/x"],
  ["urn:isbn:0451450523", "urn:isbn:0451450523"],
  ["<a:b>", "a:b"],
  [`${EX}people/`, `${EX}people/`],
  [`${EX}people/%41`, `${EX}people/%41`],
  [`${EX}people/urn:x:y`, `${EX}people/urn:x:y`],
  [`${EX}people/_:b`, `${EX}people/_:b`],
  ["_:b0", "_:b0"],
];

for (const [id, iri] of ids) {
  test(`the id ${JSON.stringify(id)} is the IRI ${iri}, both ways`, (t) => {
    t.is(blog.toIri("people", id), iri);
    t.is(blog.toId("people", iri), id);
  });
}

test("with no base, ids pass untouched", (t) => {
  const plain = defineMetatypes({ types: { a: {} } });
  t.deepEqual(
    ["FALL 2023", "a:b"].map((id) => plain.toId("a", plain.toIri("a", id))),
    ["FALL 2023", "a:b"],
  );
});
