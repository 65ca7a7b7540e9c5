// feathers-sequelize stores only a row's own columns. This stores the relationships of a request that have no such column.
import { fail } from "../../jsonapi/error.ts";
import { isObject, listOf, type Members, pointer, show } from "../../jsonapi/json.ts";
import type { Relationship } from "../../metatype/model.ts";
import { keyFilter } from "../../metatype/options.ts";
import { idText } from "../../metatype/records.ts";
import type { SequelizeAssociation, SequelizeInstance } from "../sequelize/typings.ts";
import { type HookCall, memberOf, type Table } from "./call.ts";
import { associationOf, idOfRow, sequelizeColumn } from "./columns.ts";
import {
  callService,
  checkOffered,
  findInstances,
  sequelizeOptions,
  type TargetTable,
  targetTableOf,
} from "./targets.ts";

/** Sequelize's names for a broken constraint. It gathers the faults of several rows in an `AggregateError`. */
const CONSTRAINT_ERROR = /^(?:Aggregate|SequelizeValidation|Sequelize\w+Constraint)Error$/;

/** One relationship of a request, with the ids that it is to have. */
interface Assignment {
  readonly relationship: Relationship;
  readonly association: SequelizeAssociation;
  readonly targetTable: TargetTable;
  readonly ids: readonly string[];
  /** Where it stands in the request. */
  readonly place: string;
}

/** The assignments in the call's data. A hook that has taken one out, or put objects in its place, stores it itself. */
function assignmentsOf(call: HookCall, table: Table): Assignment[] {
  const { data } = call.context;
  return table.type.relationships.flatMap((relationship) => {
    const association = associationOf(table, relationship);
    const value = memberOf(data, relationship.key);
    const [type] = relationship.targets.named;
    if (!association || !type || relationship.foreignKey !== undefined) return [];
    if (value === undefined || listOf(value).some(isObject)) return [];
    const place = pointer(["data", "relationships", relationship.name]);
    const ids = listOf(value).map((id) => idText(id) ?? fail("id-required", "A target needs an id.", place));
    const targetTable = targetTableOf(call, table, relationship, type);
    return { relationship, association, targetTable, ids: [...new Set(ids)], place };
  });
}

async function findTargets(call: HookCall, { targetTable, ids, place }: Assignment): Promise<SequelizeInstance[]> {
  const found = await findInstances(call, targetTable, ids);
  const { name } = targetTable.type;
  return ids.map(
    (id) => found.get(id) ?? fail("not-found", `There is no ${show(name)} with the id ${show(id)}.`, place),
  );
}

async function findOwner(call: HookCall, table: Table, id: string | undefined): Promise<SequelizeInstance | undefined> {
  const unscoped = { ...table, sequelizeModel: table.sequelizeModel?.unscoped() };
  return (await findInstances(call, unscoped, listOf(id), { paranoid: false })).get(id);
}

/** The ids that an assignment adds to a row's targets, and those that it removes. */
async function changeOf(
  call: HookCall,
  { association, targetTable, ids }: Assignment,
  owner: SequelizeInstance | undefined,
): Promise<{ added: string[]; removed: string[] }> {
  const targets = listOf(owner && (await association.get(owner, sequelizeOptions(call))));
  const current = new Set(targets.flatMap((target) => idOfRow(targetTable.type, target) ?? []));
  const wanted = new Set(ids);
  return { added: ids.filter((id) => !current.has(id)), removed: [...current].filter((id) => !wanted.has(id)) };
}

/** With `hasOne` and `hasMany`, the foreign key is a column of the target. */
function changesTargets({ association }: Assignment): boolean {
  return association.associationType === "HasMany" || association.associationType === "HasOne";
}

