// Random graphs for a description, and random changes to them.
import { EX, escapeId, TYPE, VOCAB, XSD } from "../model/terms.js";
import { LANGUAGES } from "./values.js";

export const IDS = ["1", "2", "10", "a", "A", "ab", "Zoë", "a b", "a,b", "o'x"];

function iriFrom({ random, types, without }, type, index, size) {
  const id = size > 50 ? `${random.pick(IDS)}${index}` : random.pick(IDS);
  if (random.chance(6) && !without.includes("a blank node")) return `_:n${index}`;
  if (random.chance(5)) return `urn:x:${index}`;
  return (random.chance(10) ? random.pick(types) : type).base + escapeId(id);
}

/** Each node is made as one type, though its classes may then say otherwise. In a large graph, most are works. */
export function nodesFrom(source, size) {
  const { random, types } = source;
  const works = types.filter(({ lineage }) => lineage.includes("works"));
  const nodes = random.times(size, size, (index) => {
    const type = random.pick(size > 50 && random.chance(80) ? works : types);
    return { type, iri: iriFrom(source, type, index, size) };
  });
  return [...new Map(nodes.map((node) => [node.iri, node])).values()];
}

function classesFrom({ random, types }, type) {
  const own = random.chance(90) ? [type.class] : [];
  const other = random.chance(15) ? [random.pick([...types.map((each) => each.class), `${VOCAB}Undeclared`])] : [];
  return [...own, ...other].filter(Boolean).map((iri) => ({ iri }));
}

function targetFrom({ random, nodes }, field) {
  if (!field.inverse && random.chance(5)) return { iri: `${random.pick([`${EX}works/`, `${EX}people/`, EX])}ghost` };
  const suited = nodes.filter(({ type }) => field.targets.some((name) => type.lineage.includes(name)));
  const options = suited.length > 0 && random.chance(85) ? suited : nodes;
  // A few nodes are linked to often, so that their related collections are long.
  return { iri: random.pick(random.chance(40) ? options.slice(0, 2) : options).iri };
}

function valueFrom(source, field) {
  const { random, values } = source;
  if (field.targets) return !field.inverse && random.chance(3) ? random.pick(values.strays) : targetFrom(source, field);
  // A term shows the very text of any literal, and engines spell some of the strays in their own way.
  if (field.type !== "term" && random.chance(10)) return random.pick(values.strays);
  const value = random.pick(values[field.key]);
  const tags = field.languages ?? LANGUAGES;
  const takesTag = ["string", "langString", "term"].includes(field.type) && value.datatype === `${XSD}string`;
  return takesTag && tags.length > 0 && random.chance(40) ? { text: value.text, language: random.pick(tags) } : value;
}

function objectsFrom(source, field) {
  const { random } = source;
  const some = (least, most) => random.times(least, most, () => valueFrom(source, field));
  if (random.chance(20)) return [];
  if (field.ordered) return random.chance(90) ? [{ items: some(0, 4) }] : some(1, 1);
  return field.many || random.chance(20) ? some(1, 3) : some(1, 1);
}

/** A node mostly has the fields of its type, and now and then one of another type. */
function fieldsFrom({ random, types }, type) {
  const foreign = random.some(Object.values(random.pick(types).fields), 10);
  return [...new Map([...foreign, ...Object.values(type.fields)].map((field) => [field.key, field])).values()];
}

export function statementsFrom(source) {
  return source.nodes.flatMap(({ iri, type }) => [
    ...classesFrom(source, type).map((o) => ({ s: iri, p: TYPE, o })),
    ...fieldsFrom(source, type).flatMap((field) =>
      objectsFrom(source, field).map((o) =>
        field.inverse ? { s: o.iri, p: field.predicate, o: { iri } } : { s: iri, p: field.predicate, o },
      ),
    ),
  ]);
}

/** A change gives a node new `objects` on a predicate. With no predicate, the node loses all of its triples. */
export function changeFrom(source, keys) {
  const { random, nodes } = source;
  const { iri, type } = random.pick(random.chance(30) ? nodes.slice(0, 6) : nodes);
  const fields = Object.values(type.fields);
  const asked = fields.filter(({ key }) => keys.includes(key));
  const field = random.pick(asked.length > 0 && random.chance(85) ? asked : fields);
  if (random.chance(10)) return { s: iri, objects: [] };
  if (!field || random.chance(15)) return { s: iri, p: TYPE, objects: classesFrom(source, random.pick(source.types)) };
  if (field.inverse) return { s: targetFrom(source, field).iri, p: field.predicate, objects: [{ iri }] };
  return { s: iri, p: field.predicate, objects: objectsFrom(source, field) };
}
