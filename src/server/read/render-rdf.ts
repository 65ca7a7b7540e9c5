// A read's result as RDF. It has the fields that the JSON:API document has, with the terms that the store holds.

import type { BlankNode, Quad, Term } from "@rdfjs/types";
import { fromDocument } from "../../incoming/from-document.ts";
import type { Links } from "../../jsonapi/document.ts";
import { fail } from "../../jsonapi/error.ts";
import { toUri } from "../../jsonapi/http/media-type.ts";
import { ensure, isObject, listOf, type Members } from "../../jsonapi/json.ts";
import { defineMetatypes, type Metatypes, typeNamed } from "../../metatype/define.ts";
import type { Type } from "../../metatype/model.ts";
import { spell } from "../../metatype/naming.ts";
import type { IncludeTree } from "../../metatype/paths.ts";
import { heldValue, isUndeclaredKey } from "../../metatype/records.ts";
import type { LooseShapes } from "../../metatype/static/records.ts";
import { isComputed, isRewritten } from "../../metatype/visibility.ts";
import { bindingOf } from "../../rdf/binding/index.ts";
import { type Slot, storedValuesOf } from "../../rdf/mapping/read-property.ts";
import { toQuads } from "../../rdf/mapping/to-quads.ts";
import { RDF_MEDIA_TYPES } from "../../rdf/syntax/syntax.ts";
import { writeRdf } from "../../rdf/syntax/write-rdf.ts";
import { blankNode, quad, type Value } from "../../rdf/terms.ts";
import { replaceAlike, showSameJson } from "../../rdf/values.ts";
import { knownIdOf, nodeWithId } from "../ids.ts";
import type { FilteredRecords } from "../policy/records.ts";
import { callOf } from "../policy/visibility.ts";
import type { Answer, Exchange } from "../service.ts";
import { checkIncluded, linksOfResult, toJsonApi } from "./render-jsonapi.ts";
import type { Result } from "./result.ts";

/** The quads of a result. Their blank nodes are numbered, so that the same state gives the same bytes. */
export function toResultQuads(exchange: Exchange, result: Result, records: FilteredRecords): Quad[] {
  const { metatypes, model } = exchange;
  const isReshaped = [...model.types.values()].some(reshapesDocument);
  const shown = isReshaped ? recordsOfDocument(exchange, result, records) : shownRecords(exchange, result, records);
  const labels = new Map<string, BlankNode>();
  const numbered = <Kind extends Term>(term: Kind): Kind | BlankNode =>
    term.termType === "BlankNode" ? ensure(labels, term.value, () => blankNode(`b${labels.size}`)) : term;
  const quads = toQuads(metatypes, shown, { verbatim: true, storedTerms: storedTermsIn(records) });
  return quads.map(({ subject, predicate, object }) => quad(numbered(subject), predicate, numbered(object)));
}

/** Writes the response. */
export async function toRdfAnswer(exchange: Exchange, result: Result, quads: readonly Quad[]): Promise<Answer> {
  const { metatypes, accepted, options, request } = exchange;
  const body = await writeRdf(quads, {
    format: RDF_MEDIA_TYPES.get(accepted.type),
    prefixes: metatypes.description.prefixes,
    onWarning: (warning) => options.onWarning?.(warning, request),
  });
  const contentType = accepted.type + (accepted.type === "text/turtle" ? ";charset=utf-8" : "");
  return {
    status: 200,
    headers: { "content-type": contentType, link: linkHeader(linksOfResult(exchange, result)) },
    body,
  };
}

/** The primary and the included records, each with just the fields that go out, and with references for targets. */
function shownRecords(exchange: Exchange, { query, linkage }: Result, records: FilteredRecords): Members[] {
  const shown = new Map<Members, Members>();
  const followed = new Map<IncludeTree, Set<Members>>();
  const queue = records.primary.map((record) => ({ record, tree: query.tree, only: linkage }));
  const reference = (target: Members): Members => {
    const { name, idKey } = typeNamed(exchange.model, String(target.type));
    return { type: name, id: target[idKey], $id: target.$id };
  };
  for (const { record, tree, only } of queue) {
    const typedNode = records.typedNodes.get(record);
    if (!typedNode) continue;
    const { type, node } = typedNode;
    const call = { ...callOf(exchange, type), include: query.include ?? [] };
    const { passes, values } = records.screen(type, record, type.options.outgoing ?? {}, call);
    const copy = ensure(shown, record, (): Members => ({ type: type.name, [type.idKey]: node, $id: record.$id }));
    const isAsked = (name: string): boolean => query.fieldsets?.get(type)?.has(name) !== false;
    for (const property of only ? [only] : type.byKey.values()) {
      const { key, name } = property;
      const value = property.writeOnly || !passes(key) ? undefined : heldValue(values, property);
      if (value === undefined) continue;
      if (property.kind === "attribute") {
        if (property.in !== "attributes" || isAsked(name)) copy[key] = value;
        continue;
      }
      const targets = listOf(value).filter(isObject);
      if (isAsked(name)) copy[key] = property.many ? targets.map(reference) : (targets.map(reference)[0] ?? null);
      const subtree = tree.get(name);
      if (!subtree) continue;
      const done = ensure(followed, subtree, () => new Set());
      for (const target of targets) {
        if (!done.has(target)) queue.push({ record: target, tree: subtree, only: undefined });
        done.add(target);
      }
    }
    if (!type.open || only) continue;
    for (const key of Object.keys(record))
      if (isUndeclaredKey(type, key) && passes(key) && isAsked(spell(key, exchange.model.naming)))
        copy[key] = record[key];
  }
  checkIncluded(exchange, shown.size - records.primary.length);
  return [...shown.values()];
}

