// The cursors of the cursor pagination profile: what one holds, and its text.
import { fail, JsonApiError, problem } from "../../jsonapi/error.ts";
import { CURSOR_PROFILE } from "../../jsonapi/http/media-type.ts";
import { isBlank, isIri, isWellFormed } from "../../metatype/ids.ts";
import { keyFromText } from "../../store/compare.ts";
import type { Order } from "../../store/contract.ts";
import type { Exchange } from "../service.ts";

/** A sort key that is too long for a URL: how it starts, and a checksum of all of it. */
export type ShortenedKey = readonly [start: string, checksum: string];

/** The row that a cursor falls on. It tells nothing that the page did not show. */
export interface Cursor {
  readonly keys: readonly (string | ShortenedKey | null)[];
  readonly node: string;
  /** How many rows came before it. That is used only where the row cannot be found by its keys and its id. */
  readonly index: number;
}

/** An order, with a name that tells it from that of every other collection, sort and language. */
export interface NamedOrder {
  readonly name: string;
  readonly order: readonly Order[];
}

const KEY_START = /^.{0,200}/su;

/** FNV-1a. It guards against damage, and not against forgery: a forged cursor is only another place in the caller's own rows. */
export function checksumOf(text: string): string {
  let hash = 0x811c9dc5;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return (hash >>> 0).toString(36);
}

function isTextOrder(order: Order | undefined): boolean {
  return order?.kind === "text" || order?.kind === "iri";
}

function shorten(key: Cursor["keys"][number]): Cursor["keys"][number] {
  if (typeof key !== "string") return key;
  const [start = ""] = KEY_START.exec(key) ?? [];
  return start === key ? key : [start, checksumOf(key)];
}

/** Writes a cursor as text that needs no escape in a URL. */
export function encodeCursor({ name, order }: NamedOrder, { keys, node, index }: Cursor): string {
  const body = JSON.stringify([keys.map((key, at) => (isTextOrder(order[at]) ? shorten(key) : key)), node, index]);
  const bytes = new TextEncoder().encode(checksumOf(name + body) + body);
  return btoa(String.fromCharCode(...bytes))
    .replaceAll("+", "-")
    .replaceAll("/", "_")
    .replaceAll("=", "");
}

/** Reads a cursor, and refuses one that was not made for this order. */
export function decodeCursor({ name, order }: NamedOrder, text: string, parameter: string): Cursor {
  const [keys, node, index] = partsOf(name, text);
  const isKey = (key: unknown, each: Order): boolean => {
    if (key === null) return true;
    const [start, checksum] = isTextOrder(each) && Array.isArray(key) ? key : [key, ""];
    if (typeof start !== "string" || typeof checksum !== "string" || !isWellFormed(start)) return false;
    return keyFromText(each, start) !== undefined;
  };
  const hasKeys =
    Array.isArray(keys) && keys.length === order.length && order.every((each, at) => isKey(keys[at], each));
  const hasNode = typeof node === "string" && (isIri(node) || isBlank(node));
  if (hasKeys && hasNode && typeof index === "number" && Number.isInteger(index) && index >= 0 && index < 2 ** 31)
    return { keys, node, index };
  return fail(
    "invalid-query",
    "This is no cursor of this collection with this sort. Take one from the links of a page.",
    { parameter },
  );
}

function partsOf(name: string, text: string): unknown[] {
  try {
    const bytes = Uint8Array.from(atob(text.replaceAll("-", "+").replaceAll("_", "/")), (char) => char.charCodeAt(0));
    const [, checksum, body = ""] = /^(\w*)(\[.*)$/s.exec(new TextDecoder().decode(bytes)) ?? [];
    return checksum === checksumOf(name + body) ? JSON.parse(body) : [];
  } catch {
    return [];
  }
}

/** Refuses a range, and a page that is too large, with the errors that the profile defines. */
export function checkCursorRules({ parameters, limits: { maxPageSize } }: Exchange): void {
  const given = ["page[after]", "page[before]"].filter((name) => parameters.has(name));
  const refuse = (type: string, parameter: string, detail: string, more = {}): never => {
    throw new JsonApiError({
      ...problem("invalid-query", detail, { parameter }),
      links: { type: `${CURSOR_PROFILE}/${type}` },
      ...more,
    });
  };
  if (given.length > 1)
    refuse("range-pagination-not-supported", "page[before]", "Give page[after] or page[before], not both.");
  if (given.length > 0 && Number(parameters.get("page[size]")) > maxPageSize)
    refuse("max-size-exceeded", "page[size]", `A page may have at most ${maxPageSize} resources.`, {
      meta: { page: { maxSize: maxPageSize } },
    });
}
