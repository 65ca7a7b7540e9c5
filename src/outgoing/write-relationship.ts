// One relationship of a record, as a relationship object.
import type { Linkage, RelationshipObject, ResourceIdentifier, ResourceObject } from "../jsonapi/document.ts";
import { ensure, isObject, listOf, type Members, membersOf, own, sameJson, show } from "../jsonapi/json.ts";
import { indexKey } from "../metatype/identity.ts";
import { toIri } from "../metatype/ids.ts";
import { areRelated, type Context, type Relationship } from "../metatype/model.ts";
import { idText, isReferenceBy } from "../metatype/records.ts";
import { relationshipUrls } from "../metatype/route.ts";
import { annotate, annotateFrom } from "./annotate.ts";
import { type Identified, identifierOf, identify, schedule } from "./identify.ts";
import { iriOfRecord, wrongCardinality } from "./source.ts";
import { fault, type Include, type ResourceDraft, targetFault, type Writer } from "./writer.ts";

/** Gives the relationship object, if there is anything to say, and schedules the targets that are to be included. */
export function writeRelationship(
  writer: Writer,
  draft: ResourceDraft,
  relationship: Relationship,
  targets: unknown,
): RelationshipObject | undefined {
  const { record, values = record, known } = draft;
  const extras = own(membersOf(values.$relationships), relationship.key);
  if (targets === undefined) return writer.request ? undefined : annotated(writer, draft, relationship, {}, extras);
  const view = own(draft.options?.relationships, relationship.key)?.view;
  let include: Include = draft.include === "all" ? "all" : draft.include?.get(relationship.name);
  if (include && known && disagrees(writer, known, relationship, targets, view)) include = undefined;
  const edges = edgesOf(membersOf(extras).linkage);
  const data = linkageOf(writer, relationship, targets, include, view, edges);
  return annotated(writer, draft, relationship, { data }, extras);
}

/** Adds a relationship's links and meta. `extras` is its entry in the record's `$relationships`. */
export function annotated(
  writer: Writer,
  draft: ResourceDraft,
  relationship: Relationship,
  object: RelationshipObject,
  extras: unknown,
): RelationshipObject | undefined {
  const { url } = draft;
  const options = own(draft.options?.relationships, relationship.key);
  if (url !== undefined) object.links = relationshipUrls(url, relationship);
  if (isObject(extras)) annotate(writer, object, extras.links, extras.meta);
  if (options) annotateFrom(writer, object, options, draft.record, draft.type);
  if (url === undefined && object.links && Object.keys(object.links).length === 0) delete object.links;
  return object.data !== undefined || object.links || object.meta ? object : undefined;
}

/** Where copies disagree the first is kept, so what only a later one links to would be included with no linkage. */
function disagrees(
  writer: Writer,
  known: ResourceObject,
  relationship: Relationship,
  targets: unknown,
  view: string | undefined,
): boolean {
  const kept = own(known.relationships, relationship.name)?.data;
  if (kept === undefined) return false;
  const linkage = linkageOf(writer, relationship, targets, undefined, view, undefined);
  return !sameJson(identities(writer, kept), identities(writer, linkage));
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
type EdgesWithMeta = Map<string | undefined, Members[]>;

function edgesOf(linkage: unknown): EdgesWithMeta | undefined {
  if (!Array.isArray(linkage)) return undefined;
  const edges: EdgesWithMeta = new Map();
  for (const edge of linkage.filter(isObject).reverse())
    ensure(edges, idText(edge.id ?? edge.lid), () => []).push(edge);
  return edges;
}

function takeMeta(writer: Writer, edges: EdgesWithMeta, { type, id, lid }: Identified): unknown {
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
  edges: EdgesWithMeta | undefined,
): Linkage {
  const { name, many } = relationship;
  if (targets === null) return many ? [] : null;
  if (many !== Array.isArray(targets)) {
    return fault(writer, "invalid-value", wrongCardinality(relationship), "relationships", name, "data") ?? null;
  }
  const write = (target: unknown, edge: number): ResourceIdentifier =>
    writeEdge(writer, relationship, target, edge, include, view, edges);
  return Array.isArray(targets) ? Array.from(targets, write) : write(targets, 0);
}

/** Holds the place of a target with a fault. The call throws, so nobody sees it. */
const FAULTY: ResourceIdentifier = { type: "" };

/** The identifier of one target. `edge` is its place among the relationship's targets. */
export function writeEdge(
  writer: Writer,
  relationship: Relationship,
  target: unknown,
  edge: number,
  include: Include,
  view?: string,
  edges?: EdgesWithMeta,
): ResourceIdentifier {
  writer.via = relationship;
  writer.edge = edge;
  const subject = identify(writer, target, relationship.targets, view, "target");
  const identifier = subject && writeIdentifier(writer, subject, include, relationship.targets);
  if (identifier && edges) annotate(writer, identifier, undefined, takeMeta(writer, edges, subject));
  writer.via = undefined;
  return identifier ?? FAULTY;
}

/** The identifier for linkage to a subject. A target with fields is scheduled, if it is to be included. */
export function writeIdentifier(
  writer: Writer,
  subject: Identified,
  include: Include,
  targets: Context,
): ResourceIdentifier | undefined {
  const { type, record, id, options } = subject;
  if ((id ?? subject.lid) === undefined)
    return targetFault(writer, "id-required", `A linked record needs its ${show(type.idKey)} or a "lid".`);
  if (include && !isReferenceBy(type.idKey, record)) schedule(writer, subject, include);
  const identifier = identifierOf(subject);
  // An id that is no part of the IRI does not tell a reader where a link leads. A list of fields may be hiding the IRI.
  const iriName = type.idProperty && !writer.request && !options?.only && !options?.except && type.iriAttribute?.name;
  const iri = iriName && iriOfRecord(type, record);
  if (iri && iri !== toIri(type.base, id ?? "")) identifier.meta = { [iriName]: iri };
  if (id !== undefined && (!type.alone || options?.after || options?.replace))
    writer.unsettled.push({ identifier, type, key: indexKey(type, id), targets });
  return identifier;
}
