import type { Quad } from "@rdfjs/types";
import { ensure } from "../../jsonapi/json.ts";
import { single } from "../../metatype/context.ts";
import type {
  AttributeDescription,
  Description,
  PropertyDescription,
  TypeDescription,
} from "../../metatype/description.ts";
import { escapeLocal, isBlank } from "../../metatype/ids.ts";
import { indexQuads } from "../../rdf/graph.ts";
import { typingOf } from "../../rdf/literals.ts";
import type { Prefixes } from "../../rdf/syntax/syntax.ts";
import { compareText, STRING, splitIri, TYPE } from "../../rdf/terms.ts";
import { type Cardinality, cardinalityOf } from "../cardinality.ts";
import { checkedBase, DEFAULT_BASE } from "../documents/infer-documents.ts";
import { withInverses } from "../inverses.ts";
import { claimName, createTypeNamer, IDENTITY_KEYS, nameTerms } from "../names.ts";
import { checkInferenceOptions, type InferenceOptions } from "../options.ts";
import { createPrefixer, type Prefixer } from "../prefixes.ts";
import { type Class, lineageOf } from "./survey-classes.ts";
import {
  declaredUsages,
  type GraphSurvey,
  ODD,
  sourcesOfLinks,
  surveyGraph,
  TAGGED,
  targetsOfLinks,
  type Usage,
} from "./survey-graph.ts";

/** The options of `inferFromQuads` and `inferFromShapes`. */
export interface InferFromRdfOptions extends InferenceOptions {
  /** Where new resources live, for a type whose IRIs do not tell. The default is `https://example.org/`. */
  base?: string;
  /** The prefixes that the data declared. They also tell apart names that collide. */
  prefixes?: Readonly<Prefixes>;
}

interface GraphInference extends GraphSurvey {
  readonly prefixer: Prefixer;
  readonly typeNames: ReadonlyMap<Class, string>;
  /** The keys in use in each family of types, by its topmost class. */
  readonly keys: Map<Class, Map<string, string>>;
  /** The targets of each usage that is a relationship. */
  readonly links: ReadonlyMap<Usage, readonly Class[]>;
}

/**
 * Writes a description under which this graph goes to JSON:API and back as the same graph.
 *
 * @example
 * ```ts
 * const { quads } = await parseRdf("<urn:x:1> a <urn:v:Book>; <urn:v:pages> 90.");
 * console.log(inferFromQuads(quads).types.books.properties.pages.type); // → integer
 * ```
 */
export function inferFromQuads(quads: Iterable<Quad>, options: InferFromRdfOptions = {}): Description {
  checkInferenceOptions(options, ["prefixes"]);
  const graph = indexQuads(quads);
  const survey = surveyGraph(graph);

  const { all, classless } = survey.classes;
  const prefixer = createPrefixer(options.prefixes);
  const namer = createTypeNamer(prefixer, options.plurals);
  const popular = all.toSorted((a, b) => b.instances.length - a.instances.length).map(({ iri }) => iri ?? "");
  const names = namer.ofClasses(popular);
  const typeNames = new Map(all.map((each) => [each, names.get(each.iri ?? "") ?? ""]));
  typeNames.set(classless, namer.ofNouns("resource", "node"));
  const links = targetsOfLinks(survey);
  const inference: GraphInference = { ...survey, prefixer, typeNames, keys: new Map(), links };

  const base = checkedBase(options.base) ?? DEFAULT_BASE;
  const describe = (each: Class): [string, TypeDescription] => [
    typeNames.get(each) ?? "",
    typeFor(inference, each, base),
  ];
  const types = all.map(describe);
  if (classless.instances.length > 0 || [...links.values()].some((targets) => targets.includes(classless)))
    types.push(describe(classless));
  const description = { prefixes: prefixer.used(), types: Object.fromEntries(types) };
  if (!options.inverses) return description;
  const sources = sourcesOfLinks(graph, survey, typeNames);
  return withInverses(description, prefixer.shorten, (target, predicate) => sources.get(target)?.get(predicate) ?? []);
}

