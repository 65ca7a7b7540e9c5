// From what the shapes say of one path to the properties that hold its values.
import { addWarning, type Report } from "../../jsonapi/report.ts";
import { single } from "../../metatype/context.ts";
import type { AttributeDescription, PropertyDescription } from "../../metatype/description.ts";
import { RDFS, XSD } from "../../metatype/vocabulary.ts";
import type { IndexedGraph } from "../../rdf/graph.ts";
import { datatypesOf, LANG_STRING, typingOf } from "../../rdf/literals.ts";
import { STRING, TYPE } from "../../rdf/terms.ts";
import { cardinalityOf } from "../cardinality.ts";
import type { Prefixer } from "../prefixes.ts";
import type { Alternative, Constraints } from "./constraints.ts";
import type { Hierarchy } from "./hierarchy.ts";
import { isHeading, isNamedAs } from "./known-terms.ts";
import { alternativeFor } from "./read-shapes.ts";

/** What the fields of all types are made from. */
export interface FieldMaker {
  readonly graph: IndexedGraph;
  readonly hierarchy: Hierarchy;
  readonly prefixer: Prefixer;
  readonly report: Report;
  /** The names of the types, by their keys in the hierarchy. */
  readonly names: ReadonlyMap<string, string>;
  /** The name of the type for a node of no declared class. Asking for it adds that type to the description. */
  classless(): string;
  /** The classes whose instances some attribute holds as plain IRIs. */
  readonly heldAsIris: Set<string>;
}

const GUESSED = "Where a shape gives no class and no datatype, the name of the predicate decided the type. Check it.";
const NO_BLANKS = 'A link to a code list or a web page is an "iri" attribute, which shows no blank node.';
const OPEN = 'Where a shape gives no class and no datatype, the property is a "term". Narrow it by hand.';

function warn({ report }: FieldMaker, detail: string, { predicate }: Constraints): void {
  addWarning(report, "not-carried", detail, undefined, { node: predicate });
}

const isLiteral = ({ datatype, nodeKind }: Alternative): boolean => datatype !== undefined || nodeKind === "Literal";
const isNode = ({ target, nodeKind = "" }: Alternative): boolean =>
  target !== undefined || /^(?:IRI|BlankNode|BlankNodeOrIRI)$/.test(nodeKind);

/** A path gives one property, or two where it holds both resources and literals. */
export function fieldsFor(maker: FieldMaker, constraints: Constraints): PropertyDescription[] {
  const { inverse, ordered, maxCount, uniqueLang, nodeKind, predicate } = constraints;
  const count = cardinalityOf(maxCount > 1, ordered);
  const given = constraints.alternatives ?? [rangeOf(maker, constraints) ?? {}];
  const alternatives = given.map((each) => (isLiteral(each) || isNode(each) ? each : { nodeKind }));
  if (inverse) {
    const isTyped = alternatives.every(({ target }) => maker.hierarchy.types.has(target ?? ""));
    return [{ to: isTyped ? targetsOf(maker, alternatives) : "*", ...count, inverse }];
  }
  const literals = alternatives.filter(isLiteral);
  const nodes = alternatives.filter((each) => !isLiteral(each) && isNode(each));
  const isOpen = literals.length + nodes.length < alternatives.length;
  if (isOpen && predicate === TYPE) return [{ type: "iri", ...count }];
  if (isOpen && uniqueLang && !ordered && alternatives.length === 1) return [{ type: "langString" }];
  if (isOpen) warn(maker, OPEN, constraints);
  const isMixed = literals.length > 0 && nodes.length > 0;
  if (isOpen || (isMixed && (ordered || nodes.every(({ target }) => target === undefined))))
    return [{ type: "term", ...count }];

  const fields: PropertyDescription[] = [];
  if (nodes.length > 0) {
    const asIris = holdsOnlyIris(maker, constraints, nodes);
    fields.push({ ...(asIris ? { type: "iri" } : { to: targetsOf(maker, nodes) }), ...count });
    for (const { target } of asIris ? nodes : []) if (target !== undefined) maker.heldAsIris.add(target);
  }
  if (literals.length > 0) {
    const attribute = attributeFor(maker, constraints, literals);
    const isOnePerLanguage = attribute.type === "langString" && (uniqueLang || isOpenHeading(constraints, literals));
    fields.push({ ...attribute, ...(!isOnePerLanguage && count) });
  }
  return fields;
}

