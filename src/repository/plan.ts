// From a parsed query to the selection that a store is asked for.
import type { ParsedFilter } from "../incoming/parse-filter.ts";
import type { ParsedQuery } from "../incoming/parse-query.ts";
import { ensure, listOf } from "../jsonapi/json.ts";
import { OPERATOR_RULES, OPERATORS, type Operator } from "../jsonapi/operators.ts";
import type { Comparisons, FilterValue } from "../jsonapi/query.ts";
import { single } from "../metatype/context.ts";
import type { ValueTypeName } from "../metatype/description.ts";
import { type FieldPath, type PathStep, parseSortKey, resolvePath } from "../metatype/field-path.ts";
import { escapeLocal, isBlank, isIri, toIri, wholeIri } from "../metatype/ids.ts";
import type { Attribute, Property, Type } from "../metatype/model.ts";
import { readDecimal } from "../metatype/values/numbers.ts";
import { XSD } from "../metatype/vocabulary.ts";
import { reversed } from "../rdf/binding/binding.ts";
import { edgesOf } from "../rdf/binding/index.ts";
import { lendersTo, sortRanges } from "../rdf/languages.ts";
import { datatypesOf, LANG_STRING, toTerm } from "../rdf/literals.ts";
import { asTargetOf, type Place } from "../rdf/mapping/node-type.ts";
import type { Slot } from "../rdf/mapping/read-property.ts";
import { type Schema, sharersOf } from "../rdf/mapping/schema.ts";
import { distinct, keyOf, literal, namedNode, nodeOf, STRING, type Value } from "../rdf/terms.ts";
import type { Condition, Hop, Membership, Operand, Order, Selection, Test } from "../store/contract.ts";
import { excluding, membersAt, mostSpecificallyOf } from "./membership.ts";

/** What a query is planned for. */
export interface Planner {
  readonly schema: Schema;
  /** Where the rows stand. */
  readonly place: Place;
  /** The query is the server's own, so it may name any field. */
  readonly trusted?: boolean;
  /** The types whose nodes must not be compared on a field, though they have the field's type too. */
  hidingTypes?(type: Type, property: Property): readonly Type[];
  /** What a node at a place must pass, to exist for this query. */
  scopeAt?(place: Place): Test | undefined;
}

/** The selection that a query asks for. `languages` are those that the reader prefers, best first. */
export function selectionOf(planner: Planner, query: ParsedQuery, languages: readonly string[]): Selection {
  const { schema, place } = planner;
  const scope = planner.scopeAt?.(place);
  const all = [...testsOf(planner, query.filter), ...listOf(scope), ...listOf(havingId(planner))].flatMap(conjunctsOf);
  const tests = all.filter((test) => !("operator" in test));
  return {
    members: membersAt(schema, place),
    listPredicates: [...schema.listPredicates],
    where: all.filter((test) => "operator" in test),
    ...(tests.length > 0 && { tests }),
    // A key that comes again can break no tie.
    order: distinct(query.sort, (key) => key.replace(/^-/, "")).flatMap((key) => ordersOf(planner, key, languages)),
    offset: query.page.offset,
    limit: query.page.limit,
  };
}

/** Narrows a selection to the targets of one node's relationship. */
export function withinField(selection: Selection, { node, property }: Slot): Selection {
  const edges = edgesOf(property);
  const edge = single(edges);
  if (edge) return { ...selection, within: { node: nodeOf(node), edge } };
  const isTarget: Condition = {
    path: [reversed(edges)],
    kind: "node",
    operator: "in",
    values: [nodeOf(node)],
    negated: false,
  };
  return { ...selection, where: [isTarget, ...selection.where] };
}

/** A row of a type with an `idPredicate` must have an id there, or no document could name it. */
function havingId(planner: Planner): Test | undefined {
  const { schema, place } = planner;
  const targets = [...place.context.candidates.values()];
  const path = toStoredIds({ steps: [], attribute: undefined, targets }, targets);
  const test = path && comparisonOf(operandOf(planner, path), path, "exists", [true]);
  const others = targets.filter(({ idProperty }) => !idProperty);
  return test && others.length > 0 ? { any: [test, { member: membersAt(schema, place, others) }] } : test;
}

/** The tests that must all hold for a test to. */
function conjunctsOf(test: Test): Test[] {
  if ("all" in test) return test.all.flatMap(conjunctsOf);
  return "any" in test && test.any.length === 1 ? test.any.flatMap(conjunctsOf) : [test];
}

