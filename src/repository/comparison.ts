// From one comparison of a filter to the test that a store runs.
import type { Operator } from "../jsonapi/operators.ts";
import { OPERATOR_RULES } from "../jsonapi/operators.ts";
import type { FilterValue } from "../jsonapi/query.ts";
import type { FieldPath } from "../metatype/field-path.ts";
import { escapeLocal, isBlank, isIri, toIri, wholeIri } from "../metatype/ids.ts";
import type { Attribute, Type } from "../metatype/model.ts";
import { readDecimal } from "../metatype/numbers.ts";
import { XSD } from "../metatype/vocabulary.ts";
import { datatypesOf, LANG_STRING, toTerm } from "../rdf/literals.ts";
import { distinct, keyOf, literal, namedNode, nodeOf, STRING, type Value } from "../rdf/terms.ts";
import type { Condition, Operand, Test } from "../store/contract.ts";

/** The attribute that a path ends in, as each type that can stand there declares it. */
export function attributesOf({ steps }: FieldPath): Attribute[] {
  return (steps.at(-1) ?? []).flatMap(({ property }) => (property.kind === "attribute" ? property : []));
}

/** The datatypes whose literals a comparison looks at. A `term` gives none, and takes all. */
export function comparedDatatypes(attribute: Attribute): string[] {
  return attribute.isPlainText ? [STRING] : (datatypesOf(attribute) ?? []);
}

/** The test for one comparison. */
export function comparisonOf(
  operand: Operand,
  field: FieldPath,
  operator: Operator,
  given: readonly FilterValue[],
): Test {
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
