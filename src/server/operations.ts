// From a request that writes, plain or atomic, to operations. Nothing here needs the store.
import { readDocument } from "../incoming/read-document.ts";
import { fail } from "../jsonapi/error.ts";
import { isObject, listOf, type Members, pointer, show } from "../jsonapi/json.ts";
import { typeNamed } from "../metatype/define.ts";
import { isBlank, isIri, toIri } from "../metatype/ids.ts";
import type { Context, Relationship, Type } from "../metatype/model.ts";
import { heldId, heldValue, idText } from "../metatype/records.ts";
import type { Route } from "../metatype/route.ts";
import type { Exchange } from "./service.ts";

/** A resource that a request names. */
export interface Named {
  readonly type: Type;
  readonly node: string;
  /** Where the request names it. */
  readonly pointer: string;
}

/** One step of a write. Its pointers start at its own document. */
export type Operation = Named & { readonly prefix: string } & (
    | {
        readonly kind: "create" | "update";
        readonly record: Members;
        readonly links: ReadonlyMap<Relationship, readonly Named[]>;
      }
    | { readonly kind: "delete" }
    | {
        readonly kind: "replace" | "add" | "remove";
        readonly relationship: Relationship;
        readonly targets: readonly Named[];
      }
  );

/** The IRIs that the `lid`s of one request stand for, by family and `lid`. */
export type LocalIds = Map<string, string>;

/** The key of a `lid`. Types related by `extends` share theirs. */
export function lidKey(type: Type, lid: unknown): string {
  return `${type.family} ${lid}`;
}

/** Works out the operation that a method asks of a route. `prefix` is where its document stands in the body. */
export function operationOf(
  exchange: Exchange,
  method: string,
  route: Route,
  document: Members,
  lids: LocalIds,
  prefix = "",
): Operation {
  const { type, id, relationship } = route;
  const read = (context: Context, as: "create" | "update" | "relationship"): readonly Members[] => {
    if (listOf(document.included).length > 0)
      fail("invalid-document", "A request writes one resource. Use atomic operations for several.", "/included");
    const types = { "*": { incoming: { reference: "reference" } } };
    const { model, baseUrl, request, options } = exchange;
    const { data, warnings } = readDocument(model, document, context, {
      as,
      types,
      keepReadOnly: true,
      baseUrl,
      context: request,
    });
    for (const warning of warnings) options.onWarning?.(warning, request);
    return listOf<Members>(data);
  };
  const namedAll = (records: readonly unknown[], many: boolean, at: string): Named[] =>
    records.filter(isObject).map((record, index) => named(exchange, record, lids, many ? `${at}/${index}` : at));
  const withLinks = (kind: "create" | "update", record: Members): Operation => {
    const self = named(exchange, record, lids, "/data");
    const links = self.type.relationships.map((each): [Relationship, Named[]] => [
      each,
      namedAll(listOf(heldValue(record, each)), each.many, pointer(["data", "relationships", each.name, "data"])),
    ]);
    return { ...self, prefix, kind, record, links: new Map(links.filter(([, targets]) => targets.length > 0)) };
  };

  if (id === undefined) {
    const [record = {}] = read(type.context, "create");
    identifyNew(exchange, record, lids);
    return withLinks("create", record);
  }
  const target = { type, node: toIri(type.base, id), pointer: "", prefix };
  if (!relationship && method === "DELETE") return { ...target, kind: "delete" };
  if (!relationship) {
    const operation = withLinks("update", read(type.context, "update")[0] ?? {});
    if (operation.node !== target.node) fail("id-conflict", `The id is not that of the URL, ${show(id)}.`, "/data/id");
    return operation;
  }
  if (method !== "PATCH" && !relationship.many)
    fail("forbidden", `${show(relationship.name)} is to-one, so it can only be replaced.`, "");
  const records = read(relationship.targets, "relationship");
  if (relationship.many !== Array.isArray(document.data)) {
    fail(
      "invalid-document",
      `${show(relationship.name)} is ${relationship.many ? "to-many, so the data is an array" : "to-one, so the data is one identifier or null"}.`,
      "/data",
    );
  }
  const kind = method === "PATCH" ? "replace" : method === "POST" ? "add" : "remove";
  return { ...target, kind, relationship, targets: namedAll(records, relationship.many, "/data") };
}

/** Gives a record that has only a `lid` the id that this stands for. */
function named({ model }: Exchange, record: Members, lids: LocalIds, at: string): Named {
  const type = typeNamed(model, String(record.type));
  const node = idText(heldId(type, record)) ?? lids.get(lidKey(type, record.lid));
  if (node === undefined)
    return fail("invalid-id", `No earlier resource of this request has the lid ${show(record.lid)}.`, `${at}/lid`);
  record[type.idKey] = node;
  return { type, node, pointer: at };
}

function identifyNew({ model, options }: Exchange, record: Members, lids: LocalIds): void {
  const type = typeNamed(model, String(record.type));
  const { base } = type;
  const given = idText(heldId(type, record));
  const node =
    given ??
    (base === undefined
      ? `urn:uuid:${crypto.randomUUID()}`
      : toIri(base, options.createId?.(type.name) ?? crypto.randomUUID()));
  const foreign = given !== undefined && (base === undefined || !given.startsWith(base));
  if (isBlank(node) || !isIri(node) || (foreign && !options.foreignIds)) {
    fail(
      "forbidden",
      `The id of a new resource must lie under the base of ${show(type.name)}. Leave it out, or give a short one.`,
      "/data/id",
    );
  }
  record[type.idKey] = node;
  if (record.lid === undefined) return;
  if (lids.has(lidKey(type, record.lid)))
    fail("invalid-id", `The lid ${show(record.lid)} is in use already.`, "/data/lid");
  lids.set(lidKey(type, record.lid), node);
}
