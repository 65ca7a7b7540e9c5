// Loads what `include` names, after the service has answered. The service's own query and result stay as they are.

import { fail } from "../../jsonapi/error.ts";
import { isObject, listOf, type Members, show } from "../../jsonapi/json.ts";
import { refuseParameter } from "../../jsonapi/query.ts";
import { single } from "../../metatype/context.ts";
import { toWireId } from "../../metatype/ids.ts";
import type { Relationship, Type } from "../../metatype/model.ts";
import { type IncludeTree, includeTree } from "../../metatype/paths.ts";
import { idText } from "../../metatype/records.ts";
import { visibilityOf } from "../../metatype/visibility.ts";
import { asRecord } from "../../outgoing/source.ts";
import { type HookCall, isRead, type Table } from "./call.ts";
import { associationOf, columnOf, idColumnsOf, idOfRow, rowKeyOf } from "./columns.ts";
import { isMasked } from "./hidden-fields.ts";
import { findInstances, findTargetRows, type TargetTable, targetTableOf } from "./targets.ts";

/** Each step of a path costs a query or two. */
const MAX_STEPS = 100;

/** A copy of a row that can take more keys. An instance of a model keeps its class and its getters. */
export function copyOfRow(row: Members): Members {
  return Object.getPrototypeOf(row) === Object.prototype ? { ...row } : Object.create(row);
}

/** Sets a key on such a copy, past any setter of its class. */
export function setOnCopy(copy: Members, key: string, value: unknown): void {
  Object.defineProperty(copy, key, { value, enumerable: true, configurable: true });
}

function countSteps(tree: IncludeTree): number {
  return [...tree.values()].reduce((count, branch) => count + countSteps(branch), tree.size);
}

/**
 * Gives copies of some rows that hold the targets along some paths. With no rows it still asks each service on the way,
 * which tells whether the caller may include them.
 */
export function withIncludes(
  call: HookCall,
  table: Table,
  rows: readonly Members[],
  paths: readonly string[],
): Promise<Members[]> {
  const tree = includeTree(table.type.context, paths);
  if (paths.some((path) => path.split(".").length > MAX_STEPS) || countSteps(tree) > MAX_STEPS)
    fail("query-too-large", `The paths may have at most ${MAX_STEPS} steps in all.`, { parameter: "include" });
  return loadTree(call, table, rows, tree);
}

async function loadTree(call: HookCall, table: Table, rows: readonly Members[], tree: IncludeTree): Promise<Members[]> {
  if (tree.size === 0) return [...rows];
  const copies = rows.map(copyOfRow);
  const owners = copies.filter((row) => idOfRow(table.type, row) !== undefined);
  for (const [name, branch] of tree) {
    const type = [...table.type.context.candidates.values()].find((each) => each.relationshipByName.has(name));
    const relationship = type?.relationshipByName.get(name);
    // The mapper includes nothing through a hidden relationship, and a `compute` hook gives its own targets.
    if (!type || !relationship || visibilityOf(type)(relationship) === "hidden" || isMasked(type, relationship))
      continue;
    await loadRelationship(call, table, owners, relationship, branch);
  }
  return copies;
}

/** What a row holds for a relationship: targets, their ids, or nothing. */
function heldBy(row: Members, relationship: Relationship): unknown {
  const held = row[rowKeyOf(relationship)];
  return held === undefined ? row[columnOf(relationship)] : held;
}

/** Asks Sequelize for the ids of the targets of the rows that have no column for them. */
async function loadLinkage(
  call: HookCall,
  table: Table,
  rows: readonly Members[],
  relationship: Relationship,
  targetType: Type,
): Promise<Map<Members, string[]>> {
  const association = associationOf(table, relationship);
  // A foreign key that a row lacks was taken out by a hook, and stays out.
  if (!association || relationship.foreignKey !== undefined) return new Map();
  const lacking = rows.filter((row) => heldBy(row, relationship) === undefined);
  const instances = await findInstances(
    call,
    { ...table, sequelizeModel: table.sequelizeModel?.unscoped() },
    lacking.flatMap((row) => idOfRow(table.type, row) ?? []),
    {
      attributes: [...idColumnsOf(table.type)],
      include: [{ association, attributes: [...idColumnsOf(targetType)], required: false }],
      paranoid: false,
    },
  );
  return new Map(
    lacking.map((row) => {
      const targets = listOf(instances.get(idOfRow(table.type, row))?.[association.as]).filter(isObject);
      return [row, targets.flatMap((target) => idOfRow(targetType, target) ?? [])];
    }),
  );
}

async function loadRelationship(
  call: HookCall,
  table: Table,
  rows: readonly Members[],
  relationship: Relationship,
  branch: IncludeTree,
): Promise<void> {
  const type = single(relationship.targets.named);
  // Only a target that is loaded already can tell which of several types it has.
  if (!type) return refuseIfBareIds(call, rows, relationship);
  const targetTable = targetTableOf(call, table, relationship, type);
  if (!targetTable.service && !targetTable.sequelizeModel) refuseIfBareIds(call, rows, relationship);

  const linkage = await loadLinkage(call, table, rows, relationship, type);
  const heldOf = (row: Members): readonly unknown[] => linkage.get(row) ?? listOf(heldBy(row, relationship));
  const targets = await loadTargets(call, targetTable, rows.flatMap(heldOf), rows.length === 0, branch);
  for (const row of rows) {
    const held = heldBy(row, relationship);
    // A target that the caller may not see is left out. If the row has its id anyway, that stays as a reference.
    const found = heldOf(row).flatMap((target) => targets.get(target) ?? (linkage.has(row) ? [] : [target]));
    if (linkage.has(row)) setOnCopy(row, relationship.key, relationship.many ? found : (found[0] ?? null));
    else if (found.length > 0) setOnCopy(row, relationship.key, Array.isArray(held) ? found : found[0]);
  }
}

function isBareId(target: unknown): boolean {
  return asRecord(target) !== target && idText(target) !== undefined;
}

/** Refuses to include targets that nothing can load. After a write it is too late to refuse. */
function refuseIfBareIds(call: HookCall, rows: readonly Members[], relationship: Relationship): void {
  if (isRead(call) && rows.some((row) => listOf(heldBy(row, relationship)).some(isBareId))) {
    const detail = `${show(relationship.name)} cannot be included, because no single service holds its targets.`;
    refuseParameter("include", detail);
  }
}

/** For each id or loaded row that some rows hold, gives the target with its own includes. */
async function loadTargets(
  call: HookCall,
  table: TargetTable,
  held: readonly unknown[],
  isTrial: boolean,
  branch: IncludeTree,
): Promise<Map<unknown, Members | undefined>> {
  const wireId = (id: unknown): string => toWireId(table.type.base, idText(id) ?? "");
  const ids = [...new Set(held.filter(isBareId).map(wireId))];
  const found = ids.length > 0 || isTrial ? await findTargetRows(call, table, ids) : undefined;
  const rowOf = (target: unknown): unknown => (isBareId(target) ? found?.get(wireId(target)) : target);
  const rows = [...new Set(held.map(rowOf))].filter(isObject);
  const copies = await loadTree(call, table, rows, branch);
  const copyByRow = new Map<unknown, Members | undefined>(rows.map((row, index) => [row, copies[index]]));
  return new Map(held.map((target) => [target, copyByRow.get(rowOf(target))]));
}
