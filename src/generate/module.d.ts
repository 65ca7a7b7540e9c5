// `paths` in tsconfig.json would say the same, but bundlers obey that too, and would give browsers the generator.
declare module "#generate" {
  export const readFastPath: typeof import("./index.ts").readFastPath;
  export const quadsFastPath: typeof import("./index.ts").quadsFastPath;
  export type QuadSteps<Quad> = import("./quads.ts").QuadSteps<Quad>;
  export const generatedWriter: typeof import("./index.ts").generatedWriter;
  export const indexForRecords: <Entry extends import("./table.ts").Keyed>(
    count: number,
  ) => import("../metatype/identity.ts").Index<Entry> | undefined;
}
