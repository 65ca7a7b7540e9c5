// Random descriptions. There are few types and few predicates, so that fields often meet on one.
import fc from "fast-check";
import { EX, unique, VOCAB } from "../model/terms.js";
import { about, chance, choice, pick, pickByName } from "./choices.js";

const MANY = { many: true };
const ORDERED = { many: true, ordered: true };

/** The kinds of field, by the name that their keys start with. A kind that stands twice comes twice as often. */
const KINDS = [
  ["text", { type: "string" }],
  ["link", { to: true }],
  ["links", { to: true, ...MANY }],
  ["linkList", { to: true, ...ORDERED }],
  ["texts", { type: "string", ...MANY }],
  ["textList", { type: "string", ...ORDERED }],
  ["backLink", { to: true, inverse: true }],
  ["backLinks", { to: true, inverse: true, ...MANY }],
  ["text", { type: "string" }],
  ["link", { to: true }],
  ["links", { to: true, ...MANY }],
  ["linkList", { to: true, ...ORDERED }],
  ["label", { type: "langString" }],
  ["labels", { type: "langString", ...MANY }],
  ["number", { type: "integer" }],
  ["numberList", { type: "integer", ...ORDERED }],
  ["ints", { type: "integer", datatype: "xsd:int", ...MANY }],
  ["year", { type: "integer", datatype: "xsd:gYear" }],
  ["ratio", { type: "double" }],
  ["price", { type: "double", datatype: "xsd:decimal" }],
  ["flag", { type: "boolean" }],
  ["switch", { type: "boolean", datatype: "v:onOff" }],
  ["code", { type: "string", datatype: "v:code" }],
  ["iris", { type: "iri", ...MANY }],
  ["terms", { type: "term", ...MANY }],
  ["classes", { type: "iri", predicate: "rdf:type", ...MANY }],
];

const protection = (percent) => fc.record({ readOnly: chance(percent), writeOnly: chance(percent) });

const flagsOf = ({ readOnly, writeOnly }) => (readOnly ? { readOnly } : writeOnly ? { writeOnly } : {});

/** `strictness` is the share of fields, in percent, that are `readOnly`, and about as many are `writeOnly`. */
export const descriptionSeed = (strictness) =>
  fc.record({
    staff: chance(60),
    contacts: chance(20),
    notes: chance(35),
    memos: chance(10),
    staffSharesBase: chance(50),
    contactsShareBase: chance(50),
    open: fc.tuple(chance(25), choice),
    fields: about(
      6,
      fc.record({
        kind: choice,
        number: choice,
        owner: choice,
        predicate: choice,
        to: choice,
        alsoTo: fc.tuple(chance(20), choice),
        protection: protection(strictness),
        inverse: fc.record({ declared: chance(45), many: chance(50), protection: protection(strictness) }),
        again: fc.record({ declared: chance(25), predicate: choice, to: choice, protection: protection(35) }),
      }),
    ),
  });

function emptyTypes(seed) {
  const peopleBase = { base: `${EX}people/` };
  const types = {
    people: { class: "v:Person" },
    books: { class: "v:Book" },
    ...(seed.staff && { staff: { extends: "people", class: "v:Staff", ...(seed.staffSharesBase && peopleBase) } }),
    ...(seed.contacts && { contacts: { class: "v:Person", ...(seed.contactsShareBase && peopleBase) } }),
    ...(seed.notes && { notes: { class: null } }),
    ...(seed.memos && { memos: { class: null } }),
  };
  const [isOpen, which] = seed.open;
  if (isOpen) types[pickByName(Object.keys(types), which)].open = true;
  for (const type of Object.values(types)) type.properties = {};
  return types;
}

/** Lists stand on `l` and `m`. No field that takes any node does, since it would show a list's first cell. */
function predicatesFor(kind) {
  if (kind.predicate) return [kind.predicate];
  if (kind.ordered) return ["v:l", "v:l", "v:m"];
  const takesNodes = kind.to || kind.type === "iri" || kind.type === "term";
  return takesNodes ? ["v:p", "v:q", "v:r"] : ["v:p", "v:q", "v:r", "v:p", "v:q", "v:r", "v:l"];
}

export function descriptionFrom(seed) {
  const types = emptyTypes(seed);
  const names = Object.keys(types);
  for (const field of unique(seed.fields, ({ number }) => number % 100)) {
    const index = field.number % 100;
    const [name, kind] = pick(KINDS, field.kind);
    const owner = field.owner % 5 === 0 ? "people" : pickByName(names, field.owner);
    const key = name + index;
    const [hasSecondTarget, second] = field.alsoTo;
    const targets = [
      ...new Set([pickByName(names, field.to), ...(hasSecondTarget ? [pickByName(names, second)] : [])]),
    ];
    const predicate = pick(predicatesFor(kind), field.predicate);
    const property = { ...kind, predicate, ...(kind.to && { to: targets.length > 1 ? targets : targets[0] }) };
    types[owner].properties[key] = { ...property, ...flagsOf(field.protection) };

    if (kind.to && !kind.ordered && !kind.inverse && field.inverse.declared) {
      const inverse = { to: owner, predicate, inverse: true, ...(field.inverse.many && MANY) };
      types[targets[0]].properties[`inverse${index}`] = { ...inverse, ...flagsOf(field.inverse.protection) };
    }
    if (owner === "people" && types.staff && field.again.declared) {
      types.staff.properties[key] = {
        ...property,
        predicate: pick([predicate, predicate, ...predicatesFor(kind)], field.again.predicate),
        ...(kind.to && { to: field.again.to % 2 ? property.to : pickByName(names, field.again.to) }),
        ...flagsOf(field.again.protection),
      };
    }
  }
  return { prefixes: { v: VOCAB }, base: EX, vocab: VOCAB, types };
}
