// Runs the steps of a request as one: edit a draft, put each effect to the policy, write the difference, read back.
import type { ResourceObject } from "../../jsonapi/document.ts";
import { fail, JsonApiError, withMovedPointers } from "../../jsonapi/error.ts";
import { edit } from "../../repository/edit.ts";
import { withRetries } from "../../repository/retry.ts";
import type { Change } from "../../store/contract.ts";
import { lockOf } from "../../store/lock.ts";
import { typeEvidenceOf } from "../policy/existence.ts";
import { authorize } from "../policy/permissions.ts";
import { checkScopes, openTransaction } from "../policy/scope.ts";
import type { Exchange } from "../service.ts";
import { runBeforeCommit } from "./before-commit.ts";
import { isAnswered, resourcesOf } from "./read-back.ts";
import { type DoneStep, operationsOf, runStep, type Write } from "./run-step.ts";
import type { NamedResource, WriteStep } from "./steps.ts";

/** A step that is in the store. If a later step has changed its resource again, `resource` is how this one left it. */
export interface CommittedStep extends DoneStep {
  readonly resource?: ResourceObject | undefined;
}

/** Refuses steps by the types that they state, before the store is asked anything. */
export async function authorizeSteps(exchange: Exchange, steps: readonly WriteStep[]): Promise<void> {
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
  steps: readonly WriteStep[],
  readBack: (steps: readonly CommittedStep[]) => Promise<Result>,
): Promise<Result> {
  const { options, request } = exchange;
  let announced: Promise<void> | undefined;
  const attempt = async (isRepeat: boolean): Promise<Result> => {
    const created = new Set<string>();
    const transaction = await openTransaction(exchange, created);
    const deleted = new Set(steps.filter(({ action }) => action === "delete").map(({ node }) => node));
    const write = { exchange, transaction, created, deleted, isRepeat };
    const committed = await draftSteps(write, steps).catch(transaction.abort);
    announced = announce(exchange, await transaction.commit());
    return readBack(committed);
  };
  const onLateFailure = (error: unknown): void => options.onError?.(error, request);
  // A handler's own writes take turns, so that they do not conflict with each other.
  const result = await lockOf(options).exclusive(() => withRetries({ lock: options.lock, onLateFailure }, attempt));
  // The hook is waited for outside the locks, so it may write through this handler.
  await announced;
  return result;
}

async function draftSteps(write: Write, steps: readonly WriteStep[]): Promise<readonly CommittedStep[]> {
  const { exchange, transaction } = write;
  await rehearse(write, steps);
  let done: DoneStep[] = [];
  for (const step of steps) done.push(await atStep(step, runStep(write, step)));
  if (exchange.options.beforeCommit) done = await runBeforeCommit(write, done);
  const committed = await replay(write, done);
  const { triples } = exchange.limits;
  if (transaction.change().add.length > triples)
    fail("limit-exceeded", `A request may add at most ${triples} triples.`, "");
  return committed;
}

/** Makes a failure point to its step's place in the request. */
function atStep<Result>({ prefix }: WriteStep, work: Promise<Result>): Promise<Result> {
  return work.catch((error) => Promise.reject(withMovedPointers(error, (pointer) => prefix + pointer)));
}

/** Tries all steps as they are stated, only so that what they look at is loaded together, and not step by step. */
async function rehearse({ exchange, transaction }: Write, steps: readonly WriteStep[]): Promise<void> {
  const stated = steps.map((step) => {
    try {
      return { step, operations: operationsOf(exchange, step, step.type, step.content) };
    } catch (error) {
      // The fault is met again, and reported, when the step's turn comes.
      if (error instanceof JsonApiError) return { step, operations: [] };
      throw error;
    }
  });
  await transaction.rehearse((draft) => {
    const lookFor = ({ node, type }: NamedResource): void => {
      for (const evidence of typeEvidenceOf(draft, node, type.context)) draft.conceals?.(node, evidence.type);
    };
    for (const { step, operations } of stated) {
      if (step.action === "create") draft.graph.about(step.node);
      else lookFor(step);
      for (const targets of step.content.targets.values()) targets.forEach(lookFor);
      for (const operation of operations) edit(draft, operation);
    }
  });
}

/**
 * Makes the steps again, as the hook has left them, where something must be looked at between them: each row's scope
 * before and after, or a resource that a later step changes again.
 */
async function replay(
  { exchange, transaction, created }: Write,
  steps: readonly DoneStep[],
): Promise<readonly CommittedStep[]> {
  const { beforeCommit, scope } = exchange.options;
  const lastSteps = new Map(steps.map((done) => [done.node, done]));
  const isOvertaken = (done: DoneStep): boolean => isAnswered(done) && lastSteps.get(done.node) !== done;
  if (!beforeCommit && !scope && !steps.some(isOvertaken)) return steps;
  transaction.reset();
  // An earlier delete must not be the means by which a row comes into the scope of a later one.
  const deletions = steps.flatMap(({ accesses }) =>
    accesses.filter(({ action, node }) => action === "delete" && !created.has(node)),
  );
  await checkScopes(exchange, transaction, deletions);
  const committed: CommittedStep[] = [];
  for (const done of steps) {
    const { step, accesses, operations } = done;
    const existingBefore = accesses.filter(({ action }) => action !== "create");
    const existingAfter = accesses.filter(({ action }) => action !== "delete");
    await atStep(step, checkScopes(exchange, transaction, existingBefore));
    await transaction.apply(operations);
    await atStep(step, checkScopes(exchange, transaction, existingAfter));
    const [written] = isOvertaken(done) ? await resourcesOf(exchange, transaction, [done]) : [];
    committed.push({ ...done, resource: written?.resource });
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
