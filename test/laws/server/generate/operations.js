// Random writes, as what they mean. `spellings.js` turns them into requests.
import fc from "fast-check";
import { certainTypes, masked, possibleTypes } from "../model/access.js";
import { tagged, typed, unique } from "../model/terms.js";
import { nodesOf, typeNamed, withSubtypes } from "../model/types.js";
import { plainValue, readingsOf, targetType, valueKey } from "../model/values.js";
import { chance, choice, pick, pickByName } from "./choices.js";
import { attributeTerm, likelyTargets, valueSeed } from "./graphs.js";

const fieldSeed = fc.record({
  field: choice,
  keep: choice,
  fresh: fc.noBias(fc.array(valueSeed, { maxLength: 2 })),
  reversed: chance(20),
});

export const addressSeed = fc.record({
  resource: choice,
  anyRoute: fc.tuple(chance(6), choice),
  missing: chance(3),
  supertypeRoute: chance(30),
  supertypeInBody: chance(30),
  wholeIri: chance(25),
});

export const operationSeed = fc.record({
  kind: choice,
  address: addressSeed,
  fields: fc.noBias(fc.array(fieldSeed, { minLength: 1, maxLength: 2 })),
  omitsType: chance(20),
  targetInData: chance(33),
  newId: choice,
  spelling: choice,
});

const KINDS = ["update", "update", "update", "update", "replace", "add", "add", "remove", "create", "delete"];

const allNodes = (world) => unique([...nodesOf(world), `${world.types[0].base}1`]);

/** Picks a resource, and a way to name it: mostly one that exists, under its own type or a supertype. */
export function addressFrom(world, seed, suits = () => true) {
  const resources = allNodes(world).flatMap((node) => possibleTypes(world, node).map((type) => ({ node, type })));
  const suitable = resources.filter(({ type }) => suits(type));
  const fallback = { node: allNodes(world)[0], type: world.types[0] };
  const resource =
    pickByName(suitable.length > 0 ? suitable : resources, seed.resource, (one) => one.node + one.type.name) ??
    fallback;
  const type = seed.anyRoute[0] ? pickByName(world.types, seed.anyRoute[1]) : resource.type;
  return {
    node: seed.missing ? `${type.base}9` : resource.node,
    type,
    route: seed.supertypeRoute ? type.lineage[0] : type.name,
    statedType: seed.supertypeInBody ? type.lineage[0] : type.name,
    wholeIri: seed.wholeIri,
  };
}

/** A target, with the type that the request states for it: its own, or a supertype that may stand there too. */
function targetOf(world, type, field, iri, number) {
  const candidates = withSubtypes(world, field.to).map(({ name }) => name);
  const own =
    targetType(world, type, field, iri) ?? certainTypes(world, iri).find(({ name }) => candidates.includes(name));
  const names = own ? own.lineage.filter((name) => candidates.includes(name)).reverse() : candidates;
  return { iri, statedType: pick(names, number), wholeIri: number % 5 === 4 };
}

function freshValue(world, type, field, seed) {
  const nodes = allNodes(world);
  if (!field.to) return attributeTerm(world, field, nodes, seed);
  const likely = likelyTargets(world, field, nodes);
  const anyNode = [...nodes, `${typeNamed(world, field.to[0]).base}9`];
  const iri = pickByName((seed.stray && seed.language % 2) || likely.length === 0 ? anyNode : likely, seed.value);
  return targetOf(world, type, field, iri, seed.language);
}

/** A request gives a value without the tag or the datatype that it was stored with. */
function asSent(field, term) {
  if (field.type === "string") return tagged(term.text);
  if (!field.undeclared) return field.datatype ? typed(plainValue(field, term), field.datatype) : term;
  const value = plainValue(field, term);
  const datatypes = {
    string: "xsd:string",
    boolean: "xsd:boolean",
    number: Number.isInteger(value) ? "xsd:integer" : "xsd:double",
  };
  return typed(value, datatypes[typeof value]);
}

/** Some of the values that the field has, and some new ones. A hidden value may be among them, as a lucky guess. */
function valuesFor(world, node, type, field, seed) {
  const stored = readingsOf(world, node, type, field)[0].terms;
  const current = seed.keep % 7 === 6 ? stored : masked(world, type, field, stored);
  const kept = current
    .filter((_, index) => (seed.keep >> (2 * index)) % 4 !== 0)
    .map((term) => (field.to ? targetOf(world, type, field, term.iri, seed.keep) : term))
    .map((term) => asSent(field, term));
  const fresh = seed.fresh.map((value) => freshValue(world, type, field, value));
  const values = seed.reversed ? [...kept, ...fresh].reverse() : [...kept, ...fresh];
  if (field.ordered) return values;
  if (field.many) return unique(values, (term) => valueKey(field, term));
  return field.type === "langString" ? unique(values.reverse(), ({ language }) => language) : values.slice(-1);
}

function fieldsFrom(world, node, type, candidates, seeds) {
  const fields = (candidates.length > 0 ? seeds : []).map((seed) => {
    const field = pickByName(candidates, seed.field);
    return { key: field.key, field, values: valuesFor(world, node, type, field, seed) };
  });
  return unique(fields, ({ key }) => key);
}

/** The ids that a create may ask for. Without one, the server takes `serverId`. */
function identityFrom(world, type, number, serverId) {
  const existing = pickByName(allNodes(world), number >> 3);
  const dotted = `${type.base}../${existing.split("/").slice(-2).join("/")}`;
  return pick(
    [
      { node: `${type.base}7` },
      { node: type.base + serverId, lid: serverId },
      { node: `${type.base}8` },
      { node: type.base + serverId, lid: serverId },
      { node: `${type.base}6` },
      { node: existing },
      { node: type.base + pick([1, 2, 3], number >> 3) },
      { node: dotted, hasDotSegments: true, wholeIri: true },
    ],
    number,
  );
}

/** One operation on the graph as it is now. */
export function operationFrom(world, seed, { serverId, atomic }) {
  const wanted = pick(KINDS, seed.kind);
  const fits = (field) => {
    if (wanted === "add" || wanted === "remove") return field.to && field.many;
    return wanted !== "replace" || field.to;
  };
  const { type, ...address } = addressFrom(world, seed.address, (one) => one.fields.some(fits));
  const operation = { ...address, kind: wanted, spelling: seed.spelling, omitsType: seed.omitsType, fields: [] };
  if (wanted === "delete") return operation;
  if (wanted === "create")
    Object.assign(operation, { statedType: type.name }, identityFrom(world, type, seed.newId, serverId));
  else if (!type.fields.some(fits)) operation.kind = "update";

  const inBody = operation.kind === "create" || operation.kind === "update";
  if (inBody && atomic && seed.targetInData)
    Object.assign(operation, { targetInData: true, route: operation.statedType });
  const candidates = inBody ? type.fields : type.fields.filter(fits);
  operation.fields = fieldsFrom(world, operation.node, type, candidates, seed.fields.slice(0, inBody ? 2 : 1));
  return operation;
}
