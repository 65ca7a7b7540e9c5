// The types of a description, and the type that a node has where it is met. See `spec-notes/type.md`.
import { TYPE, XSD } from "./terms.js";

/** Each type has its `lineage`, from itself up, and its `fields`, with those that it inherits. */
export function typesIn({ base, vocab, types }) {
  const lineageOf = (name) => (name ? [name, ...lineageOf(types[name].extends)] : []);
  const fieldOf = ([key, { to, datatype, ...declared }]) => [
    key,
    {
      key,
      predicate: vocab + key,
      ...declared,
      datatype: datatype?.replace("xsd:", XSD),
      targets: to === "*" ? Object.keys(types) : to && [to].flat(),
      isToAny: to === "*",
    },
  ];
  return Object.entries(types).map(([name, type]) => {
    const lineage = lineageOf(name);
    const properties = lineage.toReversed().flatMap((each) => Object.entries(types[each].properties));
    return {
      name,
      lineage,
      class: type.class === null ? null : vocab + name,
      base: type.base ?? `${base}${name}/`,
      fields: Object.fromEntries(properties.map(fieldOf)),
    };
  });
}

/** The types with one of some names, and their subtypes. */
export const candidatesOf = (types, names) =>
  types.filter(({ lineage }) => lineage.some((name) => names.includes(name)));

function typesByClass({ types, graph }, iri) {
  const classes = graph.objects(iri, TYPE).map((value) => value.iri);
  return types.filter((type) => classes.includes(type.class));
}

export const hasClass = (world, iri) => typesByClass(world, iri).length > 0;

/** Of the node's classes that may stand there, the most specific counts, and then the first declared. */
function typeByClass(world, iri, names) {
  const fitting = candidatesOf(typesByClass(world, iri), names);
  return fitting.find((type) => !fitting.some((other) => other !== type && other.lineage.includes(type.name)));
}

/** For a node with no class: the classless type, the one whose base holds it, or the only one that is named. */
function assumedType({ types }, iri, names, named) {
  const candidates = candidatesOf(types, names);
  const holders = candidates.filter(({ base }) => iri.startsWith(base));
  const nearest = holders.filter(({ base }) => holders.every((other) => other.base.length <= base.length));
  return (
    candidates.find((type) => type.class === null) ??
    nearest.find(({ name }) => nearest.every(({ lineage }) => lineage.includes(name))) ??
    (new Set(named).size === 1 ? types.find(({ name }) => name === named[0]) : undefined)
  );
}

export function typeInCollection(world, iri, name) {
  if (hasClass(world, iri)) return typeByClass(world, iri, [name]);
  return world.types.find((type) => type.name === name && type.class === null);
}

/** The type of a node that is known to be one of the type `name`. */
export const typeWithin = (world, iri, name) =>
  hasClass(world, iri) ? typeByClass(world, iri, [name]) : assumedType(world, iri, [name], [name]);

/** A node with no class is placed among the targets of all of the owner's relationships on that predicate. */
export function typeAsTarget(world, iri, owner, field) {
  if (hasClass(world, iri)) return typeByClass(world, iri, field.targets);
  const sharers = Object.values(owner.fields).filter(
    ({ targets, predicate, inverse }) => targets && predicate === field.predicate && inverse === field.inverse,
  );
  const targetsOf = (fields) => fields.flatMap(({ targets }) => targets);
  const type = assumedType(world, iri, targetsOf(sharers), targetsOf(sharers.filter(({ isToAny }) => !isToAny)));
  return type && candidatesOf([type], field.targets)[0];
}
