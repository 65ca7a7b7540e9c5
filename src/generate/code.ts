// How source text is put together and run.

/** A name from a description, as a string literal. This is the only way that one enters generated code. */
export function quote(name: string): string {
  return JSON.stringify(name);
}

/** One piece of code for each item. */
export function each<Item>(items: readonly Item[], code: (item: Item, index: number) => string): string {
  return items.map(code).join("\n");
}

/** Runs a function body that sees some values by name. Gives nothing where the runtime forbids generated code. */
export function evaluate<Result>(scope: object, body: string): Result | undefined {
  try {
    return new Function("scope", `"use strict";\nconst { ${Object.keys(scope)} } = scope;\n${body}`)(scope);
  } catch (error) {
    if (error instanceof EvalError) return undefined;
    throw error;
  }
}
