// Random reads: every route, with filters, sorts, includes and fieldsets, some of which are not allowed.
import fc from "fast-check";
import { printTerm } from "../model/terms.js";
import { fieldNamed, nodesOf, toId, typeNamed, withSubtypes } from "../model/types.js";
import { plainValue, readingsOf } from "../model/values.js";
import { about, chance, choice, pick, pickByName } from "./choices.js";
import { addressFrom, addressSeed } from "./operations.js";
import { pathOf } from "./spellings.js";

const parameterSeed = fc.record({
  kind: choice,
  path: fc.noBias(fc.array(choice, { minLength: 1, maxLength: 2 })),
  operator: choice,
  value: choice,
  unknownName: chance(6),
});

export const readSeed = fc.record({
  kind: choice,
  address: addressSeed,
  relationship: choice,
  parameters: about(1, parameterSeed),
});

const declared = (type) => type.fields.filter((field) => !field.undeclared);

/** Follows fields from a type, for as long as they are relationships. Each step is `{ type, field, owners }`. */
function walk(world, start, numbers, suits) {
  const steps = [];
  let type = start;
  for (const number of numbers) {
    const field = pickByName(declared(type).filter(suits), number);
    if (!field) break;
    steps.push({ type, field, owners: steps.at(-1)?.field.to ?? [type.name] });
    if (!field.to) break;
    type = typeNamed(world, field.to[0]);
  }
  return steps;
}

/** A value that some node has in the field, so that a filter is a guess that may be right. */
function guess(world, { type, field }, number) {
  const terms = nodesOf(world).flatMap((node) => readingsOf(world, node, type, field)[0].terms);
  const term = pickByName(terms, number, printTerm);
  if (!term) return undefined;
  if (field.to) return toId(typeNamed(world, field.to[0]), term.iri);
  return /^(integer|double|boolean)$/.test(field.type) ? String(plainValue(field, term)) : (term.iri ?? term.text);
}

function parameterFrom(world, type, isPage, seed) {
  const kind = pick(isPage ? ["filter", "sort", "include", "filter", "fields"] : ["include", "fields"], seed.kind);
  const owner = kind === "fields" ? (seed.value % 2 ? type : pickByName(world.types, seed.value)) : type;
  const numbers = kind === "fields" ? seed.path.slice(0, 1) : seed.path;
  const steps = walk(world, owner, numbers, (field) => kind !== "include" || field.to);
  if (steps.length === 0 && !seed.unknownName) return [];
  const path = seed.unknownName ? "unknown" : steps.map(({ field }) => field.key).join(".");
  const parameter = { kind, steps: seed.unknownName ? [] : steps, name: kind, value: path };
  if (kind === "fields") return { ...parameter, name: `fields[${owner.name}]`, owner };
  if (kind === "sort") return { ...parameter, value: pick(["", "-"], seed.operator) + path };
  if (kind === "include") return parameter;
  const value = steps.length > 0 ? guess(world, steps.at(-1), seed.value) : undefined;
  const operator = value === undefined ? "exists" : pick(["eq", "exists", "ne", "gte"], seed.operator);
  return { ...parameter, name: `filter[${path}][${operator}]`, value: operator === "exists" ? "true" : value };
}

/** A read as `{ kind, node, route, key, parameters, line }`. */
export function readFrom(world, seed) {
  const wanted = pick(["resource", "collection", "related", "collection", "linkage"], seed.kind);
  const needsRelationship = wanted === "related" || wanted === "linkage";
  const { type, ...address } = addressFrom(
    world,
    seed.address,
    (one) => !needsRelationship || one.fields.some(({ to }) => to),
  );
  const route = typeNamed(world, address.route);
  const relationships = type.fields.filter(({ to }) => to);
  const key = needsRelationship ? pickByName(relationships, seed.relationship)?.key : undefined;
  const kind = needsRelationship && !key ? "resource" : wanted;

  const field = key && fieldNamed(type, key);
  const shown = kind === "related" ? withSubtypes(world, field.to)[0] : route;
  const isPage = kind === "collection" || (kind === "related" && field.many);
  const all = kind === "linkage" ? [] : seed.parameters.flatMap((one) => parameterFrom(world, shown, isPage, one));
  const parameters = all.filter(({ name }, index) => all.findIndex((other) => other.name === name) === index);

  const resource = pathOf(world, address);
  const paths = {
    resource,
    collection: `/${route.name}`,
    related: `${resource}/${key}`,
    linkage: `${resource}/relationships/${key}`,
  };
  const query = parameters.map(({ name, value }) => `${name}=${encodeURIComponent(value)}`).join("&");
  return { ...address, kind, key, parameters, line: `GET ${paths[kind]}${query && `?${query}`}` };
}
