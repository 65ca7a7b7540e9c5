// Seeded mutation of values and texts, and the runner of the fuzz tests.
import { inspect } from "node:util";
import test from "ava";
import fc from "fast-check";
import { JsonApiError } from "metatype-jsonapi";
import { runs, text } from "./arbitraries.js";

/**
 * Tries generated cases. A case may end in a result or a `JsonApiError`; whatever else it throws is a
 * fault. The run goes on after one, and reports the shortest case for each place that threw.
 */
export function fuzz(title, count, arbitrary, attempt) {
  test.serial(title, async (t) => {
    const tally = { results: 0, refusals: 0 };
    const faults = new Map();
    const property = fc.asyncProperty(arbitrary, async (input) => {
      try {
        await attempt(input);
        tally.results++;
      } catch (error) {
        if (error instanceof JsonApiError) tally.refusals++;
        else keepShortest(faults, error, input);
      }
    });
    await fc.assert(property, runs(count));
    t.log(`${tally.results} results, ${tally.refusals} refusals`);
    if (faults.size > 0) t.fail([...faults.values()].join("\n\n"));
    t.true(tally.results > 0, "Every case was refused, so none got past the first checks.");
  });
}

function keepShortest(faults, error, input) {
  const place = /^\s+at (?!.*\((?:node:|<anonymous>)).*/m.exec(error?.stack)?.[0];
  const account = `${String(error).slice(0, 500)}\n${place}\n${inspect(input, { depth: 9, breakLength: Infinity, compact: true })}`;
  if (account.length < (faults.get(place)?.length ?? Infinity)) faults.set(place, account);
}

/** Runs a step that has no reason to refuse, so that even a `JsonApiError` from it is a fault. */
export async function surely(step) {
  try {
    return await step();
  } catch (error) {
    if (!(error instanceof JsonApiError)) throw error;
    throw Object.assign(new Error(error.message), { stack: `\n    at a step that gave ${error.errors[0]?.code}` });
  }
}

const INHERITED = ["__proto__", "constructor", "toString", "toJSON", "length"];
const ODD_JSON = [null, true, 0, -1, 1.5, 1e21, "", "1", "\uD800", "_:b", [], [null], [[]], {}, { toString: null }];

/** Any text, also with half a surrogate pair. */
export const roughText = fc.oneof(
  { weight: 9, arbitrary: text },
  { weight: 1, arbitrary: text.map((each) => `${each}\uD800`) },
);

/** What a program can pass, though JSON cannot hold it. */
export const NOT_JSON = [
  undefined,
  Number.NaN,
  10n ** 30n,
  Symbol("s"),
  () => {},
  new Date(Number.NaN),
  new Date(8e15),
  new Map(),
  new Uint8Array(1),
  Object.create(null),
  new Array(2),
];

const isPlain = (value) => Array.isArray(value) || (value && Object.getPrototypeOf(value) === Object.prototype);

/** Unlike assignment, this makes `__proto__` a member, as `JSON.parse` does. */
const set = (object, key, value) =>
  Object.defineProperty(object, key, { value, enumerable: true, writable: true, configurable: true });

/** Copies plain objects and arrays, keeping cycles, and notes each member as a slot. */
function copy(value, slots = [], copies = new Map()) {
  if (!isPlain(value)) return value;
  if (copies.has(value)) return copies.get(value);
  const result = Array.isArray(value) ? [] : {};
  copies.set(value, result);
  for (const [key, member] of Object.entries(value)) {
    slots.push([result, key]);
    set(result, key, copy(member, slots, copies));
  }
  return result;
}

/** Mostly one edit, since each further one makes it likelier that the first check refuses the case. */
const few = (edit) =>
  fc.noBias(fc.constantFrom(0, 1, 1, 1, 1, 1, 1, 1, 1, 2, 2, 3)).chain((count) => fc.tuple(...Array(count).fill(edit)));

const EDITS = {
  extend: (parent, key, { name }) => typeof parent[key] === "string" && set(parent, key, parent[key] + name),
  rename: (parent, key, { name }) =>
    !Array.isArray(parent) && name !== key && set(parent, name, parent[key]) && delete parent[key],
  replace: (parent, key, { value }) => set(parent, key, copy(value)),
  remove: (parent, key) => (Array.isArray(parent) ? parent.splice(key, 1) : delete parent[key]),
  wrap: (parent, key) => set(parent, key, [parent[key]]),
  graft: (parent, key, { other }) => set(parent, key, copy(other)),
  repeat: (parent, key, { name }) => set(parent, Array.isArray(parent) ? parent.length : name, copy(parent[key])),
  add: (parent, _, { name, value }) => set(parent, Array.isArray(parent) ? parent.length : name, copy(value)),
};

/** Values that differ from a seed in up to three members. `words` serve as names and as values. */
export function mutated(seeds, words, extras = []) {
  const word = fc.constantFrom(...words);
  const edit = fc.record({
    kind: fc.constantFrom(...Object.keys(EDITS)),
    at: fc.noBias(fc.nat()),
    from: fc.noBias(fc.nat()),
    name: fc.oneof(word, word, fc.constantFrom(...INHERITED), roughText),
    value: fc.oneof(word, fc.constantFrom(...ODD_JSON, ...INHERITED, ...extras), roughText),
  });
  return fc.tuple(seeds, few(edit)).map(([seed, edits]) =>
    edits.reduce((value, { kind, at, from, ...parts }) => {
      const slots = [];
      const root = copy([value], slots);
      const [donor, name] = slots[from % slots.length];
      EDITS[kind](...slots[at % slots.length], { ...parts, other: donor[name] });
      return root[0];
    }, seed),
  );
}

/** Texts that differ from a seed in up to three places: a piece is put in, cut out, replaced or repeated. */
export function mutatedText(seeds, tokens) {
  const edit = fc.record({
    at: fc.noBias(fc.nat()),
    cut: fc.constantFrom(0, 0, 0, 1, 1, 2, 5, 20, -8, -40, Infinity),
    piece: fc.oneof(fc.constantFrom(...tokens), fc.constantFrom("", ...tokens), roughText),
  });
  return fc.tuple(seeds, few(edit)).map(([seed, edits]) =>
    edits.reduce((whole, { at, cut, piece }) => {
      const start = at % (whole.length + 1);
      return whole.slice(0, start) + piece + whole.slice(Math.max(start + cut, 0));
    }, seed),
  );
}

/** The bytes of a text in UTF-8 or UTF-16, with one of them changed. */
export const mutatedBytes = (seeds) =>
  fc.tuple(seeds, fc.constantFrom("utf8", "utf16le"), fc.nat(), fc.nat(255)).map(([seed, encoding, at, byte]) => {
    const bytes = Buffer.from(seed, encoding);
    bytes[at % bytes.length] = byte;
    return bytes;
  });
