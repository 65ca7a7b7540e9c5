// A whole case: a description, a graph, perhaps a scope, and the steps to take.
import { typesIn } from "../model/types.js";
import { descriptionFrom } from "./descriptions.js";
import { changeFrom, nodesFrom, statementsFrom } from "./graphs.js";
import { queryFrom, scopeFrom } from "./queries.js";
import { randomFrom } from "./random.js";
import { valuesFrom } from "./values.js";

/** The keys of the fields that decide a query's rows, so that changes can aim at them. */
const keysIn = (...parts) => JSON.stringify(parts).match(/\w+/g);

/** `offset` is a share of all rows, and `pages` is the number of pages that a walk should take. */
function readFrom(source, query, scope, walks) {
  const { random } = source;
  if (!random.chance(walks))
    return {
      query,
      offset: random.pick([0, 0, 0.3, 0.9]),
      limit: random.pick([3, 30, 30]),
      numbered: random.chance(30),
    };
  const changes = () => random.times(0, 2, () => changeFrom(source, keysIn(query, scope)));
  return { query, pages: random.between(2, 4), between: random.chance(40) ? random.times(6, 6, changes) : [] };
}

/** Many queries, each asked once. */
function variedSteps(source, scope) {
  return source.random.times(10, 10, () => readFrom(source, queryFrom(source, false), scope, 25));
}

/** A few queries, asked again after each round of changes, so that what a store keeps of them must stay true. */
function repeatedSteps(source, scope) {
  const { random } = source;
  const queries = random.times(4, 4, () => queryFrom(source, true));
  const round = () => [
    ...queries.map((query) => readFrom(source, query, scope, 15)),
    { changes: random.times(1, 12, () => changeFrom(source, keysIn(random.pick(queries), scope))) },
  ];
  return random.times(5, 5, round).flat();
}

/** `size` is about the number of nodes, and `without` has the traits to leave out. */
export function caseFrom(seed, { size, without }) {
  const random = randomFrom(seed);
  const description = descriptionFrom(random);
  const source = { random, without, types: typesIn(description), values: valuesFrom(random, without) };
  source.nodes = nodesFrom(source, size);
  const graph = statementsFrom(source);
  const scope = random.chance(35) ? scopeFrom(source) : undefined;
  return { description, graph, scope, steps: (size > 50 ? repeatedSteps : variedSteps)(source, scope) };
}
