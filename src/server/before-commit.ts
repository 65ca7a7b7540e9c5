// The `beforeCommit` hook: what it is shown, and how its changes become operations. They are the server's own, so
// the caller's rules do not bind them.
import { fail } from "../jsonapi/error.ts";
import { isObject, listOf, type Members } from "../jsonapi/json.ts";
import { type AnyRecord, createRecord } from "../metatype/records.ts";
import { readGraph, type View } from "../rdf/read-graph.ts";
import type { Lens, Slot } from "../rdf/read-property.ts";
import { keyOf } from "../rdf/terms.ts";
import { edit } from "../repository/edit.ts";
import type { FieldOperation, Operation } from "../repository/operations.ts";
import { replacementsOf } from "./field-operations.ts";
import type { PendingOperation } from "./options.ts";
import type { DoneStep, Write } from "./run-step.ts";
import type { Exchange } from "./service.ts";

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
  const pending = steps.map((done, index) => ({ done, record: recordOf(done), stored: stored[index] }));
  const before = pending.map(({ done, record }) => replacementsOf(exchange, done, record));
  const operations = pending.map(({ done, record, stored }): PendingOperation => {
    const { action } = done.step;
    return Object.freeze({ action: action === "replace" ? "update" : action, record, stored });
  });

  const outcome = await exchange.options.beforeCommit?.({
    request: exchange.request,
    operations: Object.freeze(operations),
  });
  if (outcome === false) fail("forbidden", "This change is not allowed.", "");
  if (
    listOf(outcome).some(
      (item) => isObject(item) && "record" in item && !operations.some(({ record }) => record === item.record),
    )
  )
    fail("invalid-option", "beforeCommit must change the records in place. What it gives back is not committed.", {
      parameter: "beforeCommit",
    });
  return pending.map(({ done, record }, index) => ({
    ...done,
    operations: revised(exchange, done, record, before[index] ?? []),
  }));
}

function storedRecord({ model }: Exchange, draft: Lens, view: View): AnyRecord | undefined {
  const omits = ({ property }: Slot): boolean => property.kind === "relationship" && property.many;
  // A record that is read has its id and its type.
  return readGraph(model, draft, [view], new Map(), { omits }).records[0] as AnyRecord | undefined;
}

function recordOf({ step, node, type, record }: DoneStep): AnyRecord {
  // Each record here has been given its id and its type.
  if ("resource" in step) return record as AnyRecord;
  const identity = createRecord(type, node, undefined) as AnyRecord;
  const relationship = "relationship" in step ? type.relationshipByName.get(step.relationship.name) : undefined;
  if (!relationship) return identity;
  const targets = (step.content.targets.get(relationship.name) ?? []).map((target) => ({
    id: target.node,
    type: target.type.name,
  }));
  return { ...identity, [relationship.key]: relationship.many ? targets : (targets[0] ?? null) };
}

/** A step's operations, with those of each field that the hook has changed, set or deleted put right. */
function revised(
  exchange: Exchange,
  done: DoneStep,
  record: Members,
  before: readonly FieldOperation[],
): readonly Operation[] {
  const { step, node, type } = done;
  if (record[type.idKey] !== node || record.type !== type.name)
    fail("invalid-option", "beforeCommit cannot change a record's id or its type.", { parameter: "beforeCommit" });
  if (step.action === "delete") return done.operations;
  const after = replacementsOf(exchange, done, record);
  const termsOf = (operations: readonly FieldOperation[], key: string): string =>
    JSON.stringify(operations.find(({ property }) => property.key === key)?.values.map(keyOf) ?? null);
  const isTouched = ({ property }: FieldOperation): boolean =>
    termsOf(before, property.key) !== termsOf(after, property.key);
  const kindOf = ({ property }: FieldOperation): FieldOperation["kind"] =>
    "relationship" in step && property.name === step.relationship.name ? step.action : "replace";
  return [
    ...done.operations.filter((operation) => !("property" in operation && isTouched(operation))),
    ...after.filter(isTouched).map((operation) => ({ ...operation, kind: kindOf(operation) })),
  ];
}
