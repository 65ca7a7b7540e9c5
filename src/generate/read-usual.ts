// Reads a whole response by generated code, or gives up. It runs no hook, so the general mapper can then start afresh.
import { listOf, type Members } from "../jsonapi/json.ts";
import { createIndex, entryAt, type Index, indexKey, putEntry, slotOf } from "../metatype/identity.ts";
import { toIri } from "../metatype/ids.ts";
import { type Context, isA, type Model, type Type } from "../metatype/model.ts";
import { createRecord, markReference } from "../metatype/records.ts";
import { isPlain } from "./code.ts";
import { type ReadPlan, readPlanOf } from "./reader.ts";
import { tableFor } from "./table.ts";

/** The state of one reading. A position counts through the primary resources, the included ones, and then the references. */
export class Reading {
  readonly positions: Index<number>;
  readonly records: Members[];

  constructor(
    readonly model: Model,
    count: number,
  ) {
    this.positions = createIndex(tableFor(count));
    this.records = new Array(count);
  }

  /** The record that an identifier leads to, or a new reference. Gives nothing if the type would have to change. */
  targetOf(type: Type, id: string): Members | undefined {
    const { positions, records } = this;
    const { alone, base, family, idKey, idParts } = type;
    const plain = isPlain(id);
    const key = alone && plain ? id : indexKey(type, id);
    const slot = slotOf(positions, family, key);
    const position = entryAt(positions, family, key, slot);
    if (position !== undefined) {
      const known = records[position];
      const knownAs = alone ? type : this.model.types.get(String(known?.type));
      return knownAs && isA(knownAs, type) ? known : undefined;
    }
    if (type.idProperty || type.options.incoming?.reference !== undefined) return undefined;
    const reference = createRecord(type, plain && base !== undefined ? base + id : toIri(base, id), id);
    if (idKey !== "id" || idParts) markReference(reference, true);
    putEntry(positions, family, key, slot, records.length);
    records.push(reference);
    return reference;
  }
}

/** A relationship's URL answers with identifiers as primary data, and their resources in `included`. The two cannot disagree. */
function isIdentifierOf(first: Members, second: Members): boolean {
  if (first.type !== second.type || first.id !== second.id || second.meta !== undefined) return false;
  for (const member in first) if (member !== "type" && member !== "id" && member !== "meta") return false;
  return true;
}

/** The primary records and the included ones, if every part of the document is usual. */
export function readUsual(
  model: Model,
  document: Members,
  context: Context,
): { data: Members[]; included: Members[] } | undefined {
  // The generated code gives up on any value that is no resource object.
  const primary = listOf(document.data) as readonly Members[];
  const others = listOf(document.included) as readonly Members[];
  const count = primary.length + others.length;
  const resourceAt = (position: number): Members | undefined =>
    position < primary.length ? primary[position] : others[position - primary.length];
  const reading = new Reading(model, count);
  const { records } = reading;
  const plans: ReadPlan[] = new Array(count);
  const data: Members[] = new Array(primary.length);
  const included: Members[] = new Array(others.length);
  let includedCount = 0;

  // Resources of one type mostly stand together. A type that may stand in primary data may stand in `included` too.
  let stated: unknown;
  let plan: ReadPlan | undefined;
  for (let position = 0; position < count; position++) {
    const resource = resourceAt(position);
    const isPrimary = position < primary.length;
    if (resource?.constructor !== Object) return undefined;
    if (resource.type !== stated) {
      stated = resource.type;
      const type = typeof stated === "string" && (isPrimary ? context : model.anywhere).candidates.get(stated);
      plan = type ? readPlanOf(type) : undefined;
    }
    const first = plan?.file(reading, resource, position);
    if (plan === undefined || first === undefined) return undefined;
    if (first !== position && !isIdentifierOf(resourceAt(first) ?? {}, resource)) return undefined;
    const record = records[position] as Members; // `file` has set it.
    plans[position] = plan;
    if (isPrimary) data[position] = record;
    else if (first === position) included[includedCount++] = record;
  }
  if (includedCount < others.length) included.length = includedCount;

  for (let position = 0; position < count; position++)
    if (!plans[position]?.fill(reading, records[position], resourceAt(position))) return undefined;
  return { data, included };
}
