// From metatypes and a parsed query to what a store is asked.

import type { ParsedQuery } from "../incoming/parse-query.ts";
import { ensure, listOf } from "../jsonapi/json.ts";
import { type FilterValue, OPERATORS, type Operator } from "../jsonapi/query.ts";
import type { ValueTypeName } from "../metatype/description.ts";
import { type FieldPath, resolvePath, type Step } from "../metatype/field-path.ts";
import { escapeLocal, isBlank, isIri, toIri, wholeIri } from "../metatype/ids.ts";
import type { Context, Model, Property, Relationship, Type } from "../metatype/model.ts";
import { readDecimal } from "../metatype/numbers.ts";
import { type Fieldsets, type IncludeTree, typesIn } from "../metatype/paths.ts";
import { XSD } from "../metatype/vocabulary.ts";
import { type Schema, schemaOf, sharersOf, targetContexts, typeWithoutClass } from "../rdf/classes.ts";
import { toTerm } from "../rdf/literals.ts";
import { literal, namedNode, nodeOf, type Value } from "../rdf/terms.ts";
import type { Condition, Edge, GraphLink, Hop, Membership, Operand, Order, Selection } from "./contract.ts";

/** The edge that a property reads. */
export function edgeOf({ predicate, inverse, ordered }: Property): Edge {
  return { predicate: predicate ?? "", inverse, list: ordered };
}

const nameOf = ({ predicate, inverse, list }: Edge): string => `${inverse} ${list} ${predicate}`;

/** The links that reading these types takes, with their include paths. A field outside its fieldset needs none. */
export function linksOf(types: readonly Type[], include?: IncludeTree, fieldsets?: Fieldsets): GraphLink[] {
  const links = new Map<string, GraphLink>();
  const included = new Map<string, { edge: Edge; name: string; contexts: Context[] }>();
  for (const type of types) {
    for (const property of type.byKey.values()) {
      if (!property.predicate || (property.kind === "attribute" && !property.ordered)) continue;
      const { name } = property;
      const edge = edgeOf(property);
      if (property.kind === "relationship" && include?.has(name))
        ensure(included, `${nameOf(edge)} ${name}`, () => ({ edge, name, contexts: [] })).contexts.push(
          property.targets,
        );
      // A hook may look at any field.
      else if (fieldsets?.get(type)?.has(name) !== false || type.options.outgoing) links.set(nameOf(edge), edge);
    }
  }
  return [
    ...links.values(),
    ...Array.from(included.values(), ({ edge, name, contexts }) => ({
      ...edge,
      next: linksOf(typesIn(contexts), include?.get(name), fieldsets),
    })),
  ];
}

/** Keeps one of each link. */
export function distinctLinks(links: readonly GraphLink[]): GraphLink[] {
  return [...new Map(links.map((link) => [JSON.stringify(link), link])).values()];
}

/** The nodes that have one of these types by their classes, or by having none. */
function membersOf(schema: Schema, types: readonly Type[]): Membership {
  const classes = [...new Set(types.flatMap((type) => type.class ?? []))];
  return types.some((type) => type.class === null)
    ? { classes, unclassed: { declared: [...schema.byClass.keys()] } }
    : { classes };
}

/** The nodes that a relationship takes as its targets. One with no class is taken if the rule for such nodes says so. */
export function targetsOf(schema: Schema, type: Type, relationship: Relationship): Membership {
  const candidates = typesIn([relationship.targets]);
  const contexts = targetContexts(sharersOf(schema, type, relationship));
  const takes = (node: string): boolean => candidates.some((each) => each === typeWithoutClass(contexts, node));
  const bases = takes("")
    ? undefined
    : candidates.flatMap(({ base }) => (base !== undefined && takes(base) ? base : []));
  return { ...membersOf(schema, candidates), unclassed: { declared: [...schema.byClass.keys()], bases } };
}

/** The selection that a query asks of a collection. */
export function selectionOf(
  model: Model,
  context: Context,
  query: ParsedQuery,
  languages: readonly string[],
): Selection {
  const schema = schemaOf(model);
  const where = Object.entries(query.filter).flatMap(([name, comparisons]) => {
    const path = resolvePath(context, name, "filter");
    return OPERATORS.flatMap((operator) =>
      comparisons[operator] === undefined
        ? []
        : conditionOf(schema, context, path, operator, listOf(comparisons[operator])),
    );
  });
  const ranges = [...new Set([...languages.flatMap((tag) => [tag, tag.replace(/-.*/, "")]).slice(0, 6), "", "en"])];
  const order = query.sort.flatMap((key): Order[] => {
    const path = resolvePath(context, key.replace(/^-/, ""), "sort");
    const type = path.attribute?.type;
    const by = { ...operandOf(schema, context, path), descending: key.startsWith("-") };
    // A `term` may hold anything. Its numbers go by value, and the rest by text.
    if (type === "term") return [{ ...by, kind: "number" }, by];
    return [type === "string" || type === "langString" ? { ...by, languages: ranges } : by];
  });
  const ordered = [...model.types.values()].flatMap((type) =>
    [...type.byKey.values()].filter((property) => property.ordered),
  );
  const listPredicates = [...new Set(ordered.flatMap(({ predicate }) => predicate ?? []))];
  return { members: membersOf(schema, typesIn([context])), listPredicates, where, order, ...query.page };
}

const KINDS: { [Name in ValueTypeName]?: Operand["kind"] } = {
  integer: "number",
  decimal: "number",
  double: "number",
  boolean: "boolean",
  date: "date",
  dateTime: "dateTime",
};

function operandOf(schema: Schema, context: Context, { steps, attribute, targets }: FieldPath): Operand {
  let types = typesIn([context]);
  const path = steps.map((step) => {
    const hops = hopsOf(schema, types, step);
    types = typesIn(step.flatMap(({ property }) => (property.kind === "relationship" ? property.targets : [])));
    return hops;
  });
  if (attribute) return { path, kind: KINDS[attribute.type] ?? "text" };
  return {
    path,
    kind: "iri",
    bases: [...new Set(targets.flatMap(({ base }) => base ?? []))].sort((a, b) => b.length - a.length),
  };
}

/** A predicate may mean another field, even a secret one, on another type. So unless all types share the field, a hop names its own. */
function hopsOf(schema: Schema, types: readonly Type[], step: Step): Hop[] {
  const groups = new Map<string, { hop: Hop; owners: Type[] }>();
  for (const { type, property } of step) {
    const hop = {
      ...edgeOf(property),
      ...(property.kind === "relationship" && { to: targetsOf(schema, type, property) }),
    };
    ensure(groups, JSON.stringify(hop), () => ({ hop, owners: [] })).owners.push(type);
  }
  return Array.from(groups.values(), ({ hop, owners }) => {
    if (owners.length === types.length) return hop;
    const members = membersOf(schema, owners);
    const bases = owners.flatMap(({ base }) => base ?? []);
    return {
      ...hop,
      from: { ...members, unclassed: members.unclassed ?? { declared: [...schema.byClass.keys()], bases } },
    };
  });
}

function conditionOf(
  schema: Schema,
  context: Context,
  path: FieldPath,
  operator: Operator,
  given: readonly FilterValue[],
): Condition {
  const operand = operandOf(schema, context, path);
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
