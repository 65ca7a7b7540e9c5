// The `beforeCommit` hook: what it is shown, and how its changes become operations. They are the server's own, so
// the caller's rules do not bind them.
import { fail } from "../../jsonapi/error.ts";
import { isObject, listOf, type Members, show } from "../../jsonapi/json.ts";
import { isToMany } from "../../metatype/model.ts";
import { createRecord, isUndeclaredKey } from "../../metatype/records.ts";
import type { AnyRecord } from "../../metatype/static/record-shapes.ts";
import { readGraph, type TypedNode } from "../../rdf/mapping/read-graph.ts";
import type { GraphReader, Slot } from "../../rdf/mapping/read-property.ts";
import { keyOf } from "../../rdf/terms.ts";
import { edit } from "../../repository/edit.ts";
import type { FieldOperation } from "../../repository/operations.ts";
import { knownIdOf } from "../ids.ts";
import type { PendingOperation } from "../options.ts";
import type { Exchange } from "../service.ts";
import { replacementsOf } from "./field-operations.ts";
import type { DoneStep, Write } from "./run-step.ts";

/** Runs the hook, and gives the steps as it leaves them. The draft is left with no edits. */
export async function runBeforeCommit(
  { exchange, transaction }: Write,
  steps: readonly DoneStep[],
): Promise<DoneStep[]> {
  transaction.reset();
  const stored = await transaction.read((draft) =>
    steps.map((done) => {
      const record = done.step.action === "create" ? undefined : storedRecord(exchange, draft, done);
      for (const operation of done.operations) edit(draft, operation);
      return record;
    }),
  );
  transaction.reset();
  const operations = steps.map((done, index): PendingOperation => {
    const { action } = done.step;
    return Object.freeze({
      action: action === "replace" ? "update" : action,
      record: recordOf(exchange, done),
      stored: stored[index],
    });
  });
  const revisers = steps.map((done, index) => watch(exchange, done, operations[index]?.record ?? {}));

  const { options, request } = exchange;
  const outcome = await options.beforeCommit?.({ request, operations: Object.freeze(operations) });
  await checkOutcome(outcome, steps, operations);
  return revisers.map((revise) => revise());
}

/** Sees that nothing the hook gave back is passed over: work that is not done, a refusal, or changed copies of the records. */
async function checkOutcome(
  outcome: unknown,
  steps: readonly DoneStep[],
  operations: readonly PendingOperation[],
): Promise<void> {
  if (outcome === false) fail("forbidden", "This change is not allowed.", "");
  const originals = new Set<unknown>(operations.flatMap(({ record, stored }) => [record, stored]));
  const isCopy = (value: unknown): boolean =>
    isObject(value) &&
    !originals.has(value) &&
    steps.some(({ node, type }) => value.type === type.name && value[type.idKey] === node);
  for (const item of await Promise.all(listOf(isObject(outcome) ? (outcome.operations ?? outcome) : outcome))) {
    if (item instanceof Error) throw item;
    if (item instanceof Response && !item.ok)
      refuse("must throw a JsonApiError to refuse a change, not give a response.");
    if (isCopy(item) || (isObject(item) && isCopy(item.record)))
      refuse("must change the records in place. What it gives back is not committed.");
  }
}

function refuse(what: string): never {
  return fail("invalid-option", `beforeCommit ${what}`, { parameter: "beforeCommit" });
}

function storedRecord({ model }: Exchange, draft: GraphReader, typedNode: TypedNode): AnyRecord | undefined {
  const omits = ({ property }: Slot): boolean => isToMany(property);
  // A record that is read has its id and its type.
  return readGraph(model, draft, [typedNode], new Map(), { omits }).records[0] as AnyRecord | undefined;
}

function recordOf(exchange: Exchange, { step, node, type, record }: DoneStep): AnyRecord {
  // Each record here has been given its id and its type.
  if ("resource" in step) return record as AnyRecord;
  const identity = createRecord(type, node, type.idProperty && knownIdOf(exchange, type, node)) as AnyRecord;
  const relationship = "relationship" in step ? type.relationshipByName.get(step.relationship.name) : undefined;
  if (!relationship) return identity;
  const targets = (step.content.targets.get(relationship.name) ?? []).map((target) => ({
    id: target.node,
    type: target.type.name,
  }));
  return { ...identity, [relationship.key]: relationship.many ? targets : (targets[0] ?? null) };
}

/** Notes what a record says now. The function that it gives puts the step right for each field that has changed since. */
function watch(exchange: Exchange, done: DoneStep, record: Members): () => DoneStep {
  const { step, node, type } = done;
  const termsByKey = (operations: readonly FieldOperation[]): Map<string, string> =>
    new Map(operations.map(({ property, values }) => [property.key, JSON.stringify(values.map(keyOf))]));
  const wireId = record.$id;
  const keysBefore = new Set(Object.keys(record));
  const before = termsByKey(replacementsOf(exchange, done, record));

  return () => {
    if (record[type.idKey] !== node || record.$id !== wireId || record.type !== type.name)
      refuse("cannot change a record's id or its type.");
    const unknown = Object.keys(record).find((key) => !keysBefore.has(key) && !type.open && isUndeclaredKey(type, key));
    if (unknown !== undefined) refuse(`has set ${show(unknown)}, which is no property of ${show(type.name)}.`);
    if (step.action === "delete") return done;
    const replacements = replacementsOf(exchange, done, record);
    const after = termsByKey(replacements);
    const isChanged = ({ property: { key } }: FieldOperation): boolean => before.get(key) !== after.get(key);
    const kindOf = ({ property }: FieldOperation): FieldOperation["kind"] =>
      "relationship" in step && property.name === step.relationship.name ? step.action : "replace";
    const kept = done.operations.filter((operation) => !("property" in operation && isChanged(operation)));
    const changed = replacements.filter(isChanged).map((operation) => ({ ...operation, kind: kindOf(operation) }));
    return { ...done, operations: [...kept, ...changed] };
  };
}
