// Generated code and what else serves only speed, for Node only: `#generate` in package.json gives every other runtime `nothing.ts`.
//
// An engine gets and sets a member several times faster by a name that stands in the code than by one in a variable.
// So each type gets functions that name its fields. They handle only what is usual, so no fault or warning is made here.
// The reader and `usualQuads` give up on a whole call for one odd part. The writer, which may have run hooks by then,
// hands such a part to the mapper's own steps. This folder imports only types from the mappers.
export { keptIncludeTree } from "./include.ts";
export { parseQuickly } from "./quick-parse.ts";
export { readUsual } from "./read-usual.ts";
export { tableForRecords } from "./table.ts";
export { type QuadSteps, usualQuads } from "./usual-quads.ts";
export { generatedWriter } from "./writer.ts";
