// One step of a write: find its resource, turn it into operations, and make each one that the policy passes.
import type { ResourceObject } from "../jsonapi/document.ts";
import { fail } from "../jsonapi/error.ts";
import { type Members, show } from "../jsonapi/json.ts";
import { isA, type Property, type Type } from "../metatype/model.ts";
import { declaredTypes, ownType } from "../rdf/node-type.ts";
import { undeclaredField, type View } from "../rdf/read-graph.ts";
import { holdingOf, type Lens, reads, type Slot } from "../rdf/read-property.ts";
import { languageOf, nodeOf, TYPE } from "../rdf/terms.ts";
import { showAlike, without } from "../repository/comparing.ts";
import type { FieldOperation, Operation } from "../repository/operations.ts";
import type { Transaction } from "../repository/transaction.ts";
import { behindMasks, dropUnchanged, pointerTo, replacementsOf, reshapedFields } from "./field-operations.ts";
import { type Circumstances, checkChange } from "./policy/changes.ts";
import { authorizeFound, checkTarget, findType, notFound } from "./policy/existence.ts";
import { wouldAllow } from "./policy/permissions.ts";
import { isComputed, isShown } from "./policy/visibility.ts";
import { resourcesIn } from "./render-jsonapi.ts";
import type { Exchange } from "./service.ts";
import { type Content, refuseToOne, type Step } from "./steps.ts";

/** A request's write in progress. */
export interface Write {
  readonly exchange: Exchange;
  readonly transaction: Transaction;
  readonly created: Set<string>;
  readonly deleted: ReadonlySet<string>;
}

/** A step that has been made in the draft. Its type is the one that the resource actually has. */
export interface DoneStep extends View {
  readonly step: Step;
  readonly record: Members;
  readonly operations: readonly Operation[];
}

/** The operations that a step stands for, if its resource has this type. */
export function operationsOf(exchange: Exchange, step: Step, type: Type, { record, targets }: Content): Operation[] {
  const { node } = step;
  if (step.action === "delete") return [{ kind: "delete", node, type }];
  if ("resource" in step) {
    const fields = replacementsOf(exchange, { node, type }, record);
    return step.action === "create" ? [{ kind: "create", node, class: type.class ?? undefined }, ...fields] : fields;
  }
  const { name } = step.relationship;
  const property =
    type.relationshipByName.get(name) ?? fail("not-found", `This resource has no relationship ${show(name)}.`, "");
  const values = (targets.get(name) ?? []).map((target) => nodeOf(target.node));
  if (!property.many && (step.action !== "replace" || values.length > 1)) refuseToOne(property);
  if (!property.predicate) fail("read-only", `The field ${show(name)} is read-only.`, "/data");
  return [{ kind: step.action, node, type, property, values }];
}

/** Makes a step in the draft, or refuses it. */
export async function runStep(write: Write, step: Step): Promise<DoneStep> {
  const { exchange, transaction } = write;
  const { node } = step;
  const type = step.action === "create" ? await claimId(write, step) : await existingType(write, step);
  const content = "resource" in step && type !== step.type ? step.readAs(type) : step.content;
  for (const warning of content.warnings) exchange.options.onWarning?.(warning, exchange.request);
  const operations = await plan(write, step, type, content);
  const changed: FieldOperation[] = [];
  for (const operation of operations) {
    const around: Circumstances = {
      isNew: step.action === "create",
      inResource: "resource" in step,
      created: write.created,
      deleted: write.deleted,
      pointer: pointerIn(step, operation),
    };
    if ("property" in operation && operation.property.kind === "relationship" && operation.kind !== "remove") {
      const slot = { node, type, property: operation.property };
      for (const target of content.targets.get(slot.property.name) ?? [])
        await checkTarget(exchange, transaction, slot, target);
    }
    const { effects, accept } = await transaction.propose(operation);
    await checkChange(exchange, transaction, operation, effects, around);
    accept();
    if (!("property" in operation)) continue;
    if (effects.length > 0) changed.push(operation);
    else await transaction.read((draft) => checkShown(exchange, draft, step, operation));
  }
  await transaction.read((draft) => {
    for (const operation of changed) checkShown(exchange, draft, step, operation);
    if (step.action === "create" || changed.some(({ property }) => !property.inverse)) checkExists(draft, node, type);
  });
  return { step, node, type, record: content.record, operations };
}

function pointerIn(step: Step, operation: Operation): string {
  if (operation.kind === "delete") return "";
  return "resource" in step && "property" in operation ? pointerTo(operation.property) : "/data";
}

