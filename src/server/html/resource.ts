// One resource: its identity, its fields, and its links in both directions.
import type { ResourceObject } from "../../jsonapi/document.ts";
import { listOf, own } from "../../jsonapi/json.ts";
import { isBlank, toIri } from "../../metatype/ids.ts";
import type { Relationship, Type } from "../../metatype/model.ts";
import { collectionUrl } from "../../metatype/route.ts";
import { isRewritten } from "../../metatype/visibility.ts";
import { reversed } from "../../rdf/binding/binding.ts";
import { edgesOf } from "../../rdf/binding/index.ts";
import type { TypedNode } from "../../rdf/mapping/read-graph.ts";
import { classesWritten, fieldsOn } from "../../rdf/mapping/schema.ts";
import { type Edge, nodeOf } from "../../rdf/terms.ts";
import { documentOf } from "../http/respond.ts";
import { canCompare } from "../policy/queries.ts";
import type { Exchange } from "../service.ts";
import { type Labels, labelFieldNames, labelledLink } from "./labels.ts";
import { type Content, html } from "./markup.ts";
import { readCollection, readEach } from "./read-again.ts";
import { withParameters } from "./urls.ts";
import { classesField, filledFields, linkToAll, listing, showField, showIri, WHOLE } from "./values.ts";

/** Some names with their values, under a heading. */
function section(heading: string | undefined, entries: readonly (readonly [name: Content, value: Content])[]): Content {
  const rows = entries.map(([name, value]) => html`<div><dt>${name}</dt><dd>${value}</dd></div>\n`);
  return entries.length > 0 && html`${heading && html`<h2>${heading}</h2>`}<dl>${rows}</dl>`;
}

/** The IRI and the classes that the resource has as RDF. A hook that rewrites its id hides the stored IRI there too. */
function identityOf(exchange: Exchange, resource: ResourceObject, { node, type }: TypedNode): [Content, Content][] {
  const { id = "", attributes } = resource;
  const iri = isRewritten(type) && !type.idProperty ? toIri(type.base, id) : node;
  const listed = listOf(own(attributes, classesField(exchange, resource) ?? "")).map(String);
  const classes = [...new Set([...classesWritten(type), ...listed])].map((each) => showIri(exchange, each, WHOLE));
  const entries: [Content, Content][] = [
    ["Type", html`<a href="${collectionUrl(exchange.baseUrl, type)}">${type.name}</a>`],
    ["IRI", isBlank(iri) ? "None. This is a blank node." : showIri(exchange, iri, WHOLE)],
  ];
  if (classes.length > 0) entries.push([classes.length > 1 ? "Classes" : "Class", listing(classes)]);
  return entries;
}

/** What a resource's page has read. */
interface ResourceParts {
  readonly resource: ResourceObject;
  readonly typedNode: TypedNode;
  readonly inbound: readonly InboundLinks[];
}

/** All of a resource's page below its heading. */
export function showResource(
  exchange: Exchange,
  { resource, typedNode, inbound }: ResourceParts,
  labels: Labels,
): Content {
  const fields = filledFields(exchange, resource);
  const isLink = (name: string): boolean => own(resource.relationships, name) !== undefined;
  const entryOf = (name: string): [Content, Content] => [name, showField(exchange, labels, resource, name, WHOLE)];
  const sources = inbound.map(({ type, relationship, resources, total, url }): [Content, Content] => {
    const links = resources.map((each) => labelledLink(exchange, labels, each));
    return [
      html`${relationship.name} <small>of ${type.name}</small>`,
      listing(total > links.length ? [...links, linkToAll(url, total)] : links),
    ];
  });
  return [
    section(undefined, identityOf(exchange, resource, typedNode)),
    section("Fields", fields.filter((name) => !isLink(name)).map(entryOf)),
    section("Links to", fields.filter(isLink).map(entryOf)),
    section("Linked from", sources),
  ];
}

// The resources that link to one, found by the filter that a caller of the API would use.

/** How many resources are shown for each relationship. */
const MAX_SHOWN = 10;

/** A relationship of some type, by which its resources may link to another. */
interface Way {
  readonly type: Type;
  readonly relationship: Relationship;
}

/** The first resources that link by one relationship. `url` is the table of them all. */
interface InboundLinks extends Way {
  readonly resources: readonly ResourceObject[];
  readonly total: number;
  readonly url: string;
}

/** The relationships that lead to a type. One that the type shows from its own side is left out, as is an inherited one. */
function waysTo({ model, schema }: Exchange, target: Type): Way[] {
  const isMirrored = (type: Type, relationship: Relationship): boolean =>
    fieldsOn(schema, target, reversed(edgesOf(relationship))).some(
      (own) => own.kind === "relationship" && own.targets.candidates.has(type.name),
    );
  const leadsThere = (relationship: Relationship | undefined): boolean =>
    relationship?.targets.candidates.has(target.name) === true;
  return [...model.types.values()].flatMap((type) =>
    type.relationships
      .filter((each) => leadsThere(each) && !leadsThere(type.lineage[1]?.relationshipByName.get(each.name)))
      .filter((each) => !isMirrored(type, each))
      .map((relationship) => ({ type, relationship })),
  );
}

/** Most ways have no triple that leads to a node. A store that can tell so at once is spared a query for each. */
async function waysInUse(exchange: Exchange, ways: readonly Way[], node: string): Promise<readonly Way[]> {
  const { exceeds, namesBlankNodes } = await exchange.openStore();
  if (isBlank(node) && !namesBlankNodes) return [];
  const edgesTo = ({ relationship }: Way): Edge[] => reversed(edgesOf(relationship));
  const asked = ways.flatMap((way) => edgesTo(way).flatMap((edge) => (edge.list ? [] : { way, edge })));
  const questions = asked.map(({ edge }) => ({ node: nodeOf(node), edge }));
  const isUsed = questions.length > 0 ? await exceeds(questions, 0) : [];
  const used = new Set(asked.filter((_, index) => isUsed[index] !== false).map(({ way }) => way));
  return ways.filter((way) => used.has(way) || edgesTo(way).some(({ list }) => list));
}

/** Reads what links to a resource, as far as the caller may see it. `id` is its id in the document. */
export async function readInbound(exchange: Exchange, target: TypedNode, id: string): Promise<InboundLinks[]> {
  const allowed = waysTo(exchange, target.type).filter(({ type, relationship }) =>
    canCompare(exchange, type.context, relationship.name),
  );
  const found = await readEach(
    await waysInUse(exchange, allowed, target.node),
    async (way): Promise<InboundLinks[]> => {
      const { type, relationship } = way;
      const filter = { [`filter[${relationship.name}][eq]`]: id };
      const fields = Array.from(type.context.candidates.values(), (each) => [
        `fields[${each.name}]`,
        String(labelFieldNames(each)),
      ]);
      const size = String(Math.min(MAX_SHOWN, exchange.limits.maxPageSize));
      const result = await readCollection(exchange, type, {
        ...filter,
        ...Object.fromEntries(fields),
        "page[size]": size,
      });
      const total = result?.paging?.total;
      if (!result || !total) return [];
      const resources = listOf<ResourceObject>((await documentOf(exchange, result)).document.data);
      return [{ ...way, resources, total, url: withParameters(collectionUrl(exchange.baseUrl, type), filter) }];
    },
  );
  return found.flat();
}
