// The four kinds of URL that can be read.

import type { Quad } from "@rdfjs/types";
import { fail } from "../../jsonapi/error.ts";
import { listOf, show } from "../../jsonapi/json.ts";
import { refuseParameter } from "../../jsonapi/query.ts";
import { isToMany, type Relationship, type Type } from "../../metatype/model.ts";
import type { Route } from "../../metatype/route.ts";
import { isComputed } from "../../metatype/visibility.ts";
import { edgesOf, isStored } from "../../rdf/binding/index.ts";
import { asTargetOf, inCollection, ownType, type Place, typeAt } from "../../rdf/mapping/node-type.ts";
import type { TypedNode } from "../../rdf/mapping/read-graph.ts";
import { type GraphReader, type Slot, storedValuesOf } from "../../rdf/mapping/read-property.ts";
import { distinct, idOf, isNode, keyOf, nodeOf, TYPE, type Value } from "../../rdf/terms.ts";
import { type Load, loadingLink } from "../../repository/load.ts";
import { type Planner, selectionOf, withinField } from "../../repository/plan.ts";
import type { Transaction } from "../../repository/transaction.ts";
import { lookUpIds, nodeWithId } from "../ids.ts";
import { authorizeFound, findType, notFound } from "../policy/existence.ts";
import { authorize } from "../policy/permissions.ts";
import { openTransaction, readScopeAt } from "../policy/scope.ts";
import { hidingTypes, isShown, recordsIn } from "../policy/visibility.ts";
import type { Exchange } from "../service.ts";
import { selectPage, slicePage } from "./pages.ts";
import { parseRequestQuery, type RequestQuery } from "./query.ts";
import { resourcesIn } from "./render-jsonapi.ts";
import { createGraphReader, loadFor, type Result } from "./result.ts";

/** The resource of a URL, with the graph that was loaded for it. */
interface Owner extends TypedNode {
  readonly graphReader: GraphReader;
  readonly transaction: Transaction;
}

/** Reads what a route names. */
export async function readRoute(exchange: Exchange, { type, id, relationship, linkage }: Route): Promise<Result> {
  if (id === undefined) {
    await authorize(exchange, "read", type.context.candidates.values());
    const query = await parseRequestQuery(exchange, type.context, true);
    return readPage(exchange, await openTransaction(exchange), inCollection(exchange.schema, type.context), query);
  }
  const identity = await lookUpIds(exchange, [{ type, id }]);
  const node = nodeWithId(exchange, type, id);
  await authorize(exchange, "read", [type], node);
  if (!relationship) return serveResource(exchange, type, node, await parseRequestQuery(exchange, type.context, false));
  await authorize(exchange, "read", relationship.targets.candidates.values());
  if (linkage) return readLinkage(exchange, type, node, relationship);
  return readRelated(exchange, type, node, relationship, identity);
}

function typedNodesAt(graphReader: GraphReader, place: Place, nodes: readonly Value[]): TypedNode[] {
  return nodes.map(idOf).flatMap((node) => {
    const type = typeAt(graphReader, node, place);
    return type ? { node, type } : [];
  });
}

async function readPage(
  exchange: Exchange,
  transaction: Transaction,
  place: Place,
  query: RequestQuery,
  within?: Slot,
): Promise<Result> {
  const selection = await transaction.read((draft) => {
    const planner: Planner = {
      schema: exchange.schema,
      place,
      hidingTypes: (type, property) => hidingTypes(exchange, type, property),
      scopeAt: (each) => readScopeAt(exchange, draft, each),
    };
    const all = selectionOf(planner, query, exchange.languages);
    return within ? withinField(all, within) : all;
  });
  const { nodes, quads, paging } = await selectPage(
    exchange,
    query,
    selection,
    loadFor(exchange, { query }, place.context),
  );
  const graphReader = createGraphReader(exchange, quads);
  return { query, paging, graphReader, transaction, typedNodes: typedNodesAt(graphReader, place, nodes) };
}

async function loadOwner(exchange: Exchange, routed: Type, node: string, { links, predicates }: Load): Promise<Owner> {
  const store = await exchange.openStore();
  return ownerIn(exchange, routed, node, await store.read([nodeOf(node)], links, { predicates }));
}

async function ownerIn(exchange: Exchange, routed: Type, node: string, quads: Quad[]): Promise<Owner> {
  const graphReader = createGraphReader(exchange, quads);
  const transaction = await openTransaction(exchange);
  const own = exchange.options.scope ? undefined : ownType(graphReader, node, routed.context);
  const type = own ?? (await findType(exchange, transaction, node, routed.context));
  await authorizeFound(exchange, "read", routed, node, type);
  return { node, type: type ?? notFound(exchange, routed, node), graphReader, transaction };
}

/** Reads one resource. */
export async function serveResource(
  exchange: Exchange,
  routed: Type,
  node: string,
  query: RequestQuery,
): Promise<Result> {
  const shape = { query, isOwnUrl: true };
  const { graphReader, transaction, type } = await loadOwner(
    exchange,
    routed,
    node,
    loadFor(exchange, shape, routed.context),
  );
  return { ...shape, graphReader, transaction, typedNodes: [{ node, type }] };
}

