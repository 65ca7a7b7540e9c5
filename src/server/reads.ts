// The four kinds of URL that can be read.
import type { Quad } from "@rdfjs/types";
import { fail } from "../jsonapi/error.ts";
import { listOf, show } from "../jsonapi/json.ts";
import { createReport, finish } from "../jsonapi/report.ts";
import { toIri } from "../metatype/ids.ts";
import type { Relationship, Type } from "../metatype/model.ts";
import { type Fieldsets, typesIn } from "../metatype/paths.ts";
import type { Route } from "../metatype/route.ts";
import { indexQuads } from "../rdf/graph.ts";
import { asTargetOf, declaredTypes, inCollection, ownType, type Place, typeAt } from "../rdf/node-type.ts";
import type { View } from "../rdf/read-graph.ts";
import { holdingOf, type Lens, type Slot } from "../rdf/read-property.ts";
import { distinct, idOf, isNode, keyOf, nodeOf, type Value } from "../rdf/terms.ts";
import { edgeOf, linksOf } from "../repository/links.ts";
import { selectionOf } from "../repository/plan.ts";
import { select } from "../repository/select.ts";
import type { GraphLink, Selection } from "../store/contract.ts";
import { authorizeFound, findType, notFound } from "./policy/existence.ts";
import { authorize } from "./policy/permissions.ts";
import { type FilteredRecords, filterLoaded } from "./policy/records.ts";
import { hidingTypes, isComputed, isShown, recordsIn } from "./policy/visibility.ts";
import { parseRequestQuery, type RequestQuery } from "./query.ts";
import { type Result, resourcesIn } from "./render-jsonapi.ts";
import { type Exchange, openTransaction } from "./service.ts";

/** Reads what a route names. */
export async function readRoute(exchange: Exchange, { type, id, relationship, linkage }: Route): Promise<Result> {
  if (id === undefined) {
    await authorize(exchange, "read", type.context.candidates.values());
    const query = await parseRequestQuery(exchange, type.context, true);
    return readPage(exchange, inCollection(exchange.schema, type.context), query);
  }
  const node = toIri(type.base, id);
  await authorize(exchange, "read", [type], node);
  if (!relationship) return readResource(exchange, type, node, await parseRequestQuery(exchange, type.context, false));
  await authorize(exchange, "read", relationship.targets.candidates.values());
  return (linkage ? readLinkage : readRelated)(exchange, type, node, relationship);
}

function lensOver({ schema, languages, options }: Exchange, quads: readonly Quad[]): Lens {
  // A store gives values in no order. Sorted, they make the same document each time.
  return { schema, languages, graph: indexQuads(quads), sorted: true, report: options.onWarning && createReport() };
}

async function recordsOf(
  exchange: Exchange,
  lens: Lens,
  views: readonly View[],
  { tree, fieldsets }: RequestQuery,
): Promise<FilteredRecords> {
  const records = await filterLoaded(exchange, { ...lens, fieldsets }, { views, include: tree });
  if (lens.report) finish(lens.report, (warning) => exchange.options.onWarning?.(warning, exchange.request));
  return records;
}

function viewsAt(lens: Lens, place: Place, nodes: readonly Value[]): View[] {
  return nodes.map(idOf).flatMap((node) => {
    const type = typeAt(lens, node, place);
    return type ? { node, type } : [];
  });
}

async function readPage(
  exchange: Exchange,
  place: Place,
  query: RequestQuery,
  within?: Selection["within"],
): Promise<Result> {
  const { schema, languages } = exchange;
  const planner = { schema, place, hidingTypes: hidingTypes.bind(undefined, exchange) };
  const selection = { ...selectionOf(planner, query, languages), ...(within && { within }) };
  const links = linksOf(typesIn([place.context]), query.tree, query.fieldsets);
  const { nodes, total, quads } = await select(await exchange.openStore(), selection, links);
  const lens = lensOver(exchange, quads);
  return { query, total, records: await recordsOf(exchange, lens, viewsAt(lens, place, nodes), query) };
}

/** Loads the resource of a URL, with some links. */
async function load(
  exchange: Exchange,
  routed: Type,
  node: string,
  links: readonly GraphLink[],
): Promise<View & { lens: Lens }> {
  const lens = lensOver(exchange, await (await exchange.openStore()).read([nodeOf(node)], links));
  let type = ownType(lens, node, routed.context);
  if (!type && declaredTypes(lens, node).length === 0)
    type = await findType(exchange, await openTransaction(exchange), node, routed.context);
  await authorizeFound(exchange, "read", routed, node, type);
  return { node, type: type ?? notFound(routed, node), lens };
}

/** Reads one resource. */
export async function readResource(
  exchange: Exchange,
  routed: Type,
  node: string,
  query: RequestQuery,
): Promise<Result> {
  const { lens, ...view } = await load(
    exchange,
    routed,
    node,
    linksOf(typesIn([routed.context]), query.tree, query.fieldsets),
  );
  return { query, records: await recordsOf(exchange, lens, [view], query) };
}

