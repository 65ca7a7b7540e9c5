// `paths` in tsconfig.json would say the same, but bundlers obey that too, and would give browsers the generator.
declare module "#generate" {
  export const generateReader: typeof import("./index.ts").generateReader;
  export const generateWriter: typeof import("./index.ts").generateWriter;
  export const tableForRecords: typeof import("./index.ts").tableForRecords;
  export const tableForResources: typeof import("./index.ts").tableForResources;
}
