// The generated reader against the general mapper, on resources whose members and fields come in any order.
import { deepStrictEqual } from "node:assert";
import test from "ava";
import fc from "fast-check";
import { defineMetatypes, fromDocument } from "metatype-jsonapi";
import { runs } from "../support/arbitraries.js";
import { generationsIn, isReadByGeneratedCode, outcomeOf, withoutGeneration } from "../support/generation.js";

const EX = "https://example.org/";

/** Each attribute, with values that fit it or nearly do, and then one that does not. */
const ATTRIBUTES = {
  text: [{ type: "string" }, ["", "a"], 1],
  texts: [{ type: "string", many: true }, [[], ["a", "b"]], ["a", null]],
  flag: [{ type: "boolean" }, [true, "false"], 0],
  count: [{ type: "integer" }, [1, -0, "2"], 1.5],
  counts: [{ type: "integer", many: true }, [[1], [1, "2"]], 1],
  ratio: [{ type: "double" }, [0.5, -0, "INF"], "x"],
  price: [{ type: "decimal" }, ["1.50", 2], true],
  day: [{ type: "date" }, ["2024-01-31", "2024-02-29"], "2023-02-29"],
  times: [
    { type: "dateTime", many: true },
    [["2024-04-30T09:30:00-10:30"], ["2024-04-30 09:30"]],
    ["2024-04-31T09:30:00Z"],
  ],
  home: [{ type: "iri" }, [EX, "urn:x:1"], `${EX}a b`],
  label: [{ type: "langString" }, [{ en: "a" }, "a"], { en: 1 }],
  extra: [{ type: "json" }, [{ a: [1, { b: null }] }, [], [new Date(0)]], { a: [Number.NaN] }],
  extras: [{ type: "json", many: true }, [[{ a: 1 }, null], [{ a: undefined }]], [new Map()]],
  '"]; throw 1; //': [{ type: "json", name: '"]; throw 2; //' }, [1], Number.NaN],
};
const RELATIONSHIPS = {
  ...Object.fromEntries([1, 2, 3, 4].map((n) => [`one${n}`, { to: "things" }])),
  ...Object.fromEntries([1, 2, 3, 4].map((n) => [`many${n}`, { to: "things", many: true }])),
  '"]; throw 3; //': { to: "things", name: '"]; throw 4; //' },
};
const define = () =>
  defineMetatypes({
    base: EX,
    types: {
      things: {
        properties: {
          ...Object.fromEntries(Object.entries(ATTRIBUTES).map(([key, [property]]) => [key, property])),
          ...RELATIONSHIPS,
        },
      },
    },
  });

const rarely = (rare, usual) => fc.oneof({ weight: 1, arbitrary: rare }, { weight: 80, arbitrary: usual });
const inOrder = (entries) =>
  fc
    .tuple(...entries.map(([, value]) => value))
    .map((values) => Object.fromEntries(values.map((value, at) => [entries[at][0], value])));
const some = (members) => fc.record(members, { requiredKeys: [], noNullPrototype: true });
const object = rarely(fc.constantFrom(null, [], "x"), fc.constant({ self: "/here" }));
const identifier = fc
  .constantFrom("0", "1", "9", `${EX}things/1`, "https://other.example/1")
  .map((id) => ({ type: "things", id }));

function attributeEntry(key) {
  const [{ name = key }, fitting, wrong] = ATTRIBUTES[key];
  return [name, rarely(fc.constantFrom(wrong, undefined), fc.constantFrom(null, ...fitting))];
}

function relationshipEntry(key) {
  const { name = key, many } = RELATIONSHIPS[key];
  const data = many ? fc.array(identifier, { maxLength: 2 }) : fc.option(identifier);
  return [name, some({ data, links: object, meta: object })];
}

const layouts = fc.record({
  sections: fc.shuffledSubarray(["attributes", "relationships", "links", "meta"]),
  idPlace: fc.nat(2),
  attributes: fc.shuffledSubarray(Object.keys(ATTRIBUTES)),
  relationships: fc.shuffledSubarray(Object.keys(RELATIONSHIPS)),
});

function resourceIn({ sections, idPlace, attributes, relationships }, id) {
  const values = {
    type: fc.constant("things"),
    id: fc.constant(id),
    attributes: inOrder(attributes.map(attributeEntry)),
    relationships: inOrder(relationships.map(relationshipEntry)),
    links: object,
    meta: object,
  };
  return inOrder(["type", ...sections].toSpliced(idPlace, 0, "id").map((member) => [member, values[member]]));
}

/** Documents whose resources take turns in a few layouts. Some have one resource twice, which may begin as an identifier. */
const series = fc.array(layouts, { minLength: 1, maxLength: 8 }).chain((pool) => {
  const resource = (id) => fc.oneof(...pool.map((layout) => resourceIn(layout, id)));
  const document = fc.record(
    { data: resource("0"), included: fc.oneof(fc.tuple(resource("1")), fc.tuple(resource("0")), fc.constant([])) },
    { noNullPrototype: true },
  );
  return fc.array(document, { minLength: 12, maxLength: 12 });
});

