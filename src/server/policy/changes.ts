// Which changes the caller may make. An operation is judged by its effects, on the draft as it is before them.

import type { RelaxedResource } from "../../jsonapi/document.ts";
import { fail } from "../../jsonapi/error.ts";
import { listOf, show } from "../../jsonapi/json.ts";
import { mostSpecific, type Property, type Type } from "../../metatype/model.ts";
import { keyFilterOf } from "../../metatype/options.ts";
import { valueAlong } from "../../rdf/binding/binding.ts";
import { edgesOf } from "../../rdf/binding/index.ts";
import { declaredTypes, targetType } from "../../rdf/mapping/node-type.ts";
import { undeclaredField } from "../../rdf/mapping/read-graph.ts";
import { reads, type Slot, suits, withNothingConcealed } from "../../rdf/mapping/read-property.ts";
import { fieldsOn } from "../../rdf/mapping/schema.ts";
import { storedId, wireIdIn } from "../../rdf/mapping/stored-ids.ts";
import { idOf, isNode, keyOf, nodeOf, TYPE, type Value } from "../../rdf/terms.ts";
import { type Editor, effectsOf } from "../../repository/edit.ts";
import type { Effect, FieldOperation, Operation } from "../../repository/operations.ts";
import type { Transaction } from "../../repository/transaction.ts";
import { noteId } from "../ids.ts";
import type { Exchange } from "../service.ts";
import { typeEvidenceOf } from "./existence.ts";
import { authorize, wouldAllow } from "./permissions.ts";
import type { RowAccess } from "./scope.ts";
import { callOf, showsStoredValues } from "./visibility.ts";

/** What the policy needs to know of the request around an operation. */
export interface OperationContext {
  /** The operation is part of creating its node. */
  readonly isNew: boolean;
  /** Its field stood in a resource object, where the mapper has skipped what `only` and `except` do not accept. */
  readonly inResource: boolean;
  /** The nodes that the request has created so far, and those that it deletes. */
  readonly created: ReadonlySet<string>;
  readonly deleted: ReadonlySet<string>;
  /** Where the request names the field. */
  readonly pointer: string;
}

/** A field that gains or loses a value. */
interface ChangedField extends Slot {
  readonly values: readonly Value[];
  /** The node is at the far end of the triple. */
  readonly isObject?: boolean;
}

/** Refuses an operation unless the caller could have asked for each of its effects directly. Gives what it does to rows. */
export async function checkChange(
  exchange: Exchange,
  transaction: Transaction,
  operation: Operation,
  effects: readonly Effect[],
  around: OperationContext,
): Promise<RowAccess[]> {
  let judged = effects;
  if ("property" in operation) {
    const idle = idleEffects(operation, effects);
    const mayBeGuess = !around.isNew && (idle.length > 0 || (effects.length === 0 && operation.property.readOnly));
    // A write that changes nothing has guessed the stored value. One who may not see that gets the answer to a wrong guess.
    const isGuess = mayBeGuess && !(await maySee(exchange, transaction, operation));
    // So does one who adds a value that is there already, but as the value of another field.
    const guessed = isGuess ? idle : await transaction.read((draft) => addedForOtherField(draft, operation, idle));
    judged = [...effects, ...guessed];
    if (operation.property.readOnly && (isGuess || effects.length > 0)) refuseField(operation, around.pointer);
    if (!around.inResource && !(await transaction.read((draft) => isAccepted(exchange, draft, operation, around))))
      refuseField(operation, around.pointer);
  }
  const { authorize: hasAuthorize, scope: hasScope } = exchange.options;
  const { accesses, isRefused } = await transaction.read((scoped) => {
    const draft = withNothingConcealed(scoped);
    const fields = judged.flatMap((effect) => otherFields(exchange, draft, operation, effect, around));
    const accesses = hasAuthorize || hasScope ? accessesOf(draft, operation, judged, fields, around) : [];
    // This loads the ids that `authorize` will be told all at once.
    for (const access of hasAuthorize ? accesses : []) {
      const id = storedId(draft.graph, access.node, access.type);
      if (id !== undefined) noteId(exchange, access, id);
    }
    return {
      accesses,
      isRefused: fields.some((field) => field.property.readOnly || !isAccepted(exchange, draft, field, around)),
    };
  });
  for (const { action, type, node } of accesses)
    await authorize(exchange, action, [type], action === "create" ? undefined : node);
  if (isRefused) fail("forbidden", "This would also change a field that you may not set.", around.pointer);
  return accesses;
}

function refuseField({ property: { name, readOnly } }: Slot, pointer: string): never {
  if (readOnly) fail("read-only", `The field ${show(name)} is read-only.`, pointer);
  return fail("forbidden", `You may not set the field ${show(name)}.`, pointer);
}

/** The effects that an operation would have had, were the values that it names not as it wants them already. */
function idleEffects(operation: FieldOperation, effects: readonly Effect[]): Effect[] {
  const keyOfEffect = ({ subject, predicate, object }: Effect): string =>
    `${idOf(subject)} ${predicate} ${keyOf(object)}`;
  const real = new Set(effects.map(keyOfEffect));
  const named = operation.values.flatMap((value) => effectsOf(operation, value, operation.kind !== "remove"));
  return named.filter((effect) => !real.has(keyOfEffect(effect)));
}

function addedForOtherField(draft: Editor, { node, type, property }: Slot, effects: readonly Effect[]): Effect[] {
  const whole = withNothingConcealed(draft);
  return effects.filter((effect) => {
    const term = valueAlong(edgesOf(property), node, effect);
    const isOwn = effect.inList ? suits : reads;
    return effect.gained && term !== undefined && !isOwn(whole, type, property, term);
  });
}

