// Generated code against the general mappers, which are its model: the same result, warnings and faults, in the same order.
import { deepStrictEqual } from "node:assert";
import test from "ava";
import fc from "fast-check";
import { defineMetatypes, fromDocument, toDocument } from "metatype-jsonapi";
import { toQuads } from "metatype-jsonapi/rdf";
import { runs, text } from "../support/arbitraries.js";
import { mutated, NOT_JSON } from "../support/fuzz.js";
import { outcomeOf, withoutGeneration } from "../support/generation.js";

const EX = "https://example.org/";
const sometimes = (value) => fc.constantFrom(undefined, undefined, value);

const hooks = fc.constantFrom(
  undefined,
  undefined,
  { "*": { incoming: { reference: "id" }, outgoing: { except: ["count"], meta: { seen: true } } } },
  {
    people: {
      incoming: { after: (one) => ({ ...one, seen: true }) },
      outgoing: { after: (one) => ({ ...one, id: `h${one.id}` }) },
    },
  },
  { editors: { incoming: { create: () => ({ made: true }) }, outgoing: { only: ["name"] } } },
  { posts: { outgoing: { compute: { title: ({ id }) => `${id}` }, relationships: { tags: { meta: { n: 1 } } } } } },
);

const setUps = fc
  .record({
    base: fc.constantFrom(EX, EX, undefined),
    idKey: sometimes("slug"),
    open: sometimes(true),
    foreignKey: sometimes("authorId"),
    hidden: fc.constantFrom({}, {}, { readOnly: true }, { writeOnly: true }),
    placed: sometimes("meta"),
    types: hooks,
  })
  .map(({ base, idKey, open, foreignKey, hidden, placed, types }) => [
    {
      base,
      vocab: `${EX}vocab#`,
      types: {
        posts: {
          open,
          properties: {
            title: { type: "string" },
            count: { type: "integer", ...hidden },
            extra: { type: "json" },
            rank: { type: "double", in: placed },
            author: { to: "people", foreignKey },
            tags: { to: "tags", many: true },
            about: { to: ["tags", "people"], many: true, ...hidden },
          },
        },
        tags: { idKey, properties: { name: { type: "string" }, parent: { to: "tags" } } },
        people: { properties: { name: { type: "string" }, posts: { to: "posts", many: true } } },
        editors: { extends: "people", properties: { since: { type: "date" } } },
        guests: { extends: "people", base: base && `${EX}people/` },
      },
    },
    { types },
  ]);

const ids = fc.constantFrom("1", "1", "2", "a.b/c", "a b", `${EX}tags/1`, `${EX}people/1`, "urn:x:1", "_:b");
const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 });
const some = (members) => fc.record(members, { requiredKeys: [], noNullPrototype: true });
const meta = fc.constantFrom({ n: 1 }, { rank: 2.5 });
const links = fc.constant({ self: "/here" });
const PEOPLE = ["people", "editors", "guests"];

const identifier = (...types) =>
  fc.tuple(fc.constantFrom(...types), ids, some({ meta })).map(([type, id, more]) => ({ type, id, ...more }));
const relationship = (data) => some({ data, links, meta });
const toOne = (...types) => relationship(fc.option(identifier(...types)));
const toMany = (...types) => relationship(fc.array(identifier(...types), { maxLength: 3 }));
const resource = (types, attributes, relationships) =>
  fc
    .tuple(identifier(...types), some({ attributes: some(attributes), relationships: some(relationships), links }))
    .map((parts) => Object.assign(...parts));

const name = fc.constantFrom("A", "B", null);
const resources = fc.oneof(
  resource(
    ["posts"],
    { title: name, count: fc.constantFrom(1, "2"), extra: fc.constantFrom({ a: [1] }, [], 0) },
    { author: toOne(...PEOPLE), tags: toMany("tags"), about: toMany("tags", ...PEOPLE) },
  ),
  resource(["tags"], { name }, { parent: toOne("tags") }),
  resource(PEOPLE, { name }, { posts: toMany("posts") }),
  identifier("posts", "tags", "people"),
);
const documentsOf = (data, included) => fc.record({ data, included }, { noNullPrototype: true });
const documents = documentsOf(fc.array(resources, { maxLength: 4 }), fc.array(resources, { maxLength: 5 }));
const WORDS = "type id lid data meta links attributes relationships posts tags people editors title author slug".split(
  " ",
);

function agreement(title, count, inputs, call, callGeneral = call) {
  test.serial(title, (t) => {
    let results = 0;
    const property = fc.property(setUps, fc.array(inputs, { minLength: 10, maxLength: 10 }), (setUp, batch) => {
      const [generated, general] = [defineMetatypes(...setUp), defineMetatypes(...setUp)];
      for (const input of batch) {
        const expected = withoutGeneration(() => outcomeOf(() => callGeneral(general, input)));
        deepStrictEqual(
          outcomeOf(() => call(generated, input)),
          expected,
        );
        if (!expected.startsWith("refused")) results++;
      }
    });
    fc.assert(property, { ...runs(count), includeErrorInReport: true });
    t.true(results > count * 3);
  });
}

/** Generated code gives up on a whole document for one odd part, so most of these have few parts. */
const smallDocuments = documentsOf(
  fc.oneof(resources, fc.array(resources, { maxLength: 2 })),
  fc.array(resources, { maxLength: 2 }),
);
const responses = fc.oneof(documents, smallDocuments, mutated(smallDocuments, WORDS));

