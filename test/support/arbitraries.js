// Generators for the property tests.
import fc from "fast-check";
import { defineMetatypes } from "metatype-jsonapi";
import { DataFactory } from "n3";

const { blankNode, literal, namedNode, quad } = DataFactory;
const EX = "https://example.org/";
const XSD = "http://www.w3.org/2001/XMLSchema#";
const RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";

/** Seeded and quick. `FUZZ=100` multiplies the runs, and `SEED` changes the seed. */
export const runs = (count) => ({
  seed: Number(process.env.SEED ?? 20261220),
  numRuns: count * Number(process.env.FUZZ ?? 1),
});

const AWKWARD = [
  "",
  " ",
  ".",
  "..",
  "a:b",
  "%",
  "%41",
  "_:",
  "<a:b>",
  "__proto__",
  "constructor",
  '"',
  "\\",
  "\\u0022",
  "'''",
  "\n",
  "\r",
  "\0",
  "}",
  "> <",
  "#",
  "?",
  "@id",
  "*/",
  "$&",
  "\u2028",
  "😀",
];

/** Any text, with much that means something in one syntax or another. */
export const text = fc.oneof(
  fc.string({ unit: "binary", maxLength: 8 }),
  fc.string({ maxLength: 8 }),
  fc.array(fc.constantFrom(...AWKWARD), { maxLength: 3 }).map((parts) => parts.join("")),
);

export const iri = fc.oneof(
  fc.webUrl({ withQueryParameters: true, withFragments: true }),
  fc
    .tuple(
      fc.constantFrom(`${EX}a/`, `${EX}b/`, "urn:x:", "a:", "ex:", `${EX}a/urn:`),
      fc.constantFrom("", "1", "%41", "%20", "a/../b", "_:b", "é", "?", "#"),
    )
    .map((parts) => parts.join("")),
);

const json = fc.jsonValue({ maxDepth: 2, stringUnit: "binary" }).map((value) => JSON.parse(JSON.stringify(value)));
const instant = fc
  .date({ min: new Date("0001-01-01"), max: new Date("9999-01-01"), noInvalidDate: true })
  .map((date) => date.toISOString());
const tag = fc.constantFrom("en", "de-CH", "zh-Hant", "@none");

/** For each value type, a value in a record's own form. */
export const values = {
  string: text,
  boolean: fc.boolean(),
  integer: fc.oneof(fc.maxSafeInteger(), fc.bigInt({ min: 2n ** 53n, max: 10n ** 30n })),
  decimal: fc.stringMatching(/^-?\d{1,25}\.\d{1,25}$/),
  double: fc.double().map((value) => value + 0),
  date: instant.map((value) => value.slice(0, 10)),
  dateTime: fc.tuple(instant, fc.constantFrom("Z", "", "+05:30")).map(([value, zone]) => value.replace("Z", zone)),
  iri,
  langString: fc.dictionary(tag, text, { minKeys: 1, noNullPrototype: true }),
  json: json.filter((value) => value !== null),
  term: fc.oneof(
    iri.map((id) => ({ "@id": id })),
    text.map((v) => ({ "@value": v })),
    text.map((v) => ({ "@value": v, "@language": "en" })),
    text.map((v) => ({ "@value": v, "@type": `${XSD}int` })),
  ),
};

const relationships = {
  one: { to: "a" },
  either: { to: ["a", "b"] },
  set: { to: ["a", "b"], many: true },
  list: { to: "b", many: true, ordered: true },
};

/** Metatypes with every value type and every kind of relationship. */
export const everything = defineMetatypes({
  base: EX,
  vocab: `${EX}vocab#`,
  naming: "kebab-case",
  types: {
    a: {
      properties: {
        ...Object.fromEntries(Object.keys(values).map((type) => [`${type}Value`, { type }])),
        tags: { type: "string", many: true },
        steps: { type: "integer", many: true, ordered: true },
        ...relationships,
      },
    },
    sub: { extends: "a", base: `${EX}a/`, properties: { extra: { type: "string" } } },
    b: { properties: { name: { type: "string" }, ...relationships } },
  },
});

const optional = (model) => fc.record(model, { requiredKeys: [], noNullPrototype: true });
const orNull = (arbitrary) => fc.option(arbitrary, { freq: 4 });
const attributesOfA = {
  ...Object.fromEntries(Object.entries(values).map(([type, value]) => [`${type}Value`, orNull(value)])),
  tags: fc.uniqueArray(text, { maxLength: 3 }),
  steps: fc.array(values.integer, { maxLength: 3 }),
};
const attributesOf = { a: attributesOfA, sub: { ...attributesOfA, extra: text }, b: { name: orNull(text) } };
const links = optional({
  one: orNull(fc.nat()),
  either: orNull(fc.nat()),
  set: fc.array(fc.nat(), { maxLength: 3 }),
  list: fc.array(fc.nat(), { maxLength: 3 }),
});

