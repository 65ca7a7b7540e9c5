// Converts between the model's statements and the quads of a store.
import { DataFactory } from "n3";
import { printIri, printStatement, printTerm, RDF, unique } from "../model/terms.js";

const { blankNode, literal, namedNode, quad } = DataFactory;
const [FIRST, REST, NIL] = ["first", "rest", "nil"].map((name) => RDF + name);

/** Lists in one graph that end in the same items share the cells of that end. */
export function quadsOf(graph) {
  const quads = [];
  const cells = new Map();
  function termOf(term, g) {
    if (term.iri) return namedNode(term.iri);
    if (!term.items) return literal(term.text, term.language || namedNode(term.datatype));
    if (term.items.length === 0) return namedNode(NIL);
    const key = `${g?.value} ${printTerm(term)}`;
    if (!cells.has(key)) {
      const cell = blankNode(`cell${cells.size}`);
      cells.set(key, cell);
      quads.push(quad(cell, namedNode(FIRST), termOf(term.items[0], g), g));
      quads.push(quad(cell, namedNode(REST), termOf({ items: term.items.slice(1) }, g), g));
    }
    return cells.get(key);
  }
  for (const { s, p, o, g } of graph) {
    const name = g ? namedNode(g) : undefined;
    quads.push(quad(namedNode(s), namedNode(p), termOf(o, name), name));
  }
  return quads;
}

/**
 * Reads quads as statements. A list has the labels of its `cells`. A cell that no sound list uses stays a statement
 * of its own, so that it shows as a difference.
 */
export function statementsIn(quads) {
  const nameOf = (term) => (term.termType === "BlankNode" ? `_:${term.value}` : term.value);
  const objectsOf = (cell, predicate) =>
    unique(
      quads.filter((one) => nameOf(one.subject) === cell && one.predicate.value === predicate).map((one) => one.object),
      (term) => printTerm(plainTerm(term)),
    );
  const plainTerm = (term) =>
    term.termType === "Literal"
      ? { text: term.value, datatype: term.datatype.value, language: term.language }
      : { iri: nameOf(term) };

  function listAt(head) {
    const list = { items: [], cells: [] };
    for (let cell = nameOf(head); cell !== NIL; ) {
      const [firsts, rests] = [objectsOf(cell, FIRST), objectsOf(cell, REST)];
      if (firsts.length !== 1 || rests.length !== 1 || list.cells.includes(cell)) return undefined;
      list.items.push(plainTerm(firsts[0]));
      list.cells.push(cell);
      cell = nameOf(rests[0]);
    }
    return list;
  }

  const statements = quads.map(({ subject, predicate, object, graph }) => {
    const mayBeList = subject.termType !== "BlankNode" && (object.termType === "BlankNode" || object.value === NIL);
    const o = (mayBeList && listAt(object)) || plainTerm(object);
    return { s: nameOf(subject), p: predicate.value, o, g: graph.value || undefined };
  });
  const used = statements.flatMap(({ o }) => o.cells ?? []);
  const sorted = statements
    .map((statement) => [printStatement(statement), statement])
    .sort(([a], [b]) => (a < b ? -1 : 1));
  return sorted
    .map(([, statement]) => statement)
    .filter(({ s, p }) => !used.includes(s) || (p !== FIRST && p !== REST));
}

/** A graph as TriG, one statement a line. */
export const printGraph = (graph) =>
  graph.map((one) => (one.g ? `${printIri(one.g)} { ${printStatement(one)} }` : `${printStatement(one)} .`));
