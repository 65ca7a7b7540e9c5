// The writes that race. Each round has four resources of its own, and the id of a fifth that is not there yet.
import fc from "fast-check";
import { emptyThing } from "./model.js";

const number = fc.integer({ min: 1, max: 1000 }).map((n) => [n]);
const write = (kind, id, field, values = fc.constant([])) =>
  fc.record({ kind: fc.constant(kind), id, field: fc.constant(field), values });

function workloadsOn([a, b, c, d, unused]) {
  const [first, either, any] = [fc.constant(a), fc.constantFrom(a, b), fc.constantFrom(a, b, c, d)];
  const one = any.map((id) => [id]);
  const some = fc.shuffledSubarray([a, b, c, d]);
  const edits = (field) => [write("add", first, field, one), write("remove", first, field, one)];
  const doomed = fc.constantFrom(c, d);
  const toDoomed = doomed.map((id) => [id]);
  return {
    "to-ones": [write("set", first, "n", number), write("set", first, "to", one)],
    "inverse to-ones": [write("set", either, "next", one), write("set", doomed, "previous", one)],
    "to-manys": [...edits("links"), write("set", first, "links", some)],
    "additions to a list": [write("add", first, "parts", one)],
    lists: [...edits("parts"), write("set", first, "parts", some)],
    counters: [write("increment", first, "n")],
    creates: [write("create", fc.constant(unused), "n", number)],
    deletes: [
      write("delete", doomed),
      write("set", either, "to", toDoomed),
      write("add", either, "links", toDoomed),
      write("add", either, "parts", toDoomed),
      write("set", doomed, "n", number),
    ],
  };
}

/** What `upsert` does meanwhile. It leaves a counter alone, since it sends no `If-Match`. */
function upsertsOn([a, b, c, d, unused], name) {
  if (/list/.test(name)) return write("upsert", fc.constant(a), "parts", fc.shuffledSubarray([a, b, c, d]));
  return write("upsert", fc.constant({ counters: b, creates: unused, deletes: c }[name] ?? a), "n", number);
}

/** Makes rounds of each workload. In a round, each of the `clients` and one upsert have one write to make. */
export function roundsOf({ seed, repeats, clients }) {
  const names = Object.keys(workloadsOn([]));
  return Array.from({ length: repeats * names.length }, (_, index) => {
    const name = names[index % names.length];
    const ids = [..."abcde"].map((letter) => `${index}${letter}`);
    const [a, b, c] = ids;
    const start = Object.fromEntries(ids.slice(0, 4).map((id) => [id, { ...emptyThing(), n: [0] }]));
    // Half of the rounds start with nothing to replace.
    if (Math.floor(index / names.length) % 2 === 0)
      Object.assign(start[a], { to: [c], next: [c], links: [b, c], parts: [c, b] });
    const sample = (arbitrary, numRuns) => fc.sample(arbitrary, { seed: seed + index, numRuns, unbiased: true });
    const writes = sample(fc.oneof(...workloadsOn(ids)[name]), clients);
    return { name, ids, start, writes, upsert: sample(upsertsOn(ids, name), 1)[0] };
  });
}
