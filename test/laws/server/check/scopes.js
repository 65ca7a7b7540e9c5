// Law 9 with `scope`: what a response may show, what a write may change, and what two graphs must agree on.
import { Parser } from "n3";
import { concealedIn, differOnlyInConcealed, isInScope } from "../model/scope.js";
import { itemsOf, printIri, sameSet, statementKey, unique } from "../model/terms.js";
import { fieldNamed, toIri, typeNamed, typesByClass } from "../model/types.js";
import { claimedIn, contentsOf, onSameEdge, statementsAt, statementsOf, valueIn } from "../model/values.js";
import { statementsIn } from "./quads.js";
import { Violation } from "./service.js";
import { textOf } from "./twins.js";
import { checkUnchanged } from "./writes.js";

/** No resource or linkage in an answer names a row outside the read scope. */
function checkShown(world, { data, included = [] }) {
  const resources = [data ?? [], included].flat();
  const linkage = resources.flatMap(({ relationships = {} }) =>
    Object.values(relationships).flatMap((one) => one.data ?? []),
  );
  for (const { type: name, id } of [...resources, ...linkage]) {
    const type = typeNamed(world, name);
    if (!isInScope(world, "read", toIri(type, id), type))
      throw new Violation(9, "a row outside the read scope is shown", `${name} ${id}`);
  }
}

const triplesAt = ({ graph }, node) =>
  graph.filter(({ s }) => s === node).flatMap((one) => itemsOf(one.o).map((o) => statementKey({ ...one, o })));

/** Types of one class are alternative views of a node, so it is enough that one of them allows an action. */
function demand(world, action, node, types, when) {
  for (const { class: iri } of types) {
    if (types.some((type) => type.class === iri && isInScope(world, action, node, type))) continue;
    throw new Violation(9, `a write reached a row outside the ${action} scope`, `${printIri(node)}, ${when} the write`);
  }
}

/** Each row whose own triples have changed is inside the scope of that change, before and after. */
function checkChangedRows(before, after, operations) {
  const classes = [...before.graph, ...after.graph];
  const isNamedBy = (kind, node) => operations.some((one) => one.kind === kind && one.node === node);
  for (const node of unique([...before.graph, ...after.graph].map(({ s }) => s))) {
    const [old, now] = [triplesAt(before, node), triplesAt(after, node)];
    if (sameSet(old, now)) continue;
    const [oldTypes, newTypes] = [typesByClass(before, node), typesByClass(after, node)];
    if (isNamedBy("delete", node)) {
      // An earlier operation may have given the row other values, and a later one may have made it anew.
      if (operations[0].kind === "delete") demand(before, "delete", node, oldTypes, "before");
    } else if (isNamedBy("create", node)) {
      demand(after, "create", node, newTypes, "after");
    } else {
      // The node that a request names answers only to those of its types that have the changed field.
      const isAddressed = operations.some((one) => one.node === node);
      const hasChanged = (type) =>
        type.fields.some(
          (field) =>
            !field.inverse &&
            contentsOf({ ...before, classes }, node, type, field) !==
              contentsOf({ ...after, classes }, node, type, field),
        );
      const lasting = oldTypes.filter((type) => newTypes.includes(type));
      const kept = lasting.filter(
        (type) => !isAddressed || lasting.some((one) => one.class === type.class && hasChanged(one)),
      );
      demand(before, "update", node, kept, "before");
      demand(after, "update", node, kept, "after");
    }
    // A concealed row may lose a link, to a node that is deleted or that has room for only one. It gains nothing.
    if (operations.length === 1 && concealedIn(before).includes(node) && now.some((key) => !old.includes(key)))
      throw new Violation(9, "a write gave a value to a row outside the read scope", printIri(node));
  }
}

/** A write finds no concealed row, and leaves the links of a to-many to such rows. */
function checkConcealedRows(before, after, [{ kind, node, fields }, ...others]) {
  const concealed = concealedIn(before);
  if (concealed.includes(node)) throw new Violation(9, "a write found a row outside the read scope", printIri(node));
  const [type, ...otherTypes] = typesByClass(before, node);
  if (!type || otherTypes.length + others.length > 0 || fields.length !== 1 || kind === "create") return;
  const field = fieldNamed(type, fields[0].key);
  if (!field?.to || !field.many || type.fields.some((one) => one !== field && onSameEdge(one, field))) return;
  const held = statementsOf(before, node, type, field).flatMap((one) => claimedIn(before, type, field, one));
  const left = statementsAt(after, node, field).flatMap((one) => itemsOf(valueIn(one, field)));
  const lost = held.find(({ iri }) => concealed.includes(iri) && !left.some((term) => term.iri === iri));
  if (lost) throw new Violation(9, "a write removed a link that the caller could not see", printIri(lost.iri));
}

/** Takes a planned step on a service with a scope, and checks it. Gives the answer. */
export async function takeScopedStep(service, { caller, read, write }) {
  const before = service.world;
  const answer = await service.send(caller, read ?? write.request);
  if (read) {
    checkShown(before, answer);
    const turtle = await service.send(caller, { line: read.line, headers: { accept: "text/turtle" } });
    if (turtle.status !== answer.status) throw new Violation(9, "the status of a read depends on its format");
    const statements = answer.errors ? [] : statementsIn(new Parser().parse(turtle.text));
    const shown = statements.find(({ s }) => concealedIn(before).includes(s));
    if (shown) throw new Violation(9, "the RDF answer tells of a row outside the read scope", statementKey(shown));
    return { ...answer, statements };
  }
  await service.refresh();
  if (answer.errors) checkUnchanged(service, before.graph, 7, "a refused request changed the store");
  else {
    checkChangedRows(before, service.world, write.operations);
    checkConcealedRows(before, service.world, write.operations);
  }
  return answer;
}

/** The answers that may tell of a concealed row: its id is taken, or a write would change it and may not. */
function isExcused({ world, answer }, { write }) {
  if (!write || !answer.errors) return false;
  const [{ code }] = answer.errors;
  const concealed = concealedIn(world);
  if (code === "id-conflict") return write.operations.some(({ node }) => concealed.includes(node));
  if (code === "forbidden") {
    const named = write.operations.flatMap(({ node, fields }) => [
      node,
      ...fields.flatMap(({ values }) => values.map(({ iri }) => iri)),
    ]);
    const joins = (one, other) => concealed.includes(one) && named.includes(other);
    return world.graph.some(({ s, o }) => itemsOf(o).some(({ iri }) => joins(s, iri) || joins(iri, s)));
  }
  return answer.isEngineLimit;
}

/**
 * Compares the two results of a step, each `{ world, after, answer }`. Tells whether the graphs still differ only in
 * concealed rows, since a write may bring one to light.
 */
export function checkSameUnderScope(plan, first, second) {
  const stillAlike = differOnlyInConcealed(first.after, second.after);
  const [text, otherText] = [textOf(first.answer), textOf(second.answer)];
  if (text === otherText || isExcused(first, plan) || isExcused(second, plan)) return stillAlike;
  // A row may be out of scope as two types, and the order of the store's triples decides which one a refusal names.
  if ([first, second].every(({ answer }) => answer.errors?.[0].code === "forbidden")) return stillAlike;
  if (!stillAlike && !first.answer.errors && !second.answer.errors) return false;
  const kind = plan.read ? `a ${plan.read.kind} read` : "a write";
  throw new Violation(9, `the answer to ${kind} depends on rows outside the scope`, text, otherText);
}
