// A change as one SPARQL request. On Virtuoso it is one operation, since several joined by ";" are not atomic there.
import type { Quad, Term } from "@rdfjs/types";
import { ensure } from "../../../jsonapi/json.ts";
import { keyOf } from "../../../rdf/terms.ts";
import type { Bounds, Change } from "../../contract.ts";
import { finder } from "../confirm/same-value.ts";
import { type Endpoint, identifyEngine } from "../protocol/endpoint.ts";
import { isStoredBlank } from "../protocol/results.ts";
import { asValue, iri, type Scope, term, unaddressable, union } from "../syntax.ts";
import { planBlanks } from "./blanks.ts";
import { computedLiteral, FEW_LITERALS, literalPatterns, literalsToCompute } from "./literals.ts";
import { bySlot, spellTriple, triplesPattern } from "./slots.ts";
import type { Survey } from "./survey.ts";

/** An engine fills in every added triple once for each removed one. Past this many pairs, that takes seconds. */
const MAX_PAIRS = 1_000_000;

/** Puts a pattern or a template in the store's graph. */
export function inGraph({ graph }: Pick<Endpoint, "graph">, pattern: string): string {
  return graph === undefined ? pattern : `GRAPH ${iri(graph)} { ${pattern} }`;
}

/** True if a triple has no blank node. */
export function isGround({ subject, object }: Quad): boolean {
  return subject.termType !== "BlankNode" && object.termType !== "BlankNode";
}

/** What an update needs besides its change. */
export interface UpdateOptions {
  readonly survey: Survey;
  /** The keys of the literals that an expression must make. */
  readonly toCompute: ReadonlySet<string>;
  /** A `FILTER` that each operation must pass to do anything, or the empty string. */
  readonly filter: string;
}

/** Writes the update for a change. */
export async function updateOf(
  endpoint: Endpoint,
  change: Change,
  { survey, toCompute, filter }: UpdateOptions,
  scope: Scope,
  bounds: Bounds,
): Promise<string> {
  const ground = change.remove.filter(isGround);
  const literals = ground.filter(({ object }) => object.termType === "Literal");
  const nodes = ground.filter(({ object }) => object.termType !== "Literal");
  const hasManyLiterals = [...bySlot(literals).values()].some(({ length }) => length > FEW_LITERALS);
  const addsAgain = ground.some(finder(change.add.filter(isGround), () => true));
  const isLarge = change.remove.length * change.add.length > MAX_PAIRS;
  if (hasManyLiterals || addsAgain || isLarge) await identifyEngine(endpoint, bounds);
  const isVirtuoso = endpoint.isVirtuoso === true;

  const plan = planBlanks(change, survey, scope, isVirtuoso);
  const removals = [
    ...plan.patterns,
    ...plan.edits.flatMap(({ stretches }) => stretches),
    ...literalPatterns(literals, isVirtuoso),
  ];
  if (nodes.length > 0) removals.push(triplesPattern(nodes.map(spellTriple)));

  const insertion = insertionWriter(new Set([...toCompute, ...literalsToCompute([...plan.add, ...change.add])]), scope);
  const deletions = [...(removals.length > 0 ? ["?s ?p ?o ."] : []), ...plan.edits.flatMap((edit) => edit.deletions)];
  const parts: Part[] = removals.map((pattern) => ({ template: "", where: inGraph(endpoint, pattern) }));
  for (const edit of plan.edits.filter((each) => each.deletions.length + each.add.length > 0)) {
    const { template, where } = insertion(edit.add, edit.variables);
    parts.push({ template, where: `${edit.where && inGraph(endpoint, edit.where)} ${where}` });
  }
  const additions = plan.add.length > 0 ? [insertion(plan.add, new Map())] : [];
  // Other engines run a whole request as one transaction, so there a change can be a delete and then an insert.
  // That is quicker for a large one. And in one operation, Oxigraph may delete a value after it has inserted it again.
  if (!isVirtuoso && (addsAgain || (ground.length + plan.removedCells) * plan.add.length > MAX_PAIRS))
    return `${operation(endpoint, deletions, parts, filter)} ;\n${operation(endpoint, [], additions, filter)}`;
  return operation(endpoint, deletions, [...parts, ...additions], filter);
}

/** One branch of an operation's `WHERE`, and the triples that it inserts. */
interface Part {
  readonly template: string;
  readonly where: string;
}

function operation(endpoint: Endpoint, deletions: readonly string[], parts: readonly Part[], filter: string): string {
  const insertions = parts.map(({ template }) => template).filter(Boolean);
  const branches = union(parts.map(({ where }) => where));
  return [
    ...(deletions.length > 0 ? [`DELETE { ${inGraph(endpoint, deletions.join("\n"))} }`] : []),
    ...(insertions.length > 0 ? [`INSERT { ${inGraph(endpoint, insertions.join("\n"))} }`] : []),
    `WHERE {\n${filter ? `{ ${branches} }\n${filter}` : branches}\n}`,
  ].join("\n");
}

/**
 * A template is filled in once for each solution, with new blank nodes each time. So its predicates
 * are variables that only one solution binds. `INSERT DATA` would be simpler, but it cannot be joined
 * with a delete, and Virtuoso takes no blank node there.
 */
export function insertionWriter(
  toCompute: ReadonlySet<string>,
  scope: Scope,
): (add: readonly Quad[], cells: ReadonlyMap<string, string>) => Part {
  const labels = new Map<string, string>();
  return (add, cells) => {
    const variables = new Map<string, string>();
    const bound = (expression: string): string => ensure(variables, expression, scope.fresh);
    const write = (node: Term): string => {
      if (isStoredBlank(node)) return cells.get(node.value) ?? unaddressable();
      if (node.termType === "BlankNode") return ensure(labels, node.value, () => `_:b${labels.size}`);
      return node.termType === "Literal" && toCompute.has(keyOf(node))
        ? bound(computedLiteral(node))
        : term(asValue(node));
    };
    const triples = add.map(
      ({ subject, predicate, object }) => `${write(subject)} ${bound(iri(predicate.value))} ${write(object)} .`,
    );
    const bindings = Array.from(variables, ([expression, variable]) => `BIND(${expression} AS ${variable})`);
    return { template: triples.join("\n"), where: bindings.join(" ") };
  };
}
