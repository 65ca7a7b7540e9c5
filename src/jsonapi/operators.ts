// The operators of a filter. The parser, the planner and the Feathers hook go by this table.

/** The comparisons of a filter. */
export const OPERATORS = [
  "eq",
  "ne",
  "lt",
  "lte",
  "gt",
  "gte",
  "in",
  "contains",
  "startsWith",
  "exists",
  "ieq",
  "icontains",
  "istartsWith",
] as const;

/** One comparison of a filter. */
export type Operator = (typeof OPERATORS)[number];

/** What an operator asks of a field's values. */
export type OperatorRule =
  /** One is equal to what is given, or with `negated`, none is. */
  | { readonly kind: "equality"; readonly negated: boolean; readonly takesList: boolean }
  /** One lies on the right side of a bound. `opposite` takes the other side. */
  | { readonly kind: "bound"; readonly opposite: Operator }
  /** One has the text, perhaps with more before or after it. */
  | { readonly kind: "text"; readonly anyBefore: boolean; readonly anyAfter: boolean; readonly ignoreCase: boolean }
  /** There is one, or there is none. */
  | { readonly kind: "existence" };

/** Each operator's rule, with the `condition` that a store runs for it. `store/conditions.ts` has those. */
export const OPERATOR_RULES = {
  eq: { kind: "equality", condition: "in", negated: false, takesList: false },
  ne: { kind: "equality", condition: "in", negated: true, takesList: false },
  in: { kind: "equality", condition: "in", negated: false, takesList: true },
  lt: { kind: "bound", condition: "lt", opposite: "gte" },
  lte: { kind: "bound", condition: "lte", opposite: "gt" },
  gt: { kind: "bound", condition: "gt", opposite: "lte" },
  gte: { kind: "bound", condition: "gte", opposite: "lt" },
  contains: { kind: "text", condition: "contains", anyBefore: true, anyAfter: true, ignoreCase: false },
  icontains: { kind: "text", condition: "contains", anyBefore: true, anyAfter: true, ignoreCase: true },
  startsWith: { kind: "text", condition: "startsWith", anyBefore: false, anyAfter: true, ignoreCase: false },
  istartsWith: { kind: "text", condition: "startsWith", anyBefore: false, anyAfter: true, ignoreCase: true },
  ieq: { kind: "text", condition: "in", anyBefore: false, anyAfter: false, ignoreCase: true },
  exists: { kind: "existence", condition: "exists" },
} as const satisfies { [Name in Operator]: OperatorRule & { condition: string } };

/** True for the name of an operator. */
export function isOperator(name: string): name is Operator {
  return Object.hasOwn(OPERATOR_RULES, name);
}

/** True if an operator compares with a list of values. */
export function takesList(operator: Operator): boolean {
  const rule = OPERATOR_RULES[operator];
  return rule.kind === "equality" && rule.takesList;
}
