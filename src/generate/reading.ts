// The state of one reading by generated code: the records so far by id, and those that wait for their fields.
import type { Members } from "../jsonapi/json.ts";
import { indexKey } from "../metatype/identity.ts";
import { isA, type Model, type Type } from "../metatype/model.ts";
import { createRecord, markReference } from "../metatype/records.ts";
import { toIri } from "./ids.ts";
import type { ReadPlan } from "./reader.ts";
import { HashTable } from "./table.ts";

/** A record in the index. */
export class IndexEntry {
  constructor(
    readonly family: number,
    readonly key: string,
    readonly record: Members,
    /** Only identifiers in primary data or `included` have stood for the record, so its resource may still follow. */
    public awaitsResource: boolean,
  ) {}
}

/** Reads everything but the identity. Tells whether all of it was usual. */
type Fill = (reading: Reading, record: Members, resource: Members) => boolean;

/** A resource whose linkage can be read only when all records exist. A list of these is cheaper than an array that grows. */
class PendingFill {
  next: PendingFill | undefined = undefined;

  constructor(
    readonly fill: Fill,
    readonly record: Members,
    readonly resource: Members,
  ) {}
}

export class Reading {
  readonly index: HashTable<IndexEntry>;
  /** How many records the resource objects have made. */
  recordCount = 0;
  lastPrimaryPlan: ReadPlan | undefined = undefined;
  private mayLookLikeReferences: Members[] | undefined = undefined;
  private first: PendingFill | undefined = undefined;
  private last: PendingFill | undefined = undefined;

  constructor(
    readonly model: Model,
    private readonly resourceCount: number,
  ) {
    this.index = new HashTable(resourceCount);
  }

  fillLater(fill: Fill, record: Members, resource: Members): void {
    const pending = new PendingFill(fill, record, resource);
    if (this.last === undefined) this.first = pending;
    else this.last.next = pending;
    this.last = pending;
  }

  /** Notes a record that may end up with no fields, and must then be marked as no reference. */
  markLater(record: Members): void {
    this.mayLookLikeReferences ??= [];
    this.mayLookLikeReferences.push(record);
  }

  /** Does what was put off, and tells whether all of it was usual. */
  finish(): boolean {
    for (let pending = this.first; pending !== undefined; pending = pending.next)
      if (!pending.fill(this, pending.record, pending.resource)) return false;
    if (this.mayLookLikeReferences) for (const record of this.mayLookLikeReferences) markReference(record, false);
    return true;
  }

  /** The record that an identifier leads to, or a new reference. Gives nothing if the type would have to change. */
  targetOf(type: Type, id: string): Members | undefined {
    const { alone, base, family, idKey, idParts } = type;
    const key = alone ? indexKey(type, id) : toIri(base, id);
    const known = this.index.get(family, key)?.record;
    if (known !== undefined) {
      const knownAs = alone ? type : this.model.types.get(String(known.type));
      if (knownAs === type) return known;
      // The general mapper reads a repeat where it first appears, so it may follow links in another order
      // and make this reference as the supertype.
      const hasRepeats = this.recordCount < this.resourceCount;
      return knownAs && isA(knownAs, type) && !hasRepeats ? known : undefined;
    }
    if (type.idProperty || type.options.incoming?.reference !== undefined) return undefined;
    const reference = createRecord(type, alone ? toIri(base, id) : key, id);
    if (idKey !== "id" || idParts) markReference(reference, true);
    this.index.put(family, key, new IndexEntry(family, key, reference, false));
    return reference;
  }
}
