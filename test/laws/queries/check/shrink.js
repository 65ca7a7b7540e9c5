// Makes a failing case smaller, by leaving out one part after another for as long as it fails in the same way.

const MILLISECONDS = 15_000;

/** The array without each half, then without each quarter, and so on. */
function* shorter(items) {
  for (let size = Math.ceil(items.length / 2); size > 0; size = size > 1 ? Math.ceil(size / 2) : 0)
    for (let at = 0; at < items.length; at += size) yield items.toSpliced(at, size);
}

function* withoutEachKey(object) {
  for (const key of Object.keys(object))
    yield Object.fromEntries(Object.entries(object).filter(([own]) => own !== key));
}

function* simplerFilters(filter) {
  yield* withoutEachKey(filter);
  for (const [key, entry] of Object.entries(filter)) {
    if (Array.isArray(entry)) yield* entry;
    else if (Object.keys(entry).length > 1) for (const less of withoutEachKey(entry)) yield { ...filter, [key]: less };
  }
}

function* simplerSteps(step) {
  const { query, changes, pages, between } = step;
  if (changes) for (const fewer of shorter(changes)) yield { changes: fewer };
  if (!query) return;
  if (pages || step.offset > 0 || step.limit < 30) yield { query, offset: 0, limit: 30 };
  if (between?.length > 0) yield { ...step, between: between.slice(0, -1) };
  for (const sort of shorter(query.sort)) yield { ...step, query: { ...query, sort } };
  for (const filter of simplerFilters(query.filter)) yield { ...step, query: { ...query, filter } };
}

function* simplerDescriptions(description) {
  const { types } = description;
  for (const [name, type] of Object.entries(types))
    for (const entries of shorter(Object.entries(type.properties))) {
      // Without its field, a list's cells would be nodes, which the model does not know.
      const lists = Object.entries(type.properties).filter(([, { ordered }]) => ordered);
      const properties = Object.fromEntries([...entries, ...lists]);
      if (Object.keys(properties).length < Object.keys(type.properties).length)
        yield { ...description, types: { ...types, [name]: { ...type, properties } } };
    }
}

/** For each part of a case, the smaller ones to try in its place. */
const SMALLER = {
  *steps(steps) {
    yield* shorter(steps);
    for (const [index, step] of steps.entries()) for (const less of simplerSteps(step)) yield steps.with(index, less);
  },
  *scope(scope) {
    if (!scope) return;
    yield undefined;
    yield* withoutEachKey(scope);
    for (const [name, rule] of Object.entries(scope))
      for (const less of simplerFilters(rule)) yield { ...scope, [name]: less };
  },
  *graph(graph) {
    for (const predicate of new Set(graph.map(({ p }) => p))) yield graph.filter(({ p }) => p !== predicate);
    yield* shorter(graph);
  },
  description: simplerDescriptions,
};

/** A failure is `{ given, error }`, where `given` is the case. `attempt` gives one, or nothing if its case passes. */
export async function shrink(first, attempt) {
  const deadline = Date.now() + MILLISECONDS;
  let failure = first;
  for (const part of ["steps", "scope", "graph", "description", "steps", "graph"]) {
    // After a success the search goes on from the same index, since the options before it have mostly been tried.
    for (let index = 0, options = [...SMALLER[part](failure.given[part])]; index < options.length; ) {
      if (Date.now() > deadline) return failure;
      const next = await attempt({ ...failure.given, [part]: options[index] });
      if (next && next.error.kind === first.error.kind) {
        failure = next;
        options = [...SMALLER[part](failure.given[part])];
        index = Math.max(index - 2, 0);
      } else index++;
    }
  }
  return failure;
}
