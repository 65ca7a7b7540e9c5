// One resource: its identity, its fields, and its links in both directions.

import type { ResourceObject } from "../../jsonapi/document.ts";
import { listOf, own } from "../../jsonapi/json.ts";
import { isBlank, toIri } from "../../metatype/ids.ts";
import { collectionUrl } from "../../metatype/route.ts";
import { isRewritten } from "../../metatype/visibility.ts";
import type { TypedNode } from "../../rdf/mapping/read-graph.ts";
import { classesWritten } from "../../rdf/mapping/schema.ts";
import type { Exchange } from "../service.ts";
import type { InboundLinks } from "./inbound.ts";
import { type Labels, labelledLink } from "./labels.ts";
import { type Content, html } from "./markup.ts";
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
export interface ResourceParts {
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
