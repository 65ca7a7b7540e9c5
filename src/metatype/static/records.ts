// Record types, worked out by the compiler from a description's literal type.
import type { JsonValue } from "../../jsonapi/document.ts";
import type { Description } from "../description.ts";
import type { TermValue } from "../values/codecs.ts";
import type { Spelled } from "./naming.ts";
import type { AnyRecord, Extras } from "./record-shapes.ts";

/** By type name: the `record` that comes in, and the `input` that may go out. Each covers the subtypes. */
export type Shapes = { [type: string]: { record: object; input: object } };

/** The shapes of a description that is not a literal. */
export type LooseShapes = { [type: string]: { record: AnyRecord; input: object } };

/** The shapes of a description. */
export type ShapesOf<D extends Description> = string extends keyof D["types"] ? LooseShapes : TypedShapes<D>;

/** The shapes of a literal description. */
export type TypedShapes<D extends Description> = { [Name in Names<D>]: Shape<D, Family<D, Name>> };

/** The last two members are for `names.ts`. As members of an object, all are worked out only when they are used. */
type Shape<D extends Description, Name> = {
  record: Output<D, Name>;
  input: Input<D, Name>;
  attributes: AttributeNames<D, Name>;
  relationships: RelationshipsOf<D, Name>;
};

/** The `type` option: a type's name, a list of names, or the URL of an endpoint. */
export type TypeContext<Name> = Name | readonly Name[] | `/${string}` | `${string}://${string}` | URL;

interface Values {
  string: string;
  boolean: boolean;
  integer: number | bigint;
  decimal: string;
  double: number;
  date: string;
  dateTime: string;
  iri: string;
  json: JsonValue;
  term: TermValue;
}

interface Accepted extends Omit<Values, "decimal" | "date" | "dateTime" | "iri" | "json"> {
  decimal: string | number | bigint;
  date: string | Date;
  dateTime: string | Date;
  iri: string | URL;
  json: unknown;
}

type Id = string | number | bigint;
type Names<D extends Description> = keyof D["types"] & string;

type Children<D extends Description, Name> = {
  [Child in Names<D>]: D["types"][Child] extends { extends: infer Parent }
    ? Parent extends Name
      ? Child
      : never
    : never;
}[Names<D>];

type Family<D extends Description, Name, Seen = never> = [Name] extends [Seen]
  ? Seen
  : Family<D, Children<D, Name>, Seen | Name>;

/** A type's properties with the inherited ones. `Seen` stops a cycle, which `defineMetatypes` then refuses. */
type Properties<D extends Description, Name, Seen = never> =
  Name extends Exclude<Names<D>, Seen>
    ? D["types"][Name] extends infer T
      ? (T extends { properties: infer Own } ? Own : unknown) extends infer Own
        ? Own & (T extends { extends: infer Parent } ? Omit<Properties<D, Parent, Seen | Name>, keyof Own> : unknown)
        : never
      : never
    : unknown;

/** A setting of a type, or else of the nearest supertype that has it. */
type Inherited<D extends Description, Name, Key extends string, Default, Seen = never> =
  Name extends Exclude<Names<D>, Seen>
    ? D["types"][Name] extends { [K in Key]: infer Value }
      ? Value
      : D["types"][Name] extends { extends: infer Parent }
        ? Inherited<D, Parent, Key, Default, Seen | Name>
        : Default
    : Default;

type IdKey<D extends Description, Name> =
  Inherited<D, Name, "idKey", "id"> extends infer Key
    ? Key extends string
      ? Key
      : Key extends readonly (infer Part extends string)[]
        ? Exclude<Part, keyof Properties<D, Name>> | "id"
        : never
    : never;

type Open<D extends Description, Name> =
  Inherited<D, Name, "open", false> extends true ? { [key: string]: unknown } : unknown;

