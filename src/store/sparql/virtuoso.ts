// The selections that Virtuoso must be told apart for. Its compiler gets some wrong, and hangs or crashes on others.
import type { Bounds, Condition, Operand, Selection } from "../contract.ts";
import { operandsIn, pathsIn, testsIn } from "../tests.ts";
import { type Endpoint, identifyEngine } from "./endpoint.ts";

const hasHopTest = ({ path }: Operand): boolean => path.flat().some(({ test }) => test);

/** Tells whether a selection has parts that are spelled in another way for Virtuoso. */
export function dependsOnEngine(selection: Selection): boolean {
  const { tests, within, order } = selection;
  const needsCare = (operand: Operand & Partial<Condition>): boolean => {
    const { kind, operator, terms } = operand;
    const namesTerm = operator === "in" && (kind === "node" || kind === "number" || terms !== undefined);
    return namesTerm || kind === "dateTime" || hasHopTest(operand);
  };
  return tests !== undefined || within !== undefined || order.length > 1 || operandsIn(selection).some(needsCare);
}

/** One step, or steps with no fork and no list, make a plain join. */
function isPlainJoin(operand: Operand & Partial<Condition>): boolean {
  const { path, negated } = operand;
  const isStraight = path.every((hops) => hops.length === 1 && !hops[0]?.list);
  return !hasHopTest(operand) && (isStraight || (path.length === 1 && !negated));
}

/** Tells whether a selection nests a list, or a path of more than two steps, in another pattern. */
function isTangled(selection: Selection): boolean {
  const { where, tests = [], order, within } = selection;
  if (within?.edge.list) return testsIn(selection).length + order.length > 0;
  const nested = [...tests, ...[...where, ...order].filter((operand) => !isPlainJoin(operand))];
  return pathsIn(nested).some((path) => path.length > 2 || path.flat().some(({ list }) => list));
}

/** The store's `declines`. */
export async function declines(endpoint: Endpoint, selection: Selection, bounds: Bounds): Promise<boolean> {
  if (!isTangled(selection)) return false;
  await identifyEngine(endpoint, bounds);
  return endpoint.isVirtuoso === true;
}
