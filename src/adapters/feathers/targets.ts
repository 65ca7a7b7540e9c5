// Reaches the rows of a related type. If a service holds them, it is asked as the caller, so that its hooks apply.
import { fail } from "../../jsonapi/error.ts";
import { isObject, listOf, type Members, membersOf, show } from "../../jsonapi/json.ts";
import { modelOf } from "../../metatype/define.ts";
import type { Relationship, Type } from "../../metatype/model.ts";
import type { SequelizeInstance, SequelizeModel } from "../sequelize/typings.ts";
import { type HookCall, memberOf, sequelizeModelOf, type Table, typeOfService } from "./call.ts";
import { associationOf, idOfRow, valuesOfIds } from "./columns.ts";
import { isPaginated } from "./pages.ts";

/** Marks the `params` of a call that the hook makes itself. The hook leaves such a call alone. */
export const OWN_CALL = Symbol.for("metatype-jsonapi.ownCall");

/** Where Feathers keeps the options of `app.use`, which list the methods that outside callers may use. */
const SERVICE_OPTIONS = Symbol.for("@feathersjs/service");

/** The rows of a related type, and the service that holds them, if there is one. */
export interface TargetTable extends Table {
  readonly service: { readonly path: string; readonly methods: object } | undefined;
}

function serviceFor(
  { context, metatypes, shape }: HookCall,
  type: Type,
  target: SequelizeModel | undefined,
): TargetTable["service"] {
  const services = memberOf(context.app, "services");
  const found = Object.entries(membersOf(services)).flatMap(([path, methods]) => {
    if (!metatypes || !isObject(methods)) return [];
    if (target && sequelizeModelOf(methods)?.name === target.name) return { path, methods };
    const name = path === context.path ? shape.name : typeOfService(modelOf(metatypes), path, methods);
    return type.lineage.some((each) => each.name === name) ? { path, methods } : [];
  });
  return found.find(({ path }) => path === type.path) ?? found.find(({ path }) => !path.includes(":")) ?? found[0];
}

/** Where a relationship's targets of one type are. */
export function targetTableOf(call: HookCall, owner: Table, relationship: Relationship, type: Type): TargetTable {
  const target = associationOf(owner, relationship)?.target;
  const service = serviceFor(call, type, target);
  const sequelizeModel = target ?? (service && sequelizeModelOf(service.methods));
  return { type, sequelizeModel, service };
}

/** The options for a Sequelize query, which joins the call's transaction while that is open. */
export function sequelizeOptions({ context }: HookCall): Members {
  const transaction = memberOf(memberOf(context.params, "sequelize"), "transaction");
  return isObject(transaction) && !transaction.finished ? { transaction } : {};
}

/** Refuses a method that the caller could not use directly. A path with a placeholder needs a route that we lack. */
export function checkOffered({ type, service }: TargetTable, method: string): void {
  if (!service) return;
  const offered = listOf(memberOf(memberOf(service.methods, SERVICE_OPTIONS), "methods"));
  if (offered.includes(method) && !service.path.includes(":")) return;
  fail("forbidden", `The request needs the method ${show(method)} of ${show(type.name)}, which no service offers.`);
}

/** Calls the service of a target as the caller, and gives what the caller would be sent. */
export async function callService(
  call: HookCall,
  table: TargetTable,
  name: "find" | "patch",
  args: readonly unknown[],
  query: Members,
): Promise<unknown> {
  checkOffered(table, name);
  const method = memberOf(table.service?.methods, name);
  const createContext = memberOf(method, "createContext");
  if (typeof method !== "function" || typeof createContext !== "function") return undefined;
  const { adapter: _, ...ofCaller } = call.params;
  const params = {
    ...ofCaller,
    query,
    route: {},
    paginate: false,
    sequelize: sequelizeOptions(call),
    [OWN_CALL]: true,
  };
  // Given a context as its last argument, a method answers with that context, which has what `resolveExternal` made safe.
  const context: unknown = await method.call(table.service?.methods, ...args, params, createContext());
  return memberOf(context, "dispatch") ?? memberOf(context, "result");
}

function byId<Row extends Members>(type: Type, rows: readonly Row[]): Map<string | undefined, Row> {
  return new Map(rows.map((row) => [idOfRow(type, row), row]));
}

/** Loads instances from a table's Sequelize model, by wire id. */
export async function findInstances(
  call: HookCall,
  table: Table,
  ids: readonly string[],
  options: Members = {},
): Promise<Map<string | undefined, SequelizeInstance>> {
  if (!table.sequelizeModel || ids.length === 0) return new Map();
  const where = Object.fromEntries(valuesOfIds(table, ids));
  return byId(
    table.type,
    await table.sequelizeModel.findAll({ ...sequelizeOptions(call), ...options, where, raw: false }),
  );
}

/** Loads the rows that the caller may see, by wire id. */
export async function findTargetRows(
  call: HookCall,
  table: TargetTable,
  ids: readonly string[],
): Promise<ReadonlyMap<string | undefined, Members>> {
  if (!table.service) return findInstances(call, table, ids);
  const query = Object.fromEntries(valuesOfIds(table, ids).map(([column, $in]) => [column, { $in }]));
  const result = await callService(call, table, "find", [], query);
  return byId(table.type, listOf(isPaginated(result) ? result.data : result).filter(isObject));
}
