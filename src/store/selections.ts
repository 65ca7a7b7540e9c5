// Ways through the tree of a selection's tests.
import type { Operand, Selection, Test } from "./contract.ts";

/** All that a row must pass, besides being a member. */
export function testsIn({ where, tests = [] }: Selection): Test[] {
  return [...where, ...tests];
}

/** The conditions and the memberships that a test is made of. Those on a condition's hops are not among them. */
export function leavesOf(test: Test): Exclude<Test, { all: unknown } | { any: unknown } | { not: unknown }>[] {
  if ("all" in test) return test.all.flatMap(leavesOf);
  if ("any" in test) return test.any.flatMap(leavesOf);
  return "not" in test ? leavesOf(test.not) : [test];
}

/** Every path that some operands and tests follow from a row. A hop's own test adds the paths that go on from that hop. */
export function pathsIn(parts: readonly (Operand | Test)[]): Operand["path"][] {
  const operands = parts.flatMap((part) => ("path" in part ? [part] : leavesOf(part).filter((leaf) => "path" in leaf)));
  return operands.flatMap(({ path }) => [
    path,
    ...path.flatMap((hops, step) =>
      pathsIn(hops.flatMap(({ test }) => test ?? [])).map((onward) => [...path.slice(0, step + 1), ...onward]),
    ),
  ]);
}

/** Every operand of a selection, those in the tests of its hops too. */
export function operandsIn(selection: Selection): Operand[] {
  const operands: Operand[] = [...selection.order];
  function add(test: Test): void {
    operands.push(...leavesOf(test).filter((leaf) => "path" in leaf));
  }
  testsIn(selection).forEach(add);
  // An array's iterator also visits what is added on the way.
  for (const { path } of operands) for (const { test } of path.flat()) if (test) add(test);
  return operands;
}
