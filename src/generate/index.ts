// Generated code and what else serves only speed, for Node only: `#generate` in package.json gives every other runtime `nothing.ts`.
//
// An engine gets and sets a member several times faster by a name that stands in the code than by one in a variable.
// So each type gets functions that name its fields. They handle only what is usual, and hand anything else to the
// mappers' own steps, one resource, field or edge at a time. So no fault or warning is made here.
// This folder imports only types from the mappers, which hand it their steps.
export { keptIncludeTree } from "./include.ts";
export { parseQuickly } from "./quick-parse.ts";
export { readUsual } from "./read-usual.ts";
export { tableForRecords } from "./table.ts";
export { scheduleUsualPrimary, writePlanOf } from "./writer.ts";
