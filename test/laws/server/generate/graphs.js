// Random graphs for a description: mostly values that its fields can show, with some that they cannot.
import fc from "fast-check";
import { EX, printStatement, printTerm, RDF_TYPE, tagged, typed, unique, VOCAB } from "../model/terms.js";
import { typesByClass, withSubtypes } from "../model/types.js";
import { isClassField } from "../model/values.js";
import { about, chance, choice, pick, pickByName } from "./choices.js";

const TEXTS = ["a1", "b2", "c3", "d4", "e5"];
const WHOLE_NUMBERS = [1991, 1992, 1993, 1994];
const FRACTIONS = [1.5, 12.5, 0.25, 3.2];

/** Literals that a field may meet on its predicate without having written them. */
const STRAY_LITERALS = [
  tagged("a1"),
  tagged("c3", "de"),
  typed("e5", "xsd:token"),
  typed("b2", "v:code"),
  typed(1993, "xsd:integer"),
  typed("+01994", "xsd:int"),
  typed("2.50", "xsd:decimal"),
  typed("1.5e0", "xsd:double"),
  typed("true", "xsd:boolean"),
  typed("2020-01-02", "xsd:date"),
  typed("many", "xsd:integer"),
  typed("maybe", "xsd:boolean"),
];

export const valueSeed = fc.record({ value: choice, language: choice, stray: chance(15) });

/** A value that suits an attribute. */
export function attributeTerm(world, field, nodes, { value, language }) {
  const text = pick(TEXTS, value);
  if (isClassField(field))
    return { iri: pickByName([...world.types.flatMap((type) => type.class ?? []), `${VOCAB}Other`], value) };
  if (field.type === "iri") return { iri: pickByName([...nodes, "urn:x:1"], value) };
  if (field.type === "term")
    return pick([tagged(text), tagged(text, "en"), { iri: pickByName(nodes, value) }], language);
  if (field.type === "langString") return tagged(text, pick(["en", "de", "fr", ""], language));
  if (field.undeclared) return pick([tagged(text), typed(pick(WHOLE_NUMBERS, value), "xsd:integer")], language);
  const values = { string: TEXTS, integer: WHOLE_NUMBERS, double: FRACTIONS, boolean: [true, false] };
  return typed(pick(values[field.type], value), field.datatype);
}

/** The nodes that have a class among a relationship's targets, or else the base of one. */
export function likelyTargets(world, field, nodes) {
  const candidates = withSubtypes(world, field.to);
  return nodes.filter((node) => {
    const types = typesByClass(world, node);
    return candidates.some((type) => (types.length > 0 ? types.includes(type) : node.startsWith(type.base)));
  });
}

const nodeSeed = fc.record({
  type: choice,
  id: choice,
  secondClass: fc.tuple(chance(30), choice),
  noClass: chance(10),
  otherBase: fc.tuple(chance(12), choice),
});

const factSeed = fc.record({
  field: choice,
  node: choice,
  onAnyNode: chance(8),
  values: fc.noBias(fc.array(valueSeed, { minLength: 1, maxLength: 3 })),
  tagged: chance(45),
  surplus: chance(20),
  mixed: chance(40),
  notInList: chance(6),
  sharing: fc.record({ shares: chance(40), list: choice, from: choice, keepsOwnItems: chance(40) }),
  graph: choice,
});

export const factSeeds = (count) => about(count, factSeed);

export const graphSeed = fc.record({
  nodes: fc.noBias(fc.array(nodeSeed, { minLength: 1, maxLength: 5 })),
  facts: factSeeds(10),
  namedGraphs: chance(30),
});

/** The nodes of a graph, each with the type that it was made for and the statements of its classes. */
export function nodesFrom({ types }, seeds) {
  const oneOfEach = types.map((own) => ({ own, id: 0, secondClass: [], otherBase: [] }));
  const nodes = [...seeds, ...oneOfEach].map((seed) => {
    const type = seed.own ?? pickByName(types, seed.type);
    const bases = [...types.map(({ base }) => base), "https://other.example/"];
    const iri = (seed.otherBase[0] ? pickByName(bases, seed.otherBase[1]) : type.base) + pick([1, 2, 3], seed.id);
    const classed = [
      ...(seed.noClass ? [] : [type]),
      ...(seed.secondClass[0] ? [pickByName(types, seed.secondClass[1])] : []),
    ];
    const classes = classed.flatMap((one) => (one.class ? { s: iri, p: RDF_TYPE, o: { iri: one.class } } : []));
    return { iri, types: unique([type, ...classed]), classes };
  });
  return unique(nodes, ({ iri }) => iri);
}

function storedTerm(world, field, iris, fact, seed) {
  const stray = field.inverse ? [] : STRAY_LITERALS;
  const nodes = iris.map((iri) => ({ iri }));
  const isStray = seed.stray || (field.ordered && fact.mixed && seed.value % 2 === 0);
  if (isStray && !isClassField(field))
    return pickByName(seed.language % 2 ? nodes : [...stray, ...nodes], seed.value, printTerm);
  if (field.to)
    return { iri: pickByName(likelyTargets(world, field, iris), seed.value) ?? pickByName(iris, seed.value) };
  const term = attributeTerm(world, field, iris, seed);
  return field.type === "string" && fact.tagged
    ? tagged(term.text, pick(["en", "de", "en", "fr", ""], seed.language))
    : term;
}

/** A list may be another list, or end as another does. Lists that end alike are stored with the same cells. */
function listOf(statements, items, { shares, list, from, keepsOwnItems }) {
  const lists = statements.filter(({ o }) => o.items);
  if (!shares || lists.length === 0) return { items };
  const other = pickByName(lists, list, printStatement).o.items;
  const tail = other.slice(pick([0, 0, other.length - 1], from));
  return { items: [...(keepsOwnItems ? items.slice(0, 1) : []), ...tail].map((item) => ({ ...item })) };
}

/** The statements for some facts about the nodes. */
export function statementsFrom(world, nodes, facts, { namedGraphs }) {
  const statements = nodes.flatMap(({ classes }) => classes);
  const known = { ...world, graph: [...statements] };
  const iris = nodes.map(({ iri }) => iri);
  const places = nodes.flatMap(({ iri, types }) =>
    types.flatMap((type) => type.fields.map((field) => ({ iri, field }))),
  );
  for (const fact of places.length > 0 ? facts : []) {
    const { iri, field } = pickByName(places, fact.field, (place) => place.iri + place.field.key);
    const node = fact.onAnyNode ? pickByName(iris, fact.node) : iri;
    const holdsSeveral = field.many || fact.surplus || (fact.tagged && /string/i.test(field.type ?? ""));
    const terms = fact.values.slice(0, holdsSeveral ? 3 : 1).map((seed) => storedTerm(known, field, iris, fact, seed));
    const g = namedGraphs ? pick([undefined, `${EX}g1`, `${EX}g2`], fact.graph) : undefined;
    const p = field.predicate;
    if (field.ordered && !fact.notInList)
      statements.push({ s: node, p, o: listOf(statements, terms, fact.sharing), g });
    else if (field.inverse) statements.push(...terms.map((term) => ({ s: term.iri, p, o: { iri: node }, g })));
    else statements.push(...terms.map((o) => ({ s: node, p, o, g })));
  }
  return unique(statements, (statement) => printStatement(statement) + (statement.o.items ? "" : statement.g));
}