/** A graph of records of `everything`, with cycles and references. It gives the records that are not references. */
export const records = fc
  .array(
    fc.constantFrom("a", "sub", "b").chain((type) =>
      fc.record({
        type: fc.constant(type),
        id: fc.oneof(text, iri),
        whole: fc.boolean(),
        fields: optional(attributesOf[type]),
        links,
        reference: fc.boolean(),
      }),
    ),
    { minLength: 1, maxLength: 6 },
  )
  .map((seeds) => {
    const nodes = new Map(seeds.map((seed) => [everything.toIri(seed.type, seed.id), seed]));
    const all = Array.from(nodes, ([id, seed]) => ({ seed, record: { id, type: seed.type } }));
    const pick = (key, n) => {
      const fitting = all.filter(({ record }) =>
        [relationships[key].to].flat().includes(record.type === "sub" ? "a" : record.type),
      );
      return fitting[n % fitting.length]?.record;
    };
    const full = all.filter(({ seed }) => !seed.reference);
    for (const { seed, record } of full) {
      Object.assign(record, seed.fields);
      for (const [key, chosen] of Object.entries(seed.links)) {
        const targets = [chosen ?? []].flat().flatMap((n) => pick(key, n) ?? []);
        record[key] = key === "list" ? targets : key === "set" ? [...new Set(targets)] : (targets[0] ?? null);
      }
    }
    return full.map(({ record }) => record);
  });

const node = fc.oneof(
  fc.constantFrom("a", "b", "c", "d").map(blankNode),
  fc.constantFrom(`${EX}a/1`, `${EX}a/2`, `${EX}a/%41`, `${EX}a/`, "urn:x", "a:b", `${RDF}nil`).map(namedNode),
);
const term = fc.oneof(
  node,
  text.map((value) => literal(value)),
  fc
    .tuple(text, fc.constantFrom("en", "en-gb", { language: "ar", direction: "rtl" }))
    .map(([value, language]) => literal(value, language)),
  fc
    .tuple(
      fc.constantFrom(
        "1",
        "+01",
        "1.50",
        "1e3",
        "true",
        "INF",
        "2020-03-01",
        "x",
        "null",
        '{"b":1,"a":2}',
        "9007199254740993",
        "300",
      ),
      fc.constantFrom(
        ...["integer", "int", "byte", "decimal", "double", "float", "boolean", "date", "gYear", "anyURI"].map(
          (name) => XSD + name,
        ),
        `${RDF}JSON`,
        "urn:t",
      ),
    )
    .map(([value, datatype]) => literal(value, namedNode(datatype))),
);
const predicate = fc
  .constantFrom(
    `${EX}name`,
    "urn:other:name",
    `${EX}nameValue`,
    `${EX}id`,
    `${EX}classes`,
    `${EX}constructor`,
    `${EX}p/`,
    `${RDF}first`,
    `${RDF}rest`,
    `${RDF}type`,
  )
  .map(namedNode);
const klass = fc
  .constantFrom(`${EX}Cat`, `${EX}Cats`, "urn:other:Cat", `${EX}Resource`, "http://www.w3.org/2002/07/owl#Thing")
  .map(namedNode);

function listQuads(subject, edge, items, list) {
  const cell = (index) => (index < items.length ? blankNode(`l${list}_${index}`) : namedNode(`${RDF}nil`));
  return [
    quad(subject, edge, cell(0)),
    ...items.flatMap((item, i) => [
      quad(cell(i), namedNode(`${RDF}first`), item),
      quad(cell(i), namedNode(`${RDF}rest`), cell(i + 1)),
    ]),
  ];
}

/** Classes, blank nodes, lists that are sound or not, and literals that are valid or not. */
const oddGraph = fc
  .record({
    triples: fc.array(fc.tuple(node, predicate, term), { maxLength: 12 }),
    classes: fc.array(fc.tuple(node, klass), { maxLength: 8 }),
    lists: fc.array(
      fc.tuple(node, fc.oneof(predicate, fc.constant(namedNode(`${EX}list`))), fc.array(term, { maxLength: 3 })),
      { maxLength: 2 },
    ),
  })
  .map(({ triples, classes, lists }) => [
    ...triples.map((parts) => quad(...parts)),
    ...classes.map(([subject, type]) => quad(subject, namedNode(`${RDF}type`), type)),
    ...lists.flatMap(([subject, edge, items], list) => listQuads(subject, edge, items, list)),
  ]);

