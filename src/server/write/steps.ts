// From a request that writes, plain or atomic, to steps. Nothing here needs the store.
import { readDocument } from "../../incoming/read-document.ts";
import type { ErrorObject } from "../../jsonapi/document.ts";
import { fail } from "../../jsonapi/error.ts";
import { isObject, listOf, type Members, membersOf, pointer, show } from "../../jsonapi/json.ts";
import { inferType, statedType } from "../../metatype/context.ts";
import { typeNamed } from "../../metatype/define.ts";
import { toId, toIri, wholeIri } from "../../metatype/ids.ts";
import type { Context, Relationship, Type } from "../../metatype/model.ts";
import { heldId, heldValue, idText } from "../../metatype/records.ts";
import type { Route } from "../../metatype/route.ts";
import type { TypedId } from "../../repository/find-ids.ts";
import { knownIdOf, lookUpIds, nodeWithId } from "../ids.ts";
import type { Exchange } from "../service.ts";
import { identifyNew, type LocalIds, lidKey } from "./new-ids.ts";

/** A resource that a request names. */
export interface NamedResource {
  readonly type: Type;
  readonly node: string;
  /** Where the request names it. */
  readonly pointer: string;
}

/** What a request says of one resource, when it is read as one type. */
export interface RequestedFields {
  readonly record: Members;
  /** The resources that it links to, by the relationship's name. */
  readonly targets: ReadonlyMap<string, readonly NamedResource[]>;
  readonly warnings: readonly ErrorObject[];
}

/** A plain request, or one of the atomic operations. Its pointers start at its own document, which stands at `prefix`. */
export type WriteStep = NamedResource & { readonly prefix: string; readonly content: RequestedFields } & (
    | { readonly action: "delete" }
    | {
        readonly action: "create" | "update";
        /** The resource object as it was sent. */
        readonly resource: Members;
        /** Reads it again as a subtype, which may have other rules and hooks. */
        readAs(type: Type): RequestedFields;
      }
    | { readonly action: "replace" | "add" | "remove"; readonly relationship: Relationship }
  );

/** Works out the step that a method asks of a route. */
export async function stepOf(
  exchange: Exchange,
  method: string,
  route: Route,
  document: Members,
  lids: LocalIds,
  prefix = "",
): Promise<WriteStep> {
  const { type, id, relationship } = route;
  if (id === undefined) return { ...(await resourceStep(exchange, "create", type, document, lids)), prefix };
  await lookUpIds(exchange, [{ type, id }]);
  const subject = { type, node: nodeWithId(exchange, type, id), pointer: "", prefix };
  if (!relationship && method === "DELETE")
    return { ...subject, action: "delete", content: { record: {}, targets: new Map(), warnings: [] } };
  if (!relationship) {
    const step = await resourceStep(exchange, "update", type, document, lids);
    if (step.node !== subject.node) fail("id-conflict", `The id is not that of the URL, ${show(id)}.`, "/data/id");
    return { ...step, prefix };
  }
  const action = linkageActionOf(method);
  if (action !== "replace" && !relationship.many) refuseToOne(relationship);
  const { records, warnings } = read(exchange, document, relationship.targets, "relationship");
  if (relationship.many !== Array.isArray(document.data)) {
    const expected = relationship.many
      ? "to-many, so the data is an array"
      : "to-one, so the data is one identifier or null";
    fail("invalid-document", `${show(relationship.name)} is ${expected}.`, "/data");
  }
  await lookUpIds(exchange, storedIdsOf(exchange, records));
  const targets = new Map([[relationship.name, namedAll(exchange, records, lids, relationship, "/data")]]);
  return { ...subject, action, relationship, content: { record: {}, targets, warnings } };
}

function linkageActionOf(method: string): "replace" | "add" | "remove" {
  if (method === "PATCH") return "replace";
  return method === "POST" ? "add" : "remove";
}

/** Refuses to add to a to-one, or to remove from it. */
export function refuseToOne({ name }: Relationship): never {
  return fail("forbidden", `${show(name)} is to-one, so it can only be replaced.`, "");
}

