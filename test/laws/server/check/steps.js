// Takes the steps of a case. A step is planned from the graph as it is, so it can then be taken on any service.
import { callerFrom } from "../generate/cases.js";
import { addressFrom, operationFrom } from "../generate/operations.js";
import { readFrom } from "../generate/reads.js";
import { pathOf, requestFor } from "../generate/spellings.js";
import { isDenied } from "../model/access.js";
import { RDF_TYPE } from "../model/terms.js";
import { typeNamed } from "../model/types.js";
import { checkRead } from "./reads.js";
import { Violation } from "./service.js";
import { checkReadBack, checkUnchanged, checkWrite } from "./writes.js";

/** A later operation may be made on the resource that an earlier one creates, or link to it. */
function operationsFrom(start, step, number) {
  let world = start;
  const seeds = step.atomic ? [step.write, ...step.more] : [step.write];
  return seeds.map((seed, index) => {
    const operation = operationFrom(world, seed, { serverId: `new${number}${index}`, atomic: step.atomic });
    const type = typeNamed(world, operation.statedType);
    if (operation.kind === "create" && type.class && !operation.hasDotSegments) {
      world = { ...world, graph: [{ s: operation.node, p: RDF_TYPE, o: { iri: type.class } }, ...world.graph] };
    }
    return operation;
  });
}

/** Makes a step's random choices into `{ caller }` with a `read`, a `write` or a `sendBack`. */
export function planStep(start, step, number) {
  const caller = callerFrom(step.caller);
  const world = { ...start, caller };
  if (step.read) return { caller, read: readFrom(world, step.read) };
  if (step.sendBack) return { caller, sendBack: { ...step, address: addressFrom(world, step.sendBack) } };
  const operations = operationsFrom(world, step, number);
  const request = { ...requestFor(world, operations, step), newIds: operations.flatMap(({ lid }) => lid ?? []) };
  const hasBadQuery = step.badQuery && !step.atomic;
  const isAnyOpen = world.types.some(({ open }) => open);
  if (hasBadQuery) request.line += isAnyOpen ? "?include=unknown" : `?fields[${operations[0].route}]=unknown`;
  return { caller, write: { operations, request, hasBadQuery } };
}

/** Law 5: reads a resource and sends all its fields back. Gives the last answer. */
async function sendBack(service, { role, accepted }, { address, atomic, spelling }) {
  const caller = { role, accepted };
  const world = { ...service.world, caller };
  const shown = await service.send(caller, { line: `GET ${pathOf(world, address)}` });
  if (shown.errors) return shown;
  const { type, attributes, relationships = {} } = shown.data;
  const linkage = Object.entries(relationships).map(([key, { data }]) => [key, { data }]);
  const members = { attributes, relationships: Object.fromEntries(linkage) };
  const operation = { ...address, kind: "update", statedType: type, fields: [], members, spelling };
  const answer = await service.send(caller, requestFor(world, [operation], { atomic }));
  await service.refresh();
  checkUnchanged(service, world.graph, 5, "sending back what a read showed changed the store");
  const mayBeDenied = world.types.some(
    (one) =>
      isDenied(world, "update", one, address.node) || world.policy.denials.some(({ action }) => action === "read"),
  );
  if (answer.errors && !(answer.status === 403 && mayBeDenied)) {
    throw new Violation(5, `sending back what a read showed is a ${answer.status}`);
  }
  return answer;
}

/** Takes a planned step and checks it. Gives the answer. */
export async function takeStep(service, engine, { caller, read, write, sendBack: resource }, { readsBack }) {
  if (read) return checkRead(service, caller, read);
  if (resource) return sendBack(service, caller, resource);
  const answer = await checkWrite(service, engine, caller, write);
  if (readsBack && !answer.errors) await checkReadBack(service, caller, write.operations, answer);
  return answer;
}
