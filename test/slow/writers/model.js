// What writes do when they come one by one. It shares no code with the library.
// A state holds each resource by its id, as `{ n, to, next, links, parts }`. Every field is an array.

export const emptyThing = () => ({ n: [], to: [], next: [], links: [], parts: [] });

const without = (values, value) => values.filter((each) => each !== value);

/** `next` is a to-one from both ends. */
function pair(state, from, to) {
  for (const thing of Object.values(state)) thing.next = without(thing.next, to);
  state[from].next = [to];
}

const EFFECTS = {
  set(state, { id, field, values }) {
    if (field === "next") pair(state, id, values[0]);
    else if (field === "previous") pair(state, values[0], id);
    else state[id][field] = values;
  },
  add(state, { id, field, values }) {
    state[id][field] = [...new Set([...state[id][field], ...values])];
  },
  remove(state, { id, field, values }) {
    state[id][field] = values.reduce(without, state[id][field]);
  },
  delete(state, { id }) {
    delete state[id];
    for (const thing of Object.values(state))
      for (const field of ["to", "next", "links", "parts"]) thing[field] = without(thing[field], id);
  },
};

/** Carries out a write on a state, and gives its outcome: "done", or the status that refuses it. */
function perform(state, write) {
  const { kind, id, field, values = [] } = write;
  if (kind === "create" && state[id]) return 409;
  if (kind === "create" || kind === "upsert") state[id] ??= emptyThing();
  if (!state[id]) return 404;
  if (kind === "increment" && state[id].n[0] !== values[0] - 1) return 412;
  if (field !== "n" && kind !== "remove" && !values.every((target) => state[target])) return 404;
  (EFFECTS[kind] ?? EFFECTS.set)(state, write);
  return "done";
}

function textOf(state) {
  const fields = ({ n, to, next, links, parts }) => [n, to, next, links.toSorted(), parts];
  const ids = Object.keys(state).sort();
  return JSON.stringify(ids.map((id) => [id, fields(state[id])]));
}

/**
 * Tells whether some order of the writes gives each its `outcome`, and leads from one state to the other. A write that
 * was answered before another was sent comes first. One whose outcome is "unknown" may be left out.
 */
export function isSerializable(start, writes, end) {
  const [wanted, tried] = [textOf(end), new Set()];
  function search(state, left) {
    const text = textOf(state);
    if (text === wanted && left.every(({ outcome }) => outcome === "unknown")) return true;
    const key = `${left.map((write) => writes.indexOf(write))} ${text}`;
    if (tried.has(key)) return false;
    tried.add(key);
    return left.some((write) => {
      if (left.some((other) => other.outcome !== "unknown" && other.answered < write.sent)) return false;
      const after = structuredClone(state);
      const outcome = perform(after, write);
      return [outcome, "unknown"].includes(write.outcome) && search(after, without(left, write));
    });
  }
  return search(start, writes);
}
