// A selection as SPARQL: where it starts, what it then filters, and how it is sorted.
import type { Condition, Selection, Test } from "../../contract.ts";
import { testsIn } from "../../selections.ts";
import type { Endpoint } from "../protocol/endpoint.ts";
import type { SortedQuery } from "../protocol/rows.ts";
import { allOf, bindIris, cellsPattern, iri, mayBeResolved, RDF_FIRST, type Scope, term, union } from "../syntax.ts";
import { anchorOf } from "./anchors.ts";
import { filtersOf, instancesPattern, matching, passes, valuesPattern } from "./filters.ts";
import { comesAfter, exactKeys, keyName, keyPattern, type Sorting } from "./order.ts";
import { isStraight } from "./virtuoso.ts";
import { isTimeRange } from "./virtuoso-values.ts";

/** A pattern that binds `?s` to a few nodes, and the test that it stands for. One for `within` has none. */
export interface Start {
  readonly pattern: string;
  readonly test?: Test;
}

/** The ways to start a selection from a term that it names. */
export function startsOf(selection: Selection, endpoint: Endpoint, scope: Scope): Start[] {
  const { within, members } = selection;
  // Virtuoso gets a start wrong that has a union or no triple. It finds its own way from the collection, or from `within`.
  const isPlain = (test: Test): boolean => !within && !members.unclassed && "path" in test && isStraight(test);
  const tests = endpoint.isVirtuoso ? testsIn(selection).filter(isPlain) : testsIn(selection);
  const starts = tests.flatMap((test) => {
    const pattern = anchorOf(test, endpoint, scope);
    return pattern ? { pattern, test } : [];
  });
  if (!within) return starts;
  const owner = mayBeResolved(within.node.value) ? scope.fresh() : undefined;
  const edge = valuesPattern(owner ?? term(within.node), within.edge, "?s", scope);
  return [
    ...starts,
    { pattern: `${owner ? bindIris(owner, [within.node.value]) : ""} ${edge} FILTER(!isLiteral(?s))` },
  ];
}

/** Makes a subquery that gives the `?s` of a pattern. */
type Subquery = (pattern: string) => string;

/** How to spell a selection. Without `distinct`, a row may come once for each way that it matches. */
export interface Spelling {
  readonly distinct: boolean;
  readonly isVirtuoso: boolean | undefined;
}

/** The pattern that binds `?s` to the rows of a selection. A row may come more than once. */
export function rowsPattern(selection: Selection, start: Start | undefined, scope: Scope, spelling: Spelling): string {
  const { members, within } = selection;
  const { distinct, isVirtuoso } = spelling;
  const subquery: Subquery = (pattern) => `{ SELECT ${distinct ? "DISTINCT " : ""}?s WHERE { ${pattern} } }`;
  const tests = testsIn(selection).filter((test) => test !== start?.test);
  // Virtuoso orders plain joins well, and may drop a filter that follows a subquery.
  const scans = (): string[] =>
    tests.flatMap((test) =>
      isVirtuoso && "path" in test && isStraight(test) ? joinOnVirtuoso(test, scope) : scanFor(test, subquery, scope),
    );
  if (!start) return [allMembers(selection, isVirtuoso, scope), ...scans()].join("\n");

  const isMember = filtersOf("?s", [{ member: members }], scope);
  if (!within && members.unclassed) isMember.push(`FILTER(${isResource(selection, scope)})`);
  if (isVirtuoso) {
    const membership = members.unclassed ? isMember : [allMembers(selection, isVirtuoso, scope)];
    return [start.pattern, ...membership, ...scans()].join("\n");
  }
  if (within && start.test) {
    const path = [[{ ...within.edge, inverse: !within.edge.inverse }]];
    tests.push({ path, kind: "node", operator: "in", values: [within.node], negated: false });
  }
  return [subquery(start.pattern), ...isMember, ...filtersOf("?s", tests, scope)].join("\n");
}

/** A node with no class is a resource if it has a triple, and is no cell of a property's list. */
function isResource({ members: { classes }, listPredicates }: Selection, scope: Scope): string {
  const { fresh } = scope;
  const isNoCell = listPredicates.map((predicate) => {
    const head = fresh();
    return `NOT EXISTS { ?s ${RDF_FIRST} ${fresh()} . ${cellsPattern(head, "?s", scope, true)} ${fresh()} ${iri(predicate)} ${head} }`;
  });
  const isUnclassed = allOf([`EXISTS { ?s ${fresh()} ${fresh()} }`, ...isNoCell]);
  return `${passes("?s", { member: { classes } }, scope)} || ${isUnclassed}`;
}