/** The tests that must all hold for a filter to. */
export function testsOf(planner: Planner, filter: ParsedFilter): Test[] {
  return Object.entries(filter).flatMap(([name, entry]: [string, Comparisons | ParsedFilter[]]): Test[] => {
    if (Array.isArray(entry)) {
      const members = entry.map((member): Test => {
        const all = testsOf(planner, member);
        return single(all) ?? { all };
      });
      if (name === "and") return members;
      return [name === "or" ? { any: members } : { not: single(members) ?? { any: members } }];
    }
    const path = resolvePath(planner.place.context, name, "filter", planner);
    return OPERATORS.flatMap((operator) => {
      if (entry[operator] === undefined) return [];
      const rule = OPERATOR_RULES[operator];
      const paths = rule.kind === "existence" && !path.attribute ? [path] : comparedPaths(path);
      const tests = paths.map((each) =>
        comparisonOf(operandOf(planner, each), each, operator, listOf(entry[operator])),
      );
      return single(tests) ?? (rule.kind === "equality" && rule.negated ? { all: tests } : { any: tests });
    });
  });
}

function ordersOf(planner: Planner, key: string, languages: readonly string[]): Order[] {
  const { path: name, descending, ignoreCase } = parseSortKey(key);
  const [path] = comparedPaths(resolvePath(planner.place.context, name, "sort"));
  const { attribute } = path;
  const order = { ...operandOf(planner, path), descending, ...(ignoreCase && { ignoreCase }) };
  // A `term` may hold anything. Its numbers go by value, and the rest by text.
  if (attribute?.type === "term") return [{ path: order.path, kind: "number", descending }, order];
  const borrows = (path.steps.at(-1) ?? []).some(
    ({ type, property }) => lendersTo(property, sharersOf(planner.schema, type, property)).length > 0,
  );
  const ranges = attribute && sortRanges(attribute, borrows, languages);
  return [ranges ? { ...order, languages: ranges } : order];
}

const KINDS: { [Name in ValueTypeName]?: Operand["kind"] } = {
  integer: "number",
  decimal: "number",
  double: "number",
  boolean: "boolean",
  date: "date",
  dateTime: "dateTime",
};

function operandOf(planner: Planner, field: FieldPath): Operand {
  const { steps, attribute, targets } = field;
  let places = [planner.place];
  const path = steps.map((step, at) => {
    const hops = hopsOf(planner, places, step, steps[at + 1]);
    places = step.flatMap(({ type, property }) =>
      property.kind === "relationship" ? asTargetOf(planner.schema, type, property) : [],
    );
    return hops;
  });
  if (!attribute) {
    const bases = [...new Set(targets.flatMap(({ base }) => base ?? []))].sort((a, b) => b.length - a.length);
    return { path, kind: "iri", bases };
  }
  const datatypes = [...new Set(attributesOf(field).flatMap(comparedDatatypes))];
  return {
    path,
    kind: KINDS[attribute.type] ?? "text",
    ...(datatypes.length > 0 && { datatypes }),
    ...(attribute.type === "integer" && { integers: true }),
  };
}

