// Law 9 for writes: whether the policy allows a change, judged by the triples alone.
import { certainTypes, isDenied, isWritable, passesIncoming, possibleTypes } from "./access.js";
import { printIri, sameSet, statementKey, unique } from "./terms.js";
import { hasClass, nodesOf } from "./types.js";
import { contentsOf, onSameEdge, statementsAt } from "./values.js";

const keysAt = ({ graph }, node) => graph.filter(({ s }) => s === node).map(statementKey);

/** Records a 403. It is `certain` if the rules demand it, and otherwise they only allow it. It `protects` a node. */
export const forbid = (world, certain, why, protects) =>
  world.refusals.push({ law: 9, statuses: [403], certain, why, protects });

export function askAuthorize(world, action, type, node, certain, protects) {
  if (!isDenied(world, action, type, node)) return;
  forbid(world, certain, `authorize denies ${action} on ${type.name} ${printIri(node ?? "")}`, protects);
}

/** Gaining a class needs "create" on its types, and losing one needs "delete". */
function judgeClasses(before, after, { kind, node }, through) {
  const has = (world, type) => hasClass(world, node, type);
  for (const type of after.types.filter((one) => one.class && has(before, one) !== has(after, one))) {
    const isTwin = kind === "create" && type.class === through.class;
    const action = has(after, type) ? "create" : "delete";
    // A create is asked about without an id, so only a denial of the whole type is sure to stop it.
    askAuthorize(after, action, type, node, !isTwin && (action === "delete" || isDenied(after, action, type)));
  }
}

/** A create may be refused if one field gives a value to another that the caller may not set. */
function judgeNewFields(after, node, through) {
  for (const type of unique([through, ...possibleTypes(after, node)])) {
    for (const field of type.fields.filter((one) => contentsOf(after, node, type, one) !== "")) {
      const isClosed = field.readOnly || !passesIncoming(after, node, type, field, "create");
      if (isClosed) forbid(after, false, `${type.name}.${field.key} may not be set`);
    }
  }
}

/** Judges the change that one operation made, coming through the type `through` of its node. */
export function judgeChange(before, after, operation, through) {
  judgeClasses(before, after, operation, through);
  if (operation.kind === "create") judgeNewFields(after, operation.node, through);
  const madeOrDeleted = operation.kind === "create" || operation.kind === "delete" ? operation.node : undefined;
  const classes = [...before.graph, ...after.graph];
  const [old, now] = [before, after].map((world) => ({
    ...world,
    classes,
    graph: world.graph.filter(({ s }) => s !== madeOrDeleted),
  }));

  for (const node of unique([...nodesOf(old), ...nodesOf(now)])) {
    if (node === madeOrDeleted && operation.kind === "delete") continue;
    const isSubject = !sameSet(keysAt(old, node), keysAt(now, node));
    const isAddressed = node === operation.node;
    // A side effect may be refused for a supertype too, if the node has that class as well.
    const supertypes = isSubject && !isAddressed ? before.types.filter((type) => hasClass(before, node, type)) : [];
    for (const type of supertypes) askAuthorize(after, "update", type, node, false);
    const certain = isAddressed ? [through, ...certainTypes(before, node)] : certainTypes(before, node);

    for (const type of unique([...certain, ...possibleTypes(before, node), ...possibleTypes(after, node)])) {
      const isTwin = isAddressed && type !== through && Boolean(type.class) && type.class === through.class;
      if (isTwin && node !== madeOrDeleted && !type.fields.some((field) => field.inverse)) continue;
      const counts = certain.includes(type) && !isTwin && node !== madeOrDeleted;
      const changed = type.fields.filter(
        (field) => contentsOf(old, node, type, field) !== contentsOf(now, node, type, field),
      );
      for (const field of changed.filter((one) => !isWritable(before, node, type, one))) {
        if (isTwin && !field.inverse) continue;
        forbid(after, counts, `${type.name}.${field.key} of ${printIri(node)} is not writable`, node);
      }
      // A protected list may guard its items even where another field, which holds the whole list, shows them.
      for (const field of type.fields.filter((one) => one.ordered && !isTwin && !isWritable(before, node, type, one))) {
        const [was, is] = [old, now].map((world) =>
          statementsAt(world, node, field)
            .filter(({ o }) => o.items)
            .map(statementKey),
        );
        const isShared = type.fields.some((one) => one !== field && one.ordered && onSameEdge(one, field));
        if (isShared && !sameSet(was, is)) forbid(after, false, `${type.name}.${field.key} shares a list that changes`);
      }
      const readsOwnTriple = changed.some((field) => !field.inverse);
      if (isSubject && !isAddressed) askAuthorize(after, "update", type, node, counts, node);
      if (isAddressed && changed.length > 0 && !isTwin)
        askAuthorize(after, "update", type, node, counts && readsOwnTriple);
    }
  }
}
