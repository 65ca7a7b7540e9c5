// A selection as SPARQL. Each condition is a subquery or a MINUS: Oxigraph runs an EXISTS once for every row.
import { XSD } from "../../metatype/vocabulary.ts";
import { isNode } from "../../rdf/terms.ts";
import type { Condition, Hop, Membership, Operand, Order, Selection } from "../contract.ts";
import type { Sorted } from "./endpoint.ts";
import { edgePattern, iri, RDF_FIRST, RDF_REST, string, term, union, variables } from "./syntax.ts";

type Fresh = () => string;

/** The query for the nodes of a selection as `?s`, with their sort keys, and the pattern that finds them for a count. */
export function selectionQuery(selection: Selection): { sorted: Sorted; pattern: string; keys: string[] } {
  const fresh = variables();
  const pattern = [
    candidates(selection, fresh),
    ...selection.where.map((condition) => restriction(condition, fresh)),
  ].join("\n");
  const orders = selection.order.map((order, index) => ({
    ...sortKey(order, fresh),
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
    sorted: { variables: ["?s", ...keys].join(" "), projection, body },
    pattern,
    keys: keys.map((name) => name.slice(1)),
  };
}

function candidates({ members, within, listPredicates }: Selection, fresh: Fresh): string {
  if (within)
    return `${edgePattern(term(within.node), within.edge, "?s", fresh)} FILTER(!isLiteral(?s)) ${guard("?s", members, fresh)}`;
  if (!members.unclassed) return union(members.classes.map((each) => `?s a ${iri(each)} .`));
  const cells = listPredicates.map((predicate) => {
    const head = fresh();
    return `MINUS { ${fresh()} ${iri(predicate)} ${head} . ${head} ${RDF_REST}* ?s . ?s ${RDF_FIRST} ${fresh()} }`;
  });
  return [`{ SELECT DISTINCT ?s WHERE { ?s ${fresh()} ${fresh()} } }`, guard("?s", members, fresh), ...cells].join(
    "\n",
  );
}

function guard(node: string, membership: Membership | undefined, fresh: Fresh): string {
  if (!membership) return "";
  const has = (classes: readonly string[]): string => {
    const variable = fresh();
    return `EXISTS { ${node} a ${variable} FILTER(${variable} IN (${classes.map(iri).join(", ")})) }`;
  };
  const { classes, unclassed } = membership;
  const ways = classes.length > 0 ? [has(classes)] : [];
  if (unclassed) {
    const tests = unclassed.declared.length > 0 ? [`NOT ${has(unclassed.declared)}`] : [];
    if (unclassed.bases)
      tests.push(
        `(${unclassed.bases.map((base) => `STRSTARTS(STR(${node}), ${string(base)})`).join(" || ") || "false"})`,
      );
    ways.push(`(${tests.join(" && ") || "true"})`);
  }
  return `FILTER(${ways.join(" || ") || "false"})`;
}

/** The pattern from `?s` along a path, and the variable at its end. */
function walk(path: readonly (readonly Hop[])[], fresh: Fresh): { pattern: string; value: string } {
  let value = "?s";
  const steps = path.map((hops) => {
    const [from, to] = [value, fresh()];
    value = to;
    return union(
      hops.map(
        (hop) => `${edgePattern(from, hop, to, fresh)} ${guard(from, hop.from, fresh)} ${guard(to, hop.to, fresh)}`,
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
  if (operator === "in")
    return kind === "node" && terms.length > 1
      ? `${key} IN (${terms.join(", ")})`
      : anyOf(terms.map((each) => `${key} = ${each}`));
  if (operator === "contains" || operator === "startsWith")
    return `${operator === "contains" ? "CONTAINS" : "STRSTARTS"}(${key}, ${terms})`;
  return `${key} ${SIGNS[operator]} ${terms}`;
}

/** On Virtuoso, `IN` misses text that is not ASCII, and a long chain of `||` nests too deep. A balanced one does neither. */
function anyOf(tests: readonly string[]): string {
  const half = tests.length >> 1;
  return half === 0 ? String(tests[0]) : `(${anyOf(tests.slice(0, half))} || ${anyOf(tests.slice(half))})`;
}

function restriction(condition: Condition, fresh: Fresh): string {
  const { pattern, value } = walk(condition.path, fresh);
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

function sortKey(order: Order, fresh: Fresh): { pattern: string; aggregate: string } {
  const { pattern, value } = walk(order.path, fresh);
  const { suits, cases = [], key: otherwise } = comparand(order, value);
  const key = cases.reduceRight((rest, [when, each]) => `IF(${when}, ${each}, ${rest})`, otherwise);
  if (pattern === "") return { pattern, aggregate: `MIN(${key})` };
  const sortable = fresh();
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
