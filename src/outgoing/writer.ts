// The state of one `toDocument` call, and how it names the place of a fault.
import {
  DOCUMENT_KINDS,
  type DocumentKind,
  type ErrorObject,
  type ResourceIdentifier,
  type ResourceObject,
} from "../jsonapi/document.ts";
import { type ErrorCode, fail } from "../jsonapi/error.ts";
import { type Members, pointer, type Token } from "../jsonapi/json.ts";
import { addFault, addWarning, createReport, type Report } from "../jsonapi/report.ts";
import { checkChoice, checkSpelling } from "../jsonapi/typos.ts";
import { ON_TYPE_CONFLICT, type OnTypeConflict } from "../metatype/context.ts";
import { viewsFor } from "../metatype/define.ts";
import { type Index, type Indexed, MapIndex } from "../metatype/identity.ts";
import type { Context, Model, Relationship, Type, Views } from "../metatype/model.ts";
import type { Call, OutgoingOptions, TypeOf } from "../metatype/options.ts";
import { type Fieldsets, fieldsetsOf, type IncludeTree, includeTree } from "../metatype/paths.ts";
import { contextOf } from "../metatype/route.ts";
import type { CallRecords, Screen } from "./source.ts";

/** How to write records. */
export interface WriteOptions {
  include?: readonly string[];
  fields?: { readonly [type: string]: readonly string[] | undefined };
  /** Gives every resource and relationship its links, under this URL. */
  baseUrl?: string;
  /** What the document is for. A request has `writeOnly` fields, and no `readOnly` ones, links or includes. */
  as?: DocumentKind;
  /** Leaves out a type that cannot be inferred, which gives the relaxed shape, not an error. */
  omitUnknownType?: boolean;
  onTypeConflict?: OnTypeConflict;
  /** Where a record's type is found, for this call alone. */
  typeOf?: TypeOf;
  /** The named view for primary data. */
  view?: string;
  types?: object;
  /** Handed to hooks. */
  context?: unknown;
  /** Hears of what could not be written, grouped by cause. */
  onWarning?: (warning: ErrorObject) => void;
  /** @internal A server's policy decides what goes out of each record. */
  screen?: Screen | undefined;
}

/** What to include from a record: these paths, every nested record, or nothing. */
export type Include = IncludeTree | "all" | undefined;

/** One record to write, as reached by one path. */
export interface Visit {
  type: Type;
  readonly record: Members;
  readonly include: Include;
  options: OutgoingOptions | undefined;
}

/** One resource in the making. It is also the first visit of that resource. */
export class Entry implements Visit, Indexed<Entry> {
  sibling: Entry | undefined = undefined;
  readonly family: number;
  primary = false;
  position = 0;
  /** The other visits so far: each copy of the record, with the paths that reached it. */
  repeats: Map<Members, Set<Include>> | undefined = undefined;

  constructor(
    public type: Type,
    readonly record: Members,
    readonly include: Include,
    public options: OutgoingOptions | undefined,
    public resource: ResourceObject,
    /** What it is indexed under. */
    readonly key: string | undefined,
  ) {
    this.family = type.family;
  }
}

/** Puts a new entry in the queue and in its place in the document. A `position` makes it primary data. */
export function enqueue(writer: Writer, entry: Entry, position: number | undefined): Entry {
  entry.primary = position !== undefined;
  entry.position = position ?? writer.included.length;
  if (!entry.primary) writer.included.push(entry);
  writer.queue.push(entry);
  return entry;
}

/** A later visit, whose fields join those that the resource has. */
export interface Repeat extends Visit {
  readonly entry: Entry;
}

/** One visit, while its fields are written. Most need none of these members, and then the visit itself serves. */
export interface ResourceDraft extends Visit {
  /** The record's values, if `compute` hooks may have changed them. */
  readonly values?: Members | undefined;
  /** True for a key that may go out. */
  readonly passes?: ((key: string) => boolean) | undefined;
  readonly fieldset?: ReadonlySet<string> | undefined;
  /** The resource's own URL, if the call makes links. */
  readonly url?: string | undefined;
  /** What earlier visits wrote of the same resource. */
  readonly known?: ResourceObject | undefined;
}

