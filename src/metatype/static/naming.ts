// `spell`, for the compiler.

type IsLower<Char extends string> = Char extends Uppercase<Char> ? false : true;
type IsUpper<Char extends string> = Char extends Lowercase<Char> ? false : true;
type IsDigit<Char> = Char extends `${0 | 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9}` ? true : false;
type Separator = "-" | "_" | " ";

type StartsWithTwoLower<Text> = Text extends `${infer First}${infer Second}${string}`
  ? [IsLower<First>, IsLower<Second>] extends [true, true]
    ? true
    : false
  : false;

type StartsWord<Last extends string, Char extends string, Rest> =
  IsUpper<Char> extends false
    ? false
    : true extends IsLower<Last> | IsDigit<Last>
      ? true
      : IsUpper<Last> extends true
        ? StartsWithTwoLower<Rest>
        : false;

type WithWord<Done extends string[], Word extends string> = Word extends "" ? Done : [...Done, Lowercase<Word>];

/** `wordsOf`, in lower case. */
type Words<
  Text,
  Last extends string = "",
  Word extends string = "",
  Done extends string[] = [],
> = Text extends `${infer Char}${infer Rest}`
  ? Char extends Separator
    ? Words<Rest, "", "", WithWord<Done, Word>>
    : StartsWord<Last, Char, Rest> extends true
      ? Words<Rest, Char, Char, WithWord<Done, Word>>
      : Words<Rest, Char, `${Word}${Char}`, Done>
  : WithWord<Done, Word>;

type Joined<List, Naming> = List extends [infer First extends string, infer Second extends string, ...infer Rest]
  ? Joined<
      [
        `${First}${Naming extends "camelCase" ? Capitalize<Second> : `${Naming extends "kebab-case" ? "-" : "_"}${Second}`}`,
        ...Rest,
      ],
      Naming
    >
  : List extends [infer Only]
    ? Only
    : "";

type IsCamelCase<Key> = Key extends `${string}${Separator}${string}`
  ? false
  : Key extends `${infer First}${string}`
    ? IsLower<First>
    : false;

/** A key as a convention spells it on the wire. */
export type Spelled<Key extends string, Naming> = string extends Key
  ? string
  : Naming extends undefined
    ? Key
    : [Naming, IsCamelCase<Key>] extends ["camelCase", true]
      ? Key
      : Joined<Words<Key>, Naming>;