/** A predicate may mean another field, even a secret one, on another type. So a hop names the nodes that it counts for. */
function hopsOf(
  { schema, hidingTypes, scopeAt }: Planner,
  places: readonly Place[],
  step: PathStep,
  next: PathStep | undefined,
): Hop[] {
  const groups = new Map<string, { hop: Hop; owners: Type[]; hiding: Set<Type> }>();
  // Where a step leads to several places, the next cannot tell which. So each lets through only the types that go on.
  const forks = new Set(step.map(({ property }) => property.kind === "relationship" && property.targets)).size > 1;
  const typesAt = ({ context }: Place): Type[] | undefined =>
    forks ? next?.map(({ type }) => type).filter(({ name }) => context.candidates.has(name)) : undefined;
  for (const { type, property } of step) {
    const target = property.kind === "relationship" ? asTargetOf(schema, type, property) : undefined;
    const test = target && scopeAt?.(target);
    const ends = { ...(target && { to: membersAt(schema, target, typesAt(target)) }), ...(test && { test }) };
    for (const hop of edgesOf(property).map((edge) => ({ ...edge, ...ends }))) {
      const group = ensure(groups, JSON.stringify(hop), () => ({ hop, owners: [], hiding: new Set<Type>() }));
      group.owners.push(type);
      for (const other of hidingTypes?.(type, property) ?? []) group.hiding.add(other);
    }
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

// From one comparison of a filter to the test that a store runs.

/** The attribute that a path ends in, as each type that can stand there declares it. */
export function attributesOf({ steps }: FieldPath): Attribute[] {
  return (steps.at(-1) ?? []).flatMap(({ property }) => (property.kind === "attribute" ? property : []));
}

/** The datatypes whose literals a comparison looks at. A `term` gives none, and takes all. */
function comparedDatatypes(attribute: Attribute): string[] {
  return attribute.isPlainText ? [STRING] : (datatypesOf(attribute) ?? []);
}

/** The test for one comparison. */
function comparisonOf(operand: Operand, field: FieldPath, operator: Operator, given: readonly FilterValue[]): Test {
  const { attribute } = field;
  const rule = OPERATOR_RULES[operator];
  const condition: Condition = {
    ...operand,
    operator: rule.condition,
    ...(rule.kind === "text" && rule.ignoreCase && { ignoreCase: true }),
    values: [],
    negated: rule.kind === "equality" && rule.negated,
  };
  if (rule.kind === "existence") return existence(condition, attribute, given[0] === true);
  if (!attribute) return compareIds(condition, field.targets, given.map(String));
  const bound = attribute.type === "term" && rule.kind === "bound" ? readDecimal(given[0]) : undefined;
  if (bound !== undefined)
    return { ...condition, kind: "number", values: [literal(bound, namedNode(`${XSD}decimal`))] };
  if (operand.kind !== "text") {
    const typing = {
      type: attribute.type,
      datatype: attribute.datatype === `${XSD}float` ? attribute.datatype : undefined,
    };
    return { ...condition, values: given.flatMap((value) => toTerm(typing, value) ?? []) };
  }
  const texts = given.map(String);
  const terms =
    condition.operator === "in" && !condition.ignoreCase ? exactTerms(attributesOf(field), texts) : undefined;
  return { ...condition, values: texts.map((text) => literal(text)), ...(terms && { terms }) };
}

function existence(condition: Condition, attribute: Attribute | undefined, exists: boolean): Test {
  if (attribute?.type !== "term") return { ...condition, kind: attribute ? condition.kind : "node", negated: !exists };
  // A `term` shows a blank node too, and that has no text.
  const some = { any: [condition, { ...condition, kind: "node" } as const] };
  return exists ? some : { not: some };
}

function compareIds(condition: Condition, targets: readonly Type[], ids: readonly string[]): Condition {
  if (condition.operator === "in" && !condition.ignoreCase) {
    const iris = new Set(ids.flatMap((id) => targets.map(({ base }) => toIri(base, id))));
    return { ...condition, kind: "node", values: [...iris].filter((iri) => isIri(iri) || isBlank(iri)).map(nodeOf) };
  }
  const [id = ""] = ids;
  return wholeIri(id) === undefined && targets.some(({ base }) => base !== undefined)
    ? { ...condition, values: [literal(id && escapeLocal(id))] }
    : { ...condition, bases: [], values: [literal(id)] };
}

/** Every term that has one of some texts, if the description leaves only a few. */
function exactTerms(attributes: readonly Attribute[], texts: readonly string[]): Value[] | undefined {
  if (attributes.every(({ type }) => type === "iri"))
    return texts.filter(isIri).flatMap((iri) => [namedNode(iri), literal(iri, namedNode(`${XSD}anyURI`))]);
  if (!attributes.every((each) => each.languages || each.isPlainText)) return undefined;
  const datatypes = attributes.flatMap(comparedDatatypes).filter((each) => each !== LANG_STRING);
  const tags = [...attributes.flatMap(({ languages = [] }) => languages), ...datatypes.map((each) => namedNode(each))];
  return distinct(
    texts.flatMap((text) => tags.map((tag) => literal(text, tag))),
    keyOf,
  );
}

// What a path of a filter or a sort compares, where it ends in ids or in the attribute that shows an IRI.

/** The path to the texts on the `idPredicate` of those of some types that have one. */
function toStoredIds({ steps }: FieldPath, types: readonly Type[]): FieldPath | undefined {
  const step = types.flatMap((type) => (type.idProperty ? { type, property: type.idProperty } : []));
  return step[0] && { steps: [...steps, step], attribute: step[0].property, targets: [] };
}

/** The paths that stand for one. There are two if only some of its targets keep their ids on a predicate. */
function comparedPaths(path: FieldPath): [FieldPath, ...FieldPath[]] {
  const { steps, attribute, targets } = path;
  // With no base, the id of a node is its IRI.
  if (attribute?.showsIri) {
    const owners = (steps.at(-1) ?? []).map(({ type }) => ({ ...type, base: undefined }));
    return [{ steps: steps.slice(0, -1), attribute: undefined, targets: owners }];
  }
  const stored = toStoredIds(path, targets);
  if (!stored) return [path];
  const others = targets.filter(({ idProperty }) => !idProperty);
  return others.length === 0 ? [stored] : [{ ...path, targets: others }, stored];
}
