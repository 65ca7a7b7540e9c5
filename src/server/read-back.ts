// The resources with which a write is answered. They are read from the store, so they show what it has kept.
import type { ResourceObject } from "../jsonapi/document.ts";
import { toId } from "../metatype/ids.ts";
import type { Property } from "../metatype/model.ts";
import { heldValue } from "../metatype/records.ts";
import { ownType } from "../rdf/node-type.ts";
import type { Slot } from "../rdf/read-property.ts";
import { nodeOf } from "../rdf/terms.ts";
import { edgeOf } from "../repository/links.ts";
import type { Transaction } from "../repository/transaction.ts";
import type { RequestQuery } from "./query.ts";
import { resourcesIn } from "./render-jsonapi.ts";
import type { DoneStep } from "./run-step.ts";
import { type Exchange, openTransaction } from "./service.ts";

type Sparse = Partial<Pick<RequestQuery, "fields" | "fieldsets">>;

/** Tells whether a step is answered with its resource. */
export function isAnswered({ step }: DoneStep): boolean {
  return step.action === "create" || step.action === "update";
}

const keyOf = (node: string, { key }: Property): string => `${key} ${node}`;

/** The resources of some steps, as a draft has them. A large to-many that the request does not name has only its links. */
export async function resourcesOf(
  exchange: Exchange,
  transaction: Transaction,
  steps: readonly DoneStep[],
  { fields, fieldsets }: Sparse = {},
): Promise<ResourceObject[]> {
  const unnamed = steps.flatMap(({ step, node, type, record }) =>
    type.relationships
      .filter(
        (property) =>
          step.action === "update" &&
          property.many &&
          property.predicate &&
          heldValue(record, property) === undefined &&
          !fieldsets?.get(type)?.has(property.name),
      )
      .map((property) => ({ node, property })),
  );
  const edges = unnamed.map(({ node, property }) => ({ node: nodeOf(node), edge: edgeOf(property) }));
  const most = exchange.limits.linkageAfterWrite;
  const exceeding =
    edges.length > 0 && most < Infinity ? await (await exchange.openStore()).exceeds?.(edges, most) : undefined;
  const large = new Set(
    unnamed.filter((_, index) => exceeding?.[index]).map(({ node, property }) => keyOf(node, property)),
  );
  const linksOnly = ({ node, property }: Slot): boolean => large.has(keyOf(node, property));

  const resources = await transaction.read((draft) => {
    // A write to `rdf:type` may have made the resource one of a subtype.
    const views = steps.map(({ node, type }) => ({ node, type: ownType(draft, node, type.context) ?? type }));
    return resourcesIn(exchange, draft, views, { linksOnly, fields });
  });
  return resources.map((resource, index) => withLocalId(resource, steps[index]));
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
): Promise<ResourceObject[]> {
  try {
    return await resourcesOf(exchange, await openTransaction(exchange), steps, sparse);
  } catch (error) {
    exchange.options.onError?.(error, exchange.request);
    return steps.map((done) => withLocalId({ type: done.type.name, id: toId(done.type.base, done.node) }, done));
  }
}
