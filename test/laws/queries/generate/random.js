// Choices that follow from a seed.

export function randomFrom(seed) {
  let state = seed;
  function fraction() {
    state = (state + 0x9e3779b9) | 0;
    let bits = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    bits = Math.imul(bits ^ (bits >>> 15), 0x735a2d97);
    return ((bits ^ (bits >>> 15)) >>> 0) / 2 ** 32;
  }
  const between = (least, most) => least + Math.floor(fraction() * (most - least + 1));
  const chance = (percent) => fraction() * 100 < percent;
  return {
    between,
    chance,
    pick: (options) => options[between(0, options.length - 1)],
    /** Keeps about `percent` of the options. */
    some: (options, percent) => options.filter(() => chance(percent)),
    times: (least, most, make) => Array.from({ length: between(least, most) }, (_, index) => make(index)),
  };
}
