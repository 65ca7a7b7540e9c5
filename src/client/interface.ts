// What a client offers.
import type { DocumentContents } from "../incoming/read-document.ts";
import type { Filter, Query } from "../jsonapi/query.ts";
import type { AnyFields, QueryOn, RelatedOf, RelationshipName, TargetsOf } from "../metatype/static/names.ts";
import type { LooseShapes, Shapes } from "../metatype/static/records.ts";
import type { Pulled, PullOptions } from "./pull/pull.ts";
import type { PullAllOptions, PulledAll } from "./pull/pull-all.ts";

/** What every call takes. */
export interface CallOptions {
  signal?: AbortSignal;
}

/** What a call that changes a resource takes. */
export interface WriteCallOptions extends CallOptions {
  /** The tag that `etagOf` gave. If the resource has changed since, the call fails with a 412. */
  ifMatch?: string | undefined;
}

/** What `get` takes, to fetch a resource only if it has changed. */
export interface ConditionalGetOptions extends CallOptions {
  /** The tag that `etagOf` gave. */
  ifNoneMatch: string | undefined;
}

/** An id as a record has it, or as the wire does. */
type Id = string | number | bigint;
type Target<S extends Shapes> = Id | S[keyof S]["input"];

/** A JSON:API service, in records. A relationship is named as on the wire. */
export interface Client<S extends Shapes = LooseShapes> {
  /** Fetches one resource, or gives nothing if it still has the tag. */
  get<
    Name extends keyof S,
    Include extends string = string,
    const Fields = AnyFields,
    Sort extends string = string,
    const Where = Filter,
  >(
    type: Name,
    id: Id,
    query: QueryOn<S, NoInfer<Name>, Include, Fields, Sort, Where> | undefined,
    options: ConditionalGetOptions,
  ): Promise<S[Name]["record"] | undefined>;
  /** Fetches one resource. */
  get<
    Name extends keyof S,
    Include extends string = string,
    const Fields = AnyFields,
    Sort extends string = string,
    const Where = Filter,
  >(
    type: Name,
    id: Id,
    query?: QueryOn<S, NoInfer<Name>, Include, Fields, Sort, Where>,
    options?: CallOptions,
  ): Promise<S[Name]["record"]>;
  /** Fetches a collection: the one page that the query names, or else all of them. */
  list<
    Name extends keyof S,
    Include extends string = string,
    const Fields = AnyFields,
    Sort extends string = string,
    const Where = Filter,
  >(
    type: Name,
    query?: QueryOn<S, NoInfer<Name>, Include, Fields, Sort, Where>,
    options?: CallOptions,
  ): Promise<S[Name]["record"][]>;
  /** Fetches a collection page by page, each with its links and meta. */
  pages<
    Name extends keyof S,
    Include extends string = string,
    const Fields = AnyFields,
    Sort extends string = string,
    const Where = Filter,
  >(
    type: Name,
    query?: QueryOn<S, NoInfer<Name>, Include, Fields, Sort, Where>,
    options?: CallOptions,
  ): AsyncGenerator<DocumentContents<S[Name]["record"][], S[keyof S]["record"]>, void>;
  /** Creates a resource, and gives it as the server has it. */
  create<Name extends keyof S>(
    type: Name,
    record: NoInfer<S[Name]["input"]>,
    options?: CallOptions,
  ): Promise<S[Name]["record"]>;
  /** Changes the fields that the record has, and gives the resource as the server has it. */
  update<Name extends keyof S>(
    type: Name,
    record: NoInfer<S[Name]["input"]>,
    options?: WriteCallOptions,
  ): Promise<S[Name]["record"]>;
  /** Deletes a resource. */
  remove(type: keyof S, id: Id, options?: WriteCallOptions): Promise<void>;
  /** Fetches the targets of a relationship, paging as `list` does. */
  getRelated<
    Name extends keyof S,
    Via extends string = string,
    Include extends string = string,
    const Fields = AnyFields,
    Sort extends string = string,
    const Where = Filter,
  >(
    type: Name,
    id: Id,
    name: RelationshipName<S, NoInfer<Name>, Via>,
    query?: QueryOn<S, NoInfer<TargetsOf<S, Name, Via>>, Include, Fields, Sort, Where>,
    options?: CallOptions,
  ): Promise<RelatedOf<S, Name, Via>>;
  /** Replaces a relationship. */
  setRelated<Name extends keyof S, Via extends string = string>(
    type: Name,
    id: Id,
    name: RelationshipName<S, NoInfer<Name>, Via>,
    targets: Target<S> | readonly Target<S>[] | null,
    options?: WriteCallOptions,
  ): Promise<void>;
  /** Adds to a to-many. */
  addRelated<Name extends keyof S, Via extends string = string>(
    type: Name,
    id: Id,
    name: RelationshipName<S, NoInfer<Name>, Via>,
    targets: readonly Target<S>[],
    options?: WriteCallOptions,
  ): Promise<void>;
  /** Takes from a to-many. */
  removeRelated<Name extends keyof S, Via extends string = string>(
    type: Name,
    id: Id,
    name: RelationshipName<S, NoInfer<Name>, Via>,
    targets: readonly Target<S>[],
    options?: WriteCallOptions,
  ): Promise<void>;
  /** The `ETag` that came with a record that `get`, `create` or `update` gave, if the service sent one. */
  etagOf(record: object): string | undefined;
  /** Upserts every page of a collection into the store. */
  pull<
    Name extends keyof S,
    Include extends string = string,
    const Fields = AnyFields,
    Sort extends string = string,
    const Where = Filter,
  >(
    type: Name,
    query?: QueryOn<S, NoInfer<Name>, Include, Fields, Sort, Where>,
    options?: PullOptions,
  ): Promise<Pulled>;
  /** Upserts every collection that the entry point at `baseUrl` lists. */
  pullAll(options?: PullAllOptions): Promise<PulledAll>;
  /** Fetches every page of those collections as plain JSON, such as `inferFromDocuments` takes. */
  documents(options?: CallOptions): AsyncGenerator<object, void>;
}

/** A client as it is written. What `getRelated` gives depends on a name, which only a caller's compiler sees. */
export interface LooseClient extends Omit<Client<Shapes>, "getRelated"> {
  getRelated(type: unknown, id: Id, name: string, query?: Query, options?: CallOptions): Promise<unknown>;
}
