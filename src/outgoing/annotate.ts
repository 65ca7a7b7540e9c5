// The links and meta of a resource, a relationship or a document.
import type { TopLevel } from "../jsonapi/document.ts";
import { isEmptyArray, isObject, type Members, put } from "../jsonapi/json.ts";
import { hookResult } from "../jsonapi/typos.ts";
import { refuseResult } from "../metatype/hooks.ts";
import type { Type } from "../metatype/model.ts";
import type { Annotations, Call } from "../metatype/options.ts";
import { callOf, type Writer } from "./writer.ts";

type Annotated = Pick<TopLevel, "links" | "meta">;

/** Adds links and meta to a resource, a relationship or a document. A request has no links. */
export function annotate(writer: Writer, object: Annotated, links: unknown, meta: unknown): void {
  // Links are written as they are given.
  if (isObject(links) && !writer.request) object.links = { ...object.links, ...(links as Annotated["links"]) };
  if (isObject(meta)) object.meta = { ...object.meta, ...meta };
}

/** Adds the links and meta that some options give for a subject of a type. */
export function annotateFrom<Subject>(
  writer: Writer,
  object: Annotated,
  { links, meta }: Annotations<Subject>,
  subject: Subject,
  type: Type | undefined,
): void {
  if (!links && !meta) return;
  const call = callOf(writer, type);
  annotate(writer, object, resolveMembers("links", links, subject, call), resolveMembers("meta", meta, subject, call));
}

/** Resolves `links` or `meta`. The whole may be a function, and so may each member. */
function resolveMembers(option: string, given: unknown, subject: unknown, call: Call): Members | undefined {
  const resolve = (value: unknown): unknown =>
    hookResult(typeof value === "function" ? value(subject, call) : value, option);
  const whole = resolve(given);
  if (!isObject(whole)) return whole && !isEmptyArray(whole) ? refuseResult(option, "an object", whole) : undefined;
  const members: Members = {};
  for (const name of Object.keys(whole)) {
    const value = name === "toJSON" ? whole.toJSON : resolve(whole[name]);
    if (value !== undefined) put(members, name, value);
  }
  return members;
}
