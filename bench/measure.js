// Timing, and the tables that it is printed in.

/** A contender that takes longer than this for one call is left out. */
const TOO_SLOW = 1500;
const ROUNDS = 25;
const SHORTEST_TURN = 15;
const LONGEST_TURN = 100;

const callsIn = (budget, time) => Math.min(Math.ceil(budget / time), 5000);

async function timeCalls({ run, prepare = () => undefined }, count) {
  const inputs = Array.from({ length: count }, prepare);
  const start = performance.now();
  for (const input of inputs) {
    const result = run(input);
    if (result instanceof Promise) await result;
  }
  return (performance.now() - start) / count;
}

/**
 * Gives each contender's milliseconds for one call: the median of rounds in which they take turns.
 * `prepare` makes the input of a call, outside the timing. One that is too slow gets nothing.
 */
export async function race(contenders, tooSlow = TOO_SLOW) {
  const runners = [];
  for (const [name, contender] of Object.entries(contenders)) {
    let time = await timeCalls(contender, 1);
    if (time > tooSlow) continue;
    for (const start = performance.now(); performance.now() - start < 250; )
      time = await timeCalls(contender, callsIn(10, time));
    runners.push({ name, contender, time, times: [] });
  }
  // All get turns of one length, so that a quick one is not mostly timed while the garbage of a slow one is collected.
  const turn = Math.min(Math.max(SHORTEST_TURN, ...runners.map(({ time }) => time)), LONGEST_TURN);
  for (let round = 0; round < ROUNDS; round++) {
    for (const { contender, time, times } of runners) {
      const rounds = time < 30 ? ROUNDS : time < 200 ? 9 : 3;
      if (round < rounds) times.push(await timeCalls(contender, callsIn(turn, time)));
    }
  }
  return Object.fromEntries(runners.map(({ name, times }) => [name, times.sort((a, b) => a - b)[times.length >> 1]]));
}

export const figure = (number) =>
  number === undefined
    ? "–"
    : Number(number.toPrecision(number < 10 ? 2 : 3)).toLocaleString("en", { maximumFractionDigits: 4 });
export const times = (ratio) => (Number.isFinite(ratio) ? `${figure(ratio)}×` : "–");

/** A figure that could not be measured meets no target. */
const judge = (measured, met) => (Number.isFinite(measured) ? verdict(met) : "**not measured**");
export const verdict = (met) => (met ? "met" : "**missed**");
export const atLeast = (measured, target) => judge(measured, measured >= target);
export const atMost = (measured, target) => judge(measured, measured <= target);

/** Prints a Markdown table under a heading. */
export function table(title, rows) {
  const names = Object.keys(rows[0]);
  const line = (cells) => `| ${cells.join(" | ")} |`;
  console.log(
    [
      `\n### ${title}\n`,
      line(names),
      `|${"---|".repeat(names.length)}`,
      ...rows.map((row) => line(names.map((name) => row[name]))),
    ].join("\n"),
  );
}
