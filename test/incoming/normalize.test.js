import test from "ava";
import { normalize, validate } from "metatype-jsonapi";
import { blog } from "../support/blog.js";
import { brief, faultsOf, frozen } from "../support/faults.js";

test("it mends types, numeric ids, duplicates and empty arrays, and reports each repair", (t) => {
  const relaxed = frozen({
    data: { id: 1, attributes: [], relationships: { reviewer: { data: { id: 9 }, links: [] } } },
    included: [
      { type: "people", id: "9", attributes: { name: "Ada" } },
      { type: "people", id: "9", attributes: { name: "Eve", email: "a@b" } },
    ],
    meta: [],
  });
  const repairs = [];
  const document = normalize(blog, relaxed, { type: "articles", onRepair: (repair) => repairs.push(brief(repair)) });
  t.deepEqual(document, {
    data: {
      type: "articles",
      id: "1",
      attributes: {},
      relationships: { reviewer: { data: { type: "people", id: "9" } } },
    },
    included: [{ type: "people", id: "9", attributes: { name: "Ada", email: "a@b" } }],
    meta: {},
  });
  t.deepEqual(validate(document), []);
  t.deepEqual(repairs, [
    "invalid-document /meta",
    "invalid-document /data/attributes",
    "invalid-id /data/id",
    "type-required /data",
    "invalid-document /data/relationships/reviewer/links",
    "invalid-id /data/relationships/reviewer/data/id",
    "type-required /data/relationships/reviewer/data",
    "duplicate-resource /included/1",
    "duplicate-resource /included/1/attributes/name",
  ]);
});

test("primary data does not repeat in included", (t) => {
  const ada = (attributes) => ({ type: "people", id: "9", attributes });
  t.deepEqual(normalize(blog, { data: ada({ name: "Ada" }), included: [ada({ email: "a@b" })] }), {
    data: ada({ name: "Ada", email: "a@b" }),
    included: [],
  });
});

test("what it does not mend stays as it is", (t) => {
  const document = {
    "@context": "urn:x",
    data: {
      type: "articles",
      id: "1",
      "v:n": 1,
      attributes: { words: "many", type: "x", extra: [] },
      relationships: { author: { data: { type: "robots", id: "1" } }, odd: 5 },
    },
    included: [{ type: "robots", id: "1" }, "junk"],
  };
  t.deepEqual(normalize(blog, document), document);
});

test("an error document passes", (t) =>
  t.deepEqual(normalize(blog, { errors: [{ status: "404" }] }), { errors: [{ status: "404" }] }));

test("a long numeric id keeps every digit", (t) => {
  t.is(normalize(blog, '{"data":{"type":"people","id":9007199254740993}}').data.id, "9007199254740993");
});

test("what is no object is refused", (t) =>
  t.deepEqual(
    faultsOf(t, () => normalize(blog, "[]")),
    ["invalid-document"],
  ));
