// The four kinds of URL that can be read.
import type { Quad } from "@rdfjs/types";
import type { DataDocument, ResourceObject } from "../jsonapi/document.ts";
import { fail } from "../jsonapi/error.ts";
import { type Members, show } from "../jsonapi/json.ts";
import { paginationLinks, selfLink } from "../jsonapi/query.ts";
import { createReport, finish } from "../jsonapi/report.ts";
import { toIri } from "../metatype/ids.ts";
import type { Relationship, Type } from "../metatype/model.ts";
import { typesIn } from "../metatype/paths.ts";
import type { Route } from "../metatype/route.ts";
import { type ToDocumentOptions, toDocument, toRelationshipDocument } from "../outgoing/to-document.ts";
import { indexQuads } from "../rdf/graph.ts";
import { readGraph, type View } from "../rdf/read-graph.ts";
import { holdingOf, type Lens, targetType } from "../rdf/read-property.ts";
import { distinct, idOf, keyOf, nodeOf, type Value } from "../rdf/terms.ts";
import type { GraphLink } from "../store/contract.ts";
import { edgeOf, linksOf, selectionOf, targetsOf } from "../store/plan.ts";
import { findType, notFound, typeByTriples } from "./find.ts";
import { type Asked, askedOf, isShown } from "./query.ts";
import { askStore, authorize, type Exchange } from "./service.ts";

/** A document, and for a relationship's own URL, the resource that it is about. */
export interface Fetched {
  readonly document: DataDocument;
  readonly owner?: ResourceObject;
}

/** Answers a `GET`. */
export async function fetchRoute(exchange: Exchange, route: Route): Promise<Fetched> {
  const { type, id, relationship } = route;
  await authorize(exchange, "read", id === undefined ? type.context.candidates.values() : [type], id);
  if (id === undefined) return { document: await fetchCollection(exchange, type) };
  if (!relationship)
    return { document: await fetchResource(exchange, type, id, await askedOf(exchange, type.context, false)) };
  await authorize(exchange, "read", relationship.targets.candidates.values());
  return route.linkage
    ? fetchLinkage(exchange, type, id, relationship)
    : { document: await fetchRelated(exchange, type, id, relationship) };
}

function lensOver({ schema, languages, options }: Exchange, quads: readonly Quad[]): Lens {
  return { schema, languages, graph: indexQuads(quads), report: options.onWarning && createReport() };
}

/** Reads some nodes of a graph as records. A store gives values in no order; sorted, they make the same document each time. */
export function recordsOf(
  exchange: Exchange,
  lens: Lens,
  views: readonly View[],
  { tree, fieldsets }: Pick<Asked, "tree" | "fieldsets">,
): Members[] {
  const { model, limits, options, request } = exchange;
  const { records, typesOf } = readGraph(model, { ...lens, sorted: true, fieldsets }, views, tree);
  if (typesOf.size - views.length > limits.included) {
    fail(
      "query-too-large",
      `There may be at most ${limits.included} included resources. Ask for a smaller page, or include less.`,
      { parameter: "include" },
    );
  }
  if (lens.report) finish(lens.report, (warning) => options.onWarning?.(warning, request));
  return records;
}

/** The options with which every response is written. */
export function writeOptions(
  { baseUrl, request }: Exchange,
  { include = [], fields }: Pick<Asked, "include" | "fields">,
): Omit<ToDocumentOptions, "links" | "meta"> {
  return { include, fields, baseUrl, context: request, typeOf: "type", jsonapi: true };
}

function documentOf(exchange: Exchange, data: Members | Members[] | null, asked: Asked, total?: number): DataDocument {
  const links =
    total === undefined ? { self: selfLink(exchange.url) } : paginationLinks(exchange.url, { ...asked.page, total });
  const document = toDocument(exchange.metatypes, data, {
    ...writeOptions(exchange, asked),
    links,
    ...(total !== undefined && { meta: { total } }),
  });
  return asked.include ? { ...document, included: document.included ?? [] } : document;
}

async function fetchCollection(exchange: Exchange, { context }: Type): Promise<DataDocument> {
  const asked = await askedOf(exchange, context, true);
  const selection = selectionOf(exchange.model, context, asked, exchange.languages);
  const { nodes, total, quads } = await askStore(exchange, (store, bounds) =>
    store.select(selection, linksOf(typesIn([context]), asked.tree, asked.fieldsets), bounds),
  );
  const lens = lensOver(exchange, quads);
  const views = nodes.map(idOf).flatMap((node) => {
    const type = typeByTriples(lens, node, context);
    return type ? { node, type } : [];
  });
  return documentOf(exchange, recordsOf(exchange, lens, views, asked), asked, total);
}

