// What the files of a configuration declare, before any name is resolved. One file may use what another declares.
import type { ErrorObject } from "../../jsonapi/document.ts";
import { problem } from "../../jsonapi/error.ts";

import type { MuAttribute, MuRelationship } from "../domain.ts";
/** An IRI as it is written: whole, or as a prefixed name. */
export interface WrittenIri {
  readonly text: string;
  readonly isWhole: boolean;
}

/** Each declaration knows where it stands, as `file:line`, or for JSON as the file and a pointer. */
interface Placed {
  readonly place: string;
}

/** A field as it is declared. The `target` of a relationship is still the name of a type, and not its path. */
export type Declared<Field> = Placed & Omit<Field, "predicate"> & { readonly predicate: WrittenIri };

/** A type as it is declared. Names of types are in lower case. */
export interface DeclaredResource extends Placed {
  readonly name: string;
  readonly path: string | undefined;
  readonly class: WrittenIri | undefined;
  readonly base: WrittenIri | undefined;
  readonly supertypes: readonly string[];
  readonly attributes: readonly Declared<MuAttribute>[];
  readonly relationships: readonly Declared<MuRelationship>[];
  readonly features: readonly string[];
}

/** The value of a setting. */
export type SettingValue = string | number | boolean;

/** All that has been read so far. Of two declarations of one name, the later counts. */
export interface Declarations {
  readonly prefixes: Map<string, string>;
  /** By name, without the package and the asterisks. A setting whose value is computed has none. */
  readonly settings: Map<string, Placed & { readonly value: SettingValue | undefined }>;
  readonly resources: Map<string, DeclaredResource>;
  readonly warnings: ErrorObject[];
}

/** Notes that something is skipped. */
export function skip({ warnings }: Declarations, place: string, detail: string): undefined {
  warnings.push(problem("not-carried", `${place}: ${detail}`));
}

/** Notes a type. */
export function declare(declarations: Declarations, resource: DeclaredResource): void {
  const earlier = declarations.resources.get(resource.name);
  if (earlier)
    skip(declarations, earlier.place, `The type is declared again at ${resource.place}, so this is skipped.`);
  declarations.resources.set(resource.name, resource);
}
