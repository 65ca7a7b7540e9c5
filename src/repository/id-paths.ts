// What a path of a filter or a sort compares, where it ends in ids or in the attribute that shows an IRI.
import type { FieldPath } from "../metatype/field-path.ts";
import type { Type } from "../metatype/model.ts";

/** The path to the texts on the `idPredicate` of those of some types that have one. */
export function toStoredIds({ steps }: FieldPath, types: readonly Type[]): FieldPath | undefined {
  const step = types.flatMap((type) => (type.idProperty ? { type, property: type.idProperty } : []));
  return step[0] && { steps: [...steps, step], attribute: step[0].property, targets: [] };
}

/** The paths that stand for one. There are two if only some of its targets keep their ids on a predicate. */
export function comparedPaths(path: FieldPath): [FieldPath, ...FieldPath[]] {
  const { steps, attribute, targets } = path;
  // With no base, the id of a node is its IRI.
  if (attribute?.showsIri) {
    const owners = (steps.at(-1) ?? []).map(({ type }) => ({ ...type, base: undefined }));
    return [{ steps: steps.slice(0, -1), attribute: undefined, targets: owners }];
  }
  const stored = toStoredIds(path, targets);
  if (!stored) return [path];
  const others = targets.filter(({ idProperty }) => !idProperty);
  return others.length === 0 ? [stored] : [{ ...path, targets: others }, stored];
}