/** The relationship as the resource's own type has it. One that the resource lacks or hides is not there. */
async function shownRelationship(
  exchange: Exchange,
  { node, type, graphReader, transaction }: Owner,
  { name }: Relationship,
): Promise<Slot<Relationship>> {
  const refuse = (): never => fail("not-found", `This resource has no relationship ${show(name)}.`, "");
  const slot = { node, type, property: type.relationshipByName.get(name) ?? refuse() };
  if (!isStored(slot.property)) refuse();
  // A rule that looks at the record may look at any of its fields, and the draft loads those that it does.
  if (!(await transaction.read((draft) => isShown(exchange, graphReader, slot, recordsIn(exchange, draft))))) refuse();
  await authorize(exchange, "read", slot.property.targets.candidates.values());
  return slot;
}

async function readLinkage(exchange: Exchange, routed: Type, node: string, linkage: Relationship): Promise<Result> {
  const shape = { query: await parseRequestQuery(exchange, routed.context, false), isOwnUrl: true, linkage };
  const owner = await loadOwner(exchange, routed, node, loadFor(exchange, shape, routed.context));
  const { type, property } = await shownRelationship(exchange, owner, linkage);
  return {
    ...shape,
    linkage: property,
    graphReader: owner.graphReader,
    transaction: owner.transaction,
    typedNodes: [{ node, type }],
  };
}

/** `identity` has the classes of the node, if the look-up of its id has read them. */
async function readRelated(
  exchange: Exchange,
  routed: Type,
  node: string,
  declared: Relationship,
  identity: Quad[],
): Promise<Result> {
  let query = await parseRequestQuery(exchange, declared.targets, declared.many);
  const isPlain = query.sort.length === 0 && Object.keys(query.filter).length === 0;
  // A list has an order of its own, which only reading it whole can tell.
  const isReadWhole = ({ many, ordered }: Relationship): boolean => !many || (ordered && isPlain);
  const loadWith = (relationship: Relationship): Promise<Owner> => {
    const load = loadFor(exchange, { query }, relationship.targets);
    const links = isReadWhole(relationship) ? edgesOf(relationship).map((edge) => loadingLink(edge, load)) : [];
    return loadOwner(exchange, routed, node, { links, predicates: [TYPE] });
  };
  const isKnown = identity.length > 0;
  let owner = await (isKnown ? ownerIn(exchange, routed, node, identity) : loadWith(declared));
  const slot = await shownRelationship(exchange, owner, declared);
  const { type, property } = slot;
  // A subtype may have declared the relationship anew, with another predicate or other targets.
  if (property !== declared) query = await parseRequestQuery(exchange, property.targets, property.many);
  if (isReadWhole(property) && (isKnown || property !== declared)) owner = await loadWith(property);
  const { transaction } = owner;
  const place = asTargetOf(exchange.schema, type, property);
  const isMasked = isComputed(type, property);
  if (!isMasked && !isReadWhole(property)) return readPage(exchange, transaction, place, query, slot);
  if (isMasked && !isPlain)
    refuseParameter("sort", `${show(property.name)} is computed, so it cannot be filtered or sorted.`);

  const targets = await transaction.read((draft) =>
    isMasked
      ? computedTargets(exchange, draft, slot)
      : storedValuesOf({ ...owner.graphReader, conceals: draft.conceals }, slot).shown,
  );
  const { nodes, paging } = property.many
    ? slicePage(exchange, query, distinct(targets, keyOf))
    : { nodes: targets, paging: undefined };
  const graphReader = isMasked
    ? await loadTargets(exchange, nodes, loadFor(exchange, { query }, property.targets))
    : owner.graphReader;
  const found = typedNodesAt(graphReader, place, nodes);
  // A hook may name any resource, also one outside the caller's scope.
  const typedNodes = await transaction.read(({ conceals }) =>
    found.filter((typedNode) => !conceals?.(typedNode.node, typedNode.type, graphReader.graph)),
  );
  // A to-one's URL names one resource, as that resource's own URL does.
  for (const typedNode of property.many ? [] : typedNodes)
    await authorize(exchange, "read", [typedNode.type], typedNode.node);
  return { query, paging, graphReader, transaction, typedNodes };
}

/** The targets that a `compute` hook shows for a relationship. */
function computedTargets(exchange: Exchange, draft: GraphReader, { node, type, property }: Slot): Value[] {
  const linksOnly = (slot: Slot): boolean => isToMany(slot.property) && slot.property !== property;
  const [resource] = resourcesIn(exchange, draft, [{ node, type }], { linksOnly });
  const linkage = listOf(resource?.relationships?.[property.name]?.data);
  return linkage.map((target) => nodeOf(nodeWithId(exchange, exchange.model.types.get(target.type), target.id ?? "")));
}

/** Loads some nodes, with what their fields need. */
export async function loadTargets(
  exchange: Exchange,
  nodes: readonly Value[],
  { links, predicates }: Load,
): Promise<GraphReader> {
  return createGraphReader(
    exchange,
    await (await exchange.openStore()).read(nodes.filter(isNode), links, { predicates }),
  );
}