const member = fc.constantFrom(...["a/1", "a/2", "a/3", "b/1"].map((path) => namedNode(EX + path)), blankNode("a"));
const undescribed = fc.constantFrom(`${EX}a/9`, "urn:x").map(namedNode);
const linkTarget = fc.oneof({ arbitrary: member, weight: 4 }, { arbitrary: undescribed, weight: 3 }, term);
const link = fc.constantFrom("eats", "likes", "sees").map((name) => namedNode(EX + name));
const lineage = fc.constantFrom(
  ...["Animal", "Animal Dog", "Animal Cat", "Animal Dog Puppy", "Dog", "Pet", "Animal Pet", "Plant"].map((names) =>
    names.split(" ").map((name) => namedNode(EX + name)),
  ),
  [namedNode("http://www.w3.org/2002/07/owl#Thing")],
);

/** Like a vocabulary: classes inside each other, and many links among a few nodes, of which some have no triples. */
const linkedGraph = fc
  .record({
    classes: fc.array(fc.tuple(member, lineage), { minLength: 2, maxLength: 6 }),
    links: fc.array(fc.tuple(member, link, fc.array(linkTarget, { minLength: 1, maxLength: 3 })), { maxLength: 8 }),
    lists: fc.array(fc.tuple(member, fc.array(linkTarget, { maxLength: 3 })), { maxLength: 2 }),
  })
  .map(({ classes, links, lists }) => [
    ...classes.flatMap(([subject, types]) => types.map((type) => quad(subject, namedNode(`${RDF}type`), type))),
    ...links.flatMap(([subject, edge, targets]) => targets.map((target) => quad(subject, edge, target))),
    ...lists.flatMap(([subject, items], list) => listQuads(subject, namedNode(`${EX}list`), items, list)),
  ]);

/** Any small graph. */
export const graph = fc.oneof(oddGraph, linkedGraph);

const typeName = fc.constantFrom("posts", "post", "node--x", "a b", "a/b", "__proto__");
const identifier = fc.record(
  { type: typeName, id: fc.oneof(fc.constantFrom("1", "2"), text).filter((id) => !/^_:.|^<.*>$/s.test(id)) },
  { noNullPrototype: true },
);
const fieldName = fc
  .oneof(fc.constantFrom("name", "type", "id", "lid", "__proto__", "toString", "$meta", "a.b", ""), text)
  .filter((name) => !/^@|:/.test(name));
const attributeValue = fc.oneof(
  json,
  values.date,
  values.dateTime,
  fc.webUrl(),
  fc.array(text, { maxLength: 3 }),
  fc.integer(),
  fc.constant("\uD800"),
);
const fields = (name, value) => fc.array(fc.tuple(name, value), { maxLength: 3 }).map(Object.fromEntries);

/** Any document that a server might send, with names that break the spec too. */
export const document = fc
  .uniqueArray(
    fc.tuple(
      identifier,
      fields(fieldName, attributeValue),
      fields(
        fc.constantFrom("one", "name", "type"),
        orNull(identifier).map((data) => ({ data })),
      ),
      fields(
        fc.constantFrom("many", "__proto__"),
        fc.array(identifier, { maxLength: 3 }).map((data) => ({ data })),
      ),
    ),
    { selector: ([{ type, id }]) => `${type} ${id}`, maxLength: 5 },
  )
  .map((parts) =>
    parts.map(([identity, attributes, ones, manys]) => ({
      ...identity,
      attributes,
      relationships: { ...ones, ...manys },
    })),
  )
  .map(([data = null, ...included]) => ({ data, included }));

const shortId = fc.constantFrom("1", "2", "3");
const toOne = (type) => orNull(shortId.map((id) => ({ type, id }))).map((data) => ({ data }));
const toMany = (type) => fc.uniqueArray(shortId).map((ids) => ({ data: ids.map((id) => ({ type, id })) }));
const someOf = (type, relationships) =>
  fc.uniqueArray(fc.record({ type: fc.constant(type), id: shortId, relationships: optional(relationships) }), {
    selector: ({ id }) => id,
    maxLength: 2,
  });

/** A document with so few resources that its relationships often mirror each other, wholly or in part. */
export const linkedDocument = fc
  .tuple(
    someOf("posts", { author: toOne("people"), readers: toMany("people") }),
    someOf("people", { posts: toMany("posts"), boss: toOne("people"), staff: toMany("people") }),
    someOf("notes", { author: toOne("people") }),
  )
  .map((resources) => ({ data: resources.flat() }));
