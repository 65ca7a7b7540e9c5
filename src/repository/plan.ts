// From a parsed query to the selection that a store is asked for.
import type { ParsedQuery } from "../incoming/parse-query.ts";
import { ensure, listOf } from "../jsonapi/json.ts";
import { type FilterValue, OPERATORS, type Operator } from "../jsonapi/query.ts";
import type { ValueTypeName } from "../metatype/description.ts";
import { type FieldPath, resolvePath, type Step } from "../metatype/field-path.ts";
import { escapeLocal, isBlank, isIri, toIri, wholeIri } from "../metatype/ids.ts";
import type { Property, Type } from "../metatype/model.ts";
import { readDecimal } from "../metatype/numbers.ts";
import { XSD } from "../metatype/vocabulary.ts";
import { toTerm } from "../rdf/literals.ts";
import { asTargetOf, type Place } from "../rdf/node-type.ts";
import type { Schema } from "../rdf/schema.ts";
import { distinct, literal, namedNode, nodeOf, type Value } from "../rdf/terms.ts";
import type { Condition, Hop, Membership, Operand, Order, Selection } from "../store/contract.ts";
import { edgeOf } from "./links.ts";
import { excluding, membersAt, mostSpecificallyOf } from "./membership.ts";

/** What a query is planned for. */
export interface Planner {
  readonly schema: Schema;
  /** Where the rows stand. */
  readonly place: Place;
  /** The languages that the reader prefers, best first. */
  readonly languages: readonly string[];
  /** The types whose nodes must not be compared on a field, though they have the field's type too. */
  hidingTypes(type: Type, property: Property): readonly Type[];
}

/** The selection that a query asks for. */
export function selectionOf(planner: Planner, query: ParsedQuery): Selection {
  const { schema, place, languages } = planner;
  const where = Object.entries(query.filter).flatMap(([name, comparisons]) => {
    const path = resolvePath(place.context, name, "filter");
    return OPERATORS.flatMap((operator) =>
      comparisons[operator] === undefined ? [] : conditionOf(planner, path, operator, listOf(comparisons[operator])),
    );
  });
  const ranges = [...new Set([...languages.flatMap((tag) => [tag, tag.replace(/-.*/, "")]).slice(0, 6), "", "en"])];
  const order = query.sort.flatMap((key): Order[] => {
    const path = resolvePath(place.context, key.replace(/^-/, ""), "sort");
    const type = path.attribute?.type;
    const by = { ...operandOf(planner, path), descending: key.startsWith("-") };
    // A `term` may hold anything. Its numbers go by value, and the rest by text.
    if (type === "term") return [{ ...by, kind: "number" }, by];
    return [type === "string" || type === "langString" ? { ...by, languages: ranges } : by];
  });
  return { members: membersAt(schema, place), listPredicates: [...schema.listPredicates], where, order, ...query.page };
}

const KINDS: { [Name in ValueTypeName]?: Operand["kind"] } = {
  integer: "number",
  decimal: "number",
  double: "number",
  boolean: "boolean",
  date: "date",
  dateTime: "dateTime",
};

function operandOf(planner: Planner, { steps, attribute, targets }: FieldPath): Operand {
  let places = [planner.place];
  const path = steps.map((step) => {
    const hops = hopsOf(planner, places, step);
    places = step.flatMap(({ type, property }) =>
      property.kind === "relationship" ? asTargetOf(planner.schema, type, property) : [],
    );
    return hops;
  });
  if (attribute) return { path, kind: KINDS[attribute.type] ?? "text" };
  return {
    path,
    kind: "iri",
    bases: [...new Set(targets.flatMap(({ base }) => base ?? []))].sort((a, b) => b.length - a.length),
  };
}

/** A predicate may mean another field, even a secret one, on another type. So a hop names the nodes that it counts for. */
function hopsOf({ schema, hidingTypes }: Planner, places: readonly Place[], step: Step): Hop[] {
  const groups = new Map<string, { hop: Hop; owners: Type[]; hiding: Set<Type> }>();
  for (const { type, property } of step) {
    const to = property.kind === "relationship" && membersAt(schema, asTargetOf(schema, type, property));
    const hop = { ...edgeOf(property), ...(to && { to }) };
    const group = ensure(groups, JSON.stringify(hop), () => ({ hop, owners: [], hiding: new Set<Type>() }));
    group.owners.push(type);
    for (const other of hidingTypes(type, property)) group.hiding.add(other);
  }
  const hops = [...groups.values()].flatMap(({ hop, owners, hiding }) => {
    const hidden: Membership[] = [...hiding].map((type) => mostSpecificallyOf(type, schema.rank.keys()));
    const isShared = ({ context }: Place): boolean =>
      [...context.candidates.values()].every((type) => owners.includes(type));
    if (hidden.length === 0 && places.every(isShared)) return hop;
    return places.map((place) => {
      const types = owners.filter(({ name }) => place.context.candidates.has(name));
      return { ...hop, from: excluding(membersAt(schema, place, types), hidden) };
    });
  });
  return distinct(hops, (hop) => JSON.stringify(hop));
}

function conditionOf(planner: Planner, path: FieldPath, operator: Operator, given: readonly FilterValue[]): Condition {
  const operand = operandOf(planner, path);
  const { attribute, targets } = path;
  if (operator === "exists")
    return { ...operand, kind: attribute ? operand.kind : "node", operator, values: [], negated: given[0] === false };
  const test = operator === "eq" || operator === "ne" ? "in" : operator;
  const condition = { ...operand, operator: test, negated: operator === "ne" };
  const bound = attribute?.type === "term" && /^[lg]te?$/.test(test) ? readDecimal(given[0]) : undefined;
  if (bound !== undefined)
    return { ...condition, kind: "number", values: [literal(bound, namedNode(`${XSD}decimal`))] };
  if (attribute) {
    const typing = {
      type: attribute.type,
      datatype: attribute.datatype === `${XSD}float` ? attribute.datatype : undefined,
    };
    return {
      ...condition,
      values: given.flatMap((value): Value | [] =>
        operand.kind === "text" ? literal(String(value)) : (toTerm(typing, value) ?? []),
      ),
    };
  }
  const ids = given.map(String);
  if (test === "in") {
    const iris = new Set(ids.flatMap((id) => targets.map(({ base }) => toIri(base, id))));
    return { ...condition, kind: "node", values: [...iris].filter((iri) => isIri(iri) || isBlank(iri)).map(nodeOf) };
  }
  const [id = ""] = ids;
  return wholeIri(id) === undefined
    ? { ...condition, values: [literal(id && escapeLocal(id))] }
    : { ...condition, bases: [], values: [literal(id)] };
}
