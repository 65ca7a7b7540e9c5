// What each operator of a condition means, for every evaluator: in the process, in an index of values, and in SPARQL.

import { compareKeys, type Key } from "../rdf/values.ts";
import type { Ability, Condition } from "./contract.ts";

/** One operator. `wanted` is one of the condition's values, and a condition holds if any of them is met. */
export interface ConditionRule {
  readonly matches: (key: Key, wanted: Key) => boolean;
  /** Where an index, sorted by key, has the matches: at the wanted key, in one run up or down from it, or anywhere. */
  readonly found: "at" | "above" | "below" | "anywhere";
  /** The same test as a SPARQL expression. */
  readonly sparql: (key: string, wanted: string) => string;
  /** What a store must declare to be given this operator. One that is added to the contract needs an ability. */
  readonly needs?: Ability;
}

function byOrder(sign: string, found: ConditionRule["found"], accepts: (order: number) => boolean): ConditionRule {
  return {
    matches: (key, wanted) => accepts(compareKeys(key, wanted)),
    found,
    sparql: (key, wanted) => `${key} ${sign} ${wanted}`,
  };
}

function byText(
  name: string,
  found: ConditionRule["found"],
  accepts: (text: string, part: string) => boolean,
): ConditionRule {
  return {
    matches: (key, wanted) => accepts(String(key), String(wanted)),
    found,
    sparql: (key, wanted) => `${name}(${key}, ${wanted})`,
  };
}

/** Every operator that compares with a value. */
export const CONDITION_RULES: { readonly [Name in Exclude<Condition["operator"], "exists">]: ConditionRule } = {
  in: byOrder("=", "at", (order) => order === 0),
  lt: byOrder("<", "below", (order) => order < 0),
  lte: byOrder("<=", "below", (order) => order <= 0),
  gt: byOrder(">", "above", (order) => order > 0),
  gte: byOrder(">=", "above", (order) => order >= 0),
  contains: byText("CONTAINS", "anywhere", (text, part) => text.includes(part)),
  startsWith: byText("STRSTARTS", "above", (text, part) => text.startsWith(part)),
};
