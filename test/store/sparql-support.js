// What the tests of `sparqlStore` share: terms, and a store whose requests can be watched and changed.
import { sparqlStore } from "metatype-jsonapi/store";
import { DataFactory } from "n3";
import { turtle } from "../support/graphs.js";

export const { blankNode, literal, namedNode, quad } = DataFactory;
export const RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";
export const [FIRST, REST, NIL] = ["first", "rest", "nil"].map((name) => namedNode(RDF + name));

export const node = (name) => namedNode(`https://example.org/${name}`);
export const vocab = (name) => namedNode(`https://example.org/vocab#${name}`);
export const typed = (text, name) => literal(text, namedNode(`http://www.w3.org/2001/XMLSchema#${name}`));
export const edge = (name, more) => ({ predicate: vocab(name).value, inverse: false, list: false, ...more });
export const range = (count) => Array.from({ length: count }, (_, n) => n);
export const change = (remove, add) => ({ remove: turtle(remove), add: turtle(add) });

export const selection = (more) => ({
  members: { classes: [vocab("T").value] },
  listPredicates: [],
  where: [],
  order: [],
  offset: 0,
  limit: 100,
  ...more,
});

/**
 * Fills an engine with Turtle or quads, and gives a store on it with a `log` of its requests. `intercept` stands
 * between the two: it gets `{ query }` or `{ update }`, and a function that sends such an object on.
 */
export async function watch(t, open, data, { intercept = (request, forward) => forward(request), ...options } = {}) {
  const opened = await open(t, typeof data === "string" ? turtle(data) : data);
  const log = [];
  async function watchedFetch(url, init) {
    const request = Object.fromEntries(new URLSearchParams(init.body));
    const forward = (fields) => fetch(url, { ...init, body: String(new URLSearchParams(fields)) });
    const response = await intercept(request, forward);
    log.push({ ...request, answer: await response.clone().text() });
    return response;
  }
  const store = sparqlStore({ endpoint: opened.endpoint, graph: opened.graph, fetch: watchedFetch, ...options });
  return { ...opened, store, log };
}

/** Asserts that a call fails with an error of this code, and gives its detail. */
export async function failsWith(t, promise, code) {
  const error = await t.throwsAsync(promise);
  t.is(error.errors?.[0].code, code, error.message);
  return error.errors[0].detail;
}

/** The cells that follow a triple, each with its two triples, as far as they go. */
export function cellsAfter(quads, entry) {
  const parts = new Map(quads.map((each) => [`${each.subject.id} ${each.predicate.value}`, each]));
  const cells = [];
  for (let cell = entry.object; parts.has(`${cell.id} ${FIRST.value}`); cell = cells.at(-1).rest.object)
    cells.push({ cell, first: parts.get(`${cell.id} ${FIRST.value}`), rest: parts.get(`${cell.id} ${REST.value}`) });
  return cells;
}

export const triplesOf = (cells) => cells.flatMap(({ first, rest }) => [first, rest]);

/** Reads the lists on `:list` of some owners in one result. Gives each with its entry, cells and all its triples. */
export async function readLists(store, ...owners) {
  const quads = await store.read(owners.map(node), [edge("list", { list: true })]);
  const entries = owners.flatMap((owner) =>
    quads.filter(({ subject, predicate }) => subject.equals(node(owner)) && predicate.equals(vocab("list"))),
  );
  return entries.map((entry) => {
    const cells = cellsAfter(quads, entry);
    const items = cells.map(({ first }) => first.object.value);
    return { entry, cells, items, triples: [entry, ...triplesOf(cells)] };
  });
}

let freshCells = 0;

/** The change that gives a list some `parts`: the index of a cell to keep, or the term of a new item. */
export function editOf({ entry, cells, triples }, parts) {
  const nodes = parts.map((part) => cells[part]?.cell ?? blankNode(`new${freshCells++}`));
  const after = parts.flatMap((part, index) => [
    cells[part]?.first ?? quad(nodes[index], FIRST, part),
    quad(nodes[index], REST, nodes[index + 1] ?? NIL),
  ]);
  if (parts.length > 0) after.push(quad(entry.subject, entry.predicate, nodes[0]));
  const key = ({ subject, predicate, object }) => `${subject.id} ${predicate.id} ${object.id}`;
  const [old, wanted] = [triples, after].map((some) => new Set(some.map(key)));
  return {
    remove: triples.filter((each) => !wanted.has(key(each))),
    add: after.filter((each) => !old.has(key(each))),
    lists: triples,
  };
}
