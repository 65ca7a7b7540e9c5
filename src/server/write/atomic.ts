// The Atomic Operations extension. Each of its operations is put as the plain request that it stands for.
import { fail, withMovedPointers } from "../../jsonapi/error.ts";
import { isObject, listOf, type Members, membersOf, show } from "../../jsonapi/json.ts";
import type { Type } from "../../metatype/model.ts";
import { idText } from "../../metatype/records.ts";
import { matchRoute, type Route, relationshipOf } from "../../metatype/route.ts";
import type { TypedId } from "../../repository/find-ids.ts";
import { knownIdOf, lookUpIds } from "../ids.ts";
import { withAuthErrorFirst } from "../policy/permissions.ts";
import type { Exchange } from "../service.ts";
import { type LocalIds, lidKey } from "./new-ids.ts";
import { stepOf, type WriteStep } from "./steps.ts";

const METHODS = new Map<unknown, string>([
  ["add", "POST"],
  ["update", "PATCH"],
  ["remove", "DELETE"],
]);

const malformed = (detail: string, at: string): never => fail("invalid-document", detail, at);

/** Reads the operations of a request. */
export async function atomicSteps(exchange: Exchange, document: Members): Promise<WriteStep[]> {
  const list = document["atomic:operations"];
  const stray = ["data", "included", "errors", "atomic:results"].find((member) => document[member] !== undefined);
  if (stray) malformed(`A request with operations has no member ${show(stray)}.`, `/${stray}`);
  if (!Array.isArray(list) || list.length === 0)
    return malformed(
      'Expected "atomic:operations", an array of one or more.',
      list === undefined ? "" : "/atomic:operations",
    );
  const { operations: most } = exchange.limits;
  if (list.length > most)
    fail("limit-exceeded", `A request may have at most ${most} operations.`, "/atomic:operations");
  if (exchange.schema.hasStoredIds) await lookUpIds(exchange, identifiersIn(exchange, list));
  const lids: LocalIds = new Map();
  const steps: WriteStep[] = [];
  for (const [index, operation] of list.entries()) {
    const prefix = `/atomic:operations/${index}`;
    try {
      steps.push(await readOperation(exchange, operation, lids, prefix));
    } catch (error) {
      throw withMovedPointers(error, (pointer) => prefix + pointer);
    }
  }
  return steps;
}

/** All that looks like an identifier, so that one look-up serves every operation. */
function identifiersIn({ model }: Exchange, operations: readonly unknown[]): TypedId[] {
  const found: TypedId[] = [];
  const queue = operations.filter(isObject);
  for (const { type: name, id, ref, data, relationships } of queue) {
    const type = typeof name === "string" && model.types.get(name);
    if (type && typeof id === "string") found.push({ type, id });
    const parts = [ref, ...listOf(data), ...(isObject(relationships) ? Object.values(relationships) : [])];
    for (const part of parts) if (isObject(part)) queue.push(part);
  }
  return found;
}

async function readOperation(
  exchange: Exchange,
  operation: unknown,
  lids: LocalIds,
  prefix: string,
): Promise<WriteStep> {
  if (!isObject(operation)) return malformed(`Expected an operation object, not ${show(operation)}.`, "");
  const { op, ref, href, data } = operation;
  const method =
    METHODS.get(op) ??
    malformed(`"op" is "add", "update" or "remove", not ${show(op)}.`, op === undefined ? "" : "/op");
  if (ref !== undefined && href !== undefined) malformed('An operation has "ref" or "href", not both.', "");
  if (ref === undefined && href === undefined && (op === "remove" || !isObject(data)))
    malformed('The operation needs a "ref" or an "href".', "");
  const { route, at } = targetOf(exchange, operation, lids);
  const fits = route.relationship ? route.linkage : (route.id === undefined) === (op === "add");
  if (!fits) malformed(`${show(op)} cannot be done to this target.`, at);

  return withAuthErrorFirst(exchange, method, route, () => {
    // An update may name its resource by `lid`, which the plain request has no way to do.
    const isUpdate = route.id !== undefined && !route.relationship && isObject(data);
    if (!isUpdate || data.id !== undefined || data.lid === undefined)
      return stepOf(exchange, method, route, { data }, lids, prefix);
    const { id } = routeOfRef(exchange, { type: route.type.name, lid: data.lid }, lids, "/data");
    return stepOf(exchange, method, route, { data: { ...data, id } }, lids, prefix);
  });
}

/** What an operation is for, and the member that says so. */
function targetOf(exchange: Exchange, { op, ref, href, data }: Members, lids: LocalIds): { route: Route; at: string } {
  if (href !== undefined) return { route: routeOfHref(exchange, href), at: "/href" };
  if (ref !== undefined) return { route: routeOfRef(exchange, ref, lids, "/ref"), at: "/ref" };
  return { route: routeOfData(exchange, membersOf(data), lids, op === "add"), at: "/data" };
}

function routeOfHref({ model, baseUrl }: Exchange, href: unknown): Route {
  if (typeof href !== "string" || !URL.canParse(href, baseUrl))
    return malformed(`Expected a URL, not ${show(href)}.`, "/href");
  const { origin, pathname } = new URL(href, baseUrl);
  const base = new URL(baseUrl);
  const route =
    origin === base.origin &&
    matchRoute(model, pathname.startsWith(base.pathname) ? pathname.slice(base.pathname.length) : pathname);
  return route || fail("not-found", `${show(href)} is no URL of this service.`, "/href");
}

function typeAt({ model }: Exchange, { type }: Members, at: string): Type {
  if (type === undefined) fail("type-required", 'The member "type" is missing.', at);
  return (
    (typeof type === "string" && model.types.get(type)) ||
    fail("unknown-type", `The type ${show(type)} is not declared.`, `${at}/type`)
  );
}

function routeOfRef(exchange: Exchange, ref: unknown, lids: LocalIds, at: string): Route {
  if (!isObject(ref)) return malformed(`Expected an object, not ${show(ref)}.`, at);
  const type = typeAt(exchange, ref, at);
  if ((ref.id ?? ref.lid) === undefined) fail("id-required", 'It needs an "id" or a "lid".', at);
  const local = lids.get(lidKey(type, ref.lid));
  const id = ref.id === undefined ? local && knownIdOf(exchange, type, local) : idText(ref.id);
  if (id === undefined)
    fail(
      "invalid-id",
      "This is no id, nor the lid of an earlier operation.",
      `${at}/${ref.id === undefined ? "lid" : "id"}`,
    );
  if (ref.relationship === undefined) return { type, id };
  const relationship =
    relationshipOf(type, String(idText(ref.relationship))) ??
    fail("not-found", `There is no relationship ${show(ref.relationship)}.`, `${at}/relationship`);
  return { type, id, relationship, linkage: true };
}

function routeOfData(exchange: Exchange, data: Members, lids: LocalIds, isNew: boolean): Route {
  return isNew
    ? { type: typeAt(exchange, data, "/data") }
    : routeOfRef(exchange, { type: data.type, id: data.id, lid: data.lid }, lids, "/data");
}
