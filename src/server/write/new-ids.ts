// The identity of a resource that a request creates.
import { fail } from "../../jsonapi/error.ts";
import { type Members, show } from "../../jsonapi/json.ts";
import { hookResult } from "../../jsonapi/typos.ts";
import { typeNamed } from "../../metatype/define.ts";
import { isBlank, isIri, isWellFormed, toIri } from "../../metatype/ids.ts";
import type { Type } from "../../metatype/model.ts";
import { heldId, idText } from "../../metatype/records.ts";
import { hasDotSegment } from "../../rdf/terms.ts";
import { isMissing, lookUpIds, nodeWithId, noteId } from "../ids.ts";
import type { Exchange } from "../service.ts";

/** The IRIs that the `lid`s of one request stand for, by family and `lid`. */
export type LocalIds = Map<string, string>;

/** The key of a `lid`. Types related by `extends` share theirs. */
export function lidKey(type: Type, lid: unknown): string {
  return `${type.family} ${lid}`;
}

/** Gives a new record its IRI, and notes what its `lid` stands for. */
export async function identifyNew(exchange: Exchange, record: Members, lids: LocalIds): Promise<void> {
  const type = typeNamed(exchange.model, String(record.type));
  const given = idText(heldId(type, record));
  const newId = (): string => hookResult(exchange.options.createId?.(type.name), "createId") ?? crypto.randomUUID();
  if (given === undefined && type.idProperty) record.$id = newId();
  const node =
    given ??
    (type.base === undefined ? `urn:uuid:${crypto.randomUUID()}` : toIri(type.base, idText(record.$id) ?? newId()));
  checkNewNode(exchange, type, node, given !== undefined);
  record[type.idKey] = typeof record.$id === "string" ? await claimStoredId(exchange, type, record.$id, node) : node;
  if (record.lid === undefined) return;
  if (lids.has(lidKey(type, record.lid)))
    fail("invalid-id", `The lid ${show(record.lid)} is in use already.`, "/data/lid");
  lids.set(lidKey(type, record.lid), node);
}

function checkNewNode({ options }: Exchange, { name, base }: Type, node: string, isClients: boolean): void {
  const isForeign = isClients && (base === undefined || !node.startsWith(base));
  if (isBlank(node) || !isIri(node) || (isForeign && !options.foreignIds))
    refuse(`The id of a new resource must lie under the base of ${show(name)}. Leave it out, or give a short one.`);
  if (hasDotSegment(node))
    refuse('An id that is a whole IRI may have no "." or ".." segment. Some stores resolve those.');
}

/** Gives the node that has an id already, so that the create meets a conflict there, or else the new node. */
async function claimStoredId(exchange: Exchange, type: Type, id: string, node: string): Promise<string> {
  if (!isWellFormed(id)) refuse("The id has half a surrogate pair, which RDF cannot hold.");
  // A random id is not taken, and the client's own has been looked up.
  if (exchange.options.createId) await lookUpIds(exchange, [{ type, id }]);
  const holder = nodeWithId(exchange, type, id);
  if (!isMissing(holder)) return holder;
  noteId(exchange, { node, type }, id);
  return node;
}

function refuse(detail: string): never {
  return fail("forbidden", detail, "/data/id");
}
