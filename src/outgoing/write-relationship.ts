// One relationship of a record, as a relationship object.
import type { Linkage, RelationshipObject, ResourceIdentifier, ResourceObject, TopLevel } from "../jsonapi/document.ts";
import { ensure, isObject, listOf, type Members, own, sameJson, show, type Token } from "../jsonapi/json.ts";
import { toId } from "../metatype/ids.ts";
import { areRelated, type Relationship } from "../metatype/model.ts";
import { given } from "../metatype/options.ts";
import { idText, isReferenceBy } from "../metatype/records.ts";
import { relationshipUrls } from "../metatype/route.ts";
import { identifierOf, identify, type Subject, schedule } from "./identify.ts";
import { heldTargets, wrongCardinality } from "./source.ts";
import { callOf, fault, type Include, type Visit, type Writer } from "./writer.ts";

/** Gives the relationship object, if there is anything to say, and schedules the targets that are to be included. */
export function writeRelationship(
  writer: Writer,
  visit: Visit,
  record: Members,
  relationship: Relationship,
  url: string | undefined,
  known: ResourceObject | undefined,
): RelationshipObject | undefined {
  const { key, name } = relationship;
  const targets = heldTargets(record, relationship);
  const extras = isObject(record.$relationships) ? own(record.$relationships, key) : undefined;
  const options = own(visit.options?.relationships, key);
  const object: RelationshipObject = {};
  if (targets !== undefined) {
    let include: Include = visit.include === "all" ? "all" : visit.include?.get(name);
    const link = (follow: Include, edges?: Edges): Linkage =>
      linkageOf(writer, relationship, targets, follow, options?.view, edges);
    // Where copies disagree the first is kept, so what only this one links to would be included with no linkage.
    const kept = include && own(known?.relationships, name)?.data;
    if (kept !== undefined && !sameJson(identities(kept), identities(link(undefined)))) include = undefined;
    object.data = link(include, isObject(extras) ? edgesOf(extras.linkage) : undefined);
  } else if (writer.request) {
    return undefined;
  }
  if (url !== undefined) object.links = relationshipUrls(url, relationship);
  if (isObject(extras)) annotate(writer, object, extras.links, extras.meta);
  if (options) {
    const call = callOf(writer, visit.type);
    annotate(writer, object, given(options.links, visit.record, call), given(options.meta, visit.record, call));
  }
  if (object.links && Object.keys(object.links).length === 0) delete object.links;
  return object.data !== undefined || object.links || object.meta ? object : undefined;
}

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

function identities(linkage: Linkage): unknown[] {
  return listOf(linkage).map(({ type, id, lid }) => [type, id ?? lid]);
}

/** The edges that came in with meta, by the id of their target. Each is used once, so a target that is linked twice keeps both. */
type Edges = Map<string | undefined, Members[]>;

function edgesOf(linkage: unknown): Edges | undefined {
  if (!Array.isArray(linkage)) return undefined;
  const edges: Edges = new Map();
  for (const edge of linkage.filter(isObject).reverse())
    ensure(edges, idText(edge.id ?? edge.lid), () => []).push(edge);
  return edges;
}

function takeMeta(writer: Writer, edges: Edges, { type, key, lid }: Subject): unknown {
  const candidates = edges.get(key ?? lid) ?? edges.get(key && toId(type.base, key)) ?? [];
  const index = candidates.findLastIndex((edge) => areRelated(writer.model.types.get(String(edge.type)) ?? type, type));
  return index < 0 ? undefined : candidates.splice(index, 1)[0]?.meta;
}

function linkageOf(
  writer: Writer,
  relationship: Relationship,
  targets: unknown,
  include: Include,
  view: string | undefined,
  edges?: Edges,
): Linkage {
  const { name, many } = relationship;
  if (targets === null) return many ? [] : null;
  if (many !== Array.isArray(targets)) {
    return fault(writer, "invalid-value", wrongCardinality(relationship), "relationships", name, "data") ?? null;
  }
  const identifiers: ResourceIdentifier[] = [];
  let index = 0;
  const locate = (): Token[] => ["relationships", name, "data", ...(many ? [index] : [])];
  for (const target of listOf(targets)) {
    const subject = identify(writer, target, relationship.targets, view, locate);
    const identifier = subject && linkTo(writer, subject, include, locate);
    if (identifier) identifiers.push(identifier);
    if (identifier && edges) annotate(writer, identifier, undefined, takeMeta(writer, edges, subject));
    index++;
  }
  return many ? identifiers : (identifiers[0] ?? null);
}

/** The identifier for linkage to a subject. A target with fields is scheduled, if it is to be included. */
export function linkTo(
  writer: Writer,
  subject: Subject,
  include: Include,
  locate: () => Token[],
): ResourceIdentifier | undefined {
  const { type, record, key, options } = subject;
  if ((key ?? subject.lid) === undefined) {
    return fault(writer, "id-required", `A linked record needs its ${show(type.idKey)} or a "lid".`, ...locate());
  }
  const entry = include && !isReferenceBy(type.idKey, record) ? schedule(writer, subject, include) : undefined;
  const identifier = identifierOf(subject, type.alone ? entry?.resource.id : undefined);
  if (key !== undefined && (!type.alone || options?.after || options?.replace))
    writer.unsettled.push({ identifier, type, key });
  return identifier;
}
