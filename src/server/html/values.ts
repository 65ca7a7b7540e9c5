// The value of a field, on a page.

import type { ResourceIdentifier, ResourceObject } from "../../jsonapi/document.ts";
import { isObject, listOf, type Members, own } from "../../jsonapi/json.ts";
import { stringify } from "../../jsonapi/text/stringify.ts";
import { isIri } from "../../metatype/ids.ts";
import type { Attribute } from "../../metatype/model.ts";
import { relationshipUrls, resourceUrl } from "../../metatype/route.ts";
import { holdsClasses } from "../../rdf/binding/index.ts";
import type { Exchange } from "../service.ts";
import { bestLanguage, type Labels, labelledLink } from "./labels.ts";
import { type Content, countText, html, shortened } from "./markup.ts";

/** How much room a field has. */
export interface Room {
  /** How many of its values are shown, and how many characters of each. */
  readonly values: number;
  readonly characters: number;
  /** A text is shown in all of its languages, and not only in the reader's. */
  readonly allLanguages: boolean;
}

/** A cell of a table. */
export const CELL: Room = { values: 2, characters: 80, allLanguages: false };

/** A field on its resource's own page. */
export const WHOLE: Room = { values: 25, characters: Infinity, allLanguages: true };

/** An IRI, with a prefix if it has one. Only the schemes that are safe to follow make a link. */
export function showIri({ model }: Exchange, iri: string, { characters }: Room): Content {
  const [prefix, namespace] = Object.entries(model.prefixes).find(([, each]) => isTermOf(each, iri)) ?? [];
  const brief = characters === Infinity ? iri : iri.replace(/^https?:\/\/(?:www\.)?/, "");
  const text = shortened(namespace ? `${prefix}:${iri.slice(namespace.length)}` : brief, characters);
  if (!/^(?:https?:\/\/|mailto:)/i.test(iri) || !isIri(iri)) return html`<code>${text}</code>`;
  return html`<a href="${iri}" rel="noreferrer">${text}</a>`;
}

function isTermOf(namespace: string, iri: string): boolean {
  return iri.startsWith(namespace) && /^[a-z]\w*$/i.test(iri.slice(namespace.length));
}

function showText(text: unknown, { characters, allLanguages }: Room, language?: unknown): Content {
  const short = shortened(String(text), characters);
  if (typeof language !== "string" || language === "@none") return html`<bdi>${short}</bdi>`;
  return html`<bdi lang="${language}">${short}</bdi>${allLanguages && html` <small>${language}</small>`}`;
}

function showLanguages(exchange: Exchange, texts: Members, room: Room): Content[] {
  const best = bestLanguage(exchange, Object.keys(texts));
  const others = room.allLanguages ? Object.keys(texts).filter((tag) => tag !== best) : [];
  return [...listOf(best), ...others].flatMap((tag) => listOf(texts[tag]).map((text) => showText(text, room, tag)));
}

function showValue(exchange: Exchange, type: Attribute["type"] | undefined, value: unknown, room: Room): Content[] {
  if (type === "iri" && typeof value === "string") return [showIri(exchange, value, room)];
  if (type === "langString" && isObject(value)) return showLanguages(exchange, value, room);
  if (type === "term" && isObject(value)) {
    const { "@id": iri, "@value": text, "@language": language } = value;
    return [typeof iri === "string" ? showIri(exchange, iri, room) : showText(text, room, language)];
  }
  if (typeof value !== "object") return [showText(value, room)];
  return [html`<code>${shortened(stringify(value), room.characters)}</code>`];
}

/** Some items, one below the other. */
export function listing(items: readonly Content[]): Content {
  return items.length > 1 ? html`<ul>${items.map((item) => html`<li>${item}</li>`)}</ul>` : items;
}

/** True if a resource has anything to show for a field. A relationship with no linkage has its link. */
function hasValue({ attributes, relationships }: ResourceObject, name: string): boolean {
  const relationship = own(relationships, name);
  if (relationship) return relationship.data === undefined || listOf(relationship.data).length > 0;
  const value = own(attributes, name);
  return isObject(value) ? Object.keys(value).length > 0 : listOf(value).length > 0;
}

/** The attribute that lists a resource's classes, if its type has one. A page shows those beside its IRI. */
export function classesField({ model }: Exchange, { type }: ResourceObject): string | undefined {
  return model.types.get(type)?.attributes.find((each) => holdsClasses(each) && each.type === "iri")?.name;
}

/** The names of a resource's other fields that have a value. */
export function filledFields(exchange: Exchange, resource: ResourceObject): string[] {
  const classes = classesField(exchange, resource);
  const names = Object.keys({ ...resource.attributes, ...resource.relationships });
  return names.filter((name) => name !== classes && hasValue(resource, name));
}

/** The targets of a field that there is room for. */
export function shownTargets({ relationships }: ResourceObject, name: string, room: Room): ResourceIdentifier[] {
  return listOf<ResourceIdentifier>(own(relationships, name)?.data).slice(0, room.values);
}

/** An attribute's values. Its resource's page has all of them, since no other page does. */
function showAttribute(exchange: Exchange, resource: ResourceObject, name: string, room: Room): Content {
  const type = exchange.model.types.get(resource.type)?.attributeByName.get(name)?.type;
  const value = own(resource.attributes, name);
  const values = type === "json" && value !== null ? [value] : listOf<unknown>(value);
  const items = values.flatMap((each) => showValue(exchange, type, each, room));
  if (room === WHOLE || items.length <= room.values) return listing(items);
  return listing([
    ...items.slice(0, room.values),
    html`<small>and ${countText(items.length - room.values)} more</small>`,
  ]);
}

/** A relationship's first targets, and a link to the rest. */
function showRelationship(
  exchange: Exchange,
  labels: Labels,
  resource: ResourceObject,
  name: string,
  room: Room,
): Content {
  const data = own(resource.relationships, name)?.data;
  const links = shownTargets(resource, name, room).map((target) => labelledLink(exchange, labels, target));
  const type = exchange.model.types.get(resource.type);
  const relationship = type?.relationshipByName.get(name);
  const count = listOf(data).length;
  if (!type || !relationship || (data !== undefined && count === links.length)) return listing(links);
  const { related } = relationshipUrls(resourceUrl(exchange.baseUrl, type, resource.id ?? ""), relationship);
  return listing([...links, linkToAll(related, data === undefined ? undefined : count)]);
}

/** The link to a table of which only a few rows are shown. */
export function linkToAll(url: string, count: number | undefined): Content {
  return html`<a class="quiet" href="${url}">Show all${count !== undefined && ` ${countText(count)}`} →</a>`;
}

/** Any field. */
export function showField(
  exchange: Exchange,
  labels: Labels,
  resource: ResourceObject,
  name: string,
  room: Room,
): Content {
  return own(resource.relationships, name)
    ? showRelationship(exchange, labels, resource, name, room)
    : showAttribute(exchange, resource, name, room);
}
