// The `records` format: what `fromDocument` gives, as JSON. `toRecordTree` writes it.
import type { TopLevel } from "../../jsonapi/document.ts";
import { fail } from "../../jsonapi/error.ts";
import { isObject, listOf, type Members, show } from "../../jsonapi/json.ts";
import type { Metatypes } from "../../metatype/define.ts";
import { toRecordTree } from "../../outgoing/record-tree.ts";

/** Records with their document's other members. */
export interface Contents extends TopLevel {
  data: object | null | undefined;
  included: readonly object[];
}

/** Reads the format. A bare record, or a bare array of them, will do too. */
export function openRecords(json: unknown): Contents {
  const wrapped: Members =
    isObject(json) && "data" in json && !("id" in json || "type" in json) ? json : { data: json };
  const { data, included, meta, links } = wrapped;
  if (typeof data !== "object") fail("invalid-value", `Expected records, not ${show(data)}.`, "");
  return {
    data,
    included: listOf(included).filter(isObject),
    ...(isObject(meta) && { meta }),
    // Links are written as they are given.
    ...(isObject(links) && { links: links as Contents["links"] }),
  };
}

/** Writes the format. */
export function recordsAsJson(metatypes: Metatypes, { data, included, meta, links }: Contents): object {
  return { ...toRecordTree(metatypes, data, included), meta, links };
}
