// Between the model's states and triples.
import { turtle } from "../../support/graphs.js";
import { emptyThing } from "./model.js";

const localName = ({ value }) => value.replace(/^.*[#/]/, "");

/** The triples of a state. */
export function quadsOf(state) {
  const iri = (id) => `<things/${id}>`;
  const statements = Object.entries(state).map(([id, { n, parts, ...links }]) => [
    `${iri(id)} a :things; :n ${n}.`,
    ...Object.entries(links).flatMap(([field, ids]) => ids.map((target) => `${iri(id)} :${field} ${iri(target)}.`)),
    parts.length > 0 ? `${iri(id)} :parts (${parts.map(iri).join(" ")}).` : "",
  ]);
  return turtle(statements.flat().join("\n"));
}

/** The state that some triples hold, and the `strays` among them, which are no part of a resource or of a sound list. */
export function stateOf(quads) {
  const strays = new Set(quads);
  function take(subject, name) {
    const found = quads.filter((each) => each.subject.equals(subject) && localName(each.predicate) === name);
    for (const each of found) strays.delete(each);
    return found.map(({ object }) => object);
  }
  function itemsOf(heads) {
    if (heads.length !== 1) return [`${heads.length} lists`];
    if (localName(heads[0]) === "nil") return [];
    return [take(heads[0], "first").map(localName).join(" and "), ...itemsOf(take(heads[0], "rest"))];
  }
  const state = {};
  for (const { subject } of quads.filter(({ predicate }) => localName(predicate) === "type")) {
    const thing = emptyThing();
    take(subject, "type");
    thing.n = take(subject, "n").map(({ value }) => Number(value));
    for (const field of ["to", "next", "links"]) thing[field] = take(subject, field).map(localName);
    const heads = take(subject, "parts");
    if (heads.length > 0) thing.parts = itemsOf(heads);
    state[localName(subject)] = thing;
  }
  return { state, strays: [...strays] };
}
