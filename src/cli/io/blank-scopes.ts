// A blank node's label holds within its file. A scope before each label keeps the nodes of several files apart.
import type { BlankNode, Quad } from "@rdfjs/types";
import { forEachIdentifier } from "../../incoming/resolver.ts";
import type { DataDocument } from "../../jsonapi/document.ts";
import { isObject, listOf, type Members } from "../../jsonapi/json.ts";
import { type Metatypes, modelOf } from "../../metatype/define.ts";
import { isBlank } from "../../metatype/ids.ts";
import { blankNode, quad } from "../../rdf/terms.ts";

/** The scope of a file, by its place among the inputs. A single input needs none. */
export function scopeOfFile(inputs: readonly unknown[], index: number): string {
  return inputs.length > 1 ? `f${index}_` : "";
}

/** Puts the blank nodes of some quads into a scope. */
export function scopeQuads(quads: Quad[], scope: string): Quad[] {
  if (scope === "") return quads;
  const scoped = <Term extends Quad["object"] | Quad["graph"]>(term: Term): Term | BlankNode =>
    term.termType === "BlankNode" ? blankNode(scope + term.value) : term;
  return quads.map((item) => quad(scoped(item.subject), item.predicate, scoped(item.object), scoped(item.graph)));
}

/** Puts the blank nodes of a document into a scope, in place: its ids, and the values of its `term` attributes. */
export function scopeDocument(metatypes: Metatypes, document: DataDocument, scope: string): void {
  if (scope === "") return;
  const done = new Set<Members>();
  const rename = (object: unknown, key: string): void => {
    if (!isObject(object) || done.has(object)) return;
    const id = object[key];
    if (typeof id === "string" && isBlank(id)) object[key] = `_:${scope}${id.slice(2)}`;
    done.add(object);
  };
  const resources: unknown[] = [...listOf(document.data), ...(document.included ?? [])];
  for (const resource of resources.filter(isObject)) {
    rename(resource, "id");
    forEachIdentifier(resource, (identifier) => rename(identifier, "id"));
    for (const attribute of modelOf(metatypes).types.get(String(resource.type))?.attributes ?? []) {
      const holder = resource[attribute.in];
      if (attribute.type !== "term" || !isObject(holder)) continue;
      for (const value of listOf(holder[attribute.name])) rename(value, "@id");
    }
  }
}
