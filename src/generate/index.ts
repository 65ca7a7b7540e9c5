// The mappers' fast paths, for Node only: `#generate` in package.json gives every other runtime `nothing.ts`.
//
// An engine gets and sets a member several times faster by a name that stands in the code than by one in a variable.
// So each type gets functions that name its fields. They take only what is regular, and make no fault or warning.
// The general mappers are their model, and the tests in `test/generate` compare the two.
export { quadsFastPath } from "./quads.ts";
export { readFastPath } from "./reader.ts";
export { indexForRecords } from "./table.ts";
export { generatedWriter } from "./writer.ts";
