// Law 9 for reads: takes each step on two graphs that differ only in what the caller may not see.
import { isDenied } from "../model/access.js";
import { knowledgeOf } from "../model/secrets.js";
import { itemsOf, statementKey, unique } from "../model/terms.js";
import { hasTriples, withSubtypes } from "../model/types.js";
import { outcomesOf } from "../model/write.js";
import { comparable } from "./resources.js";
import { Violation } from "./service.js";

/** An answer as a text. The order of the primary data counts, and the order within a set does not. */
export function textOf({ status, document, statements = [] }) {
  const order = Array.isArray(document?.data) && document.meta ? document.data.map(({ id }) => id) : [];
  const triples = statements.flatMap((one) => itemsOf(one.o).map((o) => statementKey({ ...one, o })));
  return `${status} ${comparable(document ?? null)} ${order} ${unique(triples).sort().join(". ")}`;
}

/** Whether a write would take away a link that it does not name, as a delete or a displaced to-one does. */
function dropsLinks(world, operations) {
  for (const { graph } of outcomesOf(world, operations)) {
    const kept = graph.map(statementKey);
    const dropped = world.graph.filter((statement) => !kept.includes(statementKey(statement)));
    if (dropped.some(({ o }) => itemsOf(o).some(({ iri }) => iri))) return true;
  }
  return false;
}

/** A caller who may delete a resource or change its linkage, but not read it, still learns whether there is one. */
const writesUnseen = (world, operations) =>
  operations.some(
    ({ kind, node, route }) =>
      kind !== "create" &&
      kind !== "update" &&
      withSubtypes(world, [route]).some(
        (type) =>
          isDenied(world, "read", type, node) && !isDenied(world, kind === "delete" ? kind : "update", type, node),
      ),
  );

/** Whether a write takes the last triple from a node, which only one with no class can lose. */
function emptiesNode(world, operations) {
  const edits = operations.filter(({ kind }) => kind !== "create" && kind !== "delete");
  return [...outcomesOf(world, operations)].some((after) => edits.some(({ node }) => !hasTriples(after, node)));
}

/** The refusals that may tell of something hidden, and the limits of an engine. */
function isExcused({ world, answer }, { write, caller }) {
  if (!write || !answer.errors) return false;
  const [{ code }] = answer.errors;
  if (code === "not-found") return writesUnseen(world, write.operations);
  if (code === "id-conflict") return write.operations.some(({ kind }) => kind === "create");
  if (answer.status === 403) return dropsLinks({ ...world, caller }, write.operations);
  return answer.isEngineLimit || (code === "not-storable" && emptiesNode({ ...world, caller }, write.operations));
}

/**
 * Compares the two results of a step, each `{ world, after, answer }`. Tells whether the graphs still look the same,
 * since a write may bring to light what was hidden.
 */
export function checkSameAnswers(plan, first, second) {
  const [known, otherKnown] = [first, second].map(({ after }) => knowledgeOf({ ...after, caller: plan.caller }));
  const stillAlike = known === otherKnown;
  const [text, otherText] = [textOf(first.answer), textOf(second.answer)];
  if (text === otherText) return stillAlike;
  if (isExcused(first, plan) || isExcused(second, plan)) return stillAlike;
  if (!stillAlike && !first.answer.errors && !second.answer.errors) return false;
  const kind = plan.read ? `a ${plan.read.kind} read` : "a write";
  throw new Violation(9, `the answer to ${kind} depends on what is hidden`, text, otherText);
}
