// The properties that each type declares: their keys, and what is left to inherit.
import { listOf, sameJson } from "../../jsonapi/json.ts";
import { addWarning, type Report } from "../../jsonapi/report.ts";
import { single } from "../../metatype/context.ts";
import type { AttributeDescription, PropertyDescription } from "../../metatype/description.ts";
import { isIri } from "../../metatype/ids.ts";
import { RDFS, XSD } from "../../metatype/vocabulary.ts";
import type { IndexedGraph } from "../../rdf/graph.ts";
import { datatypesOf, LANG_STRING, typingOf } from "../../rdf/literals.ts";
import { STRING, TYPE } from "../../rdf/terms.ts";
import { cardinalityOf } from "../cardinality.ts";
import { claimName, IDENTITY_KEYS, localName, nameTerms } from "../names.ts";
import type { Prefixer } from "../prefixes.ts";
import { type Alternative, type Constraints, constrain, type Paths, pathKey } from "./constraints.ts";
import { type Hierarchy, lineageIn } from "./hierarchy.ts";
import { isHeading, isNamedAs } from "./known-terms.ts";
import { alternativeFor } from "./read-shapes.ts";

type KeyedProperty = [key: string, property: PropertyDescription];

/** The properties of a type, by the key of their path. */
type PropertiesByPath = ReadonlyMap<string, readonly KeyedProperty[]>;

/** The properties that each type declares, by its key in the hierarchy. */
export function declaredProperties(maker: FieldMaker): Map<string, KeyedProperty[]> {
  const { types, parents } = maker.hierarchy;
  const depths = new Map([...types.keys()].map((key) => [key, lineageIn(parents, key).length]));
  const supertypesFirst = [...types.keys()].sort((a, b) => (depths.get(a) ?? 0) - (depths.get(b) ?? 0));
  const all = new Map<string, PropertiesByPath>();
  const declared = new Map<string, KeyedProperty[]>();
  for (const key of supertypesFirst) {
    const inherited: PropertiesByPath = all.get(parents.get(key) ?? "") ?? new Map();
    const own = ownProperties(maker, pathsToDeclare(maker.hierarchy, key), inherited);
    all.set(key, new Map([...inherited, ...own]));
    declared.set(key, [...own.values()].flat());
  }
  return declared;
}

/** The paths that a type constrains beyond the type that it extends, each with what all its superclasses say. */
function pathsToDeclare({ types, parents, ancestors }: Hierarchy, key: string): Constraints[] {
  const extended = new Set(lineageIn(parents, key).slice(1));
  const paths: Paths = new Map();
  const pathsOf = (each: string): Iterable<Constraints> => types.get(each)?.paths.values() ?? [];
  for (const each of [key, ...(ancestors.get(key) ?? [])])
    if (!extended.has(each)) for (const constraints of pathsOf(each)) constrain(paths, constraints);
  for (const each of extended)
    for (const constraints of pathsOf(each)) if (paths.has(pathKey(constraints))) constrain(paths, constraints);
  return [...paths.values()].filter(({ maxCount, predicate }) => maxCount > 0 && isIri(predicate));
}

function ownProperties(
  maker: FieldMaker,
  paths: readonly Constraints[],
  inherited: PropertiesByPath,
): PropertiesByPath {
  const taken = new Set([...IDENTITY_KEYS, ...[...inherited.values()].flat().map(([key]) => key)]);
  const unnamed = paths.filter((path) => !path.inverse && path.predicate !== TYPE && !inherited.has(pathKey(path)));
  const keys = nameTerms(
    unnamed.map(({ predicate }) => predicate),
    taken,
    maker.prefixer,
  );
  const keyFor = ({ predicate, inverse }: Constraints, first: PropertyDescription | undefined): string => {
    if (!inverse) return keys.get(predicate) ?? claimName(taken, "classes");
    const [target = "", other] = listOf(first?.to);
    return claimName(
      taken,
      first?.many && target !== "*" && !other ? target : "",
      `${localName(predicate) || "term"}Of`,
    );
  };
  const own = new Map<string, KeyedProperty[]>();
  for (const constraints of paths) {
    const properties = propertiesFor(maker, constraints);
    const above = inherited.get(pathKey(constraints)) ?? [];
    const isSame = sameJson(
      above.map(([, property]) => property),
      properties,
    );
    // A subtype cannot drop one of an inherited pair, so it keeps the pair as it is.
    if (isSame || above.length > properties.length) continue;
    const key = above[0]?.[0] ?? keyFor(constraints, properties[0]);
    own.set(
      pathKey(constraints),
      properties.map((property, at) => [
        at === 0 ? key : (above[at]?.[0] ?? claimName(taken, `${key}Value`)),
        property,
      ]),
    );
  }
  return own;
}

function propertiesFor(maker: FieldMaker, constraints: Constraints): PropertyDescription[] {
  const { predicate, minCount, description } = constraints;
  const fields = fieldsFor(maker, constraints);
  // The class is written by the type itself, so a request need not give it. Of a pair, either may hold the value.
  const required = minCount > 0 && predicate !== TYPE && fields.length === 1;
  return fields.map((field) => ({
    ...field,
    predicate: maker.prefixer.shorten(predicate),
    ...(required && { required }),
    ...(description !== undefined && { description }),
  }));
}

// From what the shapes say of one path to the properties that hold its values.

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
function fieldsFor(maker: FieldMaker, constraints: Constraints): PropertyDescription[] {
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
