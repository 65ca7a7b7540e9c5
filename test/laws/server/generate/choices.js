// The generators make plain numbers and flags, and these are then read as choices from whatever there is to choose.
// So every part of a case shrinks on its own, and stays valid when the other parts shrink.
import fc from "fast-check";

/** Stands for one of some options. No number is simpler than another, so it does not shrink. */
export const choice = fc.noShrink(fc.noBias(fc.nat(719)));

export const pick = (options, number) => options[number % options.length];

function hash(text) {
  let value = 0;
  for (const character of text) {
    value = Math.imul(value ^ character.charCodeAt(0), 0x9e3779b1);
    value ^= value >>> 15;
  }
  return value;
}

/** Picks from options that shrinking may thin out. The choice stays the same for as long as it is among them. */
export function pickByName(options, number, nameOf = (option) => option.key ?? option.name ?? option) {
  const scores = options.map((option) => hash(`${number} ${nameOf(option)}.`));
  return options[scores.indexOf(Math.max(...scores))];
}

/** True in about `percent` of the cases. It shrinks to false. */
export const chance = (percent) =>
  fc.oneof(
    { withCrossShrink: true },
    { arbitrary: fc.constant(false), weight: 100 - percent },
    { arbitrary: fc.constant(true), weight: percent },
  );

/** An array of about `length` elements. It shrinks to the empty array. */
export const about = (length, element) => fc.noBias(fc.array(element, { maxLength: 2 * length, size: "max" }));