/** The relationship as the resource's own type has it. One that the resource lacks or hides is not there. */
async function shownRelationship(
  exchange: Exchange,
  { node, type, lens }: View & { lens: Lens },
  { name }: Relationship,
): Promise<Slot<Relationship>> {
  const refuse = (): never => fail("not-found", `This resource has no relationship ${show(name)}.`, "");
  const slot = { node, type, property: type.relationshipByName.get(name) ?? refuse() };
  if (!slot.property.predicate) refuse();
  // A rule that looks at the record may look at any of its fields, and a draft loads those that it does.
  const transaction = await openTransaction(exchange);
  const shown = await transaction.read((draft) => isShown(exchange, lens, slot, recordsIn(exchange, draft)));
  if (!shown) refuse();
  await authorize(exchange, "read", slot.property.targets.candidates.values());
  return slot;
}

async function readLinkage(
  exchange: Exchange,
  routed: Type,
  node: string,
  relationship: Relationship,
): Promise<Result> {
  const query = await parseRequestQuery(exchange, routed.context, false);
  const types = typesIn([routed.context]);
  // A path may lead back to the resource, which then shows all of its fields.
  const fieldsets: Fieldsets | undefined =
    query.tree.size > 0 ? query.fieldsets : new Map(types.map((type) => [type, new Set([relationship.name])]));
  const owner = await load(exchange, routed, node, linksOf(types, query.tree, fieldsets));
  const { property } = await shownRelationship(exchange, owner, relationship);
  return { query, linkage: property, records: await recordsOf(exchange, owner.lens, [owner], query) };
}

async function readRelated(
  exchange: Exchange,
  routed: Type,
  node: string,
  routedRelationship: Relationship,
): Promise<Result> {
  const wanted = await parseRequestQuery(exchange, routedRelationship.targets, routedRelationship.many);
  // A list has an order of its own, which only reading it whole can tell.
  const isPlain = wanted.sort.length === 0 && Object.keys(wanted.filter).length === 0;
  const isReadWhole = ({ many, ordered }: Relationship): boolean => !many || (ordered && isPlain);
  const linksTo = (relationship: Relationship, { tree, fieldsets }: RequestQuery): GraphLink[] =>
    isReadWhole(relationship)
      ? [{ ...edgeOf(relationship), next: linksOf(typesIn([relationship.targets]), tree, fieldsets) }]
      : [];
  let owner = await load(exchange, routed, node, linksTo(routedRelationship, wanted));
  const slot = await shownRelationship(exchange, owner, routedRelationship);
  const { type, property } = slot;
  // A subtype may declare the relationship anew, with another predicate or other targets.
  const query =
    property === routedRelationship ? wanted : await parseRequestQuery(exchange, property.targets, property.many);
  if (property !== routedRelationship) owner = await load(exchange, routed, node, linksTo(property, query));
  const place = asTargetOf(exchange.schema, type, property);
  const isMasked = isComputed(type, property);
  if (!isMasked && !isReadWhole(property))
    return readPage(exchange, place, query, { node: nodeOf(node), edge: edgeOf(property) });
  if (isMasked && !isPlain)
    fail("invalid-query", `${show(property.name)} is computed, so it cannot be filtered or sorted.`, {
      parameter: "sort",
    });

  const all = distinct(isMasked ? await computedTargets(exchange, slot) : holdingOf(owner.lens, slot).shown, keyOf);
  const { offset, limit } = query.page;
  const nodes = property.many ? all.slice(offset, offset + limit) : all;
  const lens = isMasked ? await loadTargets(exchange, nodes, property, query) : owner.lens;
  const views = viewsAt(lens, place, nodes);
  // A to-one's URL names one resource, as that resource's own URL does.
  for (const view of property.many ? [] : views) await authorize(exchange, "read", [view.type], view.node);
  return { query, ...(property.many && { total: all.length }), records: await recordsOf(exchange, lens, views, query) };
}

/** The targets that a `compute` hook shows for a relationship. */
async function computedTargets(exchange: Exchange, { node, type, property }: Slot): Promise<Value[]> {
  const transaction = await openTransaction(exchange);
  const [resource] = await transaction.read((draft) =>
    resourcesIn(exchange, draft, [{ node, type }], {
      linksOnly: (slot) => slot.property.many && slot.property.kind === "relationship" && slot.property !== property,
    }),
  );
  const linkage = listOf(resource?.relationships?.[property.name]?.data);
  return linkage.map((target) => nodeOf(toIri(exchange.model.types.get(target.type)?.base, target.id ?? "")));
}

async function loadTargets(
  exchange: Exchange,
  nodes: readonly Value[],
  { targets }: Relationship,
  query: RequestQuery,
): Promise<Lens> {
  const links = linksOf(typesIn([targets]), query.tree, query.fieldsets);
  return lensOver(exchange, await (await exchange.openStore()).read(nodes.filter(isNode), links));
}
