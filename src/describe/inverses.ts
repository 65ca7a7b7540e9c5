// Gives the target of each relationship in an inferred description a relationship that leads back.

import { ensure } from "../jsonapi/json.ts";
import { single } from "../metatype/context.ts";
import { defineMetatypes, modelOf } from "../metatype/define.ts";
import type { Description, PropertyDescription } from "../metatype/description.ts";
import { isA, type Property, type Type } from "../metatype/model.ts";
import { capitalize } from "../metatype/naming.ts";
import { keyOfEdges, reversed } from "../rdf/binding/binding.ts";
import { edgesOf } from "../rdf/binding/index.ts";
import { FIRST, REST, TYPE } from "../rdf/terms.ts";
import { claimName, IDENTITY_KEYS, legalName } from "./names.ts";

/** The links on one predicate into one family of types. They have one key in the whole family. */
interface LinksIntoFamily {
  /** The key of the first relationship that makes such a link. */
  readonly forwardKey: string;
  /** For each target, the types that link to it. */
  readonly sources: Map<Type, Set<Type>>;
}

/**
 * Adds the inverses. `shorten` spells a predicate as the description does. `otherSources` names types whose
 * nodes are known to link to a type, though no relationship of theirs names it.
 */
export function withInverses(
  description: Description,
  shorten: (predicate: string) => string,
  otherSources: (target: string, predicate: string) => Iterable<string> = () => [],
): Description {
  const { types } = modelOf(defineMetatypes(description));
  const added = new Map<string, [string, PropertyDescription][]>();
  for (const [root, family] of inboundLinks(types.values())) {
    const fields = [...root.context.candidates.values()].flatMap((type) => [...type.byKey.values()]);
    const taken = new Set([...IDENTITY_KEYS, ...fields.flatMap(({ key, name }) => [key, name])]);
    const predicateCounts = new Map<Type, number>();
    for (const source of [...family.values()].flatMap(allSources))
      predicateCounts.set(source, (predicateCounts.get(source) ?? 0) + 1);

    for (const [predicate, inbound] of family) {
      // The name of the source says enough where it is the only one, and has no other link to this family.
      const source = single(allSources(inbound));
      const isClear = source && predicateCounts.get(source) === 1 && rootOf(source) !== root;
      const key = claimName(taken, isClear ? legalName(source.name) : "", reversedName(inbound.forwardKey));
      for (const target of inbound.sources.keys()) {
        // A subtype's inverse hides the inherited one, so it takes over those sources.
        const declared = target.lineage.flatMap((each) => [...(inbound.sources.get(each) ?? [])]);
        const others = [...otherSources(target.name, predicate)].flatMap((name) => types.get(name) ?? []);
        const names = mostGeneral([...declared, ...others]).map(({ name }) => name);
        const inverse = { to: single(names) ?? names.sort(), many: true, inverse: true, predicate: shorten(predicate) };
        ensure(added, target.name, () => []).push([key, inverse]);
      }
    }
  }
  const extended = Object.entries(description.types).map(([name, type]) => [
    name,
    { ...type, properties: { ...type.properties, ...Object.fromEntries(added.get(name) ?? []) } },
  ]);
  return { ...description, types: Object.fromEntries(extended) };
}

const rootOf = (type: Type): Type => type.lineage.at(-1) ?? type;

function mostGeneral(types: readonly Type[]): Type[] {
  const all = new Set(types);
  return [...all].filter(({ lineage }) => !lineage.slice(1).some((ancestor) => all.has(ancestor)));
}

function allSources({ sources }: LinksIntoFamily): Type[] {
  return mostGeneral([...sources.values()].flatMap((types) => [...types]));
}

/** The links that have no inverse yet, by the topmost type of their target's family and then by predicate. */
function inboundLinks(types: Iterable<Type>): Map<Type, Map<string, LinksIntoFamily>> {
  const families = new Map<Type, Map<string, LinksIntoFamily>>();
  for (const source of types) {
    for (const property of source.byKey.values()) {
      const { key } = property;
      const edge = single(edgesOf(property));
      // The triples of an ordered relationship lead to the cells of a list, not to its targets.
      if (property.kind !== "relationship" || !edge || edge.inverse || edge.list) continue;
      const { predicate } = edge;
      if ([TYPE, FIRST, REST].includes(predicate) || source.lineage[1]?.byKey.get(key) === property) continue;
      const leadsBack = (other: Property): boolean =>
        other.kind === "relationship" &&
        keyOfEdges(edgesOf(other)) === keyOfEdges(reversed([edge])) &&
        (other.targets.named.length === 0 || other.targets.named.some((named) => isA(source, named)));
      for (const target of property.targets.named) {
        if ([...target.byKey.values()].some(leadsBack)) continue;
        const family = ensure(families, rootOf(target), () => new Map<string, LinksIntoFamily>());
        const { sources } = ensure(family, predicate, () => ({ forwardKey: key, sources: new Map<Type, Set<Type>>() }));
        ensure(sources, target, () => new Set()).add(source);
      }
    }
  }
  return families;
}

/** `author` gives `authorOf`, `hasPart` gives `partOf`, and `createdBy` gives `inverseCreatedBy`. */
function reversedName(key: string): string {
  const name = legalName(key) || "link";
  if (/^(?:is|in|was)\p{Lu}|(?:Of|By|To|In|On|For|From|With|Using)$|^(?:to|from)$/u.test(name))
    return `inverse${capitalize(name)}`;
  return `${legalName(name.replace(/^has(?=\p{Lu})/u, ""))}Of`;
}