/** The state of one call. */
export interface Writer extends CallRecords {
  readonly options: WriteOptions;
  readonly report: Report;
  readonly request: boolean;
  readonly baseUrl: string | undefined;
  readonly include: Include;
  readonly fieldsets: Fieldsets | undefined;
  readonly views: Views;
  readonly byId: Index<Entry>;
  readonly byLid: MapIndex<Entry>;
  queue: (Entry | Repeat)[];
  readonly included: Entry[];
  /** Identifiers whose resource may yet turn out to have another type or id. */
  unsettled: { identifier: ResourceIdentifier; type: Type; key: string; targets: Context }[];
  /** What `before` hooks have made of each record. */
  prepared?: WeakMap<Members, Members>;
  /** The stand-ins for types that could not be inferred. */
  typeless?: Map<Context, Type>;
  /** The primary data is a list, so a pointer into it has an index. */
  listed: boolean;
  /** The resource in hand. */
  at: Pick<Entry, "primary" | "position">;
  /** The relationship whose linkage is being written, and how far that has come. */
  via: Relationship | undefined;
  edge: number;
}

const OPTIONS =
  "type include fields baseUrl as links meta view context types typeOf jsonapi onWarning onTypeConflict omitUnknownType".split(
    " ",
  );

/** Checks the options and starts a call. */
export function createWriter(
  model: Model,
  options: WriteOptions & { type?: unknown; except?: unknown },
  byId: Index<Entry> = new MapIndex(),
): Writer {
  checkSpelling(options, OPTIONS);
  if (options.except)
    fail("invalid-option", 'The option "except" belongs under a type in "types".', {
      parameter: "except",
    });
  const context = contextOf(model, options.type);
  checkChoice("as", options.as, DOCUMENT_KINDS);
  checkChoice("onTypeConflict", options.onTypeConflict, ON_TYPE_CONFLICT);
  const request = options.as !== undefined && options.as !== "response";
  const byDefault = request ? undefined : "all";
  return {
    model,
    roots: [],
    context,
    typeOf: options.typeOf ?? model.typeOf,
    onConflict: options.onTypeConflict,
    options,
    report: createReport(),
    request,
    baseUrl: request || options.baseUrl === undefined ? undefined : String(options.baseUrl),
    include: options.include ? cachedIncludeTree(context, options.include) : byDefault,
    fieldsets: options.fields && fieldsetsOf(model, options.fields),
    views: viewsFor(model, options.types),
    byId,
    byLid: new MapIndex(),
    queue: [],
    included: [],
    unsettled: [],
    listed: false,
    at: { primary: true, position: 0 },
    via: undefined,
    edge: 0,
  };
}

const lastIncludes = new WeakMap<Context, { paths: readonly string[]; tree: IncludeTree }>();

/** An endpoint mostly names the same paths in every call. To check them only once makes a call on one record 2.5× as fast. */
function cachedIncludeTree(context: Context, paths: readonly string[]): IncludeTree {
  const last = lastIncludes.get(context);
  const isSame = Array.isArray(paths) && last?.paths.length === paths.length;
  if (isSame && last.paths.every((path, index) => path === paths[index])) return last.tree;
  const tree = includeTree(context, paths);
  lastIncludes.set(context, { paths: [...paths], tree });
  return tree;
}

/** The pointer to where a member of the resource in hand would stand in the document. */
function pointerTo({ at, listed }: Writer, path: readonly Token[]): string {
  if (!at.primary) return pointer(["included", at.position, ...path]);
  return pointer(listed ? ["data", at.position, ...path] : ["data", ...path]);
}

/** Notes a fault in the resource in hand. */
export function fault(writer: Writer, code: ErrorCode, detail: string, ...path: Token[]): undefined {
  return addFault(writer.report, code, detail, pointerTo(writer, path));
}

/** Notes a fault in the target in hand, or in the resource itself while no linkage is being written. */
export function targetFault(writer: Writer, code: ErrorCode, detail: string): undefined {
  const { via, edge } = writer;
  return fault(writer, code, detail, ...(via ? ["relationships", via.name, "data", ...(via.many ? [edge] : [])] : []));
}

/** Notes a warning about the resource in hand. */
export function warn(writer: Writer, code: ErrorCode, detail: string, ...path: Token[]): undefined {
  return addWarning(writer.report, code, detail, pointerTo(writer, path));
}

/** What a hook of this type is told. */
export function callOf({ options }: Writer, type: Type | undefined): Call {
  const { as = "response", include, baseUrl, context } = options;
  return { type: type?.name ?? "", as, include, baseUrl, context };
}
