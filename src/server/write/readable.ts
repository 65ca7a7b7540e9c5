// What is acknowledged must be readable. These checks refuse a write that a fresh read would not show.

import { fail } from "../../jsonapi/error.ts";
import { show } from "../../jsonapi/json.ts";
import type { Type } from "../../metatype/model.ts";
import { choices } from "../../metatype/paths.ts";
import { valueAlong } from "../../rdf/binding/binding.ts";
import { bindingOf, edgesOf, hasForwardEdge } from "../../rdf/binding/index.ts";
import { ownType } from "../../rdf/mapping/node-type.ts";
import { undeclaredTerm } from "../../rdf/mapping/read-graph.ts";
import { type GraphReader, reads, storedValuesOf, withNothingConcealed } from "../../rdf/mapping/read-property.ts";
import { languageOf, type Value } from "../../rdf/terms.ts";
import { showAlike, without } from "../../rdf/values.ts";
import type { Effect, FieldOperation, Operation } from "../../repository/operations.ts";
import { isShown } from "../policy/visibility.ts";
import type { Exchange } from "../service.ts";
import { pointerIn } from "./field-operations.ts";
import type { WriteStep } from "./steps.ts";

/** The fields that a step has changed, with the effects of each. `sent` are its operations as the request has them. */
export interface Edits {
  readonly step: WriteStep;
  readonly type: Type;
  readonly sent: readonly Operation[];
  readonly changed: ReadonlyMap<FieldOperation, readonly Effect[]>;
}

/** Refuses a step, once all of it is in the draft, unless a fresh read would show what it has written. */
export function checkReadable(exchange: Exchange, draft: GraphReader, { step, type, sent, changed }: Edits): void {
  for (const operation of changed.keys()) checkShown(exchange, draft, operation, pointerIn(step, operation));
  const fields = new Set(Array.from(changed.keys(), ({ property }) => property));
  for (const operation of sent) {
    if (!("property" in operation) || !fields.has(operation.property)) continue;
    const others = [...changed].flatMap(([{ property }, effects]) => (property === operation.property ? [] : effects));
    checkNotUndone(draft, operation, others, pointerIn(step, operation));
  }
  if (step.action === "create" || [...fields].some(hasForwardEdge)) checkExists(draft, step.node, type);
}

/** Refuses a value that a fresh read would not show. */
export function checkShown(exchange: Exchange, draft: GraphReader, operation: FieldOperation, pointer: string): void {
  if (showsValues(exchange, draft, operation)) return;
  const detail = `The field ${show(operation.property.name)} would not show this value, because of what else is on its predicate.`;
  fail("not-storable", detail, pointer);
}

/** Refuses a request in which another field undoes this one: it takes away a value that is sent, or adds one that is not. */
function checkNotUndone(draft: GraphReader, sent: FieldOperation, others: readonly Effect[], pointer: string): void {
  const { node, property, values } = sent;
  const isAmong = (term: Value, terms: readonly Value[]): boolean => without(property, [term], terms).length === 0;
  for (const effect of others) {
    const { gained } = effect;
    const term = valueAlong(edgesOf(property), node, effect);
    // A text in another language stands beside the one that is sent.
    if (!term || languageOf(term)) continue;
    if (isAmong(term, values) !== gained && isAmong(term, storedValuesOf(draft, sent).shown) === gained)
      fail("not-storable", `Another field of this request would change ${show(property.name)} too.`, pointer);
  }
}

/** A resource with no class exists only through its values. To clear the last would be a delete. */
function checkExists(draft: GraphReader, node: string, type: Type): void {
  if (type.class === null && !ownType(draft, node, type.context) && !draft.graph.about(node))
    fail("not-storable", "A resource with no class needs at least one value.", "/data");
}

function showsValues(exchange: Exchange, draft: GraphReader, operation: FieldOperation): boolean {
  const { kind, node, type, property, values } = operation;
  const { edges, valuesOf } = bindingOf(property);
  // Another field of the same request may have put back a link that this one has taken away.
  const isLinkage = kind === "replace" && property.kind === "relationship";
  if (isLinkage) return showAlike(property, storedValuesOf(draft, operation).shown, values);
  if (kind === "remove" || values.length === 0) return true;
  if (!type.byKey.has(property.key))
    return (
      undeclaredTerm(draft, type, edges, valuesOf(draft.graph, node)) !== undefined ||
      // A refusal would tell one who may not see the field what else is on its predicate.
      !isShown(exchange, draft, operation)
    );
  if (kind === "add" && !property.ordered)
    return values.every((value) => reads(withNothingConcealed(draft), type, property, value));
  const { fitting, shown } = storedValuesOf(property.ordered ? draft : withNothingConcealed(draft), operation);
  if (kind === "replace" && property.ordered) return showAlike(property, shown, values);
  // Which language is shown depends on the reader.
  return without(property, values, fitting.some(languageOf) ? fitting : shown).length === 0;
}

/** Refuses a text in a language that its property does not list, since a filter would not find it. */
export function checkLanguages({ property }: FieldOperation, effects: readonly Effect[], pointer: string): void {
  const languages = property.kind === "attribute" ? property.languages : undefined;
  const tags = effects.filter(({ gained }) => gained).map(({ object }) => languageOf(object));
  const stray = languages && tags.find((tag) => tag !== "" && !languages.includes(tag));
  if (stray)
    fail(
      "invalid-value",
      `The field ${show(property.name)} has no language ${show(stray)}. ${choices(languages)}`,
      pointer,
    );
}
