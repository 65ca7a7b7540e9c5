// A change as one SPARQL operation. Several joined by ";" would not be atomic on Virtuoso.
import type { Quad, Term } from "@rdfjs/types";
import { ensure } from "../../jsonapi/json.ts";
import { FIRST, idOf, REST, type Value } from "../../rdf/terms.ts";
import type { Change } from "../contract.ts";
import { STORED, storedTexts } from "./results.ts";
import { iri, RDF_FIRST, RDF_REST, string, term, unaddressable, union } from "./syntax.ts";

/** The blank nodes at one end of a predicate, which can only be removed all together. */
export interface BlankSlot {
  /** Binds `?s ?p ?o` to their triples. */
  readonly pattern: string;
  /** How many of them the change removes. */
  count: number;
}

const isStored = (node: Term): boolean => node.termType === "BlankNode" && node.value.startsWith(STORED);

/** A quad of a change holds no variable and no triple term. */
const valueOfTerm = (node: Term): Value => node as Value;

/** Writes the update, and names the blank nodes that the store must be asked to count first. */
export function updateOf({ remove, add }: Change, graph: string | undefined): { update: string; slots: BlankSlot[] } {
  const inGraph = (pattern: string): string => (graph === undefined ? pattern : `GRAPH ${iri(graph)} { ${pattern} }`);
  const { patterns, slots } = removals(remove);
  const { template, bindings } = insertions(add);
  const update = [
    patterns.length > 0 && `DELETE { ${inGraph("?s ?p ?o .")} }`,
    add.length > 0 && `INSERT { ${inGraph(template)} }`,
    `WHERE {\n${union([...patterns.map(inGraph), ...(add.length > 0 ? [bindings] : [])])}\n}`,
  ];
  return { update: update.filter(Boolean).join("\n"), slots };
}

function removals(remove: readonly Quad[]): { patterns: string[]; slots: BlankSlot[] } {
  const [nodes, literals, lists]: [string[], string[], string[]] = [[], [], []];
  const slots = new Map<string, BlankSlot>();
  const isCell = ({ subject, predicate }: Quad): boolean =>
    subject.termType === "BlankNode" && (predicate.value === FIRST || predicate.value === REST);
  const cells = new Set(remove.filter(isCell).map(({ subject }) => idOf(subject)));
  const anchored = new Set(remove.map(({ object }) => idOf(object)));
  const countIn = (pattern: string): number => ensure(slots, pattern, () => ({ pattern, count: 0 })).count++;

  for (const item of remove) {
    const { subject, object } = item;
    const predicate = iri(item.predicate.value);
    if (isCell(item)) {
      // A list goes as a whole, from the triple that holds its head.
      if (!anchored.has(idOf(subject))) unaddressable();
    } else if (subject.termType === "BlankNode") {
      if (object.termType !== "NamedNode") unaddressable();
      countIn(`VALUES (?p ?o) { (${predicate} ${iri(object.value)}) } ?s ?p ?o . FILTER(isBlank(?s))`);
    } else if (object.termType === "BlankNode") {
      const first =
        countIn(`VALUES (?s ?p) { (${iri(subject.value)} ${predicate}) } ?s ?p ?o . FILTER(isBlank(?o))`) === 0;
      const list = `${iri(subject.value)} ${predicate} ?head . ?head ${RDF_REST}* ?s . ?s ?p ?o . FILTER(isBlank(?head) && ?p IN (${RDF_FIRST}, ${RDF_REST}))`;
      if (cells.has(idOf(object)) && (first || !lists.includes(list))) lists.push(list);
    } else if (object.termType === "Literal") {
      const tag = object.language.toLowerCase() || object.datatype.value;
      literals.push(
        `(${iri(subject.value)} ${predicate} ${string(storedTexts.get(object) ?? object.value)} ${string(tag)})`,
      );
    } else {
      nodes.push(`(${iri(subject.value)} ${predicate} ${term(valueOfTerm(object))})`);
    }
  }
  // A store may keep a literal in another form than it gave, so one is found by its text and not by a pattern.
  // There is no IF here, since over many rows Virtuoso can take the wrong branch of one.
  const byText = `FILTER(isLiteral(?o) && STR(?o) = ?text && (LCASE(LANG(?o)) = ?tag || (LANG(?o) = "" && STR(DATATYPE(?o)) = ?tag)))`;
  const patterns = [...lists, ...slots.keys()];
  if (nodes.length > 0) patterns.push(`VALUES (?s ?p ?o) { ${nodes.join("\n")} } ?s ?p ?o .`);
  if (literals.length > 0) patterns.push(`VALUES (?s ?p ?text ?tag) { ${literals.join("\n")} } ?s ?p ?o . ${byText}`);
  return { patterns, slots: [...slots.values()] };
}

/**
 * A template is filled in once for each solution, with new blank nodes each time. So its predicates
 * are variables that only one solution binds. `INSERT DATA` would be simpler, but it cannot be joined
 * with a delete, and Virtuoso takes no blank node there.
 */
function insertions(add: readonly Quad[]): { template: string; bindings: string } {
  const predicates = new Map<string, string>();
  const labels = new Map<string, string>();
  const write = (node: Term): string =>
    node.termType === "BlankNode" && !isStored(node)
      ? ensure(labels, node.value, () => `_:b${labels.size}`)
      : term(valueOfTerm(node));
  const triples = add.map(
    ({ subject, predicate, object }) =>
      `${write(subject)} ${ensure(predicates, predicate.value, () => `?p${predicates.size}`)} ${write(object)} .`,
  );
  return {
    template: triples.join("\n"),
    bindings: Array.from(predicates, ([value, variable]) => `BIND(${iri(value)} AS ${variable})`).join(" "),
  };
}
