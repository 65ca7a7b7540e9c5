// One step of a write: find its resource, turn it into operations, and make each one that the policy passes.

import type { ResourceObject } from "../../jsonapi/document.ts";
import { fail } from "../../jsonapi/error.ts";
import { type Members, show } from "../../jsonapi/json.ts";
import { isA, isToMany, type Property, type Relationship, type Type } from "../../metatype/model.ts";
import { isComputed } from "../../metatype/visibility.ts";
import { bindingOf, holdsClasses, isStored } from "../../rdf/binding/index.ts";
import { isOfType } from "../../rdf/languages.ts";
import { declaredTypes, ownType } from "../../rdf/mapping/node-type.ts";
import type { TypedNode } from "../../rdf/mapping/read-graph.ts";
import { type GraphReader, type Slot, storedValuesOf } from "../../rdf/mapping/read-property.ts";
import { classesWritten } from "../../rdf/mapping/schema.ts";
import { literal, nodeOf } from "../../rdf/terms.ts";
import { showAlike } from "../../rdf/values.ts";
import type { Effect, FieldOperation, Operation } from "../../repository/operations.ts";
import type { Transaction } from "../../repository/transaction.ts";
import { checkPreconditions } from "../http/entity-tags.ts";
import { knownIdOf } from "../ids.ts";
import { checkChange, type OperationContext } from "../policy/changes.ts";
import { authorizeFound, checkTarget, findType, notFound } from "../policy/existence.ts";
import { authorize, wouldAllow } from "../policy/permissions.ts";
import { checkScopes, type RowAccess } from "../policy/scope.ts";
import { resourcesIn } from "../read/render-jsonapi.ts";
import type { Exchange } from "../service.ts";
import {
  behindMasks,
  dropUnchanged,
  pointerIn,
  replacementsOf,
  reshapedFields,
  withStoredSpelling,
} from "./field-operations.ts";
import { checkLanguages, checkReadable, checkShown } from "./readable.ts";
import { type RequestedFields, refuseToOne, type WriteStep } from "./steps.ts";

/** A request's write in progress. */
export interface Write {
  readonly exchange: Exchange;
  readonly transaction: Transaction;
  readonly created: Set<string>;
  readonly deleted: ReadonlySet<string>;
  /** An earlier attempt has met a conflict. */
  readonly isRepeat: boolean;
}

/** A step that has been made in the draft. Its type is the one that the resource actually has. */
export interface DoneStep extends TypedNode {
  readonly step: WriteStep;
  readonly record: Members;
  readonly operations: readonly Operation[];
  /** What it does to rows, its own among them. */
  readonly accesses: readonly RowAccess[];
}

/** The operations that a step stands for, if its resource has this type. */
export function operationsOf(
  exchange: Exchange,
  step: WriteStep,
  type: Type,
  { record, targets }: RequestedFields,
): Operation[] {
  const { node } = step;
  if (step.action === "delete") return [{ kind: "delete", node, type }];
  if ("resource" in step) {
    const fields = replacementsOf(exchange, { node, type }, record);
    return step.action === "create" ? [...creationsOf(exchange, node, type), ...fields] : fields;
  }
  const { name } = step.relationship;
  const property =
    type.relationshipByName.get(name) ?? fail("not-found", `This resource has no relationship ${show(name)}.`, "");
  const values = (targets.get(name) ?? []).map((target) => nodeOf(target.node));
  if (!property.many && (step.action !== "replace" || values.length > 1)) refuseToOne(property);
  if (!isStored(property)) fail("read-only", `The field ${show(name)} is read-only.`, "/data");
  return [{ kind: step.action, node, type, property, values }];
}

/** The operations that give a new node its classes, and its id if its type stores that. */
function creationsOf(exchange: Exchange, node: string, type: Type): Operation[] {
  const id =
    type.idProperty && bindingOf(type.idProperty).triplesOf(nodeOf(node), literal(knownIdOf(exchange, type, node)));
  const [own, ...others] = classesWritten(type);
  return [
    { kind: "create", node, class: own, id },
    ...others.map((iri): Operation => ({ kind: "create", node, class: iri })),
  ];
}

