import type { Model, Type } from "../../metatype/model.ts";
import { claimName, className } from "../names.ts";

/** For each type, a distinct name that is an identifier in every schema language: `blog-posts` is `BlogPost`. */
export function identifiersOf(model: Model, reserved: readonly string[] = []): (type: Type) => string {
  const taken = new Set(reserved);
  const names = new Map<Type, string>();
  for (const type of model.types.values()) {
    const ascii = className(type.name)
      .normalize("NFKD")
      .replace(/[^A-Za-z\d]/g, "");
    names.set(type, claimName(taken, /^[A-Z]/.test(ascii) ? ascii : `Type${ascii}`));
  }
  return (type) => names.get(type) ?? "";
}
