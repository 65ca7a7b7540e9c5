// What the caller may do to a type or to a resource. This is the one place that calls `authorize`.
import { fail, JsonApiError } from "../../jsonapi/error.ts";
import { show } from "../../jsonapi/json.ts";
import type { Type } from "../../metatype/model.ts";
import type { Route } from "../../metatype/route.ts";
import { loadIdOf, nodeWithId } from "../ids.ts";
import type { Access } from "../options.ts";
import type { Exchange } from "../service.ts";

/** What can be done to a resource. */
export type Action = Access["action"];

/** True if the caller may do this. A node is named to `authorize` by its one wire id. */
async function isAllowed(exchange: Exchange, action: Action, type: Type, node?: string): Promise<boolean> {
  const { options, request, policy } = exchange;
  if (!options.authorize) return true;
  const id = node === undefined ? undefined : await loadIdOf(exchange, type, node);
  const key = JSON.stringify([action, type.name, id]);
  const known = policy.permissions.get(key);
  if (known !== undefined) return known;
  const allowed =
    (await options.authorize({ request, action, type: type.name, ...(id !== undefined && { id }) })) === true;
  policy.permissions.set(key, allowed);
  return allowed;
}

/** The same, for a question whose answer need not end the request. So a refusal that `authorize` throws is just a no. */
export async function wouldAllow(exchange: Exchange, action: Action, type: Type, node?: string): Promise<boolean> {
  try {
    return await isAllowed(exchange, action, type, node);
  } catch (error) {
    if (error instanceof JsonApiError && error.status < 500) return false;
    throw error;
  }
}

/** The types whose collections the caller may read. */
export async function readableTypes(exchange: Exchange): Promise<Type[]> {
  const readable: Type[] = [];
  for (const type of exchange.model.types.values()) if (await isAllowed(exchange, "read", type)) readable.push(type);
  return readable;
}

/** Refuses the request unless the caller may do this to each of the types. */
export async function authorize(
  exchange: Exchange,
  action: Action,
  types: Iterable<Type>,
  node?: string,
): Promise<void> {
  if (!exchange.options.authorize) return;
  for (const type of types) {
    if (!(await isAllowed(exchange, action, type, node)))
      fail("forbidden", `You may not ${action} resources of the type ${show(type.name)}.`, "");
  }
}

/** Reads a request that writes. If it is faulty, a caller who may not use its route is told that, and not the fault. */
export async function withAuthErrorFirst<Result>(
  exchange: Exchange,
  method: string,
  route: Route,
  read: () => Result | Promise<Result>,
): Promise<Result> {
  try {
    return await read();
  } catch (error) {
    const { type, id } = route;
    const action = actionOf(method, route);
    const node = id === undefined ? undefined : nodeWithId(exchange, type, id);
    for (const candidate of type.context.candidates.values())
      if (await wouldAllow(exchange, action, candidate, node)) throw error;
    await authorize(exchange, action, [type], node);
    throw error;
  }
}

function actionOf(method: string, { id, relationship }: Route): Action {
  if (id === undefined) return "create";
  return method === "DELETE" && !relationship ? "delete" : "update";
}
