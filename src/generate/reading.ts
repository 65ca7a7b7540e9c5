// The state of one reading by generated code: the records so far by id, and those that wait for their fields.
import type { Members } from "../jsonapi/json.ts";
import { indexKey } from "../metatype/identity.ts";
import { isA, type Model, type Type } from "../metatype/model.ts";
import { createRecord, markReference } from "../metatype/records.ts";
import { toIri } from "./ids.ts";
import type { ReadPlan } from "./reader.ts";
import { HashTable } from "./table.ts";

/** A record in the index. */
export class Filed {
  constructor(
    readonly family: number,
    readonly key: string,
    readonly record: Members,
    /** Only identifiers in primary data or `included` have stood for the record, so its resource may still follow. */
    public isIdentifier: boolean,
  ) {}
}

/** Reads everything but the identity. Tells whether all of it was usual. */
type Fill = (reading: Reading, record: Members, resource: Members) => boolean;

/** A resource whose linkage can be read only when all records exist. A list of these is cheaper than an array that grows. */
class Waiting {
  next: Waiting | undefined = undefined;

  constructor(
    readonly fill: Fill,
    readonly record: Members,
    readonly resource: Members,
  ) {}
}

export class Reading {
  readonly filed: HashTable<Filed>;
  /** How many records the resource objects have made. */
  recordCount = 0;
  /** The reader of the last primary resource. */
  plan: ReadPlan | undefined = undefined;
  private first: Waiting | undefined = undefined;
  private last: Waiting | undefined = undefined;

  constructor(
    readonly model: Model,
    private readonly resourceCount: number,
  ) {
    this.filed = new HashTable(resourceCount);
  }

  fillLater(fill: Fill, record: Members, resource: Members): void {
    const waiting = new Waiting(fill, record, resource);
    if (this.last === undefined) this.first = waiting;
    else this.last.next = waiting;
    this.last = waiting;
  }

  /** Tells whether all that waited was usual. */
  fillAll(): boolean {
    for (let waiting = this.first; waiting !== undefined; waiting = waiting.next)
      if (!waiting.fill(this, waiting.record, waiting.resource)) return false;
    return true;
  }

  /** The record that an identifier leads to, or a new reference. Gives nothing if the type would have to change. */
  targetOf(type: Type, id: string): Members | undefined {
    const { alone, base, family, idKey, idParts } = type;
    const key = alone ? indexKey(type, id) : toIri(base, id);
    const known = this.filed.get(family, key)?.record;
    if (known !== undefined) {
      const knownAs = alone ? type : this.model.types.get(String(known.type));
      if (knownAs === type) return known;
      // The general mapper reads a repeated resource at its first place. It might then meet the supertype first.
      const hasRepeats = this.recordCount < this.resourceCount;
      return knownAs && isA(knownAs, type) && !hasRepeats ? known : undefined;
    }
    if (type.idProperty || type.options.incoming?.reference !== undefined) return undefined;
    const reference = createRecord(type, alone ? toIri(base, id) : key, id);
    if (idKey !== "id" || idParts) markReference(reference, true);
    this.filed.put(family, key, new Filed(family, key, reference, false));
    return reference;
  }
}