function typeFor(inference: GraphInference, each: Class, base: string): TypeDescription {
  const { prefixer, typeNames } = inference;
  const root = lineageOf(each).at(-1) ?? each;
  const keys = ensure(inference.keys, root, () => keysFor(inference, root));
  const taken = new Set(keys.values());
  const properties = declaredUsages(inference, each).flatMap(([predicate, usage]) => {
    const key = keys.get(predicate) ?? "";
    return propertiesFor(inference, predicate, usage).map((property, index): [string, PropertyDescription] => [
      index === 0 ? key : claimName(taken, `${key}Value`),
      { ...property, predicate: prefixer.shorten(predicate) },
    ]);
  });
  return {
    class: each.iri && prefixer.shorten(each.iri),
    ...(each.parent
      ? { extends: typeNames.get(each.parent) }
      : { base: baseOf(each) ?? `${base}${escapeLocal(typeNames.get(each) ?? "")}/` }),
    properties: Object.fromEntries(properties.sort(([a], [b]) => compareText(a, b))),
  };
}

/** One key for each predicate of a family, so that no subtype's key hides an inherited one. */
function keysFor({ usages, prefixer }: GraphInference, root: Class): Map<string, string> {
  const used = [...(usages.get(root) ?? [])].filter(([predicate]) => predicate !== TYPE);
  const popular = used.sort(([a, x], [b, y]) => y.count - x.count || compareText(a, b)).map(([predicate]) => predicate);
  const taken = new Set(IDENTITY_KEYS);
  const keys = nameTerms(popular, taken, prefixer);
  return keys.set(TYPE, claimName(taken, "classes", "rdfTypes"));
}

/** The namespace that holds most of a class's instances, if one does. Their ids are then short. */
function baseOf({ instances }: Class): string | undefined {
  const iris = instances.filter((node) => !isBlank(node));
  const counts = new Map<string, number>();
  for (const iri of iris) {
    const { namespace, local } = splitIri(iri);
    if (local !== "") counts.set(namespace, (counts.get(namespace) ?? 0) + 1);
  }
  const [leader = ""] = [...counts].find(([, count]) => count * 2 > iris.length) ?? [];
  return /^[a-z][a-z\d+.-]*:\/\/.*[/#]$|^urn:.+:$/i.test(leader) ? leader : undefined;
}

/** A predicate gives one property, or two where it holds both resources and literals. */
function propertiesFor(inference: GraphInference, predicate: string, usage: Usage): PropertyDescription[] {
  const { targets, datatypes, nodes, literals } = usage;
  const ordered = inference.ordered.has(predicate);
  const count = (most: number): Cardinality => cardinalityOf(most > 1, ordered);
  if (predicate === TYPE) return [{ type: literals > 0 || usage.blank ? "term" : "iri", many: true }];
  if (nodes > 0 && literals > 0 && (targets.size === 0 || ordered)) return [{ type: "term", ...count(usage.values) }];
  const properties: PropertyDescription[] = [];
  const names = inference.links.get(usage)?.map((each) => inference.typeNames.get(each) ?? "");
  if (names) properties.push({ to: single(names) ?? names.sort(), ...count(nodes) });
  else if (nodes > 0) properties.push({ type: "iri", ...count(nodes) });
  if (literals === 0) return properties;
  const attribute = attributeFor(inference, datatypes, ordered);
  return [...properties, { ...attribute, ...count(attribute.type === "langString" ? usage.perLanguage : literals) }];
}

function attributeFor(
  { prefixer }: GraphInference,
  datatypes: ReadonlySet<string>,
  ordered: boolean,
): AttributeDescription {
  if (datatypes.has(TAGGED) && !ordered && [...datatypes].every((each) => each === TAGGED || each === STRING))
    return { type: "langString" };
  const only = single([...datatypes]);
  if (only === undefined || only === TAGGED || only === ODD) return { type: "term" };
  const { type, datatype } = typingOf(only);
  return { type, ...(datatype && { datatype: prefixer.shorten(datatype) }) };
}
