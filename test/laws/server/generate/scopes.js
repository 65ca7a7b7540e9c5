// Random rules by row as plain data, and the `scope` option that carries them out on a real server.
import fc from "fast-check";
import { itemsOf, unique } from "../model/terms.js";
import { nodesOf } from "../model/types.js";
import { chance, choice, pick, pickByName } from "./choices.js";

const ruleSeed = fc.record({
  action: choice,
  type: choice,
  kind: choice,
  key: choice,
  value: choice,
  negated: chance(50),
});

export const scopeSeed = fc.noBias(fc.array(ruleSeed, { minLength: 1, maxLength: 6, size: "max" }));

/** A test reads only the row's own triples, so a row cannot leave a scope without being changed itself. */
function testFrom(world, type, { kind, key, value, negated }) {
  const fields = type.fields.filter((one) => !one.inverse && (one.to || one.type === "string"));
  const field = pickByName(fields, key);
  const form = pick(["id", "exists", "value", "exists", "value", "none"], kind);
  if (form === "none") return false;
  if (form === "id" || !field) return { id: pickByName(nodesOf(world), value) ?? `${type.base}1`, negated };
  const stored = world.graph.filter(({ p }) => p === field.predicate).flatMap(({ o }) => itemsOf(o));
  const values = stored.flatMap(({ iri, text }) => (field.to ? iri : text) ?? []);
  return { key: field.key, value: form === "value" ? pickByName(values, value) : undefined, negated };
}

/** Each rule is for one of `actions`. */
export function scopesFrom(world, seeds, actions) {
  const rules = seeds.map((seed) => {
    const type = pickByName(world.types, seed.type);
    return { action: pick(actions, seed.action), type: type.name, test: testFrom(world, type, seed) };
  });
  return unique(rules, ({ action, type }) => `${action} ${type}`);
}

function filterOf({ id, key, value, negated }) {
  if (id) return { id: { [negated ? "ne" : "eq"]: id } };
  if (value) return negated ? { not: { [key]: value } } : { [key]: value };
  return { [key]: { exists: !negated } };
}

export const scopeOf =
  ({ scopes }) =>
  async ({ action, type }) => {
    const rule = scopes.find((one) => one.action === action && one.type === type);
    return rule ? rule.test && filterOf(rule.test) : true;
  };