test.serial("generated code reads every value type in every layout as the general mapper does", (t) => {
  let taken = 0;
  const property = fc.property(series, (documents) => {
    const [generated, general] = [define(), define()];
    for (const document of documents) {
      const expected = withoutGeneration(() => outcomeOf(() => fromDocument(general, document)));
      const check = (copy) =>
        deepStrictEqual(
          outcomeOf(() => fromDocument(generated, copy)),
          expected,
        );
      if (isReadByGeneratedCode(document, check)) taken++;
    }
  });
  fc.assert(property, { ...runs(150), includeErrorInReport: true });
  t.true(taken > 350, `${taken} of the documents were taken`);
});

const thing = (members) => ({ data: { type: "things", id: "1", ...members } });

test.serial("a record has the fields of its own resource, in their order, whatever was read before", (t) => {
  const keys = Object.keys(ATTRIBUTES);
  const documentWith = (names) => thing({ attributes: Object.fromEntries(names.map((name) => [name, null])) });
  for (const count of [2, 10]) {
    const known = keys.slice(0, count);
    for (const near of [keys.slice(0, count + 1), keys.slice(0, count - 1), known.toReversed()]) {
      const metatypes = define();
      fromDocument(metatypes, documentWith(known));
      const check = (document) =>
        t.deepEqual(Object.keys(fromDocument(metatypes, document).data), ["id", "type", ...near]);
      t.true(isReadByGeneratedCode(documentWith(near), check));
    }
  }
});

test.serial("attributes that an object inherits are read, however many it has of its own", (t) => {
  const [inherited, ...others] = Object.keys(ATTRIBUTES).slice(0, -1);
  for (const count of [2, 10]) {
    const metatypes = define();
    const own = Object.fromEntries(others.slice(0, count).map((name) => [name, null]));
    fromDocument(metatypes, thing({ attributes: own }));
    const attributes = Object.assign(Object.create({ [inherited]: "a" }), own);
    t.is(fromDocument(metatypes, thing({ attributes })).data[inherited], "a");
  }
});

test.serial("copies of one resource are joined as in the general mapper", (t) => {
  const parts = [
    {},
    { meta: { a: 1 } },
    { meta: { b: 1 } },
    { attributes: { text: "a" } },
    { attributes: { text: "b" } },
  ];
  const copies = ["1", `${EX}things/1`].flatMap((id) => parts.map((part) => ({ type: "things", id, ...part })));
  const [generated, general] = [define(), define()];
  for (const [data, ...included] of copies.flatMap((a) => copies.flatMap((b) => copies.map((c) => [a, b, c])))) {
    const outcomeWith = (metatypes) => outcomeOf(() => fromDocument(metatypes, { data, included }));
    t.is(
      outcomeWith(generated),
      withoutGeneration(() => outcomeWith(general)),
    );
  }
});

test.serial("data cannot cause code without end", (t) => {
  const metatypes = define();
  const keys = Object.keys(ATTRIBUTES).slice(0, -1);
  const pairs = keys.flatMap((first) => keys.map((second) => ({ [first]: null, [second]: null })));
  const readAll = () => {
    for (const attributes of pairs)
      t.true(isReadByGeneratedCode(thing({ attributes }), (document) => fromDocument(metatypes, document)));
  };
  t.is(generationsIn(readAll), 1);
});

test.serial("an irregular resource is left to the general mapper", (t) => {
  const metatypes = define();
  const odd = [
    { attributes: null },
    { attributes: [] },
    { attributes: { other: 1 } },
    { other: 1 },
    { lid: "a" },
    { id: 1 },
  ];
  for (const members of odd)
    t.false(isReadByGeneratedCode(thing(members), (document) => fromDocument(metatypes, document)));
});

test.serial("the top level and the options count as they do in the general mapper", (t) => {
  const [generated, general] = [define(), define()];
  const member = fc.constantFrom({ a: 1 }, { a: 1 }, undefined, null, [], [1], "x", new Date(0), Object.create(null));
  const { data } = thing({ attributes: { text: "a" } });
  const members = fc.record({
    data: fc.constantFrom(data, data, [data], [data], [], null, undefined, [null], "x"),
    included: fc.constantFrom([], [{ ...data, id: "2" }], null, undefined, {}),
    ...Object.fromEntries(
      ["links", "meta", "jsonapi", "@context", "ext:member", "errors", "other"].map((name) => [name, member]),
    ),
  });
  const documents = members.chain((all) =>
    fc
      .shuffledSubarray(Object.entries(all), { maxLength: 3 })
      .map((entries) => ({ ...Object.fromEntries(entries), data: all.data })),
  );
  const options = fc.constantFrom(
    undefined,
    {},
    ...["one", "many", "all"].map((expect) => ({ expect })),
    ...["response", "update", "reply"].map((as) => ({ as })),
    ...["context", "ignore"].map((onTypeConflict) => ({ onTypeConflict })),
    { strict: true },
    { view: "none" },
    { types: { things: { incoming: { except: ["text"] } } } },
  );
  let taken = 0;
  const property = fc.property(documents, options, (document, given) => {
    const outcomeWith = (metatypes, input = document) => outcomeOf(() => fromDocument(metatypes, input, given));
    deepStrictEqual(
      outcomeWith(generated),
      withoutGeneration(() => outcomeWith(general)),
    );
    if (isReadByGeneratedCode(document, (copy) => outcomeWith(generated, copy))) taken++;
  });
  fc.assert(property, { ...runs(3000), includeErrorInReport: true });
  t.true(taken > 100);
});
