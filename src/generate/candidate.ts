import type { Context, Type } from "../metatype/model.ts";

/** The type that is stated, if it is one that may stand there. Most places take one type, and need no look-up. */
export function candidateNamed({ sole, candidates }: Context, stated: unknown): Type | undefined {
  if (sole !== undefined && stated === sole.name) return sole;
  return typeof stated === "string" ? candidates.get(stated) : undefined;
}
