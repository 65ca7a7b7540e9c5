// Random descriptions: two families of types, with fields that overlap in every way that a description allows.
import { EX, VOCAB } from "../model/terms.js";
import { ATTRIBUTES, LANGUAGES } from "./values.js";

/** Attributes that may stand on one predicate, where each shows the values of its own datatypes. */
const SHARING = ["title", "count", "price", "day", "time", "page"];

function attributeFrom(random, key, owner) {
  const { declared } = ATTRIBUTES[key];
  const isText = declared.type === "string" || declared.type === "langString";
  if (declared.type !== "langString" && declared.type !== "term" && random.chance(8))
    return { ...declared, many: true, ordered: true, predicate: `${VOCAB}${key}List` };
  const many = random.chance(15) && { many: true };
  // `languages` is a promise about all that is on the predicate, so no other field may put text there.
  if (isText && random.chance(40))
    return { ...declared, ...many, languages: random.some(LANGUAGES, 30), predicate: `${VOCAB}${owner}-${key}` };
  const shared = SHARING.includes(key) && random.chance(20) && { predicate: `${VOCAB}shared` };
  return { ...declared, ...many, ...shared };
}

function targetsFrom(random, names) {
  if (random.chance(75)) return random.pick(names);
  return random.chance(25) ? "*" : [...new Set([random.pick(names), random.pick(names)])];
}

const RELATIONSHIPS = {
  owner: () => ({}),
  next: () => ({}),
  parts: () => ({ many: true }),
  steps: () => ({ many: true, ordered: true }),
  owned: () => ({ many: true, inverse: true, predicate: `${VOCAB}owner` }),
  whole: () => ({ inverse: true, predicate: `${VOCAB}parts` }),
  peer: (random) => ({ predicate: VOCAB + random.pick(["owner", "next", "peer"]) }),
  members: (random) => ({ many: true, predicate: VOCAB + random.pick(["parts", "members"]) }),
};

/** A subtype draws from the same keys as its supertype, and so declares some of them anew. */
function propertiesFrom(random, owner, names, percent) {
  const attributes = random
    .some(Object.keys(ATTRIBUTES), percent)
    .map((key) => [key, attributeFrom(random, key, owner)]);
  const relationships = random
    .some(Object.keys(RELATIONSHIPS), percent * 1.5)
    .map((key) => [key, { to: targetsFrom(random, names), ...RELATIONSHIPS[key](random) }]);
  return Object.fromEntries([...attributes, ...relationships]);
}

export function descriptionFrom(random) {
  const subtype = (parent) => ({ extends: parent, ...(random.chance(50) && { base: `${EX}${parent}/` }) });
  const types = {
    works: {},
    ...(random.chance(75) && { books: subtype("works"), ...(random.chance(30) && { novels: subtype("books") }) }),
    ...(random.chance(35) && { films: subtype("works") }),
    people: random.chance(15) ? { base: `${EX}works/by/` } : {},
    ...(random.chance(30) && { notes: { class: null } }),
  };
  for (const [name, type] of Object.entries(types))
    type.properties = propertiesFrom(random, name, Object.keys(types), type.extends ? 12 : 33);
  return { base: EX, vocab: VOCAB, types };
}
