// `paths` in tsconfig.json would say the same, but bundlers obey that too, and would give browsers the generator.
declare module "#generate" {
  export const readPlanOf: typeof import("./index.ts").readPlanOf;
  export const writePlanOf: typeof import("./index.ts").writePlanOf;
  export const keptIncludeTree: typeof import("./index.ts").keptIncludeTree;
  export const scheduleUsualPrimary: typeof import("./index.ts").scheduleUsualPrimary;
  export const parseQuickly: typeof import("./index.ts").parseQuickly;
  export const tableForRecords: typeof import("./index.ts").tableForRecords;
  export const tableForResources: typeof import("./index.ts").tableForResources;
}
