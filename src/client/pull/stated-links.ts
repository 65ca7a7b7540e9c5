// A service may cap a to-many, or leave targets out of it. So a pull removes no link that it has seen stated.

import { show } from "../../jsonapi/json.ts";
import { addWarning, type Report } from "../../jsonapi/report.ts";
import { isToMany, type Model, type Property } from "../../metatype/model.ts";
import { keyOfEdges, reversed } from "../../rdf/binding/binding.ts";
import { edgesOf, predicatesOf } from "../../rdf/binding/index.ts";
import { storedValuesOf } from "../../rdf/mapping/read-property.ts";
import { idOf, type Value } from "../../rdf/terms.ts";
import type { Editor } from "../../repository/edit.ts";
import type { FieldOperation, Statement } from "../../repository/operations.ts";
import { triplesOf, valueFingerprint } from "./fingerprints.ts";
import { createMarks, type Marks } from "./marks.ts";

/** The links that a pull has seen stated, of those that some to-many can show. */
export interface StatedLinks {
  readonly predicates: ReadonlySet<string>;
  readonly marks: Marks;
}

/** The predicates of a model's properties that pass a test. */
export function predicatesWhere(model: Model, test: (property: Property) => boolean): Set<string> {
  return new Set(predicatesOf([...model.types.values()].flatMap((type) => [...type.byKey.values()].filter(test))));
}

/** True if a field has one of some predicates. */
export function usesAny(property: Property, predicates: ReadonlySet<string>): boolean {
  return edgesOf(property).some(({ predicate }) => predicates.has(predicate));
}

/** Starts with none. */
export function createStatedLinks(model: Model): StatedLinks {
  return { predicates: predicatesWhere(model, isToMany), marks: createMarks() };
}

/** The keys of some links, from whichever end they are stated. They are made of what a ledger keeps. */
function linkKeys(operation: FieldOperation, values: readonly Value[]): string[] {
  return triplesOf(operation, values).map(
    ({ subject, predicate, object }) => `${idOf(subject)} ${valueFingerprint(predicate, object)}`,
  );
}

/** Notes the links of a page. */
export function noteLinks({ predicates, marks }: StatedLinks, statements: readonly Statement[]): void {
  for (const each of statements) {
    if (each.kind === "create" || each.property.kind !== "relationship") continue;
    if (usesAny(each.property, predicates)) for (const key of linkKeys(each, each.values)) marks.add(key);
  }
}

/** The operation, changed so that it keeps the stated links which it does not list. */
export function keepingStated({ marks }: StatedLinks, editor: Editor, operation: Statement): Statement {
  if (operation.kind !== "replace" || !isToMany(operation.property)) return operation;
  const listed = new Set(operation.values.map(idOf));
  const kept = storedValuesOf(editor, operation).fitting.filter(
    (value) => !listed.has(idOf(value)) && linkKeys(operation, [value]).some((key) => marks.has(key)),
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
    (each): each is FieldOperation => each.kind !== "create" && usesAny(each.property, twoWay),
  );
  const wholeLists = new Map<string, { operation: FieldOperation; listed: Set<string> }>();
  for (const operation of fields) {
    const { kind, node, property, values } = operation;
    if (kind === "replace" && property.many)
      wholeLists.set(`${keyOfEdges(edgesOf(property))} ${node}`, {
        operation,
        listed: new Set(values.map(idOf)),
      });
  }
  for (const { node, type, property, values } of wholeLists.size > 0 ? fields : []) {
    const back = keyOfEdges(reversed(edgesOf(property)));
    for (const value of values) {
      const key = `${back} ${idOf(value)}`;
      const list = wholeLists.get(key);
      const other = list?.operation.property;
      if (!list || list.listed.has(node) || other?.kind !== "relationship" || !other.targets.candidates.has(type.name))
        continue;
      warnOfShortList(report, list.operation);
      wholeLists.delete(key);
    }
  }
}
