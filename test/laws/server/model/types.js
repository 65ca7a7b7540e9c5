// What a description says: its types, their fields, and the ids of their resources.
import { EX, expand, itemsOf, RDF_TYPE, unique, VOCAB } from "./terms.js";

/** The attribute names that requests try on open types. Some are the names of declared predicates. */
export const OPEN_KEYS = ["p", "q", "r", "l", "m", "extra"];

const DATATYPES = { string: "xsd:string", integer: "xsd:integer", double: "xsd:double", boolean: "xsd:boolean" };

function fieldOf(key, property) {
  const datatype = property.datatype ?? DATATYPES[property.type];
  return {
    ...property,
    key,
    predicate: expand(property.predicate),
    inverse: Boolean(property.inverse),
    to: property.to && [property.to].flat(),
    datatype: datatype && expand(datatype),
  };
}

/** The types of a description, each with what it inherits. `lineage` has the names of its supertypes and its own. */
export function typesIn(description) {
  const types = [];
  for (const [name, declared] of Object.entries(description.types)) {
    const parent = types.find((type) => type.name === declared.extends);
    const properties = { ...parent?.properties, ...declared.properties };
    const fields = Object.entries(properties).map(([key, property]) => fieldOf(key, property));
    const open = declared.open ?? parent?.open;
    const undeclared = OPEN_KEYS.map((key) => ({
      key,
      predicate: VOCAB + key,
      inverse: false,
      undeclared: true,
    })).filter(({ predicate }) => open && !fields.some((field) => !field.inverse && field.predicate === predicate));
    types.push({
      name,
      class: declared.class && expand(declared.class),
      base: declared.base ?? `${EX}${name}/`,
      lineage: [...(parent?.lineage ?? []), name],
      open,
      properties,
      fields: [...fields, ...undeclared],
    });
  }
  return types;
}

export const typeNamed = ({ types }, name) => types.find((type) => type.name === name);

export const fieldNamed = (type, key) => type.fields.find((field) => field.key === key);

/** The types that may stand where one of these is named. */
export const withSubtypes = ({ types }, names) =>
  types.filter((type) => type.lineage.some((name) => names.includes(name)));

export const toId = (type, iri) => (iri.startsWith(type.base) ? iri.slice(type.base.length) : iri);

export const toIri = (type, id) => (/^(https|urn):/.test(id) ? id : type.base + id);

export const mostSpecific = (types) =>
  types.filter((type) => !types.some((other) => other !== type && other.lineage.includes(type.name)));

/** The most specific types among a node's declared classes. A world may name another graph to take classes from. */
export function typesByClass(world, node) {
  const statements = (world.classes ?? world.graph).filter(({ s, p }) => s === node && p === RDF_TYPE);
  return mostSpecific(world.types.filter((type) => type.class && statements.some(({ o }) => o.iri === type.class)));
}

export const hasClass = ({ graph }, node, type) =>
  graph.some(({ s, p, o }) => s === node && p === RDF_TYPE && o.iri === type.class);

export const hasTriples = ({ graph }, node) => graph.some(({ s }) => s === node);

/** Every node that stands in the graph as a subject or as a value. */
export const nodesOf = ({ graph }) =>
  unique(graph.flatMap(({ s, p, o }) => [s, ...(p === RDF_TYPE ? [] : itemsOf(o).flatMap((item) => item.iri ?? []))]));
