// The course of one call: schedule the primary records, write until nothing is left, finish each resource, then add the top level.
import type { DataDocument, JsonApiObject, Links, ResourceObject, TopLevel } from "../jsonapi/document.ts";
import { isObject, type Members, show } from "../jsonapi/json.ts";
import { disagreement, mergeResources } from "../jsonapi/merge.ts";
import { finish, throwFaults } from "../jsonapi/report.ts";
import { replacementOf } from "../metatype/hooks.ts";
import { findEntry } from "../metatype/identity.ts";
import { isA } from "../metatype/model.ts";
import type { Annotations } from "../metatype/options.ts";
import { resourceUrl } from "../metatype/route.ts";
import { annotateFrom } from "./annotate.ts";
import { identify, schedule } from "./identify.ts";
import { generated, writeResource } from "./write-resource.ts";
import { callOf, Entry, fault, type Repeat, type WriteOptions, type Writer, warn } from "./writer.ts";

/** How to write a whole document. */
export interface DocumentOptions<Data = unknown> extends WriteOptions, Annotations<Data> {
  /** The `jsonapi` member, which also names extensions and profiles. `true` gives the version alone. */
  jsonapi?: JsonApiObject | boolean;
}

/** Schedules one primary record, and gives its entry. */
export function schedulePrimary(writer: Writer, record: unknown, position: number): Entry | undefined {
  const entry = generated?.schedulePrimary(writer, record, position);
  if (entry) return entry;
  writer.at = { primary: true, position };
  if (!isObject(record)) return fault(writer, "invalid-value", `Expected a record, not ${show(record)}.`);
  const subject = identify(writer, record, writer.context, writer.options.view, "primary");
  if (subject && subject.id === undefined && writer.options.as === "update") {
    return fault(writer, "id-required", `A record to update needs its ${show(subject.type.idKey)}.`);
  }
  return subject && schedule(writer, subject, writer.include, position);
}

/** Writes every scheduled visit, and each that those schedule in turn. A queue, so no depth of graph overflows the stack. */
export function drain(writer: Writer): void {
  for (const visit of writer.queue) {
    if (visit instanceof Entry) {
      writer.at = visit;
      writeResource(writer, visit, visit.resource, undefined);
    } else {
      writeRepeat(writer, visit);
    }
  }
  writer.queue = [];
  throwFaults(writer.report);
}

function writeRepeat(writer: Writer, visit: Repeat): void {
  const { entry } = visit;
  const copy = { type: entry.resource.type, id: entry.resource.id };
  writer.at = entry;
  writeResource(writer, visit, copy, entry.resource);
  entry.resource = mergeResources(entry.resource, copy, (path) =>
    warn(writer, "duplicate-resource", disagreement(entry.type.name, path), ...path),
  );
}

/** Makes each identifier agree with its resource, which a subtype or a hook may have renamed. */
export function settleLinkage(writer: Writer): void {
  for (const { identifier, type, key, targets } of writer.unsettled) {
    const entry = findEntry(writer.byId, type, key);
    // A link that takes only the subtype keeps its name, though the resource was written as the supertype.
    if (entry && (isA(entry.type, type) || targets.candidates.has(entry.type.name)))
      Object.assign(identifier, { type: entry.resource.type, id: entry.resource.id });
  }
  writer.unsettled = [];
}

/** Adds the `included` member. The spec asks for it even when it is empty, once paths were named. */
export function addIncluded<Document extends Pick<DataDocument<unknown>, "included">>(
  writer: Writer,
  document: Document,
  entries: readonly Entry[],
): Document {
  const included = entries.map((entry) => resourceOf(writer, entry));
  settleLinkage(writer);
  if (included.length > 0 || writer.options.include?.length) document.included = included;
  return document;
}

/** Adds the members that do not depend on any resource, and ends the call. */
export function complete<Document extends TopLevel, Data>(
  writer: Writer,
  document: Document,
  options: DocumentOptions<Data>,
  data: Data,
): Document {
  const jsonapi = options.jsonapi ?? writer.model.jsonapi;
  if (jsonapi) document.jsonapi = { version: "1.1", ...(jsonapi !== true && jsonapi) };
  annotateFrom(writer, document, options, data, writer.context.named[0]);
  finish(writer.report, options.onWarning);
  return document;
}

/** Gives the finished resource of an entry. */
export function resourceOf(writer: Writer, entry: Entry): ResourceObject {
  if (entry.options?.after) runAfterHook(writer, entry);
  if (entry.resource.id === undefined && !writer.request) {
    writer.at = entry;
    const detail = `A record of type ${show(entry.type.name)} has no id. A response needs one.`;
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
