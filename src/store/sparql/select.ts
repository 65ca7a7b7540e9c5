// A selection as SPARQL. Each condition is a subquery or a MINUS: Oxigraph runs an EXISTS once for every row.
import { isNode, XSD } from "../../rdf/terms.ts";
import type { Condition, Hop, Membership, Operand, Order, Selection } from "../contract.ts";
import type { Sorted } from "./rows.ts";
import {
  anyOf,
  bindIris,
  cellsPattern,
  edgePattern,
  iri,
  isAmongIris,
  mayBeResolved,
  RDF_FIRST,
  type Scope,
  string,
  term,
  union,
} from "./syntax.ts";

/**
 * The query for the nodes of a selection as `?s`, with their sort keys, and the pattern that finds them for a count.
 * With `textLength`, only so many characters of a text count for its order.
 */
export function selectionQuery(
  selection: Selection,
  scope: Scope,
  textLength?: number,
): { sorted: Sorted; pattern: string; keys: string[] } {
  const pattern = [
    candidates(selection, scope),
    ...selection.where.map((condition) => restriction(condition, scope)),
  ].join("\n");
  const orders = selection.order.map((order, index) => ({
    ...sortKey(order, scope, textLength),
    name: `?k${index}`,
    descending: order.descending,
  }));
  const keys = orders.map(({ name }) => name);
  const body = [
    `WHERE {\n${pattern}`,
    ...orders.map((order) => order.pattern),
    "} GROUP BY ?s ORDER BY",
    ...orders.map(({ name, descending }) => (descending ? `DESC(${name})` : name)),
    "?s",
  ].join("\n");
  const projection = ["?s", ...orders.map(({ name, aggregate }) => `(${aggregate} AS ${name})`)].join(" ");
  return {
    sorted: { projection, outer: ["?s", ...keys].join(" "), inner: projection, body },
    pattern,
    keys: keys.map((name) => name.slice(1)),
  };
}

function candidates({ members, within, listPredicates }: Selection, scope: Scope): string {
  if (within) {
    const start = mayBeResolved(within.node.value) ? scope.fresh() : undefined;
    const edge = edgePattern(start ?? term(within.node), within.edge, "?s", scope);
    return `${start ? bindIris(start, [within.node.value]) : ""} ${edge} FILTER(!isLiteral(?s)) ${guard("?s", members, scope)}`;
  }
  if (!members.unclassed) {
    const exclusions = (members.except ?? []).map((other) => `FILTER(!${isMember("?s", other, scope)})`);
    return [union(members.classes.map((each) => `?s a ${iri(each)} .`)), ...exclusions].join("\n");
  }
  const cells = listPredicates.map((predicate) => {
    const head = scope.fresh();
    return `MINUS { ${scope.fresh()} ${iri(predicate)} ${head} . ${cellsPattern(head, "?s", scope)} ?s ${RDF_FIRST} ${scope.fresh()} }`;
  });
  const subjects = `{ SELECT DISTINCT ?s WHERE { ?s ${scope.fresh()} ${scope.fresh()} } }`;
  return [subjects, guard("?s", members, scope), ...cells].join("\n");
}

function guard(node: string, membership: Membership | undefined, scope: Scope): string {
  return membership ? `FILTER(${isMember(node, membership, scope)})` : "";
}

/** The test that a node is a member, in brackets. */
function isMember(node: string, { classes, unclassed, except = [] }: Membership, scope: Scope): string {
  const has = (some: readonly string[]): string => {
    const variable = scope.fresh();
    return `EXISTS { ${node} a ${variable} FILTER(${variable} IN (${some.map(iri).join(", ")})) }`;
  };
  const ways = classes.length > 0 ? [has(classes)] : [];
  if (unclassed) {
    const tests = unclassed.declared.length > 0 ? [`NOT ${has(unclassed.declared)}`] : [];
    if (unclassed.bases) {
      // STR of a blank node is an error, which a negation would not turn into true.
      const starts = unclassed.bases.map((base) => `STRSTARTS(STR(${node}), ${string(base)})`);
      tests.push(`!isBlank(${node}) && (${starts.join(" || ") || "false"})`);
    }
    ways.push(`(${tests.join(" && ") || "true"})`);
  }
  const included = `(${ways.join(" || ") || "false"})`;
  if (except.length === 0) return included;
  return `(${[included, ...except.map((other) => `!${isMember(node, other, scope)}`)].join(" && ")})`;
}

/** The pattern from `?s` along a path, and the variable at its end. */
function walk(path: readonly (readonly Hop[])[], scope: Scope): { pattern: string; value: string } {
  let value = "?s";
  const steps = path.map((hops) => {
    const [from, to] = [value, scope.fresh()];
    value = to;
    return union(
      hops.map(
        (hop) => `${edgePattern(from, hop, to, scope)} ${guard(from, hop.from, scope)} ${guard(to, hop.to, scope)}`,
      ),
    );
  });
  return { pattern: steps.join(" "), value };
}

