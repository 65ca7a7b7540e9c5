import { fail } from "./error.ts";

/** Bounds on input. `Infinity` lifts one. */
export interface Limits {
  /** The size of an input: bytes, or characters of a string. */
  size: number;
  /** How deep objects and arrays may nest. */
  depth: number;
  /** The values in one JSON text. */
  count: number;
  /** The quads in one RDF text. Each takes far more memory than a JSON value. */
  quads: number;
}

/** The limits in force where none are given. */
export const DEFAULT_LIMITS: Readonly<Limits> = {
  size: 128 * 2 ** 20,
  depth: 256,
  count: 10_000_000,
  quads: 1_000_000,
};

/** What walks a JSON value recurses, so this bound holds even where the depth limit is lifted. */
export const MAX_DEPTH = 1000;

/** Completes and checks a set of limits. */
export function withDefaults<Given extends object>(defaults: Readonly<Given>, limits?: Partial<Given>): Given {
  if (limits === undefined) return defaults;
  const given = Object.entries(limits).filter(([, value]) => value !== undefined);
  for (const [name, value] of given) {
    if (!Object.hasOwn(defaults, name) || typeof value !== "number" || !(value >= 0)) {
      const detail = `A limit is one of ${Object.keys(defaults).join(", ")}, and a number that is not negative.`;
      fail("invalid-option", detail, { parameter: `limits.${name}` });
    }
  }
  return { ...defaults, ...Object.fromEntries(given) };
}

/** Refuses an input that is past a limit. */
export function exceeded(limits: Limits, name: keyof Limits): never {
  return fail("limit-exceeded", `The input is past the "${name}" limit of ${limits[name]}. Raise it to read this.`, "");
}
