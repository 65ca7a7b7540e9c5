// The selections that Virtuoso must be told apart for. Its compiler gets some wrong, and hangs or crashes on others.
import { OPERATOR_RULES } from "../../../jsonapi/operators.ts";
import type { Bounds, Condition, Operand, Selection } from "../../contract.ts";
import { operandsIn, pathsIn, testsIn } from "../../selections.ts";
import { type Endpoint, identifyEngine } from "../protocol/endpoint.ts";

const hasHopTest = ({ path }: Operand): boolean => path.flat().some(({ test }) => test);

/** True if a selection has parts that are spelled in another way for Virtuoso. */
export function dependsOnEngine(selection: Selection): boolean {
  const { tests, within, members, order, cursor } = selection;
  const needsCare = (operand: Operand & Partial<Condition>): boolean => {
    const { kind, operator, terms } = operand;
    const namesTerm = operator === "in" && (kind === "node" || kind === "number" || terms !== undefined);
    return namesTerm || kind === "dateTime" || hasHopTest(operand);
  };
  const hasSortedCursor = order.length > 0 && cursor?.from !== undefined;
  return (
    Boolean(tests ?? within ?? members.unclassed) ||
    order.length > 1 ||
    hasSortedCursor ||
    operandsIn(selection).some(needsCare)
  );
}

/** True if a path is a plain join: it has no list, and no step with several hops. */
export function isStraight({ path }: Operand): boolean {
  return path.every((hops) => hops.length === 1 && !hops[0]?.list);
}

/** A condition on the items of one list can stand in a subquery, if there is no other. */
function fitsSubquery(condition: Condition): boolean {
  return !condition.negated && !hasHopTest(condition) && condition.path.flat().length === 1;
}

/** True if a selection nests a list, a fork or a long path in another pattern. */
function isTangled(selection: Selection): boolean {
  const { where, tests = [], order, within, members } = selection;
  if (within ? within.edge.list : members.unclassed) return testsIn(selection).length + order.length > 0;
  // A filter within an OPTIONAL may be dropped, and a hop's test may hide rows from the caller.
  if (order.some(hasHopTest)) return true;
  // The lower case of an IRI that is missing comes out as some other text.
  if (order.some((each) => each.ignoreCase && mayBeIri(each) && each.path.length > 0)) return true;
  const isAlone = where.length === 1 && tests.length === 0;
  const operands = operandsIn({ ...selection, where: isAlone && where.every(fitsSubquery) ? [] : where });
  if (!operands.every(isStraight)) return true;
  return pathsIn([...tests, ...operands.filter(hasHopTest)]).some((path) => path.length > 2);
}

function mayBeIri({ kind, datatypes }: Operand): boolean {
  return kind === "iri" || (kind === "text" && datatypes?.includes("@id") !== false);
}

/** Virtuoso keeps an IRI's text, and a text in lower case, as bytes. Outside ASCII it cannot order those beside a string. */
function ordersBytes(selection: Selection): boolean {
  const bounds = operandsIn(selection).flatMap((operand: Operand & Partial<Condition>) =>
    mayBeIri(operand) && operand.operator && OPERATOR_RULES[operand.operator].kind === "bound"
      ? (operand.values?.[0]?.value ?? [])
      : [],
  );
  const keys = selection.order.flatMap((order, at) =>
    mayBeIri(order) || order.ignoreCase ? (selection.cursor?.from?.keys[at] ?? []) : [],
  );
  return [...bounds, ...keys].some((text) => /\P{ASCII}/u.test(text));
}

/** True if a selection names a time before the year 1, which Virtuoso puts after all others. */
function namesEarlyTime(selection: Selection): boolean {
  const bounds = operandsIn(selection).flatMap(({ kind, values = [] }: Operand & Partial<Condition>) =>
    kind === "dateTime" ? values : [],
  );
  const keys = selection.cursor?.from?.keys.filter((_, at) => selection.order[at]?.kind === "dateTime") ?? [];
  return [...bounds.map(({ value }) => value), ...keys].some((text) => text?.startsWith("-"));
}

/** The store's `declines`. */
export async function declines(endpoint: Endpoint, selection: Selection, bounds: Bounds): Promise<boolean> {
  if (!isTangled(selection) && !ordersBytes(selection) && !namesEarlyTime(selection)) return false;
  await identifyEngine(endpoint, bounds);
  return endpoint.isVirtuoso === true;
}
