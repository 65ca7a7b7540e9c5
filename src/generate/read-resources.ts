// Hands each resource object to the generated reader of its type. Each function gives nothing if one is not usual.
import type { Members } from "../jsonapi/json.ts";
import type { Context } from "../metatype/model.ts";
import { candidateNamed } from "./candidate.ts";
import { type ReadPlan, readPlanOf } from "./reader.ts";
import type { Reading } from "./reading.ts";

export function registerOne(reading: Reading, resource: unknown, context: Context): Members | undefined {
  reading.lastPrimaryPlan = planFor(context, statedType(resource));
  return reading.lastPrimaryPlan?.register(reading, resource);
}

/** The records of primary data, which keeps its repeats. */
export function registerList(reading: Reading, resources: readonly unknown[], context: Context): Members[] | undefined {
  const records: Members[] = new Array(resources.length);
  let plan: ReadPlan | undefined;
  for (let position = 0; position < resources.length; position++) {
    const resource = resources[position];
    const stated = statedType(resource);
    if (plan === undefined || stated !== plan.name) plan = planFor(context, stated);
    const record = plan?.register(reading, resource);
    if (record === undefined) return undefined;
    records[position] = record;
  }
  reading.lastPrimaryPlan = plan;
  return records;
}

/** The records that are new in `included`. */
export function registerIncluded(reading: Reading, resources: readonly unknown[]): Members[] | undefined {
  const records: Members[] = new Array(resources.length);
  let count = 0;
  let plan = reading.lastPrimaryPlan;
  for (let position = 0; position < resources.length; position++) {
    const resource = resources[position];
    plan = planAfter(plan, reading.model.anywhere, statedType(resource));
    const countBefore = reading.recordCount;
    const record = plan?.register(reading, resource);
    if (record === undefined) return undefined;
    const isNew = reading.recordCount > countBefore;
    if (isNew) records[count++] = record;
  }
  if (count < records.length) records.length = count;
  return records;
}

/** Resources of one type mostly stand together, and the types mostly come in one order. */
function planAfter(previous: ReadPlan | undefined, context: Context, stated: unknown): ReadPlan | undefined {
  if (previous === undefined) return planFor(context, stated);
  if (stated === previous.name) return previous;
  if (previous.nextInIncluded === undefined || stated !== previous.nextInIncluded.name)
    previous.nextInIncluded = planFor(context, stated);
  return previous.nextInIncluded;
}

function planFor(context: Context, stated: unknown): ReadPlan | undefined {
  const type = candidateNamed(context, stated);
  return type && readPlanOf(type);
}

function statedType(resource: unknown): unknown {
  return (resource as Members | null | undefined)?.type; // The reader of the type checks that it is an object.
}