agreement("generated code reads as the general mapper does", 400, responses, fromDocument);

test.serial("a resource that follows its identifier is read at the identifier's place", (t) => {
  const types = { posts: { properties: { author: { to: "people" } } }, people: {}, guests: { extends: "people" } };
  const post = (id, type) => ({
    type: "posts",
    id,
    relationships: { author: { data: { type, id: "9", meta: { n: 1 } } } },
  });
  const document = { data: [{ type: "posts", id: "1" }, post("2", "guests")], included: [post("1", "people")] };
  const outcome = () => outcomeOf(() => fromDocument(defineMetatypes({ types }), document));
  t.is(outcome(), withoutGeneration(outcome));
});

const plain = defineMetatypes(
  fc.sample(setUps, { seed: 1, numRuns: 20 }).find(([{ base, types }]) => base && !types.tags.idKey)[0],
);
const records = documents.map((document) => fromDocument(plain, document).data);
const writeOptions = some({
  include: fc.constantFrom([], ["author.posts.tags", "tags.parent"], ["posts", "parent"]),
  fields: fc.constant({ posts: ["title", "tags"], people: [] }),
  baseUrl: fc.constant("/api"),
  as: maybe(fc.constantFrom("create", "update")),
  type: maybe(fc.constant("posts")),
});

agreement(
  "generated code writes as the general mapper does",
  150,
  fc.tuple(
    mutated(records, [...WORDS, "authorId", "$meta", "$links", "$relationships"], [7, ...NOT_JSON]),
    writeOptions,
  ),
  (metatypes, [data, options]) => {
    const warnings = [];
    return [toDocument(metatypes, data, { ...options, onWarning: (warning) => warnings.push(warning) }), warnings];
  },
);

/** Posts with no subtype among their targets, which the fast path of `toQuads` mostly takes. */
const posts = fc
  .tuple(
    resource(["posts"], { title: name, count: fc.constant(1), extra: fc.constant([0]) }, { tags: toMany("tags") }),
    fc.array(resource(["tags"], { name }, { parent: toOne("tags") }), { maxLength: 2 }),
  )
  .map(([data, included]) => fromDocument(plain, { data: [data], included }).data);

const quadsWith =
  (options) =>
  (metatypes, [data, listens]) => {
    const warnings = [];
    const onWarning = listens ? (warning) => warnings.push(warning) : undefined;
    const quads = toQuads(metatypes, data, { ...options, onWarning });
    // The label of a new blank node is random.
    const lineOf = ({ subject, predicate, object }) =>
      [subject, predicate, object].map(({ id }) => id.replace(/^_:n\w+_/, "_:")).join(" ");
    return [quads.map(lineOf).join("\n"), warnings];
  };

agreement(
  "the fast path gives the quads that the general walk does",
  150,
  fc.tuple(mutated(fc.oneof(records, posts), [...WORDS, "authorId", "$meta"], [7, ...NOT_JSON]), fc.boolean()),
  quadsWith({}),
  // Only the general walk takes this internal option.
  quadsWith({ storedTerms: (_, values) => values }),
);

const CODE = ['"]; globalThis.ran = 1; //', "`+(globalThis.ran = 1)+`", "*/", "\\", "\u2028", "$&", "a(.*"];

test.serial("a name from a description stays text in generated code", (t) => {
  const names = fc.oneof(fc.constantFrom(...CODE), text).filter((each) => each.isWellFormed());
  const property = fc.property(names, (odd) => {
    const [type, key, field, base] = [`t${odd}`, `k${odd}`, `f${odd}`, `${EX}a(b)*+$'[/`];
    const metatypes = defineMetatypes({
      vocab: `${EX}vocab#`,
      types: {
        [type]: {
          base,
          idKey: `i${odd}`,
          properties: {
            [key]: { type: "string", name: odd },
            [`r${odd}`]: { to: type, name: `${field}x`, foreignKey: field },
          },
        },
      },
    });
    const identifier = { type, id: "1" };
    const data = { ...identifier, attributes: { [odd]: odd }, relationships: { [`${field}x`]: { data: identifier } } };
    const record = fromDocument(metatypes, { data }).data;
    deepStrictEqual([record[`i${odd}`], record[key], record[`r${odd}`]], [`${base}1`, odd, record]);
    deepStrictEqual(toDocument(metatypes, record), { data });
    deepStrictEqual(
      toQuads(metatypes, record)
        .slice(1)
        .map(({ object }) => object.value),
      [odd, `${base}1`],
    );
  });
  fc.assert(property, runs(150));
  t.is(globalThis.ran, undefined);
});

test.serial("records that the index has no slot for are each still read and written once", (t) => {
  const tags = Array.from({ length: 20_000 }, (_, n) => ({
    type: "tags",
    id: `${n}-same-end`,
    attributes: { name: "a" },
  }));
  const linkage = [...tags, ...tags].map(({ type, id }) => ({ type, id }));
  const document = { data: { type: "posts", id: "1", relationships: { tags: { data: linkage } } }, included: tags };
  const { data } = fromDocument(plain, document);
  t.is(new Set(data.tags).size, 20_000);
  t.is(JSON.stringify(toDocument(plain, data)), JSON.stringify(document));
});
