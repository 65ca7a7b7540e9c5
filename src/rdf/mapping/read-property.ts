// Which of a node's triples belong to a property, and the value that they make.

import type { ErrorCode } from "../../jsonapi/error.ts";
import { ensure, show } from "../../jsonapi/json.ts";
import { addWarning, type Report } from "../../jsonapi/report.ts";
import type { Attribute, Property, Type } from "../../metatype/model.ts";
import type { Fieldsets } from "../../metatype/paths.ts";
import type { List } from "../binding/binding.ts";
import { bindingOf } from "../binding/index.ts";
import type { Graph } from "../graph.ts";
import { isOfType, lendersTo, textsShown } from "../languages.ts";
import { Fit, fitOf, fromTerm, spellTag } from "../literals.ts";
import { compareText, idOf, isNode, keyOf, languageOf, type Value } from "../terms.ts";
import { type TypedGraph, targetType } from "./node-type.ts";
import { sharersOf } from "./schema.ts";

/** A graph, seen through metatypes. */
export interface GraphReader extends TypedGraph {
  /** The languages that the reader prefers, best first. */
  readonly languages: readonly string[];
  /** False if a `string` may not show the texts of this `langString`, on the same predicate. By default it may. */
  readonly mayBorrow?: ((type: Type, lender: Property) => boolean) | undefined;
  /** Shows values that stand in no list in a fixed order, not in that of the quads. */
  readonly sorted?: boolean;
  readonly report?: Report | undefined;
  /** A field outside these was not asked for and may be half loaded, so it gives no warning. */
  readonly fieldsets?: Fieldsets | undefined;
  /**
   * True if a resource does not exist for this reader. No relationship shows a link to such a one.
   * Its id is looked for in the `graph` that has the link.
   */
  readonly conceals?: ((node: string, type: Type, graph?: Graph) => boolean) | undefined;
}

/** The same view of a graph, for what must hold whoever is looking. */
export function withNothingConcealed<Kind extends GraphReader>(graphReader: Kind): Kind {
  return graphReader.conceals ? { ...graphReader, conceals: undefined } : graphReader;
}

/** One property of one node. */
export interface Slot<Kind extends Property = Property> {
  readonly node: string;
  readonly type: Type;
  readonly property: Kind;
}

/** What a graph holds in a slot. */
export interface StoredValues {
  /** The values on the predicate that no other property of the type reads in its place. A write may replace them. */
  readonly owned: readonly Value[];
  /** The lists among them, if the property is ordered. */
  readonly lists: readonly List[];
  /** The one of those that is shown. With none, the values that stand right on the predicate are. */
  readonly list?: List | undefined;
  /** Those of its values, or of its list's items, that suit the property. */
  readonly fitting: readonly Value[];
  /** The values that a read shows. */
  readonly shown: readonly Value[];
  /** The fitting values are the texts of a `langString` on the same predicate. */
  readonly isBorrowed?: boolean;
}

/** A relationship that takes a node beats any attribute. */
const LINKED = Fit.exact + 1;

function claim(graphReader: GraphReader, type: Type, property: Property, term: Value): number {
  if (property.kind === "relationship") return targetType(graphReader, type, property, term) ? LINKED : Fit.none;
  const fit = fitOf(property, term);
  return fit !== Fit.none && fromTerm(property, term) !== undefined ? fit : Fit.none;
}

/** The strength of a property's claim on a value that stands right on the predicate. */
function directClaim(graphReader: GraphReader, type: Type, property: Property, term: Value): number {
  const list = bindingOf(property).listAt?.(graphReader.graph, term);
  if (!list) return claim(graphReader, type, property, term);
  // A list beats a lone link, and a list whose items all fit beats one with strays.
  const allFit = list.items.every((item) => claim(graphReader, type, property, item));
  return allFit ? LINKED + 2 : LINKED + 1;
}

/** True if a property could show a term, as a value or as an item of its list. */
export function suits(graphReader: GraphReader, type: Type, property: Property, term: Value): boolean {
  if (property.kind === "attribute") return claim(graphReader, type, property, term) !== Fit.none;
  const target = targetType(graphReader, type, property, term);
  return target !== undefined && !graphReader.conceals?.(idOf(term), target, graphReader.graph);
}

/** True if no other property of the type has a better claim on a value of the predicate. */
function owns(graphReader: GraphReader, type: Type, property: Property, term: Value): boolean {
  if (property.kind === "attribute" && property.sharesValues) return true;
  const own = directClaim(graphReader, type, property, term);
  return sharersOf(graphReader.schema, type, property).every(
    (other) => directClaim(graphReader, type, other, term) <= own,
  );
}

/** True if a property reads a value that stands right on its predicate. */
export function reads(graphReader: GraphReader, type: Type, property: Property, term: Value): boolean {
  return suits(graphReader, type, property, term) && owns(graphReader, type, property, term);
}

function note(
  { report, fieldsets }: GraphReader,
  { node, type, property }: Slot,
  code: ErrorCode,
  what: string,
  term?: Value,
): void {
  if (!report || fieldsets?.get(type)?.has(property.name) === false) return;
  const example = { node, ...(term && { value: idOf(term).slice(0, 200) }) };
  addWarning(report, code, `The property ${show(property.key)} of ${show(type.name)} ${what}`, undefined, example);
}

