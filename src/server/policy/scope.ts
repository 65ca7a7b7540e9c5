// Rules by row. This is the one place that calls `scope`.

import { MAX_GROUP_DEPTH, operatorNamed, type ParsedFilter, parseComparedValue } from "../../incoming/parse-filter.ts";
import { fail, JsonApiError, problem } from "../../jsonapi/error.ts";
import { ensure, type Members, show } from "../../jsonapi/json.ts";
import { takesList } from "../../jsonapi/operators.ts";
import { type Comparisons, groupMembers, isCompound, textOf } from "../../jsonapi/query.ts";
import { resolvePath } from "../../metatype/field-path.ts";
import { isBlank } from "../../metatype/ids.ts";
import type { Type } from "../../metatype/model.ts";
import { isStored } from "../../rdf/binding/index.ts";
import type { Graph } from "../../rdf/graph.ts";
import { assumedType, type Place } from "../../rdf/mapping/node-type.ts";
import { storedId } from "../../rdf/mapping/stored-ids.ts";
import type { Editor } from "../../repository/edit.ts";
import { passes } from "../../repository/evaluate.ts";
import { membersAt } from "../../repository/membership.ts";
import { testsOf } from "../../repository/plan.ts";
import { beginTransaction, type Transaction } from "../../repository/transaction.ts";
import type { Test } from "../../store/contract.ts";
import type { Exchange } from "../service.ts";
import type { Action } from "./permissions.ts";
import { viewerOf } from "./visibility.ts";

/** Something that a write does to a row. */
export interface RowAccess {
  readonly action: Action;
  readonly type: Type;
  readonly node: string;
}

/**
 * Starts a draft of the request's store. A row does not exist in it if it is outside the `read` scope, or lacks the id
 * that its type stores, unless it is in `created`.
 */
export async function openTransaction(exchange: Exchange, created?: ReadonlySet<string>): Promise<Transaction> {
  const { schema, options } = exchange;
  const conceals = (draft: Editor, node: string, type: Type, graph: Graph = draft.graph): boolean => {
    if (created?.has(node)) return false;
    const lacksId = type.idProperty !== undefined && storedId(graph, node, type) === undefined;
    const isOutside = options.scope !== undefined && !isInScope(exchange, draft, { action: "read", type, node });
    // Until that is known, the row is taken to be there, so that what lies behind it is loaded in the same round.
    return (lacksId || isOutside) && !draft.graph.incomplete;
  };
  const viewer = { ...viewerOf(exchange), conceals: options.scope || schema.hasStoredIds ? conceals : undefined };
  return beginTransaction(schema, await exchange.openStore(), viewer);
}

async function askScope({ options, request, schema }: Exchange, action: Action, type: Type): Promise<Test | boolean> {
  const given = await options.scope?.({ request, action, type: type.name });
  if (typeof given === "boolean") return given;
  const { context } = type;
  const place: Place = { context, typeWithoutClass: (node) => assumedType([context], node) };
  return { all: testsOf({ schema, place, trusted: true }, parseScopeFilter(type, given)) };
}

/** The rows of a type that the caller may act on. A subtype's rows are its supertypes' too, so their scopes hold as well. */
function scopeOf(exchange: Exchange, draft: Editor, action: Action, type: Type): Test | boolean {
  const { scopes } = exchange.policy;
  const answers = type.lineage.map((each) => {
    const key = `${action} ${each.name}`;
    const answer = scopes.get(key);
    const ask = async (): Promise<void> => {
      if (!scopes.has(key)) scopes.set(key, await askScope(exchange, action, each));
    };
    if (answer === undefined) draft.waitFor(ask);
    return answer ?? false;
  });
  if (answers.includes(false)) return false;
  const tests = answers.filter((answer) => typeof answer === "object");
  return tests.length === 0 ? true : { all: tests };
}

function isInScope(exchange: Exchange, draft: Editor, { action, type, node }: RowAccess): boolean {
  const scope = scopeOf(exchange, draft, action, type);
  if (typeof scope === "boolean") return scope;
  // A SPARQL store cannot be asked about a blank node, which would then pass a test for a missing value.
  const isUnknown = isBlank(node) && !draft.graph.about(node);
  return passes(draft.graph, node, scope) && !isUnknown;
}

