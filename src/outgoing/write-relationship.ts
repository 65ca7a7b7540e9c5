// One relationship of a record, as a relationship object.
import type { Linkage, RelationshipObject, ResourceIdentifier, ResourceObject } from "../jsonapi/document.ts";
import { ensure, isObject, listOf, type Members, own, sameJson, show } from "../jsonapi/json.ts";
import { indexKey } from "../metatype/identity.ts";
import { toIri } from "../metatype/ids.ts";
import { areRelated, type Context, type Relationship } from "../metatype/model.ts";
import { given } from "../metatype/options.ts";
import { idText, isReferenceBy } from "../metatype/records.ts";
import { relationshipUrls } from "../metatype/route.ts";
import { annotate } from "./annotate.ts";
import { type Identified, identifierOf, identify, schedule } from "./identify.ts";
import { heldTargets, wrongCardinality } from "./source.ts";
import { callOf, fault, type Include, targetFault, type Visit, type Writer } from "./writer.ts";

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
  if (targets === undefined && writer.request) return undefined;
  let include: Include = visit.include === "all" ? "all" : visit.include?.get(name);
  // Where copies disagree the first is kept, so what only this one links to would be included with no linkage.
  const kept = include && targets !== undefined ? own(known?.relationships, name)?.data : undefined;
  if (kept !== undefined) {
    const linkage = linkageOf(writer, relationship, targets, undefined, options?.view, undefined);
    if (!sameJson(identities(writer, kept), identities(writer, linkage))) include = undefined;
  }
  const edges = isObject(extras) ? edgesOf(extras.linkage) : undefined;
  const object: RelationshipObject =
    targets === undefined ? {} : { data: linkageOf(writer, relationship, targets, include, options?.view, edges) };
  if (url !== undefined) object.links = relationshipUrls(url, relationship);
  if (isObject(extras)) annotate(writer, object, extras.links, extras.meta);
  if (options) {
    const call = callOf(writer, visit.type);
    annotate(writer, object, given(options.links, visit.record, call), given(options.meta, visit.record, call));
  }
  if (object.links && Object.keys(object.links).length === 0) delete object.links;
  return object.data !== undefined || object.links || object.meta ? object : undefined;
}

/** The resources that linkage leads to, whatever its order and whichever type of a family it names. */
function identities({ model }: Writer, linkage: Linkage): string[] {
  const identity = ({ type: name, id, lid }: ResourceIdentifier): string => {
    const type = model.types.get(name);
    return JSON.stringify([type?.family, type && id !== undefined ? indexKey(type, id) : (id ?? lid)]);
  };
  return listOf(linkage).map(identity).sort();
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

function takeMeta(writer: Writer, edges: Edges, { type, id, lid }: Identified): unknown {
  const candidates = edges.get(id === undefined ? lid : toIri(type.base, id)) ?? edges.get(id) ?? [];
  const index = candidates.findLastIndex((edge) =>
    areRelated((typeof edge.type === "string" && writer.model.types.get(edge.type)) || type, type),
  );
  return index < 0 ? undefined : candidates.splice(index, 1)[0]?.meta;
}

function linkageOf(
  writer: Writer,
  relationship: Relationship,
  targets: unknown,
  include: Include,
  view: string | undefined,
  edges: Edges | undefined,
): Linkage {
  const { name, many } = relationship;
  if (targets === null) return many ? [] : null;
  if (many !== Array.isArray(targets)) {
    return fault(writer, "invalid-value", wrongCardinality(relationship), "relationships", name, "data") ?? null;
  }
  writer.via = relationship;
  let linkage: Linkage;
  if (Array.isArray(targets)) {
    linkage = new Array(targets.length);
    for (let edge = 0; edge < targets.length; edge++) {
      writer.edge = edge;
      linkage[edge] = writeEdge(writer, targets[edge], relationship.targets, include, view, edges) ?? FAULTY;
    }
  } else {
    linkage = writeEdge(writer, targets, relationship.targets, include, view, edges) ?? null;
  }
  writer.via = undefined;
  return linkage;
}

/** Holds the place of a target with a fault. The call throws, so nobody sees it. */
const FAULTY: ResourceIdentifier = { type: "" };

function writeEdge(
  writer: Writer,
  target: unknown,
  context: Context,
  include: Include,
  view: string | undefined,
  edges: Edges | undefined,
): ResourceIdentifier | undefined {
  const subject = identify(writer, target, context, view);
  const identifier = subject && linkTo(writer, subject, include);
  if (identifier && edges) annotate(writer, identifier, undefined, takeMeta(writer, edges, subject));
  return identifier;
}

/** The identifier for linkage to a subject. A target with fields is scheduled, if it is to be included. */
export function linkTo(writer: Writer, subject: Identified, include: Include): ResourceIdentifier | undefined {
  const { type, record, id, options } = subject;
  if ((id ?? subject.lid) === undefined)
    return targetFault(writer, "id-required", `A linked record needs its ${show(type.idKey)} or a "lid".`);
  if (include && !isReferenceBy(type.idKey, record)) schedule(writer, subject, include);
  const identifier = identifierOf(subject);
  if (id !== undefined && (!type.alone || options?.after || options?.replace))
    writer.unsettled.push({ identifier, type, key: indexKey(type, id) });
  return identifier;
}
