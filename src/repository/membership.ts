// The rule of `rdf/mapping/node-type.ts`, as tests that a store can run.
import { ensure } from "../jsonapi/json.ts";
import { areRelated, isA, type Type } from "../metatype/model.ts";
import { compareDeclared, type Place } from "../rdf/mapping/node-type.ts";
import type { Schema } from "../rdf/mapping/schema.ts";
import type { Membership } from "../store/contract.ts";

const classesOf = (types: Iterable<Type>): string[] => [...new Set([...types].flatMap((type) => type.class ?? []))];

/** The same membership, less some others. */
export function excluding(members: Membership, others: readonly Membership[]): Membership {
  const except = [...(members.except ?? []), ...others.filter((each) => each.classes.length > 0 || each.unclassed)];
  return except.length > 0 ? { ...members, except } : members;
}

/** The nodes that have a type's class, and the class of none of its subtypes among some types. */
export function mostSpecificallyOf(type: Type, among: Iterable<Type>): Membership {
  const subtypes = [...among].filter((other) => other !== type && isA(other, type));
  return excluding({ classes: classesOf([type]) }, [{ classes: classesOf(subtypes) }]);
}

/** The nodes whose type at a place is one of these. By default, all that have a type there. */
export function membersAt(schema: Schema, place: Place, types?: readonly Type[]): Membership {
  if (types) return membersOfTypes(schema, place, types);
  return ensure(allMembers, place, () => membersOfTypes(schema, place, [...place.context.candidates.values()]));
}

/** With a hundred types, working these out would take longer than the query that needs them. */
const allMembers = new WeakMap<Place, Membership>();

function membersOfTypes(schema: Schema, place: Place, wanted: readonly Type[]): Membership {
  const candidates = [...place.context.candidates.values()];
  const unclassed = unclassedMembers(schema, (node) => wanted.some((type) => type === place.typeWithoutClass(node)));
  const rivals = candidates.filter((type) => type.class && !wanted.includes(type));
  return excluding(
    { ...unclassed, classes: classesOf(wanted) },
    rivals.flatMap((rival) => outranking(schema, rival, wanted, candidates)),
  );
}

/** The nodes that have a wanted type's class too, but count as the rival type. */
function outranking(schema: Schema, rival: Type, wanted: readonly Type[], candidates: readonly Type[]): Membership[] {
  const subtypes = wanted.filter((type) => isA(type, rival));
  const earlier = wanted.filter((type) => !areRelated(type, rival) && compareDeclared(schema, type, rival) < 0);
  const winners = [...subtypes, ...earlier];
  if (wanted.every((type) => !type.class || winners.includes(type))) return [];
  const winning = earlier.map((type) => mostSpecificallyOf(type, candidates));
  return [excluding({ classes: classesOf([rival]) }, [{ classes: classesOf(subtypes) }, ...winning])];
}

const baseTrees = new WeakMap<Schema, Map<string, string[]>>();

/** For each base, the bases that lie directly under it. The empty text stands above all. */
function baseTreeOf(schema: Schema): Map<string, string[]> {
  const tree = new Map<string, string[]>();
  const bases = [...new Set([...schema.rank.keys()].flatMap(({ base }) => base ?? []))].sort();
  for (const base of bases) {
    const parent = bases.findLast((other) => other !== base && base.startsWith(other)) ?? "";
    ensure(tree, parent, () => []).push(base);
  }

  return tree;
}

/** The nodes with no declared class that pass a test. Only bases matter to the rule, so it is tried once for each. */
function unclassedMembers(schema: Schema, test: (node: string) => boolean): Membership {
  const tree = ensure(baseTrees, schema, () => baseTreeOf(schema));
  const declared = [...schema.byClass.keys()];
  const topmost = (base: string, outcome: boolean): string[] =>
    test(base) === outcome ? [base] : (tree.get(base) ?? []).flatMap((child) => topmost(child, outcome));
  const under = (bases: readonly string[], outcome: boolean): Membership => {
    if (bases.length === 0) return { classes: [] };
    const members = { classes: [], unclassed: { declared, ...(!bases.includes("") && { bases }) } };
    const exceptions = bases.flatMap((base) => topmost(base, !outcome));
    return excluding(members, [under(exceptions, !outcome)]);
  };
  return under(topmost("", true), true);
}