/** Shapes leave a title uncounted so that it can come in each language. As a field with many values, it would not sort. */
function isOpenHeading({ predicate, minCount, maxCount }: Constraints, literals: readonly Alternative[]): boolean {
  const isUncounted = minCount < 2 && maxCount === Infinity;
  return isUncounted && literals.some(({ datatype }) => datatype === undefined) && isHeading(predicate);
}

/** What the predicate's `rdfs:range` tells, where it agrees with the shapes. */
function rangeOf({ graph, hierarchy }: FieldMaker, constraints: Constraints): Alternative | undefined {
  const { predicate, inverse, ordered, uniqueLang, nodeKind } = constraints;
  const range = single(graph.valuesOf(predicate, `${RDFS}range`));
  if (range?.termType !== "NamedNode" || inverse || ordered || uniqueLang || nodeKind === "IRI") return undefined;
  const alternative = alternativeFor(range.value, false);
  if (isLiteral(alternative)) return isNode({ nodeKind }) ? undefined : alternative;
  return nodeKind !== "Literal" && hierarchy.types.has(alternative.target ?? "") ? alternative : undefined;
}

/** True if the values are IRIs with nothing to show behind them, so that a relationship would lead nowhere. */
function holdsOnlyIris(maker: FieldMaker, constraints: Constraints, nodes: readonly Alternative[]): boolean {
  const { predicate } = constraints;
  if (nodes.some(({ target }) => target !== undefined && !maker.hierarchy.bare.has(target))) return false;
  if (constraints.listsIris) return true;
  const isIri = ({ nodeKind = constraints.nodeKind }: Alternative): boolean => nodeKind === "IRI" || predicate === TYPE;
  const suitsIris = (node: Alternative): boolean =>
    node.target === undefined ? isIri(node) || isNamedAs("address", predicate) : isNamedAs("codeList", node.target);
  if (constraints.nodeKind === "BlankNode" || !nodes.every(suitsIris)) return false;
  if (!nodes.every(isIri)) warn(maker, NO_BLANKS, constraints);
  return true;
}

function targetsOf(maker: FieldMaker, nodes: readonly Alternative[]): string | string[] {
  const { types, parents, outsiders } = maker.hierarchy;
  const nameOf = (key: string): string => maker.names.get(key) ?? "";
  const known = nodes.flatMap(({ target }) => (target !== undefined && types.has(target) ? target : []));
  if (known.length === nodes.length) {
    const others = known.flatMap((key) => outsiders.get(key) ?? []);
    // Among several types, nothing would tell which one an IRI with no triples has.
    const names = [...new Set([...known, ...others].map(nameOf)), ...(others.length > 0 ? [maker.classless()] : [])];
    return single(names) ?? names;
  }
  // Any node may stand here. One with no class must not be taken for the type of a shape that it need not conform to.
  const classless = maker.classless();
  const roots = [...types].filter(([key, type]) => type.class !== null && !parents.has(key)).map(([key]) => key);
  const hasShapeTypes = [...types.values()].some((type) => type.class === null);
  return hasShapeTypes ? [...new Set([...known, ...roots].map(nameOf)), classless] : "*";
}

/** The datatypes that hold others without loss, widest first. */
const WIDE = ["double", "decimal", "integer", "dateTime", "string"].map((name) => XSD + name);

/** What the name of a predicate says of its literals. */
function typeByName({ predicate, ordered }: Constraints): "langString" | "string" | "term" {
  if (isNamedAs("text", predicate) && !ordered) return "langString";
  return isNamedAs("code", predicate) ? "string" : "term";
}

function attributeFor(
  maker: FieldMaker,
  constraints: Constraints,
  literals: readonly Alternative[],
): AttributeDescription {
  const { ordered, uniqueLang } = constraints;
  const datatypes = literals.flatMap(({ datatype }) => datatype ?? []);
  if (datatypes.length < literals.length) {
    if (uniqueLang && !ordered) return { type: "langString" };
    const type = typeByName(constraints);
    warn(maker, type === "term" ? OPEN : GUESSED, constraints);
    return { type };
  }
  if (datatypes.includes(LANG_STRING)) {
    const isText = !ordered && datatypes.every((each) => each === LANG_STRING || each === STRING);
    return { type: isText ? "langString" : "term" };
  }
  const holdsAll = (wide: string): boolean =>
    datatypes.includes(wide) && datatypes.every((each) => datatypesOf(typingOf(wide))?.includes(each));
  const common = single(datatypes) ?? WIDE.find(holdsAll);
  if (common === undefined) return { type: "term" };
  const { type, datatype } = typingOf(common);
  return { type, ...(datatype && { datatype: maker.prefixer.shorten(datatype) }) };
}
