// The triples of a pull that has no store. Pages repeat resources, and a store would hold each triple once.
import type { NamedNode, Quad } from "@rdfjs/types";
import { ensure } from "../jsonapi/json.ts";
import type { Report } from "../jsonapi/report.ts";
import { isToMany, type Model } from "../metatype/model.ts";
import { writeList } from "../rdf/lists.ts";
import { freshNodes, idOf, isNode, type Node, namedNode, nodeOf, quad, TYPE, type Value } from "../rdf/terms.ts";
import { createMarks } from "./marks.ts";
import { predicatesOf, warnOfShortLists } from "./stated-links.ts";
import type { Statement } from "./upsert.ts";

/**
 * Makes a function from a page's statements to its new quads. Give it the last page first: of two copies of a field,
 * the one that it meets first counts. The links of a to-many add up, as they do in a store.
 */
export function createDistinctTriples(model: Model, report: Report): (statements: readonly Statement[]) => Quad[] {
  const twoWay = predicatesOf(model, ({ inverse }) => inverse);
  const [fields, links] = [createMarks(), createMarks()];
  const fresh = freshNodes();
  const terms = new Map<string, NamedNode>();
  const termOf = (iri: string): NamedNode => ensure(terms, iri, () => namedNode(iri));
  const numbers = new Map<string, Map<string, number>>();
  let count = 0;
  const markOf = (predicate: string, key: string): number =>
    ensure(
      ensure(numbers, predicate, () => new Map()),
      key,
      () => count++,
    );

  return (statements) => {
    warnOfShortLists(report, statements, twoWay);
    const quads: Quad[] = [];
    const add = (subject: Node, predicate: NamedNode, object: Value): void => {
      quads.push(quad(subject, predicate, object));
    };
    let [id, node] = ["", nodeOf("")];
    for (const statement of statements) {
      if (statement.node !== id) [id, node] = [statement.node, nodeOf(statement.node)];
      if (statement.kind === "create") {
        if (statement.class && fields.add(id, markOf(TYPE, statement.class)))
          add(node, termOf(TYPE), termOf(statement.class));
        continue;
      }
      const { property, values } = statement;
      const predicate = termOf(property.predicate ?? "");
      const addsUp = isToMany(property) && !property.ordered;
      if (!addsUp && !fields.add(id, markOf(predicate.value, property.key))) continue;
      if (property.ordered) {
        if (values.length > 0) add(node, predicate, writeList(values, fresh, add));
      } else if (addsUp || twoWay.has(predicate.value)) {
        for (const value of values) {
          const [subject, object] = property.inverse && isNode(value) ? [value, node] : [node, value];
          if (!isNode(object) || links.add(`${idOf(subject)} ${idOf(object)}`, markOf(predicate.value, "")))
            add(subject, predicate, object);
        }
      } else for (const value of values) add(node, predicate, value);
    }
    return quads;
  };
}
