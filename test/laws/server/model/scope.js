// Rules by row: which rows a scope holds, and a second graph that differs only in the rows that it does not.
// A rule is `{ action, type, test }`. Its test is `false`, `{ id }`, `{ key }` for a field that has a value, or
// `{ key, value }` for one that has this value. `negated` turns it round.
import { itemsOf, RDF_TYPE, statementKey, unique } from "./terms.js";
import { fieldNamed, nodesOf, typeNamed, typesByClass } from "./types.js";
import { statementsAt, targetType } from "./values.js";

const TEXTS = /#(string|token|langString)$/;

/** As a filter sees a field: all that it could show on its predicate, in any language and in any list. */
function valuesOf(world, node, type, field) {
  const terms = statementsAt(world, node, field).flatMap(({ o }) => (field.ordered ? itemsOf(o) : o));
  if (field.to) return terms.flatMap(({ iri }) => (iri && targetType(world, type, field, iri) ? iri : []));
  return terms.flatMap(({ text, datatype }) => (datatype === field.datatype || TEXTS.test(datatype) ? text : []));
}

function passes(world, node, { type: name, test }) {
  if (!test) return false;
  if (test.id) return (node === test.id) !== test.negated;
  const type =
    typesByClass(world, node).find(({ lineage }) => lineage.includes(name)) ?? typeWithoutClass(world, node, name);
  const values = valuesOf(world, node, type, fieldNamed(type, test.key));
  return (test.value ? values.includes(test.value) : values.length > 0) !== test.negated;
}

/** A subtype with a base of its own holds the nodes under that. */
function typeWithoutClass(world, node, name) {
  const named = typeNamed(world, name);
  const holds = ({ lineage, base }) => lineage.includes(name) && base !== named.base && node.startsWith(base);
  return world.types.find(holds) ?? named;
}

/** The rules of a type's supertypes hold for it too. */
export const isInScope = (world, action, node, type) =>
  world.policy.scopes.every(
    (rule) => rule.action !== action || !type.lineage.includes(rule.type) || passes(world, node, rule),
  );

/** The nodes that have a class, and are outside the read scope as each type that it gives them. */
export const concealedIn = (world) =>
  nodesOf(world).filter((node) => {
    const types = typesByClass(world, node);
    return types.length > 0 && types.every((type) => !isInScope(world, "read", node, type));
  });

/** An `iri` or a `term` shows any node, and an undeclared attribute counts it among its values. */
const seesAnyNode = ({ type, undeclared }) => undeclared || type === "iri" || type === "term";

/** Which of two ordered fields owns a list depends on all of its items, concealed or not. */
const sharesLists = (fields) => fields.filter(({ ordered }) => ordered).length > 1;

const isOnlyForLinks = ({ types }, predicate) =>
  types
    .map(({ fields }) => fields.filter((field) => field.predicate === predicate))
    .every((fields) => !fields.some(seesAnyNode) && !sharesLists(fields));

/**
 * All of a graph that is not about some concealed rows, as a text: the triples of the other nodes, less the links to
 * those rows, and how each of the other nodes fares under each rule.
 */
function apartFrom(world, rows) {
  const isRow = (term) => rows.includes(term.iri);
  const statements = world.graph
    .filter(({ s }) => !rows.includes(s))
    .flatMap((one) => {
      if (!isOnlyForLinks(world, one.p)) return statementKey(one);
      const items = itemsOf(one.o).filter((item) => !isRow(item));
      return [one.s, ...(isRow(one.o) ? [] : [statementKey(one.o.items ? { ...one, o: { items } } : one)])];
    });
  const others = unique(world.graph.map(({ s }) => s)).filter((node) => !rows.includes(node));
  const verdicts = others.map((node) => `${node} ${world.policy.scopes.map((rule) => passes(world, node, rule))}`);
  return unique([...statements, ...verdicts])
    .sort()
    .join("\n");
}

/** Whether two worlds differ in nothing but rows that are concealed in each, or of which it has no trace. */
export function differOnlyInConcealed(first, second) {
  const rows = unique([first, second].flatMap(concealedIn));
  const hidesAll = (world) => rows.every((row) => concealedIn(world).includes(row) || !nodesOf(world).includes(row));
  return hidesAll(first) && hidesAll(second) && apartFrom(first, rows) === apartFrom(second, rows);
}

function withoutNode(graph, node) {
  const isOther = ({ iri }) => iri !== node;
  const kept = graph.filter(({ s, o }) => s !== node && isOther(o));
  return kept.map((one) =>
    itemsOf(one.o).every(isOther) ? one : { ...one, o: { items: one.o.items.filter(isOther) } },
  );
}

/** The graph without the concealed rows that can go unnoticed, and with decoys for the values of those that cannot. */
export function withOtherRows(world, decoys) {
  const rows = concealedIn(world);
  let { graph } = world;
  const attempt = (other) => {
    if (differOnlyInConcealed(world, { ...world, graph: other })) graph = other;
  };
  for (const row of rows) attempt(withoutNode(graph, row));
  for (const statement of graph.filter(({ s, p }) => rows.includes(s) && p !== RDF_TYPE))
    attempt(graph.filter((other) => other !== statement));
  const present = world.graph.map(statementKey);
  for (const decoy of unique(decoys, statementKey).filter((one) => !present.includes(statementKey(one))))
    attempt([...graph, decoy]);
  return graph;
}