/** How a value is compared: by the key of the first case that holds, or else by `key`. It must first `suit` the kind. */
interface Comparand {
  readonly suits: string;
  readonly cases?: readonly (readonly [when: string, key: string])[];
  readonly key: string;
}

function comparand({ kind, bases = [] }: Operand, value: string): Comparand {
  const typed = (name: string): string => `isLiteral(${value}) && DATATYPE(${value}) = <${XSD}${name}>`;
  const text = `STR(${value})`;
  switch (kind) {
    case "node":
      return { suits: `!isLiteral(${value})`, key: value };
    case "iri":
      return {
        suits: `isIRI(${value})`,
        cases: bases.map((base) => [`STRSTARTS(${text}, ${string(base)})`, `STRAFTER(${text}, ${string(base)})`]),
        key: text,
      };
    case "text":
      return { suits: `!isBlank(${value})`, key: text };
    case "number":
      return { suits: `isNumeric(${value}) && DATATYPE(${value}) != <${XSD}boolean>`, key: value };
    case "boolean":
      return { suits: typed("boolean"), key: `<${XSD}integer>(${value})` };
    case "date":
      return { suits: typed("date"), key: `SUBSTR(${text}, 1, 10)` };
    case "dateTime":
      return { suits: typed("dateTime"), key: value };
  }
}

const SIGNS = { lt: "<", lte: "<=", gt: ">", gte: ">=" };

function comparison({ kind, operator, values }: Condition, key: string): string {
  // No blank node can be named, so none is equal to what is asked for.
  const terms = values
    .filter((value) => !isNode(value) || value.termType === "NamedNode")
    .map((value) => {
      if (kind === "boolean") return value.value === "true" ? "1" : "0";
      // "abc" does not match "abc"^^xsd:string on Virtuoso, so text is compared through STR.
      return kind === "text" || kind === "iri"
        ? string(value.value)
        : kind === "date"
          ? string(value.value.slice(0, 10))
          : term(value);
    });
  // Every text contains the empty one, though not on Virtuoso.
  if (operator === "exists" || ((operator === "contains" || operator === "startsWith") && values[0]?.value === ""))
    return "true";
  if (terms.length === 0) return "false";
  if (operator === "in" && kind === "node" && values.some(({ value }) => mayBeResolved(value)))
    return isAmongIris(
      key,
      values.filter((each) => each.termType === "NamedNode").map(({ value }) => value),
    );
  if (operator === "in")
    return kind === "node" && terms.length > 1
      ? `${key} IN (${terms.join(", ")})`
      : anyOf(terms.map((each) => `${key} = ${each}`));
  if (operator === "contains" || operator === "startsWith")
    return `${operator === "contains" ? "CONTAINS" : "STRSTARTS"}(${key}, ${terms})`;
  return `${key} ${SIGNS[operator]} ${terms}`;
}

function restriction(condition: Condition, scope: Scope): string {
  const { pattern, value } = walk(condition.path, scope);
  const { suits, cases = [], key } = comparand(condition, value);
  // Spelled without IF: in a filter over many rows, Virtuoso can take its wrong branch.
  const passes = cases.reduceRight(
    (rest, [when, each]) => `((${when} && ${comparison(condition, each)}) || (!${when} && ${rest}))`,
    comparison(condition, key),
  );
  const test = `${suits} && ${passes}`;
  if (pattern === "") return `FILTER(${condition.negated ? "!" : ""}(${test}))`;
  return condition.negated
    ? `MINUS { ${pattern} FILTER(${test}) }`
    : `{ SELECT DISTINCT ?s WHERE { ${pattern} FILTER(${test}) } }`;
}

function sortKey(order: Order, scope: Scope, textLength: number | undefined): { pattern: string; aggregate: string } {
  const { pattern, value } = walk(order.path, scope);
  const { suits, cases = [], key: otherwise } = comparand(order, value);
  const whole = cases.reduceRight((rest, [when, each]) => `IF(${when}, ${each}, ${rest})`, otherwise);
  const key = order.kind === "text" && textLength ? `SUBSTR(${whole}, 1, ${textLength})` : whole;
  if (pattern === "") return { pattern, aggregate: `MIN(${key})` };
  const sortable = scope.fresh();
  // A digit in front ranks the language, so one MIN picks the language and the value.
  const ranks = order.languages
    ?.slice(0, 9)
    .map((range) => (range === "" ? `LANG(${value}) = ""` : `LANGMATCHES(LANG(${value}), ${string(range)})`));
  const ranked =
    ranks && `CONCAT(${ranks.reduceRight((rest, test, rank) => `IF(${test}, "${rank}", ${rest})`, '"9"')}, ${key})`;
  return {
    pattern: `OPTIONAL { ${pattern} FILTER(${suits}) BIND(${ranked ?? key} AS ${sortable}) }`,
    aggregate: ranked ? `SUBSTR(MIN(${sortable}), 2)` : `MIN(${sortable})`,
  };
}
