// The names in a query, checked and completed by the compiler. A plain `string` always passes.
//
// Each type here takes what the caller wrote, and gives what may stand there. Where the two differ, that is the
// compiler's message and the editor's list. The branch for `never` is only there for the compiler to infer from.
import type { Comparisons, Filter, FilterValue, GroupName, Query } from "../../jsonapi/query.ts";
import type { Shapes } from "./records.ts";

type Attributes<S extends Shapes, Name> = Name extends keyof S
  ? S[Name] extends { attributes: infer Names extends string }
    ? Names
    : string
  : never;

type Relationships<S extends Shapes, Name> = Name extends keyof S
  ? S[Name] extends { relationships: infer All extends { name: string } }
    ? All
    : { name: string; to: keyof S; many: boolean }
  : never;

type RelationshipNames<S extends Shapes, Name> = Relationships<S, Name>["name"];

type Named<All, Given> = All extends { name: infer Name } ? (Given extends Name ? All : never) : never;

/** The types that a relationship points to. With a plain `string` as its name, that is every type. */
export type TargetsOf<S extends Shapes, Name, Given> =
  IsLoose<Given> extends true
    ? keyof S
    : Named<Relationships<S, Name>, Given> extends { to: infer To }
      ? To & keyof S
      : never;

/** What a relationship holds: a list, one record or `null`, or any of these where its name is a plain `string`. */
export type RelatedOf<S extends Shapes, Name, Given> = Counted<
  S[TargetsOf<S, Name, Given>]["record"],
  IsLoose<Given> extends true
    ? boolean
    : Named<Relationships<S, Name>, Given> extends { many: infer Many }
      ? Many
      : never
>;

type Counted<Item, Many> = Many extends true ? Item[] : Item | null;

/** Tells `string`, a pattern with a `string` in it, and a branded string from a literal. */
type IsLoose<Given> = [Given] extends [string]
  ? Record<never, never> extends Record<Given, true>
    ? true
    : false
  : true;

type OneOf<Given, Names> = [Given] extends [never]
  ? Names
  : Given extends unknown
    ? IsLoose<Given> extends true
      ? string
      : Names
    : never;

/** The name of a relationship. */
export type RelationshipName<S extends Shapes, Name, Given> = [Given] extends [never]
  ? Given
  : OneOf<Given, RelationshipNames<S, Name>>;

/** The paths that agree with one for as long as it is right. `Ends` tells whether a field of any kind may end it. */
type PathsLike<S extends Shapes, Name, Path, Ends extends "anywhere" | "at a relationship"> =
  | RelationshipNames<S, Name>
  | (Ends extends "anywhere" ? Attributes<S, Name> | "id" : never)
  | (Path extends `${infer First}.${infer Rest}`
      ? First extends RelationshipNames<S, Name>
        ? `${First}.${PathsLike<S, TargetsOf<S, Name, First>, Rest, Ends>}`
        : never
      : never);

/** An include path. */
export type IncludePath<S extends Shapes, Name, Given> = [Given] extends [never]
  ? Given
  : OneOf<Given, PathsLike<S, Name, Given, "at a relationship">>;

type SortPath<Key> = Key extends `-${infer Rest}` ? SortPath<Rest> : Key extends `lower(${infer Path})` ? Path : Key;

type SortKeys<Path> = Path extends string ? Path | `-${Path}` | `lower(${Path})` | `-lower(${Path})` : never;

/** A key of a sort. */
export type SortKey<S extends Shapes, Name, Given> = [Given] extends [never]
  ? Given
  : OneOf<Given, SortKeys<PathsLike<S, Name, SortPath<Given>, "anywhere">> | Extract<Given, `${string},${string}`>>;

type ItemOf<List> = List extends readonly (infer Item)[] ? Item : never;
type KeysOf<Given> = Given extends unknown ? keyof Given : never;
type NamesIn<Given> = unknown extends Given ? string : KeysOf<Given>;
type MemberOf<Given, Key> = Given extends unknown ? Given[Key & keyof Given] : never;

/** Sparse fieldsets. */
export type FieldNames<S extends Shapes, Given> = [Given] extends [never]
  ? Given
  : string extends NamesIn<Given> | keyof S
    ? NonNullable<Query["fields"]>
    : {
        readonly [Name in keyof S]?:
          | readonly OneOf<ItemOf<MemberOf<Given, Name>>, Attributes<S, Name> | RelationshipNames<S, Name>>[]
          | undefined;
      };

/** A filter. */
export type FilterOn<S extends Shapes, Name, Given> = [Given] extends [never] ? Given : FilterLike<S, Name, Given>;

type FilterLike<S extends Shapes, Name, Given> = string extends NamesIn<Given> | Attributes<S, Name>
  ? Filter
  : {
      readonly [Key in PathsLike<S, Name, KeysOf<Given>, "anywhere"> | GroupName]?:
        | FilterValue
        | Comparisons
        | (Key extends GroupName ? readonly FilterLike<S, Name, ItemOf<MemberOf<Given, Key>>>[] : never)
        | undefined;
    };

/** A query whose names are those of a type. The last four parameters are inferred from the call. */
export interface QueryOn<S extends Shapes, Name, Include, Fields, Sort, Where> extends Pick<Query, "page" | "custom"> {
  include?: readonly IncludePath<S, Name, Include>[];
  fields?: FieldNames<S, Fields>;
  /** Paths, each with a `-` in front for descending order. `lower(path)` ignores case. */
  sort?: readonly SortKey<S, Name, Sort>[];
  filter?: FilterOn<S, Name, Where>;
}

/** Sparse fieldsets with no static names. */
export type AnyFields = NonNullable<Query["fields"]>;