function read(
  { model, baseUrl, request }: Exchange,
  document: Members,
  context: Context,
  as: "create" | "update" | "relationship",
): { records: readonly Members[]; warnings: ErrorObject[] } {
  if (listOf(document.included).length > 0)
    fail("invalid-document", "A request writes one resource. Use atomic operations for several.", "/included");
  const types = { "*": { incoming: { reference: "reference" } } };
  const options = { as, types, keepReadOnly: true, baseUrl, context: request };
  const { data, warnings } = readDocument(model, document, context, options);
  return { records: listOf<Members>(data), warnings };
}

async function resourceStep(
  exchange: Exchange,
  action: "create" | "update",
  routed: Type,
  document: Members,
  lids: LocalIds,
): Promise<WriteStep> {
  const { records, warnings } = read(exchange, withWireId(exchange, routed, document), routed.context, action);
  const [record = {}] = records;
  const linked = Object.values(record).flatMap((value) => listOf(value));
  await lookUpIds(exchange, storedIdsOf(exchange, [record, ...linked]));
  if (action === "create") await identifyNew(exchange, record, lids);
  const subject = named(exchange, record, lids, "/data");
  const resource = membersOf(document.data);
  const targetsOf = (type: Type, fields: Members): RequestedFields["targets"] =>
    new Map(
      type.relationships.map((each) => {
        const at = pointer(["data", "relationships", each.name, "data"]);
        return [each.name, namedAll(exchange, listOf(heldValue(fields, each)), lids, each, at)];
      }),
    );
  return {
    ...subject,
    prefix: "",
    action,
    resource,
    content: { record, targets: targetsOf(subject.type, record), warnings },
    readAs(type) {
      const data = { ...resource, type: type.name, id: knownIdOf(exchange, type, subject.node) };
      const again = read(exchange, { data }, type.context, action);
      const fields = Object.assign(again.records[0] ?? {}, { [type.idKey]: subject.node });
      return { record: fields, targets: targetsOf(type, fields), warnings: again.warnings };
    },
  };
}

/** A resource's hooks must hear its one wire id, however the request has spelled that. */
function withWireId({ model }: Exchange, routed: Type, document: Members): Members {
  const { data } = document;
  const id = isObject(data) && !isObject(data.id) ? idText(data.id) : undefined;
  if (!isObject(data) || id === undefined) return document;
  const type = statedType(model, routed.context, data.type) ?? inferType(routed.context, undefined, wholeIri(id));
  if ("code" in type || type.idProperty) return document;
  return { ...document, data: { ...data, type: type.name, id: toId(type.base, toIri(type.base, id)) } };
}

/** The ids of those of some values that are records whose type stores its ids. */
function storedIdsOf({ model }: Exchange, values: readonly unknown[]): TypedId[] {
  return values.filter(isObject).flatMap(({ type: name, $id: id }) => {
    const type = typeof name === "string" && model.types.get(name);
    return type && typeof id === "string" ? { type, id } : [];
  });
}

function namedAll(
  exchange: Exchange,
  records: readonly unknown[],
  lids: LocalIds,
  { many }: Relationship,
  at: string,
): NamedResource[] {
  return records.filter(isObject).map((record, index) => named(exchange, record, lids, many ? `${at}/${index}` : at));
}

/** Gives a record that has only a `lid` the id that this stands for. */
function named(exchange: Exchange, record: Members, lids: LocalIds, at: string): NamedResource {
  const type = typeNamed(exchange.model, String(record.type));
  const stated = typeof record.$id === "string" ? nodeWithId(exchange, type, record.$id) : idText(heldId(type, record));
  const node = stated ?? lids.get(lidKey(type, record.lid));
  if (node === undefined)
    return fail("invalid-id", `No earlier resource of this request has the lid ${show(record.lid)}.`, `${at}/lid`);
  record[type.idKey] = node;
  return { type, node, pointer: at };
}
