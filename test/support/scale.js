// How much the costly tests try. `npm run test:full` sets `FULL=1`, and `test/full.config.js` lists the files that heed it.

export const FULL = process.env.FULL === "1";

/** All the cases in the full run, and a quarter of them in any other. */
export const scaled = (count) => (FULL ? count : Math.ceil(count / 4));
