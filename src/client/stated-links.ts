// A service may cap a to-many, or leave targets out of it. So a pull removes no link that it has seen stated.
import { show } from "../jsonapi/json.ts";
import { addWarning, type Report } from "../jsonapi/report.ts";
import { isToMany, type Model, type Property } from "../metatype/model.ts";
import { storedValuesOf } from "../rdf/mapping/read-property.ts";
import { idOf, nodeOf, type Value } from "../rdf/terms.ts";
import type { Editor } from "../repository/editor.ts";
import type { FieldOperation, Statement } from "../repository/operations.ts";
import { createMarks, type Marks } from "./marks.ts";
import { valuePrint } from "./prints.ts";

/** The links that a pull has seen stated, of those that some to-many can show. */
export interface StatedLinks {
  readonly predicates: ReadonlySet<string>;
  readonly marks: Marks;
}

/** The predicates of a model's properties that pass a test. */
export function predicatesOf(model: Model, test: (property: Property) => boolean): Set<string> {
  const properties = [...model.types.values()].flatMap((type) => [...type.byKey.values()]);
  return new Set(properties.filter(test).flatMap(({ predicate }) => predicate ?? []));
}

/** Starts with none. */
export function createStatedLinks(model: Model): StatedLinks {
  return { predicates: predicatesOf(model, isToMany), marks: createMarks() };
}

/** One key for a link from whichever end it is stated. It is made of what a ledger keeps. */
function linkKey({ node, property }: FieldOperation, value: Value): string {
  const predicate = property.predicate ?? "";
  if (property.inverse) return `${idOf(value)} ${valuePrint(predicate, nodeOf(node))}`;
  return `${node} ${valuePrint(predicate, value)}`;
}

/** Notes the links of a page. */
export function noteLinks({ predicates, marks }: StatedLinks, statements: readonly Statement[]): void {
  for (const each of statements) {
    if (each.kind === "create" || each.property.kind !== "relationship") continue;
    if (predicates.has(each.property.predicate ?? "")) for (const value of each.values) marks.add(linkKey(each, value));
  }
}

/** The operation, changed so that it keeps the stated links which it does not list. */
export function keepingStated({ marks }: StatedLinks, editor: Editor, operation: Statement): Statement {
  if (operation.kind !== "replace" || !isToMany(operation.property)) return operation;
  const listed = new Set(operation.values.map(idOf));
  const kept = storedValuesOf(editor, operation).fitting.filter(
    (value) => !listed.has(idOf(value)) && marks.has(linkKey(operation, value)),
  );
  if (kept.length === 0) return operation;
  return operation.property.ordered
    ? { ...operation, kind: "add" }
    : { ...operation, values: [...operation.values, ...kept] };
}

/** Warns of a to-many that lists less than has been stated. */
export function warnOfShortList(report: Report, { type, property, node }: FieldOperation): void {
  const detail = `The relationship ${show(property.name)} of ${show(type.name)} lacks links that the service states elsewhere. They are kept.`;
  addWarning(report, "incomplete-copy", detail, undefined, { node });
}

/** Warns of each to-many that lacks a link which the same page states from its other end. */
export function warnOfShortLists(report: Report, statements: readonly Statement[], twoWay: ReadonlySet<string>): void {
  if (twoWay.size === 0) return;
  const fields = statements.filter(
    (each): each is FieldOperation => each.kind !== "create" && twoWay.has(each.property.predicate ?? ""),
  );
  const wholeLists = new Map<string, { operation: FieldOperation; listed: Set<string> }>();
  for (const operation of fields) {
    const { kind, node, property, values } = operation;
    if (kind === "replace" && property.many)
      wholeLists.set(`${property.inverse} ${property.predicate} ${node}`, {
        operation,
        listed: new Set(values.map(idOf)),
      });
  }
  for (const { node, type, property, values } of wholeLists.size > 0 ? fields : []) {
    for (const value of values) {
      const key = `${!property.inverse} ${property.predicate} ${idOf(value)}`;
      const list = wholeLists.get(key);
      const other = list?.operation.property;
      if (!list || list.listed.has(node) || other?.kind !== "relationship" || !other.targets.candidates.has(type.name))
        continue;
      warnOfShortList(report, list.operation);
      wholeLists.delete(key);
    }
  }
}
