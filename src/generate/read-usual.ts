// Reads a whole response by generated code, or gives up. It runs no hook, so the general mapper can then start afresh.
import type { LooseContents } from "../incoming/read-document.ts";
import type { ReadOptions } from "../incoming/reader.ts";
import type { TopLevel } from "../jsonapi/document.ts";
import { isEmptyArray, type Members } from "../jsonapi/json.ts";
import { isForeignMember } from "../jsonapi/names.ts";
import { ON_TYPE_CONFLICT } from "../metatype/context.ts";
import type { Context, Model } from "../metatype/model.ts";
import { isPlainObject } from "./plain.ts";
import { registerIncluded, registerList, registerOne } from "./read-resources.ts";
import { Reading } from "./reading.ts";

const NONE: never[] = [];

/** What a response holds, if the call and every part of the document are usual. */
export function readUsual(
  model: Model,
  document: Members,
  context: Context,
  options: ReadOptions,
): LooseContents | undefined {
  if (!isUsualCall(options) || document.constructor !== Object) return undefined;
  const contents = emptyContents();
  let data: unknown;
  let included: unknown = NONE;
  // Documents vary in shape, which slows an access by name but not a `for in`.
  for (const name in document) {
    const value = document[name];
    if (name === "data") data = value;
    else if (name === "included") included = value ?? NONE;
    else if (!readTopLevelMember(name, value, contents)) return undefined;
  }
  const list = Array.isArray(data) ? data : undefined;
  const isExpected = options.expect === undefined || options.expect === (list ? "many" : "one");
  if (!isExpected || !Array.isArray(included)) return undefined;

  const reading = new Reading(model, (list?.length ?? 1) + included.length);
  const primary = list ? registerList(reading, list, context) : registerOne(reading, data, context);
  const others = primary && registerIncluded(reading, included);
  if (others === undefined || !reading.finish()) return undefined;
  contents.data = primary;
  contents.included = others;
  return contents;
}

/** V8 may come to put every object of a filled literal in the old heap, where this one would keep all its records alive. */
function emptyContents(): LooseContents {
  const contents = {} as LooseContents; // The next lines fill it.
  contents.data = undefined;
  contents.included = NONE;
  contents.warnings = [];
  return contents;
}

function isUsualCall({ as, strict, view, types, onTypeConflict }: ReadOptions): boolean {
  const isPlainResponse = (as === undefined || as === "response") && !strict && view === undefined && !types;
  // A usual document has no conflict, so this option need only be valid.
  return isPlainResponse && (onTypeConflict === undefined || ON_TYPE_CONFLICT.includes(onTypeConflict));
}

/** Tells whether the member was usual. */
function readTopLevelMember(name: string, value: unknown, topLevel: TopLevel): boolean {
  if (name !== "links" && name !== "meta" && name !== "jsonapi") return value === undefined || isForeignMember(name);
  if (!isPlainObject(value)) return value === undefined || value === null || isEmptyArray(value);
  const members = topLevel as Members; // As in the general mapper, any object passes.
  // A name in a variable would take several times as long.
  if (name === "links") members.links = value;
  else if (name === "meta") members.meta = value;
  else members.jsonapi = value;
  return true;
}
