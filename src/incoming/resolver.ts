// Applies the rule for a missing type to a document: it gathers what each id is seen as elsewhere.
import { ensure, isObject, listOf, type Members, membersOf } from "../jsonapi/json.ts";
import { inferType, type OnTypeConflict, type Refusal, statedType } from "../metatype/context.ts";
import { wholeIri } from "../metatype/ids.ts";
import type { Context, Model, Type } from "../metatype/model.ts";
import { idText } from "../metatype/records.ts";

/** Finds the types of one document's resources and identifiers. */
export interface Resolver {
  readonly model: Model;
  readonly document: Members;
  /** The endpoint's context. */
  readonly context: Context;
  readonly onConflict: OnTypeConflict | undefined;
  /** The types that each id is seen with. Gathered when a type is first found missing. */
  seen?: Map<string, Set<Type>>;
}

/** The type of a resource or an identifier that stands in a context. */
export function resolveType(resolver: Resolver, object: Members, context: Context): Type | Refusal {
  const type = statedType(resolver.model, context, object.type, resolver.onConflict) ?? context.sole;
  if (type) return type;
  resolver.seen ??= gatherSightings(resolver);
  return inferFrom(resolver.seen, object, context);
}

/** Calls back for each identifier in a resource's relationships, passing over whatever is malformed. */
export function forEachIdentifier(resource: Members, visit: (identifier: Members, relationship: string) => void): void {
  for (const [name, relationship] of Object.entries(membersOf(resource.relationships))) {
    for (const identifier of listOf(membersOf(relationship).data)) if (isObject(identifier)) visit(identifier, name);
  }
}

function keyOf({ id, lid }: Members): string | undefined {
  const text = idText(id);
  if (text !== undefined) return `id ${text}`;
  return typeof lid === "string" ? `lid ${lid}` : undefined;
}

function inferFrom(seen: Map<string, Set<Type>>, object: Members, context: Context): Type | Refusal {
  const key = keyOf(object);
  const iri = typeof object.id === "string" ? wholeIri(object.id) : undefined;
  return inferType(context, key === undefined ? undefined : seen.get(key), iri);
}

interface Mention {
  readonly object: Members;
  readonly context: Context;
  /** What it has been taken for so far. */
  readonly types: Type[];
}

/**
 * A resource's type tells what its linkage points to, and that tells the type of the next resource.
 * So this runs to a fixed point: a mention is looked at again whenever its id gains a type.
 */
function gatherSightings({ model, document, context, onConflict }: Resolver): Map<string, Set<Type>> {
  const seen = new Map<string, Set<Type>>();
  const waiting = new Map<string, Mention[]>();
  const queue: Mention[] = [];

  const see = (object: Members, type: Type | undefined): void => {
    const key = keyOf(object);
    if (key === undefined || !type || seen.get(key)?.has(type)) return;
    ensure(seen, key, () => new Set()).add(type);
    for (const mention of waiting.get(key) ?? []) queue.push(mention);
  };
  const seeStated = (object: Members): void =>
    see(object, typeof object.type === "string" ? model.types.get(object.type) : undefined);
  const enqueue = (object: Members, place: Context): void => {
    const mention = { object, context: place, types: [] };
    const key = keyOf(object);
    if (key !== undefined) ensure(waiting, key, () => []).push(mention);
    queue.push(mention);
  };

  for (const section of ["data", "included"]) {
    const place = section === "data" ? context : model.anywhere;
    for (const resource of listOf(document[section]).filter(isObject)) {
      seeStated(resource);
      forEachIdentifier(resource, seeStated);
      enqueue(resource, place);
    }
  }
  for (const { object, context: place, types } of queue) {
    const type = statedType(model, place, object.type, onConflict) ?? inferFrom(seen, object, place);
    if ("code" in type || types.includes(type)) continue;
    types.push(type);
    see(object, type);
    forEachIdentifier(object, ({ type: stated, id, lid }, name) =>
      enqueue({ type: stated, id, lid }, type.relationshipByName.get(name)?.targets ?? model.anywhere),
    );
  }
  return seen;
}
