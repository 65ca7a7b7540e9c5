// What a graph shows of each class: its predicates, with the kinds and the numbers of their values.
import type { Literal } from "@rdfjs/types";
import { ensure } from "../../jsonapi/json.ts";
import { single } from "../../metatype/context.ts";
import { isBlank } from "../../metatype/ids.ts";
import { readList } from "../../rdf/binding/list.ts";
import type { IndexedGraph } from "../../rdf/graph.ts";
import { fromTerm, type Typing, toTerm, typingOf } from "../../rdf/literals.ts";
import { FIRST, idOf, isNode, languageOf, REST, STRING, TYPE, type Value } from "../../rdf/terms.ts";
import { type Class, type Classes, lineageOf, mostGeneral, surveyClasses } from "./survey-classes.ts";

/** Stands beside the IRIs of datatypes, for literals that have a language. */
export const TAGGED = "@language";

/** Stands beside them for literals that only a `term` can hold. */
export const ODD = "@odd";

/** What has been seen of one predicate on one class. */
export interface Usage {
  /** The classes of the values that the graph describes. */
  readonly targets: Set<Class>;
  /** The values that are IRIs which the graph says nothing of. */
  readonly undescribed: Set<string>;
  /** The datatypes of the literals. */
  readonly datatypes: Set<string>;
  /** Some value is a blank node. */
  blank: boolean;
  /** The most values, nodes, literals, and literals in one language that one subject has. */
  values: number;
  nodes: number;
  literals: number;
  perLanguage: number;
  /** How many subjects use it. */
  count: number;
}

/** What a graph shows. */
export interface GraphSurvey {
  readonly classes: Classes;
  /** For each class, what its instances use, with those of its subclasses. */
  readonly usages: ReadonlyMap<Class, ReadonlyMap<string, Usage>>;
  /** For each class, the predicates of the nodes that are shown as that very class. */
  readonly direct: ReadonlyMap<Class, ReadonlySet<string>>;
  /** The predicates whose every value is a list that an ordered property can hold. */
  readonly ordered: ReadonlySet<string>;
}

/** Surveys a graph in time that is linear in its triples. */
export function surveyGraph(graph: IndexedGraph): GraphSurvey {
  const { ordered, cells } = findLists(graph);
  const nodes = [...graph.subjects.keys()].filter((node) => !cells.has(node));
  const classes = surveyClasses(graph, nodes);
  const usages = new Map<Class, Map<string, Usage>>();
  const direct = new Map<Class, Set<string>>();

  const typings = new Map<string, Typing>();
  const note = (usage: Usage, values: readonly Value[]): void => {
    const languages = new Map<string, number>();
    let literals = 0;
    for (const value of values) {
      if (value.termType !== "Literal") {
        if (value.termType === "BlankNode" || graph.about(value.value))
          usage.targets.add(classes.viewsOf(idOf(value))[0] ?? classes.classless);
        else usage.undescribed.add(value.value);
        usage.blank ||= value.termType === "BlankNode";
        continue;
      }
      const inLanguage = (languages.get(languageOf(value)) ?? 0) + 1;
      languages.set(languageOf(value), inLanguage);
      usage.datatypes.add(datatypeSeenIn(value, typings));
      usage.perLanguage = Math.max(usage.perLanguage, inLanguage);
      literals++;
    }
    usage.literals = Math.max(usage.literals, literals);
    usage.nodes = Math.max(usage.nodes, values.length - literals);
    usage.values = Math.max(usage.values, values.length);
    usage.count++;
  };

  for (const [node, statements] of graph.subjects) {
    if (cells.has(node)) continue;
    const views = classes.viewsOf(node);
    const lineage = new Set(views.flatMap(lineageOf));
    for (const [predicate, objects] of statements) {
      const values = ordered.has(predicate) && objects[0] ? readList(graph, objects[0]).items : objects;
      // A lone class is the type itself. Only further ones need a property.
      const plain = predicate === TYPE && values.length === 1 && views[0] !== classes.classless;
      for (const each of lineage) {
        const byPredicate = ensure(usages, each, () => new Map());
        note(ensure(byPredicate, predicate, createUsage), values);
      }
      if (!plain) for (const view of views) ensure(direct, view, () => new Set()).add(predicate);
    }
  }
  return { classes, usages, direct, ordered };
}

/** The usages that a class declares as properties, by predicate. It inherits the others. */
export function declaredUsages({ direct, usages }: GraphSurvey, owner: Class): [string, Usage][] {
  const [, ...ancestors] = lineageOf(owner);
  return [...(direct.get(owner) ?? [])].flatMap((predicate): [string, Usage][] => {
    const usage = usages.get(owner)?.get(predicate);
    return usage && !ancestors.some((ancestor) => direct.get(ancestor)?.has(predicate)) ? [[predicate, usage]] : [];
  });
}

/** A literal's datatype, `TAGGED`, or `ODD` if it would not come back from the value type that this gives. */
function datatypeSeenIn(term: Literal, typings: Map<string, Typing>): string {
  if (term.language) return term.direction ? ODD : TAGGED;
  const datatype = term.datatype.value;
  if (datatype === STRING) return datatype;
  const typing = ensure(typings, datatype, () => typingOf(datatype));
  const value = fromTerm(typing, term);
  // Only a datatype other than the value type's own has a narrower range.
  const comesBack = value !== undefined && (typing.datatype === undefined || toTerm(typing, value) !== undefined);
  return comesBack ? datatype : ODD;
}