async function claimId({ transaction, created }: Write, { node, type }: Step): Promise<Type> {
  if (await transaction.read(({ graph }) => graph.about(node)))
    fail("id-conflict", "A resource with this id exists already.", "/data/id");
  created.add(node);
  return type;
}

/** The type of the resource that a step is for. It may be a subtype of the one that the request names. */
async function existingType({ exchange, transaction }: Write, { action, type: asked, node }: Step): Promise<Type> {
  const type = await findType(exchange, transaction, node, asked.context);
  await authorizeFound(exchange, action === "delete" ? "delete" : "update", asked, node, type);
  if (action === "update") await authorizeFound(exchange, "read", asked, node, type);
  if (type) return type;
  for (const declared of action === "update" ? await transaction.read((draft) => declaredTypes(draft, node)) : []) {
    const actual = isA(asked, declared) && (await findType(exchange, transaction, node, declared.context));
    if (actual && (await wouldAllow(exchange, "read", actual, node)))
      fail("type-conflict", `The resource is not of the type ${show(asked.name)}.`, "/data/type");
  }
  return notFound(asked, node);
}

/** A step's operations, without what only sends back the work of a hook, and in the order in which to make them. */
async function plan({ exchange, transaction }: Write, step: Step, type: Type, content: Content): Promise<Operation[]> {
  const view = { node: step.node, type };
  const named = "relationship" in step ? type.relationshipByName.get(step.relationship.name) : undefined;
  const reshaped: Property[] =
    named && step.action === "replace" && isComputed(type, named) ? [named] : reshapedFields(view, content.record);
  let shown: ResourceObject | undefined;
  if (reshaped.length > 0 && step.action !== "create") {
    const linksOnly = ({ property }: Slot): boolean =>
      property.kind === "relationship" && property.many && !reshaped.includes(property);
    [shown] = await transaction.read((draft) => resourcesIn(exchange, draft, [view], { linksOnly }));
  }
  if ("resource" in step) dropUnchanged(exchange, content.record, reshaped, step.resource, shown);
  const operations = operationsOf(exchange, step, type, content);
  return transaction.read((draft) => {
    const unmasked = operations.flatMap((operation): Operation[] =>
      "property" in operation && reshaped.includes(operation.property)
        ? behindMasks(exchange, draft, operation, shown)
        : [operation],
    );
    const ranks = new Map(unmasked.map((operation) => [operation, rankOf(draft, step, operation)]));
    return unmasked.sort((a, b) => (ranks.get(a) ?? 0) - (ranks.get(b) ?? 0));
  });
}

/**
 * Two fields may read the same triples. One that is sent back unchanged comes first, so that it does not undo the
 * other's change. Classes come first in a create and last in an update, so that their types' rules hold for the rest.
 */
function rankOf(draft: Lens, step: Step, operation: Operation): number {
  if (!("property" in operation)) return 0;
  const { kind, property, values } = operation;
  if (kind === "replace" && showAlike(property, holdingOf(draft, operation).shown, values)) return 1;
  if (property.predicate !== TYPE) return 3;
  return step.action === "create" ? 2 : 4;
}

/** Refuses a value that a fresh read would not show. */
function checkShown(exchange: Exchange, draft: Lens, step: Step, operation: FieldOperation): void {
  if (showsValues(exchange, draft, operation)) return;
  const detail = `The field ${show(operation.property.name)} would not show this value, because of what else is on its predicate.`;
  fail("not-storable", detail, pointerIn(step, operation));
}

/** A resource with no class exists only through its values. To clear the last would be a delete. */
function checkExists(draft: Lens, node: string, type: Type): void {
  if (type.class === null && !ownType(draft, node, type.context) && !draft.graph.about(node))
    fail("not-storable", "A resource with no class needs at least one value.", "/data");
}

function showsValues(exchange: Exchange, draft: Lens, operation: FieldOperation): boolean {
  const { kind, node, type, property, values } = operation;
  const predicate = property.predicate ?? "";
  if (kind === "remove" || values.length === 0) return true;
  if (!type.byKey.has(property.key))
    return (
      undeclaredField(exchange.model, draft, type, predicate, draft.graph.valuesOf(node, predicate)) !== undefined ||
      // A refusal would tell one who may not see the field what else is on its predicate.
      !isShown(exchange, draft, operation)
    );
  if (kind === "add" && !property.ordered) return values.every((value) => reads(draft, type, property, value));
  const { fitting, shown } = holdingOf(draft, operation);
  if (kind === "replace" && property.ordered) return showAlike(property, shown, values);
  // Which language is shown depends on the reader.
  return without(property, values, fitting.some(languageOf) ? fitting : shown).length === 0;
}
