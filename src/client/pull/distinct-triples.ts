// The triples of a pull that has no store. Pages repeat resources, and a store would hold each triple once.

import type { NamedNode, Quad } from "@rdfjs/types";
import { ensure, show } from "../../jsonapi/json.ts";
import { addWarning, type Report } from "../../jsonapi/report.ts";
import { isToMany, type Model, type Property } from "../../metatype/model.ts";
import { keyOfEdges, type TripleSink } from "../../rdf/binding/binding.ts";
import { bindingOf, edgesOf, hasInverseEdge } from "../../rdf/binding/index.ts";
import { freshNodes, idOf, type Node, namedNode, nodeOf, quad, TYPE, type Value } from "../../rdf/terms.ts";
import type { FieldOperation, Statement } from "../../repository/operations.ts";
import { createMarks } from "./marks.ts";
import { predicatesWhere, usesAny, warnOfShortLists } from "./stated-links.ts";

/**
 * Turns statements into quads. Give it the last page first: of two copies of a field, the one that it meets first
 * counts. The links of a to-many add up, as they do in a store.
 */
export interface DistinctTriples {
  ofPage(statements: readonly Statement[]): Quad[];
  /** The ordered to-manys of which no page had more than a part. */
  rest(): Quad[];
}

/** Starts with no triples. */
export function createDistinctTriples(model: Model, report: Report): DistinctTriples {
  const twoWay = predicatesWhere(model, hasInverseEdge);
  const fields = createMarks();
  const links = createMarks();

  const terms = new Map<string, NamedNode>();
  const termOf = (iri: string): NamedNode => terms.get(iri) ?? ensure(terms, iri, () => namedNode(iri));
  const numbers = new Map<string, Map<string, number>>();
  let count = 0;
  const nextNumber = (): number => count++;
  const newNumbers = (): Map<string, number> => new Map();
  const markOf = (predicate: string, key: string): number =>
    ensure(ensure(numbers, predicate, newNumbers), key, nextNumber);
  let quads: Quad[] = [];
  const add = (subject: Node, predicate: NamedNode, object: Value): void => {
    quads.push(quad(subject, predicate, object));
  };
  const sink = { add, fresh: freshNodes() };
  // Linking from both ends gives one triple twice.
  const linkSink: TripleSink = {
    ...sink,
    add(subject, predicate, object) {
      if (links.add(`${idOf(subject)} ${idOf(object)}`, markOf(predicate.value, ""))) add(subject, predicate, object);
    },
  };
  const fieldMarks = new Map<Property, number>();
  const markOfField = (property: Property): number =>
    ensure(fieldMarks, property, () => markOf(keyOfEdges(edgesOf(property)), property.key));
  // A part of an ordered to-many waits here, since an earlier page may have the whole.
  const parts = new Map<string, FieldOperation>();

  function addOrderedLinks(node: Node, operation: FieldOperation): void {
    const { kind, node: id, type, property } = operation;
    const mark = markOfField(property);
    const linkKey = (value: Value): string => `${id} ${idOf(value)}`;
    if (fields.has(id, mark)) {
      if (operation.values.every((value) => links.has(linkKey(value), mark))) return;
      const detail = `Two pages disagree on the list ${show(property.name)} of ${show(type.name)}. The later one is kept.`;
      addWarning(report, "incomplete-copy", detail, undefined, { node: id });
      return;
    }
    const key = `${mark} ${id}`;
    const listed = new Set(operation.values.map(idOf));
    const later = parts.get(key)?.values.filter((value) => !listed.has(idOf(value))) ?? [];
    const values = [...operation.values, ...later];
    if (kind === "add") {
      parts.set(key, { ...operation, values });
      return;
    }
    parts.delete(key);
    fields.add(id, mark);
    for (const value of values) links.add(linkKey(value), mark);
    if (values.length > 0) bindingOf(property).write(node, values, sink);
  }

  function addField(node: Node, operation: FieldOperation): void {
    const { property, values } = operation;
    if (isToMany(property) && property.ordered) {
      addOrderedLinks(node, operation);
      return;
    }
    const isNew = isToMany(property) || fields.add(operation.node, markOfField(property));
    const mayRepeat = isToMany(property) || (property.kind === "relationship" && usesAny(property, twoWay));
    if (isNew && values.length > 0) bindingOf(property).write(node, values, mayRepeat ? linkSink : sink);
  }

  function ofPage(statements: readonly Statement[]): Quad[] {
    warnOfShortLists(report, statements, twoWay);
    quads = [];
    let id = "";
    let node = nodeOf("");
    for (const statement of statements) {
      if (statement.node !== id) {
        id = statement.node;
        node = nodeOf(id);
      }
      if (statement.kind !== "create") addField(node, statement);
      else if (statement.class && fields.add(id, markOf(TYPE, statement.class)))
        add(node, termOf(TYPE), termOf(statement.class));
    }
    return quads;
  }

  return { ofPage, rest: () => ofPage(Array.from(parts.values(), (part) => ({ ...part, kind: "replace" }))) };
}
