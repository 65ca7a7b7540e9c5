// Tests that name a term, as patterns that start from that term. An engine answers those from its indexes.
import { INTEGERS } from "../../../rdf/literals.ts";
import { isIri, literal, namedNode, XSD } from "../../../rdf/terms.ts";
import type { Condition, Test } from "../../contract.ts";
import type { Endpoint } from "../protocol/endpoint.ts";
import { bindIris, mayBeResolved, type Scope, term, union } from "../syntax.ts";
import { spellingsOf } from "../update/literals.ts";
import { filtersOf, guardsOf, instancesPattern, valuesPattern } from "./filters.ts";

/** What is known of an engine's indexes. */
type Engine = Pick<Endpoint, "isVirtuoso" | "findsIntegersByValue">;

/** Virtuoso refuses a longer text in `VALUES`. */
const LONG_TEXT = 1000;

/** More terms than these are not worth looking up one by one. */
const MAX_TERMS = 2000;

const NUMBERS = [...INTEGERS, `${XSD}decimal`];

/** True if a condition asks for whole numbers that an index of values would find. */
export function asksForIntegers({ operator, integers, datatypes, values, negated }: Condition): boolean {
  const hasOwnDatatypes = datatypes?.every((each) => NUMBERS.includes(each)) === true;
  const areShort = values.every(({ value }) => /^-?\d{1,15}$/.test(value));
  return operator === "in" && !negated && integers === true && hasOwnDatatypes && areShort;
}

/** The literals and IRIs that a condition on an attribute can be met by, as a query names them. */
function termsOf(condition: Condition, { isVirtuoso, findsIntegersByValue }: Engine): string[] | undefined {
  const { terms, values, datatypes = [] } = condition;
  if (terms) {
    const isAwkward = terms.some(
      ({ termType, value }) => value.length > LONG_TEXT || (termType === "NamedNode" && mayBeResolved(value)),
    );
    return isAwkward ? undefined : terms.flatMap(spellingsOf);
  }
  if (!findsIntegersByValue || !asksForIntegers(condition)) return undefined;
  if (isVirtuoso) return values.map(({ value }) => value);
  return values.flatMap(({ value }) => datatypes.map((datatype) => term(literal(value, namedNode(datatype)))));
}

/** The pattern that binds `?s` to just the nodes that pass a test, if it has terms to start from. A node may come twice. */
export function anchorOf(test: Test, engine: Engine, scope: Scope): string | undefined {
  if ("not" in test || "member" in test) return undefined;
  if ("any" in test) {
    const anchors = test.any.flatMap((each) => anchorOf(each, engine, scope) ?? []);
    return anchors.length === test.any.length ? union(anchors) : undefined;
  }
  if ("all" in test) {
    for (const each of test.all) {
      const anchor = anchorOf(each, engine, scope);
      const others = test.all.filter((other) => other !== each);
      if (anchor) return [`{ ${anchor} }`, ...filtersOf("?s", others, scope)].join(" ");
    }
    return undefined;
  }
  if (test.negated || test.operator !== "in") return undefined;
  const end = test.path.length === 0 ? "?s" : scope.fresh();
  const start = startOf(test, end, engine);
  return start && `${start} ${walkBack(test, end, engine, scope)}`;
}

function startOf(condition: Condition, end: string, engine: Engine): string | undefined {
  if (condition.kind === "node") {
    const iris = condition.values.filter(({ termType, value }) => termType === "NamedNode" && isIri(value));
    const names = iris.map(({ value }) => value);
    return names.length > 0 && names.length <= MAX_TERMS ? bindIris(end, names) : undefined;
  }
  const terms = [...new Set(termsOf(condition, engine))];
  if (terms.length === 0 || terms.length > MAX_TERMS) return undefined;
  return `VALUES ${end} { ${terms.join(" ")} }`;
}

/** The pattern from the end of a path to `?s`. Each step starts from what the one before it has bound. */
function walkBack({ path }: Condition, end: string, { isVirtuoso }: Engine, scope: Scope): string {
  let to = end;
  const steps = path.toReversed().map((hops, step) => {
    const later = to;
    const from = step === path.length - 1 ? "?s" : scope.fresh();
    to = from;
    const back = hops.map((hop) => {
      const edge = valuesPattern(later, { ...hop, inverse: !hop.inverse }, from, scope);
      const { to: members, ...rest } = hop;
      // With EXISTS in its place, Virtuoso may walk the path from the wrong end.
      const joinsClasses = isVirtuoso && members && members.classes.length > 0 && !members.unclassed && !members.except;
      if (!joinsClasses) return `${edge} ${guardsOf(from, hop, later, scope)}`;
      return `${edge} ${instancesPattern(later, members.classes, scope)} ${guardsOf(from, rest, later, scope)}`;
    });
    return union(back);
  });
  return steps.join(" ");
}
