// What shapes say of one path, and how the sayings of several shapes combine.
import { distinct } from "../../rdf/terms.ts";

/** One way in which a value may be valid. With no member set, it may be anything. */
export interface Alternative {
  readonly datatype?: string;
  /** The class of the value, or the id of a shape with no class that describes it. */
  readonly target?: string;
  /** The local name of an `sh:nodeKind`. */
  readonly nodeKind?: string | undefined;
}

/** A path that a property can stand for. */
export interface Path {
  readonly predicate: string;
  readonly inverse: boolean;
  readonly ordered: boolean;
}

/** All that the shapes say of one path. */
export interface Constraints extends Path {
  readonly minCount: number;
  readonly maxCount: number;
  readonly uniqueLang: boolean;
  /** An `sh:in` lists the IRIs that may be values. */
  readonly listsIris: boolean;
  /** The local name of the `sh:nodeKind` that every value has. */
  readonly nodeKind?: string | undefined;
  readonly alternatives: readonly Alternative[] | undefined;
  readonly description?: string | undefined;
}

/** Constraints by `pathKey`. */
export type Paths = Map<string, Constraints>;

/** A class, or a shape with no class that a property points to. */
export interface ShapedType {
  readonly class: string | null;
  readonly paths: Paths;
  description: string | undefined;
}

/** A list and its items are one property, so they have one key. */
export function pathKey({ predicate, inverse }: Path): string {
  return `${inverse} ${predicate}`;
}

/** Adds constraints that must hold beside those that are known. */
export function constrain(paths: Paths, added: Constraints): void {
  const known = paths.get(pathKey(added));
  paths.set(pathKey(added), known ? both(known, added) : added);
}

function both(a: Constraints, b: Constraints): Constraints {
  // What a shape says of a list's head says nothing of its items.
  const onValues = [a, b].filter(({ ordered }) => ordered === (a.ordered || b.ordered));
  const nodeKinds = onValues.flatMap(({ nodeKind }) => nodeKind ?? []);
  // Every shape must hold, so the narrowest is enough.
  const [alternatives] = onValues
    .flatMap(({ alternatives }) => (alternatives ? [alternatives] : []))
    .sort((x, y) => Number(isVague(x)) - Number(isVague(y)) || x.length - y.length);
  return {
    ...a,
    ordered: a.ordered || b.ordered,
    minCount: Math.max(a.minCount, b.minCount),
    maxCount: Math.min(a.maxCount, b.maxCount),
    uniqueLang: a.uniqueLang || b.uniqueLang,
    listsIris: onValues.some(({ listsIris }) => listsIris),
    nodeKind: nodeKinds.find((kind) => !kind.includes("Or")) ?? nodeKinds[0],
    alternatives,
    description: a.description ?? b.description,
  };
}

function isVague(alternatives: readonly Alternative[]): boolean {
  return alternatives.every(({ datatype, target }) => datatype === undefined && target === undefined);
}

/** Each alternative once. */
export function distinctAlternatives(alternatives: readonly Alternative[]): Alternative[] {
  return distinct(alternatives, JSON.stringify);
}

/** Adds the paths of the branches of an `sh:or`, of which only one has to hold. */
export function constrainByChoice(paths: Paths, branches: readonly Paths[]): void {
  for (const key of new Set(branches.flatMap((branch) => [...branch.keys()]))) {
    const mentions = branches.flatMap((branch) => branch.get(key) ?? []);
    const allowing = mentions.filter(({ maxCount }) => maxCount > 0);
    const [first] = allowing;
    if (!first) continue;
    const inEveryBranch = mentions.length === branches.length;
    const alternatives = allowing.flatMap(({ alternatives, nodeKind }) => alternatives ?? { nodeKind });
    const known = paths.get(key);
    // A branch that need not hold cannot narrow what the shape itself allows.
    const narrows = inEveryBranch || !known;
    constrain(paths, {
      ...first,
      minCount: inEveryBranch ? Math.min(...mentions.map(({ minCount }) => minCount)) : 0,
      maxCount: narrows ? Math.max(...allowing.map(({ maxCount }) => maxCount)) : Infinity,
      uniqueLang: narrows && allowing.every(({ uniqueLang }) => uniqueLang),
      listsIris: narrows && allowing.every(({ listsIris }) => listsIris),
      nodeKind: undefined,
      alternatives: narrows || !known.alternatives ? distinctAlternatives(alternatives) : undefined,
    });
  }
}
