// What a policy lets a caller see and set, and the types that a node has for that caller.
import { isComputed, rulesOf } from "./rules.js";
import { itemsOf, tagged, typed, unique } from "./terms.js";
import { fieldNamed, hasTriples, toId, typesByClass } from "./types.js";
import { claimedIn, onSameEdge, plainValue, readingsOf, targetType } from "./values.js";

/** Whether `authorize` says no. Without a node, the question is about the type alone. */
export const isDenied = ({ policy }, action, type, node) =>
  policy.denials.some(
    (denial) =>
      denial.action === action &&
      denial.type === type.name &&
      (denial.id === undefined || (node !== undefined && denial.id === toId(type, node))),
  );

function applies(world, { when }, node, type, as) {
  if (when === "always") return true;
  if (when.role) return when.role === world.caller.role;
  if (when.as) return when.as === as;
  if (when.id) return when.id === toId(type, node);
  return readingsOf(world, node, type, fieldNamed(type, when.hasValue))[0].terms.length > 0;
}

function passes(world, direction, node, type, field, as) {
  return rulesOf(world, direction, type).every((rule) => {
    const keys = applies(world, rule, node, type, as) ? rule.keys : rule.otherwise;
    return keys.includes(field.key) === (rule.option === "only");
  });
}

export const passesIncoming = (world, node, type, field, as) => passes(world, "incoming", node, type, field, as);

export const isWritable = (world, node, type, field) =>
  !field.readOnly && passesIncoming(world, node, type, field, "update");

/** The mask of a many field drops the values that end in an even digit. */
export const passesMask = (value) => !/[02468]$/.test(String(value));

/** What `compute` makes of a field's values. The mask of a single value is `"***"` or 1000. */
export function masked(world, type, field, terms) {
  if (!isComputed(world, type, field)) return terms;
  if (field.many) return terms.filter((term) => passesMask(plainValue(field, term)));
  return terms.map(() => (field.type === "string" ? tagged("***") : typed(1000, field.datatype)));
}

const isHiddenByOwnType = (world, node, type, field) =>
  Boolean(field.writeOnly) || !passes(world, "outgoing", node, type, field, "response");

/**
 * `"shown"`, `"hidden"`, or `"either"` where the rules allow both: another of the node's types hides one field on the
 * predicate and shows a second, or it is not certain that the node has that type.
 */
export function visibility(world, node, type, field) {
  if (isHiddenByOwnType(world, node, type, field)) return "hidden";
  const declared = typesByClass(world, node);
  let result = "shown";
  for (const other of declared.length > 0 ? declared : possibleTypes(world, node)) {
    if (other.class === type.class) continue;
    const fields = other.fields.filter((candidate) => onSameEdge(field, candidate));
    const hidden = fields.filter((one) => isHiddenByOwnType(world, node, other, one) || isComputed(world, other, one));
    if (hidden.length === 0) continue;
    if (declared.length > 0 && hidden.length === fields.length && !hidden[0].undeclared) return "hidden";
    result = "either";
  }
  return result;
}

/** The classless types that a node with no declared class belongs to without any link. */
export function typesByBase(world, node) {
  const classless = world.types.filter((type) => !type.class);
  const holding = classless.filter((type) => node.startsWith(type.base));
  return holding.length > 0 ? holding : classless;
}

/** Each relationship that may link to a node, as `{ from, type, field, as }`, for the types that `typesAt` gives. */
function linksTo(world, node, typesAt) {
  const links = [];
  for (const statement of world.graph) {
    const { s, p, o } = statement;
    const ends = [];
    if (itemsOf(o).some(({ iri }) => iri === node)) ends.push({ from: s, inverse: false });
    if (s === node && o.iri) ends.push({ from: o.iri, inverse: true });
    for (const { from, inverse } of ends) {
      for (const type of typesAt(from)) {
        for (const field of type.fields.filter((one) => one.to && onSameEdge(one, { predicate: p, inverse }))) {
          if (!claimedIn(world, type, field, statement).some(({ iri }) => iri === node)) continue;
          links.push({ from, type, field, as: targetType(world, type, field, node) });
        }
      }
    }
  }
  return links;
}

/** Every type that a node could have for some caller. */
export function possibleTypes(world, node) {
  const declared = typesByClass(world, node);
  if (declared.length > 0) return declared;
  const links = linksTo(world, node, (from) => {
    const types = typesByClass(world, from);
    return types.length > 0 ? types : world.types;
  });
  return unique([...typesByBase(world, node), ...links.map((link) => link.as)]);
}

/** The types that a node has for this caller beyond doubt. */
export function certainTypes(world, node) {
  const declared = typesByClass(world, node);
  if (declared.length > 0) return declared;
  const own = typesByBase(world, node).filter((type) => node.startsWith(type.base) && hasTriples(world, node));
  const visible = linksTo(world, node, (from) => typesByClass(world, from)).filter(
    ({ from, type, field }) =>
      visibility(world, from, type, field) === "shown" &&
      !isComputed(world, type, field) &&
      !isDenied(world, "read", type, from) &&
      readingsOf(world, from, type, field).every(({ terms }) => terms.some(({ iri }) => iri === node)),
  );
  return unique([...own, ...visible.map((link) => link.as)]);
}

/** The type that a node answers as under a route, and whether it is certain to. */
export function typeUnder(world, route, node) {
  const fits = (type) => type.lineage.includes(route.name);
  const possible = possibleTypes(world, node).filter(fits);
  const certain = certainTypes(world, node).find(fits);
  return { type: certain ?? possible[0], certain: Boolean(certain) && possible.length === 1, possible };
}
