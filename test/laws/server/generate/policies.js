// Random policies as plain data, and the hooks that carry them out on a real server.
import fc from "fast-check";
import { passesMask } from "../model/access.js";
import { unique } from "../model/terms.js";
import { withSubtypes } from "../model/types.js";
import { isClassField } from "../model/values.js";
import { about, chance, choice, pick, pickByName } from "./choices.js";

const ruleSeed = fc.record({
  type: choice,
  incoming: chance(45),
  only: chance(25),
  keys: fc.noBias(fc.array(choice, { minLength: 1, maxLength: 2 })),
  when: choice,
  detail: choice,
});

const denialSeed = fc.record({ action: choice, type: choice, id: choice });

/** Takes about how many there are of `only` and `except` rules, of `compute` masks, and of denials. */
export const policySeed = ({ rules, masks, denials }) =>
  fc.record({
    rules: about(rules, ruleSeed),
    masks: about(masks, fc.record({ type: choice, key: choice })),
    denials: about(denials, denialSeed),
  });

const declaredKeys = (type) => Object.keys(type.properties);

/** A rule gives `keys` where its `when` holds, and `otherwise` where it does not. */
function ruleFrom(world, seed) {
  const type = pickByName(world.types, seed.type);
  const keys = declaredKeys(type);
  if (keys.length === 0) return [];
  const named = unique(seed.keys.map((number) => pickByName(keys, number)));
  const ofRecord = { hasValue: pickByName(keys, seed.detail) };
  const conditions = seed.incoming ? [{ as: "update" }, { id: pick(["1", "2"], seed.detail) }] : [ofRecord, ofRecord];
  const all = unique(withSubtypes(world, [type.name]).flatMap(declaredKeys));
  return {
    type: type.name,
    direction: seed.incoming ? "incoming" : "outgoing",
    option: seed.only ? "only" : "except",
    keys: seed.only ? keys.filter((key) => !named.includes(key)) : named,
    when: pick(["always", "always", { role: "guest" }, ...conditions], seed.when),
    otherwise: seed.only ? all : [],
  };
}

function maskFrom({ types }, seed) {
  const type = pickByName(types, seed.type);
  const takesMask = (field) =>
    !isClassField(field) && (field.type === "string" || field.type === "integer" || (field.to && field.many));
  const field = pickByName(type.fields.filter(takesMask), seed.key);
  return field ? { type: type.name, key: field.key } : [];
}

export function policyFrom(world, seed) {
  const rules = seed.rules.flatMap((rule) => ruleFrom(world, rule));
  return {
    rules: unique(rules, ({ type, direction, option }) => `${type} ${direction} ${option}`),
    masks: seed.masks.flatMap((mask) => maskFrom(world, mask)),
    denials: seed.denials.map(({ action, type, id }) => ({
      action: pick(["read", "update", "delete", "create", "read", "update"], action),
      type: pickByName(world.types, type).name,
      id: pick([undefined, undefined, undefined, "1", "1", "2"], id),
    })),
  };
}

const isEmpty = (value) => value === null || value === undefined || value.length === 0;

/** Only the hook of a rule about the record reads the record, since reading it switches filters off. */
function hookOf({ when, keys, otherwise }) {
  if (when === "always") return keys;
  const holds = (subject, { as, context }) => {
    if (when.role) return context.headers.get("x-role") === when.role;
    if (when.as) return as === when.as;
    return when.id ? subject.id === when.id : !isEmpty(subject[when.hasValue]);
  };
  return (subject, info) => (holds(subject, info) ? keys : otherwise);
}

function mask(value) {
  if (Array.isArray(value)) return value.filter((item) => passesMask(item.id ?? item));
  if (isEmpty(value)) return value;
  return typeof value === "string" ? "***" : 1000;
}

/** The options of `defineMetatypes` for a policy. */
export function optionsOf({ rules, masks }) {
  const types = {};
  const optionsFor = (type, direction) => {
    types[type] ??= {};
    types[type][direction] ??= {};
    return types[type][direction];
  };
  for (const rule of rules) optionsFor(rule.type, rule.direction)[rule.option] = hookOf(rule);
  for (const { type, key } of masks) {
    const outgoing = optionsFor(type, "outgoing");
    outgoing.compute = { ...outgoing.compute, [key]: (record) => mask(record[key]) };
  }
  return { types };
}

export const authorizeOf =
  ({ denials }) =>
  ({ action, type, id }) =>
    !denials.some(
      (denial) => denial.action === action && denial.type === type && (denial.id === undefined || denial.id === id),
    );
