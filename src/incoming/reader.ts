// The state of one `fromDocument` call, and how it names the place of a fault.
import type { DocumentKind, ErrorObject } from "../jsonapi/document.ts";
import type { ErrorCode } from "../jsonapi/error.ts";
import { isEmptyArray, isObject, type Members, membersOf, own, pointer, show, type Token } from "../jsonapi/json.ts";
import { addFault, addWarning, type Report } from "../jsonapi/report.ts";
import type { OnTypeConflict } from "../metatype/context.ts";
import type { Index, Indexed } from "../metatype/identity.ts";
import type { Type, Views } from "../metatype/model.ts";
import type { Call, IncomingOptions } from "../metatype/options.ts";
import type { Resolver } from "./resolver.ts";

/** How many primary resources a caller asks for. */
export type Expected = "one" | "many";

/** How to read a document. */
export interface ReadOptions {
  /** What the document is for. The default is `"response"`. */
  as?: DocumentKind;
  /** Refuses every breach of the spec, and values that only nearly fit. */
  strict?: boolean;
  expect?: Expected | undefined;
  onTypeConflict?: OnTypeConflict;
  /** The named view for primary data. */
  view?: string;
  types?: object;
  /** Handed to hooks. */
  baseUrl?: string;
  /** Handed to hooks. */
  context?: unknown;
  /** Hears of each warning. The result lists them too. */
  onWarning?: (warning: ErrorObject) => void;
  /** @internal The server compares a `readOnly` field with what is stored. */
  keepReadOnly?: boolean;
}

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
  readonly options: ReadOptions;
  readonly views: Views;
  /** The primary resources, then the included ones. A position counts through both. */
  readonly resources: readonly unknown[];
  readonly primaryCount: number;
  readonly byId: Index<RecordEntry>;
  readonly byLid: Index<RecordEntry>;
  /** The resource in hand, and its other copies. */
  position: number;
  repeats?: number[] | undefined;
}

/** True if a resource, by default the one in hand, is primary data. */
export function isPrimary(reader: Reader, position = reader.position): boolean {
  return position < reader.primaryCount;
}

/** The pointer to a member of the resource in hand, in whichever copy has that member. */
function pointerTo(reader: Reader, path: readonly Token[]): string {
  const memberOf = (value: unknown, token: Token): unknown => own(membersOf(value), String(token));
  const holdsPath = (position: number): boolean =>
    path.slice(0, 2).reduce(memberOf, reader.resources[position]) !== undefined;
  const position = [reader.position, ...(reader.repeats ?? [])].find(holdsPath) ?? reader.position;
  if (!isPrimary(reader, position)) return pointer(["included", position - reader.primaryCount, ...path]);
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
export function callOf({ as, options }: Reader, type: Type): Call {
  return { type: type.name, as, include: undefined, baseUrl: options.baseUrl, context: options.context };
}
