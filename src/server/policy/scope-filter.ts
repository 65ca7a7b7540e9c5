// From the filter that `scope` gives to a checked one. A slip here would show rows, so nothing is passed over.

import { MAX_GROUP_DEPTH, operatorNamed, type ParsedFilter, parseComparedValue } from "../../incoming/parse-filter.ts";
import { fail, JsonApiError, problem } from "../../jsonapi/error.ts";
import { type Members, show } from "../../jsonapi/json.ts";
import { takesList } from "../../jsonapi/operators.ts";
import { type Comparisons, groupMembers, isCompound, textOf } from "../../jsonapi/query.ts";
import { resolvePath } from "../../metatype/field-path.ts";
import type { Type } from "../../metatype/model.ts";
import { isStored } from "../../rdf/binding/index.ts";

const SOURCE = { parameter: "scope" };

function refuse(detail: string): never {
  return fail("invalid-query", detail, SOURCE);
}

/** Checks what `scope` has given for a type. A fault is the server's, and its text may name what the caller may not see. */
export function parseScopeFilter(type: Type, given: unknown): ParsedFilter {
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
