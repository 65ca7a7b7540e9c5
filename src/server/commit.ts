// Runs the steps of a request as one: edit a draft, put each effect to the policy, write the difference, read back.
import type { ResourceObject } from "../jsonapi/document.ts";
import { fail, JsonApiError, moved } from "../jsonapi/error.ts";
import { edit } from "../repository/edit.ts";
import type { Change } from "../store/contract.ts";
import { lockOf } from "../store/lock.ts";
import { runBeforeCommit } from "./before-commit.ts";
import { sightingsOf } from "./policy/existence.ts";
import { authorize } from "./policy/permissions.ts";
import { isAnswered, resourcesOf } from "./read-back.ts";
import { type DoneStep, operationsOf, runStep, type Write } from "./run-step.ts";
import { type Exchange, openTransaction } from "./service.ts";
import type { Step } from "./steps.ts";

/** A step that is in the store. If a later step has changed its resource again, `resource` is how this one left it. */
export interface CommittedStep extends DoneStep {
  readonly resource?: ResourceObject | undefined;
}

/** Refuses steps by the types that they state, before the store is asked anything. */
export async function authorizeSteps(exchange: Exchange, steps: readonly Step[]): Promise<void> {
  for (const { action, type, node, content } of steps) {
    if (action === "create") await authorize(exchange, "create", [type]);
    else await authorize(exchange, action === "delete" ? "delete" : "update", [type], node);
    // An update is answered with the resource, and a link tells whether its target exists.
    if (action === "update") await authorize(exchange, "read", [type], node);
    await authorize(exchange, "read", new Set([...content.targets.values()].flat().map((target) => target.type)));
  }
}

/** Commits steps, all or none. `readBack` runs before another write of this handler can. */
export async function commitSteps<Result>(
  exchange: Exchange,
  steps: readonly Step[],
  readBack: (steps: readonly CommittedStep[]) => Promise<Result>,
): Promise<Result> {
  let announced: Promise<void> | undefined;
  const result = await lockOf(exchange.options).exclusive(async () => {
    const transaction = await openTransaction(exchange);
    const deleted = new Set(steps.filter(({ action }) => action === "delete").map(({ node }) => node));
    const write: Write = { exchange, transaction, created: new Set(), deleted };
    await rehearse(write, steps);
    let done: DoneStep[] = [];
    for (const step of steps) {
      try {
        done.push(await runStep(write, step));
      } catch (error) {
        throw moved(error, (pointer) => step.prefix + pointer);
      }
    }
    if (exchange.options.beforeCommit) done = await runBeforeCommit(write, done);
    const committed = await replay(write, done);
    const { triples } = exchange.limits;
    if (transaction.change().add.length > triples)
      fail("limit-exceeded", `A request may add at most ${triples} triples.`, "");
    announced = announce(exchange, await transaction.commit());
    return readBack(committed);
  });
  // The hook is waited for outside the lock, so it may write through this handler.
  await announced;
  return result;
}

/** Tries all steps as they are stated, only so that what they look at is loaded together, and not step by step. */
async function rehearse({ exchange, transaction }: Write, steps: readonly Step[]): Promise<void> {
  const stated = steps.map((step) => {
    try {
      return { step, operations: operationsOf(exchange, step, step.type, step.content) };
    } catch (error) {
      // The fault is met again, and reported, when the step's turn comes.
      if (error instanceof JsonApiError) return { step, operations: [] };
      throw error;
    }
  });
  await transaction.read((draft) => {
    for (const { step, operations } of stated) {
      if (step.action === "create") draft.graph.about(step.node);
      else sightingsOf(draft, step.node, step.type.context);
      for (const { node, type } of [...step.content.targets.values()].flat()) sightingsOf(draft, node, type.context);
      for (const operation of operations) edit(draft, operation);
    }
  });
  transaction.reset();
}

/** Makes the steps again where a hook has had its say, or where a resource must be looked at between two of them. */
async function replay({ exchange, transaction }: Write, steps: readonly DoneStep[]): Promise<readonly CommittedStep[]> {
  const lastSteps = new Map(steps.map((done) => [done.node, done]));
  const isOvertaken = (done: DoneStep): boolean => isAnswered(done) && lastSteps.get(done.node) !== done;
  if (!exchange.options.beforeCommit && !steps.some(isOvertaken)) return steps;
  transaction.reset();
  const committed: CommittedStep[] = [];
  for (const done of steps) {
    await transaction.apply(done.operations);
    const [resource] = isOvertaken(done) ? await resourcesOf(exchange, transaction, [done]) : [];
    committed.push({ ...done, resource });
  }
  return committed;
}

async function announce({ options, request }: Exchange, { remove, add }: Change): Promise<void> {
  try {
    if (remove.length + add.length > 0) await options.afterCommit?.({ request, remove, add });
  } catch (error) {
    options.onError?.(error, request);
  }
}
