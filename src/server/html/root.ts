// The root: the collections with their counts, and how their types relate.
import type { Type } from "../../metatype/model.ts";
import { collectionUrl } from "../../metatype/route.ts";
import { readableTypes } from "../policy/permissions.ts";
import { typeShows } from "../policy/visibility.ts";
import type { Answer, Exchange } from "../service.ts";
import { type Arrow, type Box, drawDiagram } from "./diagram.ts";
import { toPageAnswer } from "./layout.ts";
import { type Content, countText, html } from "./markup.ts";
import { readCollection, readEach } from "./read-again.ts";
import { CELL, showIri } from "./values.ts";

/** A drawing of more types than these cannot be read. */
const MAX_DRAWN = 16;

interface Collection {
  readonly type: Type;
  /** There is none if the caller may not read one of its subtypes. */
  readonly count: number | undefined;
}

/** The relationships of a type that the caller may see, by the type that they lead to. Inherited ones are left out. */
function arrowsFrom(exchange: Exchange, type: Type, others: readonly Type[]): Arrow[] {
  const [, supertype] = type.lineage;
  const shown = type.relationships.filter(
    (each) => typeShows(exchange, type, each) === "shown" && !supertype?.relationshipByName.has(each.name),
  );
  return others.flatMap((other) => {
    const names = shown.filter(({ targets }) => targets.named.includes(other)).map(({ name }) => name);
    const isSupertype = other === supertype;
    return names.length > 0 || isSupertype ? { from: type.name, to: other.name, names, isSupertype } : [];
  });
}

async function showDiagram(exchange: Exchange, collections: readonly Collection[]): Promise<Content> {
  const largest = collections.toSorted((a, b) => (b.count ?? 0) - (a.count ?? 0)).slice(0, MAX_DRAWN);
  const types = collections.filter((each) => largest.includes(each)).map(({ type }) => type);
  const arrows = types.flatMap((type) => arrowsFrom(exchange, type, types));
  if (arrows.length === 0) return undefined;
  const boxes = types.map((type): Box => ({ name: type.name, url: collectionUrl(exchange.baseUrl, type) }));
  const note = collections.length > MAX_DRAWN && ` Only the ${MAX_DRAWN} largest collections are drawn.`;
  return html`<h2>How the types relate</h2>
<p class="quiet">An arrow is a relationship, and ↻ marks one within a type.${note}</p>
<div class="scroll" role="region" aria-label="Diagram of the types" tabindex="0">${await drawDiagram(boxes, arrows)}</div>`;
}

function showRow(exchange: Exchange, { type, count }: Collection, readable: readonly Type[]): Content {
  const related = arrowsFrom(exchange, type, readable).filter(({ names }) => names.length > 0);
  return html`<tr><th scope="row"><a href="${collectionUrl(exchange.baseUrl, type)}">${type.name}</a></th>
<td class="count">${count !== undefined && countText(count)}</td>
<td>${type.class ? showIri(exchange, type.class, CELL) : undefined}</td>
<td class="quiet">${related.map(({ to }) => to).join(", ")}</td></tr>`;
}

/** Answers a browser at the root. */
export async function rootPage(exchange: Exchange): Promise<Answer> {
  const readable = await readableTypes(exchange);
  const collections = await readEach(readable, async (type): Promise<Collection> => {
    const result = await readCollection(exchange, type, { "page[size]": "1", [`fields[${type.name}]`]: "" });
    return { type, count: result?.paging?.total };
  });
  const table = html`<div class="scroll" role="region" aria-label="Collections" tabindex="0"><table>
<thead><tr><th scope="col">Type</th><th scope="col" class="count">Resources</th><th scope="col">Class</th><th scope="col">Links to</th></tr></thead>
<tbody>${collections.map((each) => showRow(exchange, each, readable))}</tbody>
</table></div>`;
  const content = html`<h1>Collections</h1>
<p class="quiet">This is a JSON:API service. Each page here is also a URL of its API.</p>
${collections.length > 0 ? table : html`<p>There is no collection that you may read.</p>`}
${await showDiagram(exchange, collections)}`;
  return toPageAnswer(exchange, { title: "Collections", crumbs: [], content, formats: ["jsonapi"] });
}
