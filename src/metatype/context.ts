// The one rule for a missing or conflicting type. See `spec-notes/type.md`.
import type { ErrorCode } from "../jsonapi/error.ts";
import { show } from "../jsonapi/json.ts";
import { type Context, isA, type Model, mostSpecific, type Type } from "./model.ts";

/** What to do with a stated type that is not a candidate: fail, believe the document, or believe the context. */
export type OnTypeConflict = "error" | "document" | "context";

/** The choices of `onTypeConflict`, for checking the option. */
export const ON_TYPE_CONFLICT: readonly OnTypeConflict[] = ["error", "document", "context"];

/** Why something has no type. */
export interface Refusal {
  readonly code: ErrorCode;
  readonly detail: string;
}

/** The context in which these types are named. With none, every type is a candidate. */
export function createContext(types: ReadonlyMap<string, Type>, named: readonly Type[]): Context {
  const candidates =
    named.length === 0 ? types : new Map([...types].filter(([, type]) => named.some((each) => isA(type, each))));
  return { named, candidates, sole: candidates.size === 1 ? named[0] : undefined };
}

/** Judges a stated type. Gives nothing where the type has to be inferred. */
export function statedType(
  model: Model,
  context: Context,
  stated: unknown,
  onConflict?: OnTypeConflict,
): Type | Refusal | undefined {
  const candidate = typeof stated === "string" ? context.candidates.get(stated) : undefined;
  if (candidate || stated === undefined || stated === null) return candidate;
  if (typeof stated !== "string")
    return { code: "invalid-document", detail: `A type is a string, not ${show(stated)}.` };
  if (context.named.length === 0 || onConflict === "document") {
    return model.types.get(stated) ?? { code: "unknown-type", detail: `The type ${show(stated)} is not declared.` };
  }
  if (onConflict === "context") return undefined;
  return {
    code: "type-conflict",
    detail: `The type ${show(stated)} cannot stand here. Expected ${listed(context.candidates.values())}.`,
  };
}

/**
 * Infers a missing type from, in this order, the types that the same id is `seen` with elsewhere,
 * the base that holds its whole `iri`, and the one type that the context names.
 */
export function inferType(context: Context, seen: Iterable<Type> | undefined, iri: string | undefined): Type | Refusal {
  const sighted = mostSpecific([...(seen ?? [])].filter((type) => context.candidates.has(type.name)));
  const type =
    single(sighted) ??
    (iri === undefined ? undefined : holderOf(context.candidates.values(), iri)) ??
    single(context.named);
  if (type) return type;
  if (context.candidates.size === 0)
    return { code: "type-required", detail: "The type is missing, and none is declared." };
  const candidates = listed(sighted.length > 1 ? sighted : context.candidates.values());
  return { code: "type-required", detail: `The type is missing and cannot be inferred. State it: ${candidates}.` };
}

/** The one type whose base holds an IRI. The longest base counts, and a supertype stands for the subtypes that share it. */
export function holderOf(types: Iterable<Type>, iri: string): Type | undefined {
  const holders = [...types].filter(({ base }) => base !== undefined && iri.startsWith(base));
  const longest = Math.max(...holders.map(({ base = "" }) => base.length));
  const nearest = holders.filter(({ base }) => base?.length === longest);
  return nearest.find((type) => nearest.every((other) => isA(other, type)));
}

/** The item of a list of one. */
export function single<Item>(items: readonly Item[]): Item | undefined {
  return items.length === 1 ? items[0] : undefined;
}

function listed(types: Iterable<Type>): string {
  const names = [...types].map(({ name }) => show(name));
  return names.slice(0, 20).join(" or ") + (names.length > 20 ? " or another" : "");
}
