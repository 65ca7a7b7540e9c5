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

/** The test that a value is of the operand's kind, and the expression to compare. */
function operand({ kind, bases = [] }: Operand, value: string): { suits: string; key: string } {
  const typed = (name: string): string => `isLiteral(${value}) && DATATYPE(${value}) = <${XSD}${name}>`;
  const text = `STR(${value})`;
  switch (kind) {
    case "node":
      return { suits: `!isLiteral(${value})`, key: value };
    case "iri":
      return {
        suits: `isIRI(${value})`,
        key: bases.reduceRight(
          (rest, base) => `IF(STRSTARTS(${text}, ${string(base)}), STRAFTER(${text}, ${string(base)}), ${rest})`,
          text,
        ),
      };
    case "text":
      return { suits: `!isBlank(${value})`, key: text };
    case "number":
      return { suits: `isNumeric(${value}) && DATATYPE(${value}) != <${XSD}boolean>`, key: value };
    case "boolean":
      return { suits: typed("boolean"), key: `IF(${text} = "true" || ${text} = "1", 1, 0)` };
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
  if (operator === "exists") return "true";
  if (terms.length === 0) return "false";
  if (operator === "in") return terms.length === 1 ? `${key} = ${terms}` : `${key} IN (${terms.join(", ")})`;
  if (operator === "contains" || operator === "startsWith")
    return `${operator === "contains" ? "CONTAINS" : "STRSTARTS"}(${key}, ${terms})`;
  return `${key} ${SIGNS[operator]} ${terms}`;
}

function restriction(condition: Condition, fresh: Fresh): string {
  const { pattern, value } = walk(condition.path, fresh);
  const { suits, key } = operand(condition, value);
  const test = `${suits} && ${comparison(condition, key)}`;
  if (pattern === "") return `FILTER(${condition.negated ? "!" : ""}(${test}))`;
  return condition.negated
    ? `MINUS { ${pattern} FILTER(${test}) }`
    : `{ SELECT DISTINCT ?s WHERE { ${pattern} FILTER(${test}) } }`;
}

function sortKey(order: Order, fresh: Fresh): { pattern: string; aggregate: string } {
  const { pattern, value } = walk(order.path, fresh);
  const { suits, key } = operand(order, value);
  if (pattern === "") return { pattern, aggregate: `MIN(${key})` };
  const [sortable, least] = [fresh(), fresh()];
  // A digit in front ranks the language, so one MIN picks the language and the value.
  const ranks = order.languages
    ?.slice(0, 9)
    .map((range) => (range === "" ? `LANG(${value}) = ""` : `LANGMATCHES(LANG(${value}), ${string(range)})`));
  const ranked =
    ranks && `CONCAT(${ranks.reduceRight((rest, test, rank) => `IF(${test}, "${rank}", ${rest})`, '"9"')}, ${key})`;
  const each = `SELECT ?s (MIN(${sortable}) AS ${least}) WHERE { ${pattern} FILTER(${suits}) BIND(${ranked ?? key} AS ${sortable}) } GROUP BY ?s`;
  return { pattern: `OPTIONAL { ${each} }`, aggregate: ranked ? `SUBSTR(MIN(${least}), 2)` : `MIN(${least})` };
}
