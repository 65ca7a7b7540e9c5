// Which types stand at the ends of the links in a surveyed graph.
import { ensure } from "../../jsonapi/json.ts";
import { single } from "../../metatype/context.ts";
import type { IndexedGraph } from "../../rdf/graph.ts";
import { idOf, isNode, TYPE } from "../../rdf/terms.ts";
import { type Class, lineageOf, mostGeneral } from "./survey-classes.ts";
import { declaredUsages, type GraphSurvey, type Usage } from "./survey-graph.ts";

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
  const guesses = [...links].flatMap(([{ undescribed }, targets]) => {
    const guess = single(targets);
    return guess && undescribed.size > 0 ? [{ guess, undescribed }] : [];
  });
  const byGuess = new Map<Class, Set<string>[]>();
  for (const { guess, undescribed } of guesses) ensure(byGuess, guess, () => []).push(undescribed);
  const disputed = new Set<string>();
  for (const { guess, undescribed } of guesses) {
    const rivals = lineageOf(guess)
      .slice(1)
      .flatMap((ancestor) => byGuess.get(ancestor) ?? []);
    for (const iri of rivals.length > 0 ? undescribed : []) if (rivals.some((iris) => iris.has(iri))) disputed.add(iri);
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
