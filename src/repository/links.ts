// What a store must load so that some types can be read as records.
import { ensure } from "../jsonapi/json.ts";
import type { Context, Property, Type } from "../metatype/model.ts";
import { type Fieldsets, type IncludeTree, typesIn } from "../metatype/paths.ts";
import type { Edge, GraphLink } from "../store/contract.ts";

/** The edge that a property reads. */
export function edgeOf({ predicate, inverse, ordered }: Property): Edge {
  return { predicate: predicate ?? "", inverse, list: ordered };
}

const nameOf = ({ predicate, inverse, list }: Edge): string => `${inverse} ${list} ${predicate}`;

/** The links that reading these types takes, with their include paths. A field outside its fieldset needs none. */
export function linksOf(types: readonly Type[], include?: IncludeTree, fieldsets?: Fieldsets): GraphLink[] {
  const links = new Map<string, GraphLink>();
  const included = new Map<string, { edge: Edge; name: string; contexts: Context[] }>();
  for (const type of types) {
    for (const property of type.byKey.values()) {
      if (!property.predicate || (property.kind === "attribute" && !property.ordered)) continue;
      const { name } = property;
      const edge = edgeOf(property);
      if (property.kind === "relationship" && include?.has(name))
        ensure(included, `${nameOf(edge)} ${name}`, () => ({ edge, name, contexts: [] })).contexts.push(
          property.targets,
        );
      // A hook may look at any field.
      else if (fieldsets?.get(type)?.has(name) !== false || type.options.outgoing) links.set(nameOf(edge), edge);
    }
  }
  return [
    ...links.values(),
    ...Array.from(included.values(), ({ edge, name, contexts }) => ({
      ...edge,
      next: linksOf(typesIn(contexts), include?.get(name), fieldsets),
    })),
  ];
}
