// What a description cannot say because it is code: hooks, link builders, factories, views.
import type {
  DocumentKind,
  JsonValue,
  Link,
  Links,
  Meta,
  RelaxedResource,
  ResourceObject,
} from "../jsonapi/document.ts";
import { listOf, type Members } from "../jsonapi/json.ts";
import type { Reference } from "./static/record-shapes.ts";

/** What a hook is told of the call that runs it. */
export interface Call<Context = unknown> {
  /** The type of the resource in hand. */
  readonly type: string;
  /** The kind of document, and so the operation. */
  readonly as: DocumentKind;
  readonly include: readonly string[] | undefined;
  readonly baseUrl: string | undefined;
  /** The call's `context` option. */
  readonly context: Context;
}

/** A function of a record. It is declared as a method, so that a hook may name narrower parameter types. */
export type Hook<Subject, Result> = { hook(subject: Subject, call: Call): Result }["hook"];

/** A value, or a function that gives it. */
export type Given<Subject, Value> = Value | Hook<Subject, Value | undefined>;

/** The links and meta to add to a resource, a relationship or a document. Each member may be a function too. */
export interface Annotations<Subject> {
  links?: Given<Subject, Links | { [name: string]: Given<Subject, Link> | undefined }>;
  meta?: Given<Subject, Meta | { [name: string]: Given<Subject, JsonValue> }>;
}

/** Which properties pass, by key. */
export interface FieldLists<Subject> {
  /** Only these pass. */
  only?: Given<Subject, readonly string[]>;
  /** These do not pass. */
  except?: Given<Subject, readonly string[]>;
}

/** How a type's resources become records. */
export interface IncomingOptions<Item = Members> extends FieldLists<RelaxedResource> {
  /** Makes the empty record, such as an instance of a class. */
  create?: () => object;
  /** What stands for a target that the document lacks: a reference (the default), its id, or what a function gives. */
  reference?: "reference" | "id" | Hook<Reference, unknown>;
  /** Gives the key of an open type's undeclared field. By default that is its name, in camelCase if `naming` is set. */
  key?: (name: string) => string;
  /** Runs before a resource is read, and may give another to read, even of another type. */
  before?: Hook<RelaxedResource, RelaxedResource | undefined> | Hook<RelaxedResource, void>;
  /** Runs once every record is read and linked, and may change the record or give another. */
  after?: Hook<Item, object | undefined> | Hook<Item, void>;
}

/** How a type's records become resources. */
export interface OutgoingOptions<Item = Members> extends FieldLists<Item>, Annotations<Item> {
  /** Gives a declared property's value, in place of the record's own. */
  compute?: { [key: string]: Hook<Item, unknown> };
  /** By key: a relationship's links and meta, and the view of its targets. */
  relationships?: { [key: string]: Annotations<Item> & { view?: string } };
  /** Runs before a record is written, and may give another to write, even of another type. */
  before?: Hook<Item, object | undefined> | Hook<Item, void>;
  /** Writes the resource in place of the mapper. Nothing is included through it. */
  replace?: Hook<Item, ResourceObject>;
  /** Runs on the finished resource, and may change it or give another. */
  after?: Hook<ResourceObject, ResourceObject | undefined> | Hook<ResourceObject, void>;
}

/** One way to map a type. */
export interface ViewOptions<Item = Members> {
  incoming?: IncomingOptions<Item>;
  outgoing?: OutgoingOptions<Item>;
}

/** The options of one type. Subtypes inherit them. */
export interface TypeOptions<Item = Members> extends ViewOptions<Item> {
  /** Named variants, laid over the options above when a call or a relationship asks for one. */
  views?: { [name: string]: ViewOptions<Item> };
}

/** Options by type name. `"*"` stands for every type. */
export type OptionsByType = { readonly [type: string]: TypeOptions | undefined };

/** Where a record's type is found: a dotted path of keys, or a function. The default is the key `type`. */
export type TypeOf = string | { typeOf(record: Members): string | undefined }["typeOf"];

/** Resolves a value that may be a function. */
export function resolveOption<Subject, Value>(
  value: Given<Subject, Value> | undefined,
  subject: Subject,
  call: Call,
): Value | undefined {
  // No `Value` that we use is itself a function.
  return typeof value === "function" ? (value as Hook<Subject, Value | undefined>)(subject, call) : value;
}

/** Gives the test of which keys pass for one subject. */
export function keyFilterOf<Subject>(
  lists: FieldLists<Subject>,
  subject: Subject,
  call: Call,
): (key: string) => boolean {
  return keyFilter(resolveOption(lists.only, subject, call), resolveOption(lists.except, subject, call));
}

/** The test of which keys pass an allow list and a deny list. */
export function keyFilter(only?: readonly string[], except?: readonly string[]): (key: string) => boolean {
  const allowed = only === undefined || only === null ? undefined : listOf(only);
  const denied = listOf(except);
  return (key) => allowed?.includes(key) !== false && !denied.includes(key);
}

/** Lays options over others. A later option wins; `compute` and `relationships` merge by key. */
export function overlay(layers: readonly (ViewOptions | undefined)[]): ViewOptions {
  let incoming: IncomingOptions | undefined;
  let outgoing: OutgoingOptions | undefined;
  for (const layer of layers) {
    if (layer?.incoming) incoming = { ...incoming, ...layer.incoming };
    if (!layer?.outgoing) continue;
    const compute = layer.outgoing.compute ? { ...outgoing?.compute, ...layer.outgoing.compute } : outgoing?.compute;
    const relationships = { ...outgoing?.relationships, ...layer.outgoing.relationships };
    outgoing = { ...outgoing, ...layer.outgoing, compute, relationships };
  }
  return { incoming, outgoing };
}