type ForeignKeys<All, Value> = {
  -readonly [Key in keyof All as All[Key] extends { foreignKey: infer Foreign extends string }
    ? Exclude<Foreign, keyof All>
    : never]?: (All[Key] extends { many: true } ? Value[] : Value) | null;
};

type Targets<D extends Description, To> = To extends "*"
  ? Names<D>
  : Family<D, To extends readonly (infer Name)[] ? Name : To>;

type Counted<P, One> = P extends { many: true } ? One[] : One;
type CountedInput<P, One> = P extends { many: true } ? readonly One[] : One;

type OutputValue<D extends Description, P> = P extends { to: infer To }
  ? P extends { many: true }
    ? Output<D, Targets<D, To>>[]
    : Output<D, Targets<D, To>> | null
  : P extends { type: "langString" }
    ? { [language: string]: Counted<P, string> } | null
    : P extends { type: infer Name extends keyof Values }
      ? Counted<P, Values[Name]> | null
      : unknown;

type InputValue<D extends Description, P> = P extends { to: infer To }
  ? P extends { many: true }
    ? readonly (Input<D, Targets<D, To>> | Id)[] | null
    : Input<D, Targets<D, To>> | Id | null
  : P extends { type: "langString" }
    ? { [language: string]: CountedInput<P, string> } | null
    : P extends { type: infer Name extends keyof Accepted }
      ? CountedInput<P, Accepted[Name]> | null
      : unknown;

type Output<D extends Description, Name> = Name extends Names<D> ? TypedRecord<Name, D> : never;
type Input<D extends Description, Name> = Name extends Names<D> ? TypedInput<Name, D> : never;

/** A record of exactly one type of a description. `RecordOf` covers the subtypes too. */
export type TypedRecord<Name, D extends Description> = {
  [Key in keyof OutputMembers<D, Name>]: OutputMembers<D, Name>[Key];
};

/** What may go out as a record of exactly one type. */
export type TypedInput<Name, D extends Description> = {
  [Key in keyof InputMembers<D, Name>]: InputMembers<D, Name>[Key];
};

type OutputMembers<D extends Description, Name> = { [Key in IdKey<D, Name>]: string } & { type: Name; lid?: string } & {
  -readonly [Key in keyof Properties<D, Name>]?: OutputValue<D, Properties<D, Name>[Key]>;
} & ForeignKeys<Properties<D, Name>, string> &
  Extras &
  Open<D, Name>;

type InputMembers<D extends Description, Name> = { [Key in IdKey<D, Name>]?: Id } & { type?: Name; lid?: string } & {
  [Key in keyof Properties<D, Name>]?: InputValue<D, Properties<D, Name>[Key]>;
} & ForeignKeys<Properties<D, Name>, Id> &
  Extras &
  Open<D, Name>;

type WireName<D extends Description, Key, P> = P extends { name: infer Name extends string }
  ? Name
  : Spelled<`${Key & (string | number)}`, "naming" extends keyof D ? D["naming"] : undefined>;

type AttributeNames<D extends Description, Name> = Name extends unknown
  ? Inherited<D, Name, "open", false> extends false
    ? AttributeNamesIn<D, Properties<D, Name>>
    : string
  : never;

type AttributeNamesIn<D extends Description, All> = {
  [Key in keyof All]-?: All[Key] extends { to: unknown } | { in: string } ? never : WireName<D, Key, All[Key]>;
}[keyof All];

type RelationshipsOf<D extends Description, Name> = Name extends unknown
  ? RelationshipsIn<D, Properties<D, Name>>
  : never;

type RelationshipsIn<D extends Description, All> = {
  [Key in keyof All]-?: RelationshipOf<D, Key, All[Key]>;
}[keyof All];

type RelationshipOf<D extends Description, Key, P> = P extends { to: infer To }
  ? { name: WireName<D, Key, P>; to: Targets<D, To>; many: "many" extends keyof P ? P["many"] : false }
  : never;
