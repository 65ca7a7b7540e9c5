// The ways to spell operations as a request: `{ line, body, headers }`.
import { MEDIA_TYPE } from "../../../support/http.js";
import { toId, typeNamed } from "../model/types.js";
import { attributeValue } from "../model/values.js";
import { pick } from "./choices.js";

const ATOMIC = { "content-type": `${MEDIA_TYPE};ext="https://jsonapi.org/ext/atomic"` };

const idOf = (world, name, node, wholeIri) => (wholeIri ? node : toId(typeNamed(world, name), node));

export const pathOf = (world, { route, node, wholeIri }) =>
  `/${route}/${encodeURIComponent(idOf(world, route, node, wholeIri))}`;

/** A resource that this request creates without an id is named by its `lid`. */
function identifier(world, name, node, wholeIri) {
  const created = world.created.find(
    (one) => one.node === node && typeNamed(world, one.statedType).lineage.includes(name),
  );
  return created ? { type: name, lid: created.lid } : { type: name, id: idOf(world, name, node, wholeIri) };
}

function linkageOf(world, { field, values }) {
  const targets = values.map(({ iri, statedType, wholeIri }) => identifier(world, statedType, iri, wholeIri));
  return field.many ? targets : (targets[0] ?? null);
}

function resourceOf(world, { kind, lid, statedType, node, wholeIri, fields, members }) {
  // A second create of the same node asks for it by its id.
  const known = kind === "create" && !lid ? { ...world, created: [] } : world;
  const resource = { ...identifier(known, statedType, node, wholeIri), ...members };
  for (const { key, field, values } of fields) {
    if (field.to)
      resource.relationships = { ...resource.relationships, [key]: { data: linkageOf(world, { field, values }) } };
    else resource.attributes = { ...resource.attributes, [key]: attributeValue(field, values) };
  }
  return resource;
}

function plainRequest(world, operation) {
  const { kind, route, statedType, fields, omitsType } = operation;
  const path = pathOf(world, operation);
  if (kind === "delete") return { line: `DELETE ${path}` };
  if (kind === "create" || kind === "update") {
    const { type, ...typeless } = resourceOf(world, operation);
    const data = route === statedType && omitsType ? typeless : { type, ...typeless };
    return { line: kind === "create" ? `POST /${route}` : `PATCH ${path}`, body: { data } };
  }
  const method = { replace: "PATCH", add: "POST", remove: "DELETE" }[kind];
  return { line: `${method} ${path}/relationships/${fields[0].key}`, body: { data: linkageOf(world, fields[0]) } };
}

function atomicOperation(world, operation) {
  const { kind, route, node, wholeIri, fields, spelling } = operation;
  const op = { create: "add", update: "update", replace: "update", add: "add", remove: "remove", delete: "remove" }[
    kind
  ];
  const href = plainRequest(world, operation).line.split(" ")[1];
  const ref = identifier(world, route, node, wholeIri);
  const byHref = ref.lid ? [] : [{ href }];
  if (operation.targetInData) return { op, data: resourceOf(world, operation) };
  if (kind === "create") return { op, href, data: resourceOf(world, operation) };
  if (kind === "update") return { op, ...pick([{ ref }, ...byHref], spelling), data: resourceOf(world, operation) };
  if (kind === "delete") return { op, ...pick([{ ref }, ...byHref], spelling) };
  const target = pick([{ ref: { ...ref, relationship: fields[0].key } }, ...byHref], spelling);
  return { op, ...target, data: linkageOf(world, fields[0]) };
}

/** Spells one operation as a plain request, or any number as atomic operations. */
export function requestFor(start, operations, { atomic }) {
  const world = { ...start, created: operations.filter(({ lid }) => lid) };
  if (!atomic) return plainRequest(world, operations[0]);
  const body = { "atomic:operations": operations.map((operation) => atomicOperation(world, operation)) };
  return { line: "POST /operations", body, headers: ATOMIC };
}
