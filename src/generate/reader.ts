// The generated reader of one type, which fits itself to the layouts that the type's resources come in.
import type { Members } from "../jsonapi/json.ts";
import type { Type } from "../metatype/model.ts";
import { heldId } from "../metatype/records.ts";
import { evaluate } from "./code.ts";
import { anyLayoutCode } from "./read-any-layout.ts";
import { declarationsCode, type FieldLists } from "./read-fields.ts";
import { layoutCode, layoutOf } from "./read-layout.ts";
import { IndexEntry, type Reading } from "./reading.ts";

/** Gives a resource's record, or nothing if the resource is not usual. */
type Register = (reading: Reading, resource: unknown) => Members | undefined;

/**
 * The layouts are tried one by one, so more would be slower than code that takes any.
 * The limit also stops a server from making us generate code without end.
 */
const MOST_LAYOUTS = 4;

const giveUp: Register = () => undefined;

export class ReadPlan {
  readonly name: string;
  /** It tries the layouts that are known, newest first, and ends in `learn`. */
  register: Register = (reading, resource) => this.learn(reading, resource);
  /** The reader of the type that last came after this one in `included`. */
  nextInIncluded: ReadPlan | undefined = undefined;
  private layoutCount = 0;

  constructor(private readonly type: Type) {
    this.name = type.name;
  }

  private learn(reading: Reading, resource: unknown): Members | undefined {
    const { type } = this;
    const layout = layoutOf(type, resource);
    if (layout === undefined) return undefined;
    this.layoutCount++;
    this.register =
      this.layoutCount <= MOST_LAYOUTS
        ? this.generate(layout, layoutCode(type, layout))
        : this.generate(type, anyLayoutCode(type));
    return this.register(reading, resource);
  }

  private generate(fields: FieldLists, code: string): Register {
    const values = { type: this.type, fields, next: this.register, heldId, IndexEntry };
    return evaluate<Register>(values, `${declarationsCode(fields)}\n${code}\nreturn register;`) ?? giveUp;
  }
}

/** The reader of a type, where there can be one. */
export function readPlanOf(type: Type): ReadPlan | undefined {
  type.plans.incoming ??= canBeGenerated(type) && new ReadPlan(type);
  return (type.plans.incoming as ReadPlan | false) || undefined; // Only the line above sets it.
}

/** Tells a type that needs no more than its fields copied by name. */
function canBeGenerated(type: Type): boolean {
  const { reference: _, ...options } = type.options.incoming ?? {};
  const hasOptions = Object.values(options).some((option) => option !== undefined);
  if (hasOptions || type.idParts || type.idProperty || type.placed.length > 0) return false;
  return !type.relationships.some(({ shadowed }) => shadowed);
}
