// `POST /.mu/delta`: another service has changed the store, and mu-cache must hear what that makes stale.
import { fail } from "../jsonapi/error.ts";
import { isObject, listOf, show } from "../jsonapi/json.ts";
import { type ChangedTriple, keysOfChange, toHeader } from "./cache-keys.ts";
import type { Dialect } from "./dialect.ts";

/** A server takes headers of about 8 kB. */
const KEYS_AT_ONCE = 40;
const TIMEOUT = 30_000;

function triplesIn(changes: unknown): ChangedTriple[] {
  if (!Array.isArray(changes) || !changes.every(isObject))
    return fail("invalid-document", 'Expected an array of objects with "inserts" and "deletes".', "");
  const iriOf = (term: unknown): string | undefined =>
    isObject(term) && term.type === "uri" && typeof term.value === "string" ? term.value : undefined;
  return changes
    .flatMap(({ inserts, deletes }) => [...listOf(inserts), ...listOf(deletes)])
    .flatMap((triple) => {
      if (!isObject(triple) || !isObject(triple.subject) || !iriOf(triple.predicate))
        return fail("invalid-document", `Expected a triple of terms, not ${show(triple)}.`, "");
      return {
        subject: String(triple.subject.value),
        predicate: iriOf(triple.predicate) ?? "",
        object: iriOf(triple.object),
      };
    });
}

/** Sends the keys of some changes to the cache, if there is one. */
export async function clearCache(dialect: Dialect, changes: unknown, url: string | URL | undefined): Promise<void> {
  const keys = [
    ...new Map(keysOfChange(dialect, triplesIn(changes)).map((key) => [JSON.stringify(key), key])).values(),
  ];
  for (let start = 0; url !== undefined && start < keys.length; start += KEYS_AT_ONCE) {
    const headers = { "clear-keys": toHeader(keys.slice(start, start + KEYS_AT_ONCE)) };
    const response = await fetch(url, { method: "POST", headers, signal: AbortSignal.timeout(TIMEOUT) }).catch(() =>
      fail("request-failed", "The cache could not be reached, so it may be stale."),
    );
    await response.body?.cancel();
    if (!response.ok) fail("request-failed", `The cache answered ${response.status}, so it may be stale.`);
  }
}