async function maySee(exchange: Exchange, transaction: Transaction, slot: Slot): Promise<boolean> {
  if (!(await wouldAllow(exchange, "read", slot.type, slot.node))) return false;
  return transaction.read((draft) => showsStoredValues(exchange, draft, slot));
}

/** Puts a change to a type's `only` and `except`, as the resource object that would ask for it directly. */
function isAccepted(
  exchange: Exchange,
  draft: Editor,
  { node, type, property, values }: ChangedField,
  around: OperationContext,
): boolean {
  const { incoming } = type.options;
  if (!incoming?.only && !incoming?.except) return true;
  const resource = { type: type.name, id: wireIdIn(draft.graph, node, type), attributes: {}, relationships: {} };
  if (property.kind === "relationship") {
    const linkage = values.flatMap((value) => {
      const target = targetType(draft, type, property, value);
      return target ? { type: target.name, id: wireIdIn(draft.graph, idOf(value), target) } : [];
    });
    resource.relationships = { [property.name]: { data: property.many ? linkage : (linkage[0] ?? null) } };
  }
  const as = around.isNew && around.created.has(node) ? "create" : "update";
  return keyFilterOf<RelaxedResource>(incoming, resource, callOf(exchange, type, as))(property.key);
}

/** Every type that a node has, among those that pass a test. The test spares a node with no class needless look-ups. */
function actualTypes(draft: Editor, node: string, test: (type: Type) => boolean = () => true): Type[] {
  const declared = declaredTypes(draft, node);
  if (declared.length > 0) return mostSpecific(declared).filter(test);
  const hasType = (type: Type): boolean => typeEvidenceOf(draft, node, type.context).some((each) => each.type === type);
  return [...draft.schema.rank.keys()].filter(test).filter(hasType);
}

/** The fields that an effect changes, at both ends of its triple, besides the one that the operation names. */
function otherFields(
  { model }: Exchange,
  draft: Editor,
  operation: Operation,
  effect: Effect,
  around: OperationContext,
): ChangedField[] {
  const { predicate, object: value, inList } = effect;
  const subject = idOf(effect.subject);
  if (operation.kind === "create" || isAlsoDeleted(operation, subject, around)) return [];
  const fieldsAt = (node: string, inverse: boolean, term: Value): ChangedField[] => {
    const fieldsOf = (type: Type): readonly Property[] => {
      const fields = fieldsOn(draft.schema, type, [{ predicate, inverse }]);
      if (node !== operation.node) return fields;
      if (type === operation.type)
        return fields.filter((field) => !("property" in operation) || field !== operation.property);
      // Types of one class are alternative views of their nodes. The rules of the one in use are those that count.
      if (type.class && type.class === operation.type.class) return [];
      return inverse ? fields : [...fields, ...listOf(undeclaredField(model, draft, type, predicate, [value]))];
    };
    // An inverse field owns no triple, so only a rule of its own can stand in the way.
    const matters = (type: Type): boolean =>
      fieldsOf(type).some(({ readOnly }) => !inverse || readOnly || type.options.incoming);
    return actualTypes(draft, node, matters).flatMap((type) =>
      fieldsOf(type)
        .filter((property) =>
          inList ? property.ordered && suits(draft, type, property, term) : reads(draft, type, property, term),
        )
        .map((property) => ({ node, type, property, values: effect.gained ? [term] : [], isObject: inverse })),
    );
  };
  // An inverse relationship lists whatever is created with a link to its node. Otherwise nothing could ever join a read-only one.
  const isSubjectNew = around.isNew && subject === operation.node;
  const hasFarEnd = isNode(value) && !inList && !isSubjectNew && !isAlsoDeleted(operation, idOf(value), around);
  return [...fieldsAt(subject, false, value), ...(hasFarEnd ? fieldsAt(idOf(value), true, nodeOf(subject)) : [])];
}

/** A triple belongs to its subject, so changing one is an update of that. A class comes and goes as a resource does. */
function accessesOf(
  draft: Editor,
  operation: Operation,
  effects: readonly Effect[],
  fields: readonly ChangedField[],
  around: OperationContext,
): RowAccess[] {
  const accesses: RowAccess[] = [];
  const change = (node: string, type: Type): void => {
    accesses.push({ action: around.created.has(node) ? "create" : "update", type, node });
  };
  for (const { node, type, isObject } of fields) if (!isObject) change(node, type);
  for (const node of new Set(effects.map(({ subject }) => idOf(subject)))) {
    if (node === operation.node || isAlsoDeleted(operation, node, around)) continue;
    const declared = declaredTypes(draft, node);
    for (const type of declared.length > 0 ? declared : actualTypes(draft, node)) change(node, type);
  }
  for (const { subject, predicate, object, gained } of effects) {
    if (predicate !== TYPE) continue;
    for (const type of draft.schema.byClass.get(object.value) ?? [])
      accesses.push({ action: gained ? "create" : "delete", type, node: idOf(subject) });
  }
  if (operation.kind === "delete")
    for (const type of actualTypes(draft, operation.node))
      accesses.push({ action: "delete", type, node: operation.node });
  return accesses;
}

/** A delete takes its links from other nodes. That is no change to one that the same request deletes too. */
function isAlsoDeleted({ kind }: Operation, node: string, { deleted }: OperationContext): boolean {
  return kind === "delete" && deleted.has(node);
}