/** Looks at a slot. What is there but cannot be shown is a warning. */
export function storedValuesOf(graphReader: GraphReader, slot: Slot): StoredValues {
  const { graph } = graphReader;
  const { node, type, property } = slot;
  const all = bindingOf(property).valuesOf(graph, node);
  if (all.length === 0) return { owned: all, lists: [], fitting: all, shown: all };
  const sharers = sharersOf(graphReader.schema, type, property);
  const alone = sharers.length === 1;
  // The usual slot: one value that suits it, with no list, rival or language to choose by.
  const only = all.length === 1 && alone && !property.ordered ? all[0] : undefined;
  if (only && !languageOf(only) && suits(graphReader, type, property, only))
    return { owned: all, lists: [], fitting: all, shown: all };
  const owned = alone ? all : all.filter((term) => owns(graphReader, type, property, term));

  const lists = property.ordered ? listsAmong(graphReader, slot, owned) : [];
  const fits = (term: Value): boolean => suits(graphReader, type, property, term);
  const [first] = lists;
  const heads = new Set(lists.map(({ head }) => head));
  const bare = owned.filter((term) => !heads.has(term));
  const list = first && (first.items.some(fits) || !bare.some(fits)) ? first : undefined;
  const values = list?.items ?? bare;
  const fitting = values.filter((term) => {
    if (fits(term)) return true;
    if (graphReader.conceals && claim(graphReader, type, property, term) !== Fit.none) return false;
    if (property.kind === "attribute")
      note(graphReader, slot, "invalid-value", `has a value that is no valid ${property.type}. It is skipped.`, term);
    else if (isNode(term))
      note(
        graphReader,
        slot,
        "type-conflict",
        "links to a node whose type is none of its targets, or cannot be told. The link is skipped.",
        term,
      );
    else note(graphReader, slot, "invalid-value", "has a literal where a node belongs. It is skipped.", term);
    return false;
  });
  if (fitting.length === 0 && mayBorrow(graphReader, type, lendersTo(property, sharers))) {
    const texts = all.filter((term) => languageOf(term) && fits(term)).sort(compareTerms);
    // The lender keeps the tags, and warns of its own values.
    const shown = pickValues({ ...graphReader, report: undefined }, slot, texts);
    return { owned, lists, fitting: texts, shown, isBorrowed: texts.length > 0 };
  }
  if (graphReader.sorted && !list) fitting.sort(compareTerms);
  return { owned, lists, list, fitting, shown: pickValues(graphReader, slot, fitting) };
}

function compareTerms(a: Value, b: Value): number {
  return compareText(keyOf(a), keyOf(b));
}

function mayBorrow(graphReader: GraphReader, type: Type, lenders: readonly Property[]): boolean {
  return (
    lenders.length > 0 &&
    lenders.every((lender) => !lender.writeOnly && graphReader.mayBorrow?.(type, lender) !== false)
  );
}

/** Of several lists, the one whose items sort lowest comes first. Only items that the property shows count. */
function listsAmong(graphReader: GraphReader, slot: Slot, owned: readonly Value[]): List[] {
  const lists = owned.flatMap((term) => bindingOf(slot.property).listAt?.(graphReader.graph, term) ?? []);
  if (lists.length > 0 && owned.length > 1)
    note(graphReader, slot, "too-many-values", "has more than its one list. The others are skipped.");
  if (lists.some(({ wellFormed }) => !wellFormed))
    note(graphReader, slot, "invalid-rdf", "has a list with a cycle, a fork or a gap. It is read up to there.");
  if (lists.length < 2) return lists;
  const textOf = ({ items }: List): string =>
    items
      .filter((item) => suits(graphReader, slot.type, slot.property, item))
      .map(keyOf)
      .join(" ");
  const ranked = lists.map((list) => ({ list, text: textOf(list), whole: list.items.map(keyOf).join(" ") }));
  ranked.sort(
    (a, b) =>
      Number(a.text === "") - Number(b.text === "") || compareText(a.text, b.text) || compareText(a.whole, b.whole),
  );
  return ranked.map(({ list }) => list);
}

/** Of several values for a to-one, the least is shown, so that the order of the triples does not matter. */
function pickOne(graphReader: GraphReader, slot: Slot, values: readonly Value[]): readonly Value[] {
  if (values.length < 2 || slot.property.many) return values;
  note(graphReader, slot, "too-many-values", 'has several values. The least is shown; declare "many" to see all.');
  return [values.reduce((least, value) => (compareTerms(value, least) < 0 ? value : least))];
}

function byLanguage(values: readonly Value[]): Map<string, Value[]> {
  const groups = new Map<string, Value[]>();
  for (const value of values) ensure(groups, languageOf(value), () => []).push(value);
  return groups;
}

function pickValues(graphReader: GraphReader, slot: Slot, values: readonly Value[]): readonly Value[] {
  const { property } = slot;
  if (isOfType(property, "langString"))
    return [...byLanguage(values).values()].flatMap((group) => pickOne(graphReader, slot, group));
  if (!isOfType(property, "string") || !values.some(languageOf)) return pickOne(graphReader, slot, values);
  note(
    graphReader,
    slot,
    "not-carried",
    'has language tags, which a string drops. Declare a "langString" to keep them.',
  );
  return pickOne(graphReader, slot, textsShown(property, values, graphReader.languages));
}

/** An attribute's value in a record, from the terms that are shown. */
export function attributeValue(attribute: Attribute, shown: readonly Value[]): unknown {
  if (attribute.type === "langString") {
    const texts = (group: Value[]): unknown => (attribute.many ? group.map(({ value }) => value) : group[0]?.value);
    const languages = [...byLanguage(shown)].map(([tag, group]) => [tag ? spellTag(tag) : "@none", texts(group)]);
    return languages.length > 0 ? Object.fromEntries(languages) : null;
  }
  if (attribute.many) return shown.map((term) => fromTerm(attribute, term));
  return shown[0] ? fromTerm(attribute, shown[0]) : null;
}
