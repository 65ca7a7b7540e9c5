// The instances of a class in the order of their IRIs, straight from quadstore's own indexes. A cursor can then page
// through a collection of any size with nothing kept in memory.

import type { Quad_Graph, Term } from "@rdfjs/types";
import { distinct, idOf, isNode, type Node, namedNode, TYPE } from "../../rdf/terms.ts";
import { compareNodes } from "../../rdf/values.ts";
import { matchInQuadstore, type Quadstore } from "./quadstore.ts";

/** Gives the next instances of some classes after a node, or nothing if the indexes cannot. */
export type InOrder = (
  classes: readonly string[],
  from: Node | undefined,
  backwards: boolean,
  limit: number,
) => Promise<Node[] | undefined>;

/** Each graph is a run of keys of its own, and has to be read by itself. */
const MOST_GRAPHS = 32;

/** A key has each term's text, and then two zeros. So this sorts after every key of one term, and before any longer text. */
const PAST_TERM = "\u0001";

/** Gives nothing for a quadstore whose keys are not in that order: one with other indexes, or one that shortens IRIs. */
export function inOrderOf(source: Quadstore, graph: Quad_Graph | null): InOrder | undefined {
  const hasIndex = source.indexes.some(({ terms }) => terms.join() === "predicate,object,graph,subject");
  // The default for `prefixes` cannot be told from a user's own but by its text.
  const keepsIris = /^\(?(\w+)\)?\s*=>\s*\1$/.test(String(source.prefixes.compactIri));
  if (!hasIndex || !keepsIris) return undefined;

  return async (classes, from, backwards, limit) => {
    const runs: Node[][] = [];
    for (const iri of classes) {
      const pattern = [null, namedNode(TYPE), namedNode(iri)];
      const graphs = graph ? [graph] : await graphsWith(source, pattern);
      if (!graphs) return undefined;
      for (const each of graphs) runs.push(await readRun(source, [...pattern, each], from, backwards, limit));
    }
    const sign = backwards ? -1 : 1;
    return distinct(runs.flat(), idOf)
      .sort((a, b) => sign * compareNodes(a, b))
      .slice(0, limit);
  };
}

async function graphsWith(source: Quadstore, pattern: readonly (Term | null)[]): Promise<Term[] | undefined> {
  const graphs: Term[] = [];
  for (let above: string | undefined; graphs.length <= MOST_GRAPHS; ) {
    const [next] = await matchInQuadstore(source, [...pattern, null], { limit: 1, above });
    if (!next) return graphs;
    graphs.push(next.graph);
    above = (next.graph.termType === "DefaultGraph" ? "dg" : next.graph.value) + PAST_TERM;
  }
  return undefined;
}

/** Blank nodes come before IRIs in our order, but their labels lie among the IRIs in the keys. So each kind has a pass. */
async function readRun(
  source: Quadstore,
  pattern: readonly (Term | null)[],
  from: Node | undefined,
  backwards: boolean,
  limit: number,
): Promise<Node[]> {
  const kinds = backwards ? ["NamedNode", "BlankNode"] : ["BlankNode", "NamedNode"];
  const nodes: Node[] = [];
  for (const kind of from ? kinds.slice(kinds.indexOf(from.termType)) : kinds) {
    let bound = kind === from?.termType ? from.value + (backwards ? "" : PAST_TERM) : undefined;
    while (nodes.length < limit) {
      const quads = await matchInQuadstore(source, pattern, {
        limit,
        backwards,
        [backwards ? "below" : "above"]: bound,
      });
      const subjects = quads.map(({ subject }) => subject).filter(isNode);
      for (const subject of subjects) if (subject.termType === kind) nodes.push(subject);
      const last = subjects.at(-1);
      if (!last || quads.length < limit) break;
      bound = last.value + (backwards ? "" : PAST_TERM);
      // No label has a colon, so the look for blank nodes can skip all IRIs of one scheme.
      const scheme = last.value.slice(0, last.value.indexOf(":"));
      if (kind === "BlankNode" && last.termType === "NamedNode") bound = scheme + (backwards ? ":" : ";");
    }
  }
  return nodes;
}
