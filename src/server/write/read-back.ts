// The resources with which a write is answered. They are read from the store, so they show what it has kept.

import type { ResourceObject } from "../../jsonapi/document.ts";
import { isToMany, type Property, type Type } from "../../metatype/model.ts";
import { heldValue } from "../../metatype/records.ts";
import { edgesOf } from "../../rdf/binding/index.ts";
import { ownType } from "../../rdf/mapping/node-type.ts";
import type { Slot } from "../../rdf/mapping/read-property.ts";
import { nodeOf } from "../../rdf/terms.ts";
import type { Transaction } from "../../repository/transaction.ts";
import { type Version, versionOf } from "../http/entity-tags.ts";
import { knownIdOf } from "../ids.ts";
import { openTransaction } from "../policy/scope.ts";
import type { RequestQuery } from "../read/query.ts";
import { resourcesIn } from "../read/render-jsonapi.ts";
import type { Exchange } from "../service.ts";
import type { DoneStep } from "./run-step.ts";

type Sparse = Partial<Pick<RequestQuery, "fields" | "fieldsets">>;

/** True if a step is answered with its resource. */
export function isAnswered({ step }: DoneStep): boolean {
  return step.action === "create" || step.action === "update";
}

const keyOf = (node: string, { key }: Property): string => `${key} ${node}`;

/** A resource object, with its version unless a fieldset has left out some of what that covers. */
export interface WrittenResource {
  readonly resource: ResourceObject;
  readonly version?: Version | undefined;
}

/** Decides which to-many relationships go without linkage. A large one does, unless the request names it. */
async function linksOnlyOf(
  exchange: Exchange,
  steps: readonly DoneStep[],
  { fieldsets }: Sparse,
): Promise<(slot: Slot) => boolean> {
  const isLeftOut = (type: Type, { name }: Property): boolean =>
    exchange.options.linkage === "included" || fieldsets?.get(type)?.has(name) === false;
  const unnamed = steps.flatMap(({ step, node, type, record }) =>
    type.relationships
      .filter((property) => step.action === "update" && property.many && !isLeftOut(type, property))
      .filter((property) => heldValue(record, property) === undefined && !fieldsets?.has(type))
      .flatMap((property) => edgesOf(property).map((edge) => ({ node, property, edge }))),
  );
  const edges = unnamed.map(({ node, edge }) => ({ node: nodeOf(node), edge }));
  const most = exchange.limits.linkageAfterWrite;
  const store = await exchange.openStore();
  const exceeding = edges.length > 0 && most < Infinity ? await store.exceeds(edges, most) : [];
  const large = new Set(
    unnamed.filter((_, index) => exceeding[index]).map(({ node, property }) => keyOf(node, property)),
  );
  return ({ node, type, property }) =>
    isToMany(property) && (isLeftOut(type, property) || large.has(keyOf(node, property)));
}

/** The resources of some steps, as a draft has them. */
export async function resourcesOf(
  exchange: Exchange,
  transaction: Transaction,
  steps: readonly DoneStep[],
  sparse: Sparse = {},
): Promise<WrittenResource[]> {
  const { fields } = sparse;
  const linksOnly = await linksOnlyOf(exchange, steps, sparse);
  return transaction.read((draft) => {
    // A write to `rdf:type` may have made the resource one of a subtype.
    const typedNodes = steps.map(({ node, type }) => ({ node, type: ownType(draft, node, type.context) ?? type }));
    return resourcesIn(exchange, draft, typedNodes, { linksOnly, fields }).map((resource, index) => {
      const typedNode = typedNodes[index];
      return {
        resource: withLocalId(resource, steps[index]),
        version: typedNode && !fields ? versionOf(draft, typedNode, resource) : undefined,
      };
    });
  });
}

function withLocalId(resource: ResourceObject, done: DoneStep | undefined): ResourceObject {
  const lid = done?.record.lid;
  return typeof lid === "string" ? { ...resource, lid } : resource;
}

/** Reads the resources of committed steps. The write has been made, so if this fails, the answer still has their ids. */
export async function readBack(
  exchange: Exchange,
  steps: readonly DoneStep[],
  sparse?: Sparse,
): Promise<WrittenResource[]> {
  try {
    return await resourcesOf(exchange, await openTransaction(exchange), steps, sparse);
  } catch (error) {
    exchange.options.onError?.(error, exchange.request);
    return steps.map((done) => ({
      resource: withLocalId({ type: done.type.name, id: knownIdOf(exchange, done.type, done.node) }, done),
    }));
  }
}
