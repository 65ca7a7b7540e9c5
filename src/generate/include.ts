import type { Context } from "../metatype/model.ts";
import { type IncludeTree, includeTree } from "../metatype/paths.ts";

const keptTrees = new WeakMap<Context, { paths: readonly string[]; tree: IncludeTree }>();

/** `includeTree`, which keeps each context's last tree, since an endpoint mostly names the same paths in every call. */
export function keptIncludeTree(context: Context, paths: readonly string[]): IncludeTree | undefined {
  if (!Array.isArray(paths)) return undefined;
  const kept = keptTrees.get(context);
  if (kept?.paths.length === paths.length && kept.paths.every((path, index) => path === paths[index])) return kept.tree;
  const tree = includeTree(context, paths);
  keptTrees.set(context, { paths: [...paths], tree });
  return tree;
}