/** These hooks work on the document, or on its way there, and can take anything out of it. */
function reshapesDocument(type: Type): boolean {
  const { relationships = {} } = type.options.outgoing ?? {};
  const hasView = Object.values(relationships).some(({ view }) => view !== undefined);
  return isRewritten(type) || hasView || type.relationships.some((each) => isComputed(type, each));
}

const hookless = new WeakMap<object, Metatypes<LooseShapes>>();

/** The records that the finished document holds, so that RDF shows nothing that such a hook has taken out. */
function recordsOfDocument(exchange: Exchange, result: Result, records: FilteredRecords): Members[] {
  const { metatypes } = exchange;
  const plain = ensure(hookless, metatypes, () => defineMetatypes(metatypes.description));
  const document: Members = { ...toJsonApi(exchange, result, records) };
  const owner = result.typedNodes[0];
  if (result.linkage && owner) {
    const relationships = { [result.linkage.name]: { data: document.data } };
    document.data = { type: owner.type.name, id: knownIdOf(exchange, owner.type, owner.node), relationships };
  }
  const resources = [...listOf(document.data), ...listOf(document.included)].filter(isObject);
  return resources.flatMap(({ id, ...resource }): Members[] => {
    // Each is read by itself and with no id, so that no link to it, not even its own, can give it another type.
    const [record] = listOf<Members>(fromDocument(plain, { data: resource }, { onTypeConflict: "document" }).data);
    return record ? [withNodes(exchange, record, String(id))] : [];
  });
}

/** Gives a record the node that its wire id names, and its targets too where their ids are stored. */
function withNodes(exchange: Exchange, record: Members, id: string): Members {
  const type = typeNamed(exchange.model, String(record.type));
  for (const relationship of type.relationships)
    for (const target of listOf(heldValue(record, relationship)).filter(isObject))
      if (typeof target.$id === "string") withNodes(exchange, target, target.$id);
  return Object.assign(record, { [type.idKey]: nodeWithId(exchange, type, id) }, type.idProperty && { $id: id });
}

/** Gives each value that goes out as it was read the term that the store has, with its tag or its datatype. */
function storedTermsIn(records: FilteredRecords): (slot: Slot, values: readonly Value[]) => readonly Value[] {
  const graphReader = { ...records.graphReader, report: undefined };
  return (slot, values) => {
    const { node, type, property } = slot;
    if (property.kind === "relationship" || property === type.idProperty) return values;
    if (type.byKey.has(property.key)) {
      const { shown } = storedValuesOf(graphReader, slot);
      return replaceAlike(property, values, shown, shown);
    }
    const stored = bindingOf(property).valuesOf(graphReader.graph, node);
    return stored.length === 1 && showSameJson(stored[0], values[0]) ? stored : values;
  };
}

/** Proxies take 4 to 8 kB of headers by default, and Node takes 16 kB. */
const USUAL_LINK_LENGTH = 3000;
const MAX_LINK_LENGTH = 15_000;

/** RDF has no place for the links of a page, so they go in a header. Of long ones, `next` alone is sure to be there. */
function linkHeader(links: Links): string {
  let header = "";
  for (const name of ["next", "prev", "first", "last", "self"]) {
    const link = links[name];
    if (typeof link !== "string") continue;
    const longer = `${header && `${header}, `}<${toUri(link)}>; rel="${name}"`;
    if (name === "next" && longer.length > MAX_LINK_LENGTH)
      fail(
        "query-too-large",
        "The link to the next page does not fit in a header. Shorten the query, or ask for JSON:API.",
        { parameter: "filter" },
      );
    if (name === "next" || longer.length <= USUAL_LINK_LENGTH) header = longer;
  }
  return header;
}