function allMembers({ members, listPredicates }: Selection, isVirtuoso: boolean | undefined, scope: Scope): string {
  if (!members.unclassed) {
    const exclusions = (members.except ?? []).map((member) => ({ not: { member } }));
    const { classes } = members;
    const instances =
      classes.length > 1 && isVirtuoso
        ? instancesPattern("?s", classes, scope)
        : union(classes.map((each) => `?s a ${iri(each)} .`));
    return [instances, ...filtersOf("?s", exclusions, scope)].join("\n");
  }
  const cells = listPredicates.map((predicate) => {
    const head = scope.fresh();
    return `MINUS { ${scope.fresh()} ${iri(predicate)} ${head} . ${cellsPattern(head, "?s", scope)} ?s ${RDF_FIRST} ${scope.fresh()} }`;
  });
  const subjects = `{ SELECT DISTINCT ?s WHERE { ?s ${scope.fresh()} ${scope.fresh()} } }`;
  return [subjects, ...filtersOf("?s", [{ member: members }], scope), ...cells].join("\n");
}

/** A range of times is a join, and so is the need for a text such as an id. As a filter, either may be put to the whole collection first. */
function joinOnVirtuoso(condition: Condition, given: Scope): string[] {
  const scope = { ...given, isVirtuoso: true };
  const { kind, operator, negated, path } = condition;
  const needsText = kind === "text" && operator === "exists";
  const isJoin = (isTimeRange(condition) || needsText) && !negated && path.length === 1;
  return isJoin ? [matching("?s", condition, scope)] : filtersOf("?s", [condition], scope);
}

/** Over a whole collection, one pass for a condition beats an `EXISTS` for each row. */
function scanFor(test: Test, subquery: Subquery, scope: Scope): string {
  if (!("path" in test) || test.path.length === 0) return filtersOf("?s", [test], scope).join("");
  const pattern = matching("?s", test, scope);
  return test.negated ? `MINUS { ${pattern} }` : subquery(pattern);
}

/** The query that sorts the rows of a pattern, from the selection's cursor on. It gives `?s` and the keys. */
export function sortedQuery(
  { order, cursor }: Selection,
  pattern: string,
  sorting: Sorting,
  scope: Scope,
): SortedQuery {
  const backwards = cursor?.backwards === true;
  const directed = (expression: string, descending = false): string =>
    descending === backwards ? `ASC(${expression})` : `DESC(${expression})`;
  // Virtuoso sorts a blank node by a name of its own, among the IRIs. It sorts by no boolean.
  const byIri = [directed("IF(isBlank(?s), 0, 1)"), directed("?s")];
  const orderBy = `ORDER BY ${[...order.map((each, at) => directed(keyName(at), each.descending)), ...byIri].join(" ")}`;
  const after = cursor?.from ? `FILTER(${comesAfter(order, cursor.from, backwards, sorting)})` : "";
  if (order.length === 0)
    return {
      projection: "DISTINCT ?s",
      outer: "?s",
      inner: "DISTINCT ?s",
      body: `WHERE {\n${pattern}\n${after}} ${orderBy}`,
    };

  const keys = order.map((each) => keyPattern(each, sorting, scope));
  const names = ["?s", ...keys.map((_, at) => keyName(at))].join(" ");
  const aggregates = ["?s", ...keys.map(({ aggregate }, at) => `(${aggregate} AS ${keyName(at)})`)].join(" ");
  const grouped = `WHERE {\n${[pattern, ...keys.map((key) => key.pattern)].join("\n")}\n} GROUP BY ?s`;
  if (!cursor) return { projection: aggregates, outer: names, inner: aggregates, body: `${grouped} ${orderBy}` };
  const projection = [names, ...exactKeys(order)].join(" ");
  // Virtuoso would move the cursor's test into the grouping, and get it wrong there. It moves nothing past a limit.
  const barrier = sorting.isVirtuoso && after ? `LIMIT ${2 ** 31 - 1}` : "";
  const body = `WHERE { { SELECT ${aggregates} ${grouped} ${barrier} } ${after} } ${orderBy}`;
  return { projection, outer: projection, inner: names, body };
}
