// Tells whether edges have more than so many values. No count goes further than it must.
import { isIri, type Node } from "../../../rdf/terms.ts";
import type { Bounds, Edge } from "../../contract.ts";
import { storeFailed } from "../../failures.ts";
import { type Endpoint, followingLists, solutions } from "../protocol/endpoint.ts";
import { bindIris, edgePattern, iri, mayBeResolved, type Scope, union } from "../syntax.ts";

/** How many edges one query counts. Virtuoso's compiler refuses many more. */
const BATCH = 100;

/** The store's `exceeds`. */
export async function exceeds(
  endpoint: Endpoint,
  edges: readonly { node: Node; edge: Edge }[],
  most: number,
  bounds: Bounds,
): Promise<boolean[]> {
  const answers = edges.map(() => false);
  if (most >= 2 ** 31 - 1) return answers;
  // A blank node cannot be named, and a read gives nothing for it either.
  let open = edges
    .map((each, index) => ({ ...each, index }))
    .filter(({ node }) => node.termType === "NamedNode" && isIri(node.value));
  while (open.length > 0) {
    const { rows } = await followingLists(endpoint, (scope) => {
      const counts = open.slice(0, BATCH).map(({ node, edge, index }) => {
        const values = `SELECT ?value WHERE { ${valuesPattern(node, edge, scope)} } LIMIT ${Math.floor(most) + 1}`;
        return `SELECT ("${index}" AS ?index) (COUNT(*) AS ?count) WHERE { { ${values} } }`;
      });
      return solutions(endpoint, `SELECT ?index ?count ${endpoint.from} WHERE { { ${union(counts)} } }`, bounds);
    });
    const counted = new Map(rows.map((row) => [Number(row.index?.value), Number(row.count?.value)]));
    for (const { index } of open.slice(0, BATCH)) answers[index] = (counted.get(index) ?? 0) > most;
    // The endpoint may have cut the result short, so any edge without a count is asked about again.
    const left = open.filter(({ index }) => !counted.has(index));
    if (left.length === open.length) throw storeFailed("The store's answer has no count.");
    open = left;
  }
  return answers;
}

function valuesPattern(node: Node, edge: Edge, scope: Scope): string {
  if (!mayBeResolved(node.value)) return edgePattern(iri(node.value), edge, "?value", scope);
  const start = scope.fresh();
  return `${bindIris(start, [node.value])} ${edgePattern(start, edge, "?value", scope)}`;
}
