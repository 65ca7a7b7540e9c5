// Tests as SPARQL expressions, which an engine puts to one node at a time.
import { NIL } from "../../../rdf/terms.ts";
import type { Condition, Edge, Hop, Membership, Operand, Test } from "../../contract.ts";
import { allOf, anyOf, edgePattern, iri, mayBeResolved, RDF_FIRST, type Scope, string, union } from "../syntax.ts";
import { valueTest } from "./values.ts";
import { valueTestOnVirtuoso } from "./virtuoso-values.ts";

/** The expression that the node in a variable passes a test. It never ends in an error, so it can be negated. */
export function passes(node: string, test: Test, scope: Scope): string {
  if ("member" in test) return isMember(node, test.member, scope);
  if ("not" in test) return `(!${passes(node, test.not, scope)})`;
  if ("all" in test) return allOf(test.all.map((each) => passes(node, each, scope)));
  if ("any" in test) return anyOf(test.any.map((each) => passes(node, each, scope)));
  if (test.path.length === 0) return `(${test.negated ? "!" : ""}(${valueTest(test, node, scope)}))`;
  return `(${test.negated ? "NOT " : ""}EXISTS { ${matching(node, test, scope)} })`;
}

/** The filters for some tests. */
export function filtersOf(node: string, tests: readonly Test[], scope: Scope): string[] {
  return tests.map((test) => `FILTER(${passes(node, test, scope)})`);
}

/** The pattern from a node to the values that pass a condition. It leaves `negated` aside. */
export function matching(node: string, condition: Condition, scope: Scope): string {
  const { pattern, value } = pathPattern(node, condition.path, scope, soleEndOf(condition));
  if (value.startsWith("<")) return pattern;
  return `${pattern} FILTER(${(scope.isVirtuoso ? valueTestOnVirtuoso : valueTest)(condition, value, scope)})`;
}

/** Where a path must end in one IRI, that triple is looked up, however many others the node has. */
function soleEndOf({ kind, operator, values: [end, other], path }: Condition): string | undefined {
  const isSole = kind === "node" && operator === "in" && end?.termType === "NamedNode" && !other;
  const isPlain = path.at(-1)?.every(({ list, test, to }) => !list && !test && !to?.unclassed?.bases && !to?.except);
  return isSole && isPlain && !mayBeResolved(end.value) ? iri(end.value) : undefined;
}

/** The pattern from a node along a path, and the term at its end. */
export function pathPattern(
  node: string,
  path: Operand["path"],
  scope: Scope,
  end?: string,
): { pattern: string; value: string } {
  let value = node;
  const steps = path.map((hops, step) => {
    const from = value;
    const to = (step === path.length - 1 && end) || scope.fresh();
    value = to;
    return union(hops.map((hop) => `${valuesPattern(from, hop, to, scope)} ${guardsOf(from, hop, to, scope)}`));
  });
  return { pattern: steps.join(" "), value };
}

/** The pattern of an edge. Where it should lead to a list, a value that is no list stands for itself. */
export function valuesPattern(from: string, edge: Edge, to: string, scope: Scope): string {
  const pattern = edgePattern(from, edge, to, scope);
  if (!edge.list) return pattern;
  const value = edge.inverse ? from : to;
  const isNoList = `FILTER(!sameTerm(${value}, <${NIL}>) && NOT EXISTS { ${value} ${RDF_FIRST} ${scope.fresh()} })`;
  return union([pattern, `${edgePattern(from, { ...edge, list: false }, to, scope)} ${isNoList}`]);
}

/** The filters for what a hop asks of the nodes at its two ends. */
export function guardsOf(from: string, hop: Hop, to: string, scope: Scope): string {
  const atStart = hop.from ? [{ member: hop.from }] : [];
  const atEnd = [...(hop.to ? [{ member: hop.to }] : []), ...(hop.test ? [hop.test] : [])];
  const isNode = atEnd.length > 0 && to.startsWith("?") ? [`FILTER(!isLiteral(${to}))`] : [];
  return [...filtersOf(from, atStart, scope), ...isNode, ...filtersOf(to, atEnd, scope)].join(" ");
}

/** The pattern of a node that has one of some classes. After a union in its place, Virtuoso may take a false EXISTS for true. */
export function instancesPattern(node: string, classes: readonly string[], scope: Scope): string {
  const [only, other] = classes.map(iri);
  if (!other) return `${node} a ${only} .`;
  const variable = scope.fresh();
  return `${node} a ${variable} . FILTER(${variable} IN (${classes.map(iri).join(", ")}))`;
}

function isMember(node: string, { classes, unclassed, except = [] }: Membership, scope: Scope): string {
  const has = (some: readonly string[]): string => `EXISTS { ${instancesPattern(node, some, scope)} }`;
  const ways = classes.length > 0 ? [has(classes)] : [];
  if (unclassed) {
    const tests = unclassed.declared.length > 0 ? [`NOT ${has(unclassed.declared)}`] : [];
    const starts = unclassed.bases?.map((base) => `STRSTARTS(STR(${node}), ${string(base)})`);
    // STR of a blank node is an error, which a negation would not turn into true.
    ways.push(allOf(starts ? [`!isBlank(${node})`, anyOf(starts), ...tests] : tests));
  }
  return `(${allOf([anyOf(ways), ...except.map((other) => `!${isMember(node, other, scope)}`)])})`;
}