/** Makes a step in the draft, or refuses it. */
export async function runStep(write: Write, step: WriteStep): Promise<DoneStep> {
  const { exchange, transaction } = write;
  const { node } = step;
  const type = step.action === "create" ? await claimId(write, step) : await existingType(write, step);
  const action = step.action === "create" || step.action === "delete" ? step.action : "update";
  const accesses: RowAccess[] = [{ action, type, node }];
  // Every scope is checked once the hook has had its say. This one comes first too, so that no other refusal tells more.
  if (!write.created.has(node)) await checkScopes(exchange, transaction, accesses);
  if (step.prefix === "" && action !== "create")
    await checkPreconditions(
      exchange,
      transaction,
      { node, type },
      "relationship" in step ? step.relationship.name : undefined,
    );
  // An earlier attempt has changed its record.
  const content = "resource" in step && (type !== step.type || write.isRepeat) ? step.readAs(type) : step.content;
  for (const warning of write.isRepeat ? [] : content.warnings) exchange.options.onWarning?.(warning, exchange.request);
  const { sent, operations } = await plan(write, step, type, content);
  const linking = operations.filter(setsLinks);
  // Targets are checked before any edit, since a node with no class may exist only through a link that is about to go.
  // A new resource gets its classes first, so that it can link to itself.
  const [firstEdit] = step.action === "create" ? linking : operations;
  const changed = new Map<FieldOperation, readonly Effect[]>();
  for (const operation of operations) {
    const around: OperationContext = {
      isNew: step.action === "create",
      inResource: "resource" in step,
      created: write.created,
      deleted: write.deleted,
      pointer: pointerIn(step, operation),
    };
    if (operation === firstEdit) await checkTargets(write, linking, content);
    const { effects, accept } = await transaction.propose(operation);
    for (const access of await checkChange(exchange, transaction, operation, effects, around)) accesses.push(access);
    accept();
    if (!("property" in operation)) continue;
    checkLanguages(operation, effects, around.pointer);
    if (effects.length > 0) changed.set(operation, effects);
    else await transaction.read((draft) => checkShown(exchange, draft, operation, pointerIn(step, operation)));
  }
  await transaction.read((draft) => checkReadable(exchange, draft, { step, type, sent, changed }));
  if (step.action === "update") {
    // A write to `rdf:type` may have made it a resource of a subtype, and it would be answered as that.
    const shownAs = await transaction.read((draft) => ownType(draft, node, type.context));
    if (shownAs && shownAs !== type) await authorize(exchange, "read", [shownAs], node);
  }
  return { step, node, type, record: content.record, operations, accesses };
}

function setsLinks(operation: Operation): operation is FieldOperation & Slot<Relationship> {
  if (!("property" in operation) || operation.kind === "remove") return false;
  return operation.property.kind === "relationship" && operation.values.length > 0;
}

async function checkTargets(
  { exchange, transaction }: Write,
  slots: readonly Slot<Relationship>[],
  { targets }: RequestedFields,
): Promise<void> {
  for (const slot of slots)
    for (const target of targets.get(slot.property.name) ?? []) await checkTarget(exchange, transaction, slot, target);
}

async function claimId({ transaction, created }: Write, { node, type }: WriteStep): Promise<Type> {
  if (await transaction.read(({ graph }) => graph.about(node)))
    fail("id-conflict", "A resource with this id exists already.", "/data/id");
  created.add(node);
  return type;
}

/** The type of the resource that a step is for. It may be a subtype of the one that the request names. */
async function existingType({ exchange, transaction }: Write, { action, type: asked, node }: WriteStep): Promise<Type> {
  const type = await findType(exchange, transaction, node, asked.context);
  await authorizeFound(exchange, action === "delete" ? "delete" : "update", asked, node, type);
  if (action === "update") await authorizeFound(exchange, "read", asked, node, type);
  if (type) return type;
  for (const declared of action === "update" ? await transaction.read((draft) => declaredTypes(draft, node)) : []) {
    const actual = isA(asked, declared) && (await findType(exchange, transaction, node, declared.context));
    if (actual && (await wouldAllow(exchange, "read", actual, node)))
      fail("type-conflict", `The resource is not of the type ${show(asked.name)}.`, "/data/type");
  }
  return notFound(exchange, asked, node);
}

/** A step's operations as they were `sent`, and as they are to be made: in order, and with no work of a hook in them. */
async function plan(
  { exchange, transaction }: Write,
  step: WriteStep,
  type: Type,
  content: RequestedFields,
): Promise<{ sent: Operation[]; operations: Operation[] }> {
  const typedNode = { node: step.node, type };
  const named = "relationship" in step ? type.relationshipByName.get(step.relationship.name) : undefined;
  const reshaped: Property[] =
    named && step.action === "replace" && isComputed(type, named) ? [named] : reshapedFields(typedNode, content.record);
  let shown: ResourceObject | undefined;
  if (reshaped.length > 0 && step.action !== "create") {
    const linksOnly = ({ property }: Slot): boolean => isToMany(property) && !reshaped.includes(property);
    [shown] = await transaction.read((draft) => resourcesIn(exchange, draft, [typedNode], { linksOnly }));
  }
  if ("resource" in step) dropUnchanged(exchange, type, content.record, reshaped, step.resource, shown);
  const sent = operationsOf(exchange, step, type, content);
  return transaction.read((draft) => {
    const unmasked = sent.flatMap((given): Operation[] => {
      if (!("property" in given)) return [given];
      const operation = withStoredSpelling(draft, given);
      return reshaped.includes(operation.property) ? behindMasks(exchange, draft, operation, shown) : [operation];
    });
    const ranks = new Map(unmasked.map((operation) => [operation, rankOf(draft, step, operation)]));
    return { sent, operations: unmasked.sort((a, b) => (ranks.get(a) ?? 0) - (ranks.get(b) ?? 0)) };
  });
}

/**
 * Two fields may read the same triples. One that is sent back unchanged comes first, so that it does not undo the
 * other's change. Classes come first in a create and last in an update, so that their types' rules hold for the rest.
 * A `langString` comes after any `string`, which would otherwise borrow its new texts and replace one.
 */
function rankOf(draft: GraphReader, step: WriteStep, operation: Operation): number {
  if (!("property" in operation)) return 0;
  const { kind, property, values } = operation;
  if (kind === "replace" && showAlike(property, storedValuesOf(draft, operation).shown, values)) return 1;
  if (holdsClasses(property)) return step.action === "create" ? 2 : 5;
  return isOfType(property, "langString") ? 4 : 3;
}
