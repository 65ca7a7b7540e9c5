// The page of a URL under a type. It is made from the JSON:API document of that URL, so it can show nothing more.
import type { ResourceIdentifier, ResourceObject } from "../../jsonapi/document.ts";
import { listOf } from "../../jsonapi/json.ts";
import { collectionUrl, type Route, resourceUrl } from "../../metatype/route.ts";
import { documentOf } from "../http/respond.ts";
import { readRoute } from "../read/reads.ts";
import type { Result } from "../read/result.ts";
import type { Answer, Exchange } from "../service.ts";
import { answerForm, showCollection, tableOf } from "./collection.ts";
import { type Labels, labelledLink, nameOf, readLabels } from "./labels.ts";
import { ALL_FORMATS, type Crumb, toPageAnswer } from "./layout.ts";
import { type Content, html } from "./markup.ts";
import { readInbound, showResource } from "./resource.ts";
import { CELL, filledFields, listing, shownTargets, WHOLE } from "./values.ts";

/** A linkage's page names only so many targets by their labels. */
const MAX_LABELLED = 200;

/** What stands below a page's heading, once the labels that it needs have been read. */
interface Body {
  readonly atHand: readonly ResourceObject[];
  readonly targets: readonly ResourceIdentifier[];
  /** The one resource that the page is about, if there is one. */
  readonly subject?: ResourceIdentifier;
  show(labels: Labels): Content;
}

async function bodyOf(exchange: Exchange, route: Route, result: Result): Promise<Body> {
  const data = listOf<ResourceObject>((await documentOf(exchange, result)).document.data);
  if (result.paging) {
    const table = tableOf(exchange, result, data);
    const context = route.relationship?.targets ?? route.type.context;
    return {
      atHand: data,
      targets: data.flatMap((row) => table.columns.flatMap((name) => shownTargets(row, name, CELL))),
      show: (labels) => [
        !route.relationship && route.type.description && html`<p>${route.type.description}</p>`,
        showCollection(exchange, result, context, table, labels),
      ],
    };
  }
  const [resource] = data;
  const [typedNode] = result.typedNodes;
  if (!resource || !typedNode) return { atHand: [], targets: [], show: () => html`<p>This relationship is empty.</p>` };
  if (route.linkage) {
    const show = (labels: Labels): Content => listing(data.map((target) => labelledLink(exchange, labels, target)));
    return { atHand: [], targets: data.slice(0, MAX_LABELLED), show };
  }
  const inbound = await readInbound(exchange, typedNode, resource.id ?? "");
  return {
    atHand: [resource, ...inbound.flatMap(({ resources }) => resources)],
    targets: filledFields(exchange, resource).flatMap((name) => shownTargets(resource, name, WHOLE)),
    subject: resource,
    show: (labels) => showResource(exchange, { resource, typedNode, inbound }, labels),
  };
}

/** Answers a browser at one of the four kinds of URL. */
export async function routePage(exchange: Exchange, route: Route): Promise<Answer> {
  const { type, id, relationship } = route;
  const redirect = await answerForm(exchange, relationship?.targets ?? type.context);
  if (redirect) return redirect;
  const body = await bodyOf(exchange, route, await readRoute(exchange, route));
  const owner = relationship && id !== undefined ? { type: type.name, id } : undefined;
  const labels = await readLabels(exchange, body.atHand, [...listOf(owner), ...body.targets]);

  const crumbs: Crumb[] = id === undefined ? [] : [{ text: type.name, url: collectionUrl(exchange.baseUrl, type) }];
  if (owner) crumbs.push({ text: nameOf(labels, owner), url: resourceUrl(exchange.baseUrl, type, owner.id) });
  const listName = owner ? `${nameOf(labels, owner)}: ${relationship?.name}` : type.name;
  const title = body.subject ? nameOf(labels, body.subject) : listName;
  const content = [html`<h1 dir="auto">${title}</h1>`, body.show(labels)];
  return toPageAnswer(exchange, { title, crumbs, content, formats: ALL_FORMATS });
}
