// The state of one `fromDocument` call, and how it names the place of a fault.
import type { DocumentKind } from "../jsonapi/document.ts";
import type { ErrorCode } from "../jsonapi/error.ts";
import { isEmptyArray, isObject, type Members, own, pointer, show, type Token } from "../jsonapi/json.ts";
import { addFault, addWarning, type Report } from "../jsonapi/report.ts";
import type { Index, Indexed } from "../metatype/identity.ts";
import type { Type, Views } from "../metatype/model.ts";
import type { Call, IncomingOptions } from "../metatype/options.ts";
import type { Resolver } from "./resolver.ts";

/** One record in the making. */
export class RecordEntry implements Indexed<RecordEntry> {
  sibling: RecordEntry | undefined = undefined;
  /** The union of the resource objects that speak of it. A reference has none. */
  resource: Members | undefined = undefined;
  /** Where its first resource object stands, and where any others do. */
  position = -1;
  repeats: number[] | undefined = undefined;

  constructor(
    public type: Type,
    public record: Members,
    public options: IncomingOptions | undefined,
  ) {}
}

/** The state of one call. */
export interface Reader extends Resolver {
  readonly report: Report;
  readonly as: DocumentKind;
  readonly strict: boolean;
  /** A `readOnly` field is read, for a server that lets an unchanged one pass. */
  readonly keepReadOnly: boolean;
  readonly views: Views;
  readonly view: string | undefined;
  readonly baseUrl: string | undefined;
  readonly callContext: unknown;
  /** The primary resources, then the included ones. A position counts through both. */
  readonly primary: readonly unknown[];
  readonly included: readonly unknown[];
  readonly byId: Index<RecordEntry>;
  readonly byLid: Index<RecordEntry>;
  /** The resource in hand, and its other copies. */
  position: number;
  repeats: number[] | undefined;
}

/** The resource object at a position. */
function resourceAt({ primary, included }: Reader, position: number): unknown {
  return position < primary.length ? primary[position] : included[position - primary.length];
}

/** The pointer to a member of the resource in hand, in whichever copy has that member. */
export function pointerTo(reader: Reader, path: readonly Token[]): string {
  const holds = (position: number): boolean =>
    path
      .slice(0, 2)
      .reduce(
        (value, token) => (isObject(value) ? own(value, String(token)) : undefined),
        resourceAt(reader, position),
      ) !== undefined;
  const position = (holds(reader.position) ? undefined : reader.repeats?.find(holds)) ?? reader.position;
  if (position >= reader.primary.length) return pointer(["included", position - reader.primary.length, ...path]);
  return pointer(Array.isArray(reader.document.data) ? ["data", position, ...path] : ["data", ...path]);
}

/** Notes a fault in the resource in hand. */
export function fault(reader: Reader, code: ErrorCode, detail: string, ...path: Token[]): undefined {
  return addFault(reader.report, code, detail, pointerTo(reader, path));
}

/** Notes a warning about the resource in hand. */
export function warn(reader: Reader, code: ErrorCode, detail: string, ...path: Token[]): undefined {
  return addWarning(reader.report, code, detail, pointerTo(reader, path));
}

/** What is not declared is skipped in a response, since a server may grow, and refused in a request. */
export function undeclared(reader: Reader, code: ErrorCode, detail: string, ...path: Token[]): undefined {
  return reader.as === "response"
    ? warn(reader, code, `${detail} It is skipped.`, ...path)
    : fault(reader, code, detail, ...path);
}

/** Reads a member that must be an object. `null` and PHP's `[]` are an empty one, and give nothing. */
export function objectAt(reader: Reader, value: unknown, ...path: Token[]): Members | undefined {
  if (isObject(value)) return value;
  if (value === undefined || value === null || isEmptyArray(value)) return undefined;
  return fault(reader, "invalid-document", `Expected an object, not ${show(value)}.`, ...path);
}

/** What a hook of this type is told. */
export function callOf(reader: Reader, type: Type): Call {
  return { type: type.name, as: reader.as, include: undefined, baseUrl: reader.baseUrl, context: reader.callContext };
}