function createUsage(): Usage {
  return {
    targets: new Set(),
    undescribed: new Set(),
    datatypes: new Set(),
    blank: false,
    values: 0,
    nodes: 0,
    literals: 0,
    perLanguage: 0,
    count: 0,
  };
}

function hasLists(graph: IndexedGraph): boolean {
  for (const statements of graph.subjects.values()) if (statements.has(FIRST)) return true;
  return false;
}

/**
 * A list can stand as an array only if writing the array gives the same triples: its cells are
 * blank, say nothing else, and are named once. An empty list cannot, since `[]` writes no triple.
 */
function findLists(graph: IndexedGraph): { ordered: Set<string>; cells: Set<string> } {
  if (!hasLists(graph)) return { ordered: new Set(), cells: new Set() };
  const mentions = new Map<string, number>();
  for (const statements of graph.subjects.values()) {
    for (const values of statements.values()) {
      for (const value of values)
        if (value.termType === "BlankNode") mentions.set(idOf(value), (mentions.get(idOf(value)) ?? 0) + 1);
    }
  }
  const isCell = (cell: string): boolean => isBlank(cell) && mentions.get(cell) === 1 && graph.about(cell)?.size === 2;
  const cellsBy = new Map<string, string[][]>();
  const plain = new Set([FIRST, REST, TYPE]);
  for (const statements of graph.subjects.values()) {
    for (const [predicate, [head, ...others]] of statements) {
      if (plain.has(predicate) || !head) continue;
      const list =
        others.length === 0 && isCell(idOf(head)) && head.termType === "BlankNode" ? readList(graph, head) : undefined;
      if (list?.wellFormed && list.cells.every(isCell)) ensure(cellsBy, predicate, () => []).push(list.cells);
      else plain.add(predicate);
    }
  }
  const ordered = new Set([...cellsBy.keys()].filter((predicate) => !plain.has(predicate)));
  return { ordered, cells: new Set([...ordered].flatMap((predicate) => cellsBy.get(predicate)?.flat() ?? [])) };
}

// Which types stand at the ends of the links in a surveyed graph.

/**
 * The targets of each usage that becomes a relationship.
 *
 * An IRI with no triples has no class, so a reader gives it the type that the relationship names.
 * Where that guess cannot be made, or would be written back as a class, the classless type joins the targets.
 */
export function targetsOfLinks(survey: GraphSurvey): Map<Usage, Class[]> {
  const { all, classless } = survey.classes;
  const links = new Map<Usage, Class[]>();
  for (const owner of [...all, classless]) {
    for (const [predicate, usage] of declaredUsages(survey, owner)) {
      const isMixedList = usage.literals > 0 && survey.ordered.has(predicate);
      if (predicate !== TYPE && usage.targets.size > 0 && !isMixedList) links.set(usage, mostGeneral(usage.targets));
    }
  }
  const disputed = disputedIris(links);
  for (const [{ undescribed }, targets] of links) {
    if (undescribed.size === 0 || targets.includes(classless)) continue;
    if (targets.length > 1 || [...undescribed].some((iri) => disputed.has(iri))) targets.push(classless);
  }
  return links;
}

/**
 * The IRIs that one relationship would take for a type, and another for its subtype.
 * They would be one record of the subtype, and writing that record adds a class to the graph.
 */
function disputedIris(links: ReadonlyMap<Usage, readonly Class[]>): Set<string> {
  const byGuess = new Map<Class, Set<string>[]>();
  for (const [{ undescribed }, targets] of links) {
    const guess = single(targets);
    if (guess && undescribed.size > 0) ensure(byGuess, guess, () => []).push(undescribed);
  }
  const disputed = new Set<string>();
  for (const [guess, guessed] of byGuess) {
    const [, ...ancestors] = lineageOf(guess);
    const rivals = ancestors.flatMap((ancestor) => byGuess.get(ancestor) ?? []);
    for (const iris of guessed) for (const iri of iris) if (rivals.some((rival) => rival.has(iri))) disputed.add(iri);
  }
  return disputed;
}

/**
 * The names of the types whose nodes link to each type, by predicate. The relationships do not tell them all:
 * a node with several classes is linked as one of them, and shows its inverses as each.
 */
export function sourcesOfLinks(
  graph: IndexedGraph,
  { classes }: GraphSurvey,
  names: ReadonlyMap<Class, string>,
): Map<string, Map<string, Set<string>>> {
  const sources = new Map<string, Map<string, Set<string>>>();
  for (const [subject, statements] of graph.subjects) {
    const source = names.get(classes.viewsOf(subject)[0] ?? classes.classless) ?? "";
    for (const [predicate, values] of statements) {
      const described = values.filter((value) => isNode(value) && graph.about(idOf(value)));
      for (const target of described.flatMap((value) => classes.viewsOf(idOf(value)).flatMap(lineageOf))) {
        const byPredicate = ensure(sources, names.get(target) ?? "", () => new Map<string, Set<string>>());
        ensure(byPredicate, predicate, () => new Set()).add(source);
      }
    }
  }
  return sources;
}
