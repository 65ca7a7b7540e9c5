// Reads a whole response by generated code, or gives up. It runs no hook, so the general mapper can then start afresh.
import { listOf, type Members } from "../jsonapi/json.ts";
import { indexKey } from "../metatype/identity.ts";
import { type Context, isA, type Model, type Type } from "../metatype/model.ts";
import { createRecord, markReference } from "../metatype/records.ts";
import { candidateNamed } from "./candidate.ts";
import { isPlain, toIri } from "./ids.ts";
import { Filed, type ReadPlan, readPlanOf } from "./reader.ts";
import { HashTable } from "./table.ts";

/** The state of one reading. */
export class UsualRead {
  readonly filed: HashTable<Filed>;

  constructor(
    readonly model: Model,
    count: number,
  ) {
    this.filed = new HashTable(count);
  }

  /** The record that an identifier leads to, or a new reference. Gives nothing if the type would have to change. */
  targetOf(type: Type, id: string): Members | undefined {
    const { alone, base, family, idKey, idParts } = type;
    const plain = isPlain(id);
    const key = alone && plain ? id : indexKey(type, id);
    const known = this.filed.get(family, key)?.record;
    if (known !== undefined) {
      const knownAs = alone ? type : this.model.types.get(String(known.type));
      return knownAs && isA(knownAs, type) ? known : undefined;
    }
    if (type.idProperty || type.options.incoming?.reference !== undefined) return undefined;
    const reference = createRecord(type, plain && base !== undefined ? base + id : toIri(base, id), id);
    if (idKey !== "id" || idParts) markReference(reference, true);
    this.filed.put(family, key, new Filed(family, key, reference));
    return reference;
  }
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
  const reading = new UsualRead(model, count);
  const entries: Filed[] = new Array(count);
  const data: Members[] = new Array(primary.length);
  const included: Members[] = new Array(others.length);
  let includedCount = 0;

  // Resources of one type mostly stand together. A type that may stand in primary data may stand in `included` too.
  let stated: unknown;
  let file: ReadPlan | undefined;
  for (let position = 0; position < count; position++) {
    const isPrimary = position < primary.length;
    const resource = isPrimary ? primary[position] : others[position - primary.length];
    if (resource?.constructor !== Object) return undefined;
    if (resource.type !== stated) {
      stated = resource.type;
      const type = candidateNamed(isPrimary ? context : model.anywhere, stated);
      file = type && readPlanOf(type);
    }
    const entry = file?.(reading, resource);
    if (entry === undefined) return undefined;
    entries[position] = entry;
    if (isPrimary) data[position] = entry.record;
    else if (entry.isFirst) included[includedCount++] = entry.record;
  }
  if (includedCount < others.length) included.length = includedCount;

  for (const { fill, record, resource } of entries)
    if (!resource || !fill?.(reading, record, resource)) return undefined;
  return { data, included };
}