/** Loads the resource of a URL, with some links. */
async function load(
  exchange: Exchange,
  routed: Type,
  id: string,
  links: readonly GraphLink[],
): Promise<View & { lens: Lens }> {
  const node = toIri(routed.base, id);
  const lens = lensOver(
    exchange,
    await askStore(exchange, (store, bounds) => store.read([nodeOf(node)], links, bounds)),
  );
  const type = (await findType(exchange, lens, node, routed.context)) ?? notFound(routed, node);
  await authorize(exchange, "read", [type], id);
  return { node, type, lens };
}

/** Reads one resource. */
export async function fetchResource(exchange: Exchange, routed: Type, id: string, asked: Asked): Promise<DataDocument> {
  const { lens, ...view } = await load(
    exchange,
    routed,
    id,
    linksOf(typesIn([routed.context]), asked.tree, asked.fieldsets),
  );
  return documentOf(exchange, recordsOf(exchange, lens, [view], asked)[0] ?? null, asked);
}

/** The relationship as the resource's own type has it. One that the resource lacks or hides is not there. */
function ownRelationship(
  exchange: Exchange,
  { lens, ...view }: View & { lens: Lens },
  { name }: Relationship,
): Relationship {
  const relationship = view.type.relationshipByName.get(name);
  const record =
    view.type.options.outgoing &&
    readGraph(exchange.model, { ...lens, report: undefined }, [view], new Map()).records[0];
  if (relationship?.predicate && isShown(exchange, view.type, relationship, record)) return relationship;
  return fail("not-found", `This resource has no relationship ${show(name)}.`, "");
}

async function fetchLinkage(
  exchange: Exchange,
  routed: Type,
  id: string,
  relationship: Relationship,
): Promise<Fetched> {
  const asked = await askedOf(exchange, routed.context, false);
  const { name } = relationship;
  // A path may lead back to the resource, which then shows all of its fields.
  const fieldsets =
    asked.tree.size > 0 ? asked.fieldsets : new Map(typesIn([routed.context]).map((type) => [type, new Set([name])]));
  const owner = await load(exchange, routed, id, linksOf(typesIn([routed.context]), asked.tree, fieldsets));
  ownRelationship(exchange, owner, relationship);
  const [record = {}] = recordsOf(exchange, owner.lens, [owner], asked);
  const document = toRelationshipDocument(exchange.metatypes, record, name, {
    ...writeOptions(exchange, asked),
    type: owner.type.name,
    links: { self: selfLink(exchange.url) },
  });
  return {
    document: asked.include ? { ...document, included: document.included ?? [] } : document,
    owner: {
      type: owner.type.name,
      id: exchange.metatypes.toId(owner.type.name, owner.node),
      relationships: { [name]: { data: document.data } },
    },
  };
}

async function fetchRelated(
  exchange: Exchange,
  routed: Type,
  id: string,
  routedRelationship: Relationship,
): Promise<DataDocument> {
  const { targets, many, ordered } = routedRelationship;
  const asked = await askedOf(exchange, targets, many);
  const links = linksOf(typesIn([targets]), asked.tree, asked.fieldsets);
  // A list has an order of its own, which only reading it whole can tell.
  const direct = !many || (ordered && asked.sort.length === 0 && Object.keys(asked.filter).length === 0);
  const owner = await load(exchange, routed, id, direct ? [{ ...edgeOf(routedRelationship), next: links }] : []);
  const property = ownRelationship(exchange, owner, routedRelationship);
  const recordsIn = (lens: Lens, nodes: readonly Value[]): Members[] => {
    const views = nodes.flatMap((node) => {
      const type = targetType(lens, owner.type, property, node);
      return type ? { node: idOf(node), type } : [];
    });
    return recordsOf(exchange, lens, views, asked);
  };
  if (direct) {
    const all = distinct(holdingOf(owner.lens, { ...owner, property }).shown, keyOf);
    const { offset, limit } = asked.page;
    return many
      ? documentOf(exchange, recordsIn(owner.lens, all.slice(offset, offset + limit)), asked, all.length)
      : documentOf(exchange, recordsIn(owner.lens, all)[0] ?? null, asked);
  }
  const selection = {
    ...selectionOf(exchange.model, targets, asked, exchange.languages),
    members: targetsOf(exchange.schema, owner.type, property),
    within: { node: nodeOf(owner.node), edge: edgeOf(property) },
  };
  const { nodes, total, quads } = await askStore(exchange, (store, bounds) => store.select(selection, links, bounds));
  return documentOf(exchange, recordsIn(lensOver(exchange, quads), nodes), asked, total);
}
