// The last step for a resource: its `after` hook, and what must follow from that.
import type { Links, ResourceObject } from "../jsonapi/document.ts";
import { type Members, show } from "../jsonapi/json.ts";
import { replacementOf } from "../metatype/hooks.ts";
import { resourceUrl } from "../metatype/route.ts";
import { callOf, type Entry, type Writer, warn } from "./writer.ts";

/** Gives the finished resource of an entry. */
export function resourceOf(writer: Writer, entry: Entry): ResourceObject {
  if (entry.options?.after) runAfterHook(writer, entry);
  if (entry.resource.id === undefined && !writer.request) {
    writer.at = entry;
    const detail = `A record of type ${show(entry.type.name)} has no id. Only a request may lack one: see the option "as".`;
    warn(writer, "id-required", detail);
  }
  return entry.resource;
}

function runAfterHook(writer: Writer, entry: Entry): void {
  const before = urlOf(writer, entry);
  const result = entry.options?.after?.(entry.resource, callOf(writer, entry.type));
  // A resource object is plain members, and the hook's type promises another.
  entry.resource = replacementOf(entry.resource as Members & ResourceObject, result) as Members & ResourceObject;
  const after = urlOf(writer, entry);
  if (before === undefined || after === undefined || before === after) return;
  // The hook has changed the id or the type, so the links that were made from them must follow.
  for (const holder of [entry.resource, ...Object.values(entry.resource.relationships ?? {})])
    if (holder.links) holder.links = withUrlMoved(holder.links, before, after);
}

function urlOf({ baseUrl, model }: Writer, { type, resource }: Entry): string | undefined {
  if (baseUrl === undefined || typeof resource.id !== "string") return undefined;
  return resourceUrl(baseUrl, model.types.get(resource.type) ?? type, resource.id);
}

function withUrlMoved(links: Links, from: string, to: string): Links {
  const move = (link: Links[string]): Links[string] =>
    typeof link === "string" && `${link}/`.startsWith(`${from}/`) ? to + link.slice(from.length) : link;
  return Object.fromEntries(Object.entries(links).map(([name, link]) => [name, move(link)]));
}
