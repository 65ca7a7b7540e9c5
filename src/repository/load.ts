// What a store must load so that some types can be read as records.

import { ensure } from "../jsonapi/json.ts";
import type { Context, Property, Type } from "../metatype/model.ts";
import { type IncludeTree, typesIn } from "../metatype/paths.ts";
import { keyOfEdge } from "../rdf/binding/binding.ts";
import { edgesOf } from "../rdf/binding/index.ts";
import { idPredicatesOf } from "../rdf/mapping/stored-ids.ts";
import { TYPE } from "../rdf/terms.ts";
import type { Edge, GraphLink } from "../store/contract.ts";

/** What to load of some nodes. */
export interface Load {
  readonly links: readonly GraphLink[];
  /** The predicates that are needed of their own triples, where one that may have very many is not. */
  readonly predicates: readonly string[] | undefined;
}

/** True if a field is to be read, where no include path walks it. */
export type Needs = (type: Type, property: Property) => boolean;

const nameOf = ({ predicate, inverse, list }: Edge): string => `${inverse} ${list} ${predicate}`;

/** What reading these types takes, with their include paths. */
export function loadOf(types: readonly Type[], include: IncludeTree | undefined, needs: Needs): Load {
  const links = new Map<string, GraphLink>();
  const included = new Map<string, { edge: Edge; name: string; contexts: Context[] }>();
  const predicates = new Set([TYPE, ...idPredicatesOf(types)]);
  let skipsMany = false;
  for (const type of types) {
    const neededAttributes = [...type.attributes, ...type.placed].filter((attribute) => needs(type, attribute));
    const neededEdges = new Set(neededAttributes.flatMap(edgesOf).map(keyOfEdge));
    for (const property of type.byKey.values()) {
      const { kind, name, many } = property;
      const isIncluded = kind === "relationship" && include?.has(name);
      for (const edge of edgesOf(property)) {
        // Which of the fields on a predicate reads a value depends on the classes of its nodes, and on its lists.
        const isNeeded = isIncluded || needs(type, property) || neededEdges.has(keyOfEdge(edge));
        if (isIncluded)
          ensure(included, `${nameOf(edge)} ${name}`, () => ({ edge, name, contexts: [] })).contexts.push(
            property.targets,
          );
        else if (isNeeded && (kind === "relationship" || edge.list))
          links.set(nameOf(edge), withIds(links.get(nameOf(edge)) ?? edge, property));
        if (edge.inverse) continue;
        if (!isNeeded && kind === "relationship" && many) skipsMany = true;
        else predicates.add(edge.predicate);
      }
    }
  }
  const onward = Array.from(included.values(), ({ edge, name, contexts }) =>
    loadingLink(edge, loadOf(typesIn(contexts), include?.get(name), needs)),
  );
  // An open type may show any predicate.
  const isNarrowed = skipsMany && !types.some(({ open }) => open);
  return { links: [...links.values(), ...onward], predicates: isNarrowed ? [...predicates] : undefined };
}

/** Linkage names its targets by their ids, and some types keep those on a predicate. */
function withIds(link: GraphLink, property: Property): GraphLink {
  const predicates = property.kind === "relationship" ? idPredicatesOf(property.targets.candidates.values()) : [];
  if (predicates.length === 0) return link;
  return { ...link, next: [], predicates: [...new Set([TYPE, ...(link.predicates ?? []), ...predicates])] };
}

/** The link that loads the nodes at the end of an edge. */
export function loadingLink(edge: Edge, { links, predicates }: Load): GraphLink {
  return { ...edge, next: links, ...(predicates && { predicates }) };
}
