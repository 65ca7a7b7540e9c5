// `paths` in tsconfig.json would say the same, but bundlers obey that too, and would give browsers the generator.
declare module "#generate" {
  export const readUsual: typeof import("./index.ts").readUsual;
  export const generatedWriter: typeof import("./index.ts").generatedWriter;
  export const keptIncludeTree: typeof import("./index.ts").keptIncludeTree;
  export const parseQuickly: typeof import("./index.ts").parseQuickly;
  export const usualQuads: typeof import("./index.ts").usualQuads;
  export type QuadSteps<Quad> = import("./index.ts").QuadSteps<Quad>;
  export const tableForRecords: <Entry extends import("./table.ts").Keyed>(
    count: number,
  ) => import("../metatype/identity.ts").Index<Entry> | undefined;
}
