// Hands each resource object to the generated reader of its type. Each function gives nothing if one is not usual.
import type { Members } from "../jsonapi/json.ts";
import type { Context } from "../metatype/model.ts";
import { candidateNamed } from "./candidate.ts";
import { type ReadPlan, readPlanOf } from "./reader.ts";
import type { Reading } from "./reading.ts";

export function fileOne(reading: Reading, resource: unknown, context: Context): Members | undefined {
  reading.plan = planFor(context, statedType(resource));
  return reading.plan?.file(reading, resource);
}

/** The records of primary data, which keeps its repeats. */
export function fileList(reading: Reading, resources: readonly unknown[], context: Context): Members[] | undefined {
  const records: Members[] = new Array(resources.length);
  let plan: ReadPlan | undefined;
  for (let position = 0; position < resources.length; position++) {
    const resource = resources[position];
    const stated = statedType(resource);
    if (plan === undefined || stated !== plan.name) plan = planFor(context, stated);
    const record = plan?.file(reading, resource);
    if (record === undefined) return undefined;
    records[position] = record;
  }
  reading.plan = plan;
  return records;
}

/** The records that are new in `included`. */
export function fileIncluded(reading: Reading, resources: readonly unknown[]): Members[] | undefined {
  const records: Members[] = new Array(resources.length);
  const countBefore = reading.recordCount;
  let count = 0;
  let { plan } = reading;
  for (let position = 0; position < resources.length; position++) {
    const resource = resources[position];
    plan = planAfter(plan, reading.model.anywhere, statedType(resource));
    const record = plan?.file(reading, resource);
    if (record === undefined) return undefined;
    if (reading.recordCount > countBefore + count) records[count++] = record;
  }
  if (count < records.length) records.length = count;
  return records;
}

/** Resources of one type mostly stand together, and the types mostly come in one order. */
function planAfter(previous: ReadPlan | undefined, context: Context, stated: unknown): ReadPlan | undefined {
  if (previous === undefined) return planFor(context, stated);
  if (stated === previous.name) return previous;
  if (previous.follower === undefined || stated !== previous.follower.name)
    previous.follower = planFor(context, stated);
  return previous.follower;
}

function planFor(context: Context, stated: unknown): ReadPlan | undefined {
  const type = candidateNamed(context, stated);
  return type && readPlanOf(type);
}

function statedType(resource: unknown): unknown {
  return (resource as Members | null | undefined)?.type; // The reader of the type checks that it is an object.
}