/** The test that a store must put to the nodes at a place, so that a query sees only the rows that the caller may read. */
export function readScopeAt(exchange: Exchange, draft: Editor, place: Place): Test | undefined {
  if (!exchange.options.scope) return undefined;
  const groups = new Map<string, { scope: Test | boolean; types: Type[] }>();
  for (const type of place.context.candidates.values()) {
    const scope = scopeOf(exchange, draft, "read", type);
    ensure(groups, JSON.stringify(scope), () => ({ scope, types: [] })).types.push(type);
  }
  if (groups.size === 1 && groups.has("true")) return undefined;
  const ways = [...groups.values()].flatMap(({ scope, types }): Test[] => {
    if (scope === false) return [];
    const member = groups.size > 1 ? [{ member: membersAt(exchange.schema, place, types) }] : [];
    return [{ all: [...(scope === true ? [] : [scope]), ...member] }];
  });
  return { any: ways };
}

/** Refuses a write unless each of some rows is inside the scope of what is done to it, as the draft is now. */
export async function checkScopes(
  exchange: Exchange,
  transaction: Transaction,
  accesses: readonly RowAccess[],
): Promise<void> {
  if (!exchange.options.scope) return;
  const [outside] = await transaction.read((draft) => accesses.filter((access) => !isInScope(exchange, draft, access)));
  if (outside)
    fail("forbidden", `You may not ${outside.action} this resource of the type ${show(outside.type.name)}.`, "");
}

// From the filter that `scope` gives to a checked one. A mistake here would show rows, so nothing is passed over.

const SOURCE = { parameter: "scope" };

function refuse(detail: string): never {
  return fail("invalid-query", detail, SOURCE);
}

/** Checks what `scope` has given for a type. A fault is the server's, and its text may name what the caller may not see. */
function parseScopeFilter(type: Type, given: unknown): ParsedFilter {
  try {
    return isPlain(given) ? parse(type, given, 0) : refuse(`Expected true, false or a filter, not ${show(given)}.`);
  } catch (cause) {
    throw new JsonApiError(problem("invalid-option", `The scope of ${show(type.name)} is no valid filter.`, SOURCE), {
      cause,
    });
  }
}

/** A promise or a `Map` has no entries of its own, and would be taken for a filter that lets everything pass. */
function isPlain(value: unknown): value is Members {
  return isCompound(value) && [Object.prototype, null].includes(Object.getPrototypeOf(value));
}

function parse(type: Type, filter: Members, depth: number): ParsedFilter {
  if (!isPlain(filter)) refuse(`Expected a filter, not ${show(filter)}.`);
  if (depth > MAX_GROUP_DEPTH) refuse(`Groups may nest at most ${MAX_GROUP_DEPTH} deep.`);
  const entries = Object.entries(filter).map(([path, value]) => {
    const members = groupMembers(path, value);
    return [path, members ? members.map((member) => parse(type, member, depth + 1)) : comparisonsOf(type, path, value)];
  });
  return Object.fromEntries(entries);
}

function comparisonsOf(type: Type, path: string, value: unknown): Comparisons {
  const field = resolvePath(type.context, path, "scope", { trusted: true });
  if (field.steps.flat().some(({ property }) => !isStored(property))) refuse(`${show(path)} is not stored.`);
  const given = Object.entries(isCompound(value) ? value : { eq: value });
  if (given.length === 0) refuse(`${show(path)} has no comparison.`);
  const entries = given.map(([name, operand]) => {
    const operator = operatorNamed("scope", name);
    if (Array.isArray(operand) !== takesList(operator))
      refuse(`In ${show(path)}, "in" takes an array, and nothing else does.`);
    const texts = [operand]
      .flat()
      .map((item) => (item === undefined ? refuse(`${show(path)} has no value.`) : textOf("scope", item)));
    return [operator, parseComparedValue("scope", field, operator, texts)];
  });
  return Object.fromEntries(entries);
}
