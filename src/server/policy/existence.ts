// Whether a resource exists for this caller, and as which type.
import { fail } from "../../jsonapi/error.ts";
import { show } from "../../jsonapi/json.ts";
import { areRelated, type Context, isA, mostSpecific, type Relationship, type Type } from "../../metatype/model.ts";
import { asTargetOf, declaredTypes, ownType, targetType } from "../../rdf/mapping/node-type.ts";
import { type Slot, storedValuesOf } from "../../rdf/mapping/read-property.ts";
import { idOf, nodeOf } from "../../rdf/terms.ts";
import type { Editor } from "../../repository/edit.ts";
import { inboundTo, slotsHolding } from "../../repository/inbound.ts";
import type { Transaction } from "../../repository/transaction.ts";
import { knownIdOf } from "../ids.ts";
import type { Exchange } from "../service.ts";
import type { NamedResource } from "../write/steps.ts";
import { type Action, authorize, wouldAllow } from "./permissions.ts";
import { showsStoredValues } from "./visibility.ts";

/** A type that a node has. For a node with no class, it is the link in `slot` that makes it so. */
export interface TypeEvidence {
  readonly type: Type;
  readonly slot?: Slot<Relationship>;
}

/** The type that a node has in a context by its own triples, or else each that something links to it as. */
export function typeEvidenceOf(draft: Editor, node: string, context: Context): TypeEvidence[] {
  const own = ownType(draft, node, context);
  if (own) return [{ type: own }];
  if (declaredTypes(draft, node).length > 0 || draft.graph.incomplete) return [];
  return inboundTo(draft, [...context.candidates.values()]).flatMap((inbound) => {
    const type = asTargetOf(draft.schema, inbound.owner, inbound.relationship).typeWithoutClass(node);
    if (!type || !context.candidates.has(type.name)) return [];
    return slotsHolding(draft, inbound, node).map((slot) => ({ type, slot }));
  });
}

/** The type that a node has in a context. It has none outside the caller's scope, nor through a link that they may not see. */
export async function findType(
  exchange: Exchange,
  transaction: Transaction,
  node: string,
  context: Context,
  visited = new Set<string>(),
): Promise<Type | undefined> {
  const evidence = await transaction.read((draft) =>
    typeEvidenceOf(draft, node, context).filter(
      ({ type, slot }) => !draft.conceals?.(node, type) && !(slot && draft.conceals?.(slot.node, slot.type)),
    ),
  );
  for (const { type, slot } of evidence)
    if (!slot || (await isLinkVisible(exchange, transaction, slot, visited))) return type;
  return undefined;
}

async function isLinkVisible(
  exchange: Exchange,
  transaction: Transaction,
  slot: Slot,
  visited: Set<string>,
): Promise<boolean> {
  const { node, type } = slot;
  if (!(await wouldAllow(exchange, "read", type)) && !(await wouldAllow(exchange, "read", type, node))) return false;
  if (!(await transaction.read((draft) => showsStoredValues(exchange, draft, slot)))) return false;
  const declared = await transaction.read((draft) => declaredTypes(draft, node));
  if (declared.length > 0) return mostSpecific(declared).includes(type);
  // The link starts at a node with no class, which must itself exist as that type.
  const key = `${type.name} ${node}`;
  if (visited.has(key)) return false;
  visited.add(key);
  return (await findType(exchange, transaction, node, type.context, visited)) === type;
}

/**
 * Refuses an action on a resource unless the caller may do it to the type that was found. If none was, the caller must
 * be allowed it for every type that could have been, or the 404 would tell that no forbidden resource is there.
 */
export async function authorizeFound(
  exchange: Exchange,
  action: Action,
  asked: Type,
  node: string,
  found: Type | undefined,
): Promise<void> {
  await authorize(exchange, action, found ? [found] : asked.context.candidates.values(), node);
}

/** Refuses a request for a resource that does not exist. */
export function notFound(exchange: Exchange, type: Type, node: string, pointer = ""): never {
  const id = knownIdOf(exchange, type, node);
  return fail("not-found", `There is no resource of the type ${show(type.name)} with the id ${show(id)}.`, pointer);
}

/** Refuses a link unless its target exists as the type that it is linked as, and the caller may read that type. */
export async function checkTarget(
  exchange: Exchange,
  transaction: Transaction,
  slot: Slot<Relationship>,
  { type, node, pointer }: NamedResource,
): Promise<void> {
  const found =
    node === slot.node && isA(slot.type, type) ? slot.type : await findType(exchange, transaction, node, type.context);
  await authorize(exchange, "read", found ? [found] : type.context.candidates.values());
  const fits = await transaction.read((draft) => {
    const readAs = targetType(draft, slot.type, slot.property, nodeOf(node));
    if (!readAs) return false;
    const declared = declaredTypes(draft, node);
    // A node with no class may be known as a subtype through another link.
    return declared.length === 0 ? areRelated(readAs, type) : isA(readAs, type) || declared.includes(type);
  });
  if (found && fits) return;
  // What a read showed can be sent back, even a node with no class that exists only through this very link.
  const isHeld = (draft: Editor): boolean =>
    showsStoredValues(exchange, draft, slot) && storedValuesOf(draft, slot).shown.some((value) => idOf(value) === node);
  if (!fits || !(await wouldAllow(exchange, "read", slot.type, slot.node)) || !(await transaction.read(isHeld)))
    notFound(exchange, type, node, pointer);
}
