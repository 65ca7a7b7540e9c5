// mu's filters, as ours.
import { ensure, isObject, listOf, show } from "../jsonapi/json.ts";
import { commaList, type Filter, refuseParameter } from "../jsonapi/query.ts";
import {
  attributeNamed,
  type DialectAttribute,
  type DialectType,
  followPath,
  IRI_KEY,
  pathTo,
  refuseField,
  relationshipNamed,
  twinOf,
  type Walked,
} from "./dialect.ts";

/** One filter parameter, translated, with the relationships that it walks. */
interface Translated {
  readonly filter: Filter;
  readonly walked: Walked;
}

/** All the filters of a request. */
export interface Filters {
  readonly filter: Filter;
  readonly walks: readonly Walked[];
  /** How many rows a filter names by their id or IRI, if one does. */
  readonly named: number | undefined;
}

const RANGES = ["gt", "gte", "lt", "lte"];

/** Translates the filters of a query. Those whose first bracket is the same `:or:` form a group. */
export function translateFilters(type: DialectType, parameters: URLSearchParams): Filters {
  const all: Filter[] = [];
  const groups = new Map<string, Filter[]>();
  const walks: Walked[] = [];
  let named: number | undefined;
  for (const [parameter, value] of parameters) {
    if (!/^filter(?:$|\[)/.test(parameter)) continue;
    if (!/^filter(?:\[[^[\]]*\])*$/.test(parameter)) refuseParameter(parameter, "The brackets do not match.");
    const steps = Array.from(parameter.matchAll(/\[([^\]]*)\]/g), ([, step = ""]) => step);
    const group = steps[0]?.startsWith(":or:") ? steps.shift() : undefined;
    const { filter, walked } = translate(type, steps, value, parameter);
    walks.push(walked);
    (group === undefined ? all : ensure(groups, group, () => [])).push(filter);
    if (/^filter\[(?:id|:id:|:uri:)\]$/.test(parameter))
      named = parameter.includes("uri") ? 1 : new Set(commaList(value)).size;
  }
  const members = [...all, ...Array.from(groups.values(), (or) => ({ or }))];
  return { filter: members.length > 0 ? { and: members } : {}, walks, named };
}

function translate(type: DialectType, steps: readonly string[], value: string, parameter: string): Translated {
  const [, modifier, name = ""] = /^(?::([^:]+):)?(.*)$/s.exec(steps.at(-1) ?? "") ?? [];
  const before = steps.slice(0, -1);
  if (steps.length === 0) return anyAttribute(followPath(type, [], parameter), value);
  if (modifier === "uri" && name === "") return byIri(type, before, value, parameter);
  const walked = followPath(type, before, parameter);
  const isById = (modifier === "id" && name === "") || (modifier === undefined && name === "id");
  if (isById) return { walked, filter: { [pathTo(walked, "id")]: { in: commaList(value) } } };

  const attribute = attributeNamed(walked.end, name);
  const onward =
    relationshipNamed(walked.end, name) && !attribute ? followPath(type, [...before, name], parameter) : undefined;
  if (modifier === "has" || modifier === "has-no") {
    const path = attribute ? pathTo(walked, attribute.key) : pathTo(onward ?? refuseField(parameter, walked.end, name));
    return { walked: onward ?? walked, filter: { [path]: { exists: modifier === "has" } } };
  }
  if (onward && modifier === undefined) return anyAttribute(onward, value);
  if (!attribute) return refuseField(parameter, walked.end, name, modifier ? "attribute" : "field");
  if (modifier === undefined) return { walked, filter: containing(walked, attribute, value) };
  if (modifier === "exact") return { walked, filter: equalTo(walked, attribute, value, "eq") };
  if (modifier === "not") return { walked, filter: equalTo(walked, attribute, value, "ne") };
  if (RANGES.includes(modifier)) return { walked, filter: inRange(walked, attribute, value, modifier) };
  const detail = `${show(`:${modifier}:`)} is no filter. Choose from :id:, :uri:, :exact:, :not:, :has:, :has-no:, :gt:, :gte:, :lt:, :lte:.`;
  return refuseParameter(parameter, detail);
}

/** `:uri:` tests the node that a path leads to, or the value of an attribute at its end. */
function byIri(type: DialectType, steps: readonly string[], iri: string, parameter: string): Translated {
  const [last = ""] = steps.slice(-1);
  const toLast = followPath(type, steps.slice(0, -1), parameter);
  const attribute = relationshipNamed(toLast.end, last) ? undefined : attributeNamed(toLast.end, last);
  const walked = attribute ? toLast : followPath(type, steps, parameter);
  return { walked, filter: { [pathTo(walked, attribute ? twinOf(attribute.key, "iri") : IRI_KEY)]: { eq: iri } } };
}

/** A filter on a whole resource holds if it does for one of its attributes. */
function anyAttribute(walked: Walked, text: string): Translated {
  const or = Array.from(walked.end.attributes.values(), (attribute) => containing(walked, attribute, text));
  return { walked, filter: or.length > 0 ? { or } : { [pathTo(walked, "id")]: { in: [] } } };
}

function containing(walked: Walked, { key, valueType }: DialectAttribute, text: string): Filter {
  // A store may keep a boolean as 1 or 0, and then its text would not tell.
  if (valueType.comparison === "boolean" && /^(?:true|false)$/i.test(text))
    return { [pathTo(walked, twinOf(key, "boolean"))]: { eq: text.toLowerCase() } };
  return { [pathTo(walked, key)]: text === "" ? { exists: true } : { icontains: text } };
}

/** The values that a filter's text stands for. For a set or a text with a language, it may be JSON. */
function valuesIn({ valueType: { comparison, described } }: DialectAttribute, text: string): string[] {
  if (comparison === "number" || comparison === "boolean") return [text.replace(/^"(.*)"$/, "$1")];
  // A `+` that is not escaped in a query has become a space.
  if (comparison === "time")
    return [/^[-\d]+$/.test(text) ? `${text}T00:00:00Z` : text.replace(/(?<=:\d\d(?:\.\d+)?) (?=\d\d:\d\d$)/, "+")];
  if (!described.many && described.type !== "langString") return [text];
  try {
    const values = listOf<unknown>(JSON.parse(text)).map((value) => (isObject(value) ? value.content : value));
    return values.length > 0 && values.every((value) => typeof value === "string") ? values : [text];
  } catch {
    return [text];
  }
}

function equalTo(walked: Walked, attribute: DialectAttribute, text: string, operator: "eq" | "ne"): Filter {
  const { comparison } = attribute.valueType;
  const path = pathTo(walked, twinOf(attribute.key, comparison === "string" ? "plain" : comparison));
  return { and: valuesIn(attribute, text).map((value) => ({ [path]: { [operator]: value } })) };
}

function inRange(walked: Walked, attribute: DialectAttribute, text: string, operator: string): Filter {
  const [bound = text] = valuesIn(attribute, text);
  return { [pathTo(walked, twinOf(attribute.key, attribute.valueType.comparison))]: { [operator]: bound } };
}
