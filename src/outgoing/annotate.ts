import type { TopLevel } from "../jsonapi/document.ts";
import { isObject } from "../jsonapi/json.ts";
import type { Writer } from "./writer.ts";

/** Adds links and meta to a resource, a relationship or a document. A request has no links. */
export function annotate(
  writer: Writer,
  object: Pick<TopLevel, "links" | "meta">,
  links: unknown,
  meta: unknown,
): void {
  if (isObject(links) && !writer.request) object.links = Object.assign({ ...object.links }, { ...links });
  if (isObject(meta)) object.meta = { ...object.meta, ...meta };
}