/** Refuses a change to the targets' foreign key that the database, or the targets' own rules, would not allow. */
async function checkTargetsMayChange(
  call: HookCall,
  assignment: Assignment,
  owner: SequelizeInstance | undefined,
): Promise<void> {
  const { added, removed } = await changeOf(call, assignment, owner);
  if (added.length === 0 && removed.length === 0) return;
  const { relationship, association, targetTable, place } = assignment;
  const { type } = targetTable;
  const refuse = (reason: string): never =>
    fail("forbidden", `${show(relationship.name)} cannot be changed here, because ${reason}.`, place);
  const column = sequelizeColumn(targetTable, association.foreignKey);
  if (column?.primaryKey || type.idParts) refuse(`the id of ${show(type.name)} is composite or holds the link`);
  if (removed.length > 0 && column?.allowNull === false)
    refuse(`${show(type.name)} ${show(removed[0])} needs an owner`);
  const back =
    type.relationships.find(({ foreignKey }) => foreignKey === association.foreignKey) ??
    type.byKey.get(association.foreignKey);
  const { only, except } = type.options.incoming ?? {};
  const isGuarded =
    !back ||
    back.readOnly ||
    typeof only === "function" ||
    typeof except === "function" ||
    !keyFilter(only, except)(back.key);
  if (isGuarded) refuse(`a request may not set that link on ${show(type.name)}`);
  checkOffered(targetTable, "patch");
}

/** Before the service writes: refuses what could not be stored afterwards, and gives each `belongsTo` its column. */
export async function prepareAssociations(call: HookCall, table: Table): Promise<void> {
  const { data, id, method } = call.context;
  for (const assignment of assignmentsOf(call, table)) {
    const { association, place } = assignment;
    const [target] = await findTargets(call, assignment);
    if (changesTargets(assignment)) {
      await checkTargetsMayChange(call, assignment, await findOwner(call, table, idText(id)));
    } else if (association.associationType === "BelongsTo" && isObject(data)) {
      const value = target?.[association.targetKey ?? "id"] ?? null;
      if (method !== "create" && association.foreignKey === table.type.idKey && idText(value) !== idText(id))
        fail("forbidden", "This relationship gives the resource its id, so it cannot change.", place);
      data[association.foreignKey] = value;
    }
  }
}

/** Sets the foreign key of each target through the targets' own service, so that its hooks decide. */
async function patchTargets(
  call: HookCall,
  table: Table,
  assignment: Assignment,
  owner: SequelizeInstance,
): Promise<void> {
  const { foreignKey, sourceKey = table.type.idKey, scope } = assignment.association;
  const { added, removed } = await changeOf(call, assignment, owner);
  const patch = (id: string, data: Members): Promise<unknown> =>
    callService(call, assignment.targetTable, "patch", [id, data], {});
  for (const id of removed) await patch(id, { [foreignKey]: null });
  for (const id of added) await patch(id, { ...scope, [foreignKey]: owner[sourceKey] });
}

async function setTargets(call: HookCall, assignment: Assignment, owner: SequelizeInstance): Promise<void> {
  const { association, relationship, place } = assignment;
  const targets = await findTargets(call, assignment);
  try {
    // `set` would remove the old links even if a new one is refused, so the new ones go first.
    if (targets.length > 0) await association.add?.(owner, targets, sequelizeOptions(call));
    await association.set(
      owner,
      association.isMultiAssociation ? targets : (targets[0] ?? null),
      sequelizeOptions(call),
    );
  } catch (error) {
    if (!(error instanceof Error) || !CONSTRAINT_ERROR.test(error.name)) throw error;
    fail("not-storable", `The links of ${show(relationship.name)} break a constraint of the database.`, place);
  }
}

/** After the service has written a row: stores its links. Gives the ids of each relationship that it stored, by key. */
export async function storeAssociations(call: HookCall, table: Table): Promise<Members> {
  const { result, method } = call.context;
  const assignments = assignmentsOf(call, table).filter(
    ({ association }) => association.associationType !== "BelongsTo",
  );
  if (assignments.length === 0 || !isObject(result)) return {};
  const owner = await findOwner(call, table, idOfRow(table.type, result));
  if (!owner) return {};
  try {
    for (const assignment of assignments) if (!changesTargets(assignment)) await setTargets(call, assignment, owner);
  } catch (error) {
    // The request fails, so it must not leave a new row. No target points at the row yet, so nothing cascades to one.
    if (method === "create") await owner.destroy({ ...sequelizeOptions(call), force: true });
    throw error;
  }
  for (const assignment of assignments.filter(changesTargets)) {
    if (assignment.targetTable.service) await patchTargets(call, table, assignment, owner);
    else await setTargets(call, assignment, owner);
  }
  return Object.fromEntries(
    assignments.map(({ relationship: { key, many }, ids }) => [key, many ? ids : (ids[0] ?? null)]),
  );
}
