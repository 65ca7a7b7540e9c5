// A JSON parser (RFC 8259) that keeps long numbers whole and names the place of a fault.
// Strings and numbers are still read by the engine, and so is any text that needs neither.
// A library for this would be a seventh of the browser bundle.
import { fail } from "../error.ts";
import { type Members, put, show } from "../json.ts";
import { place, refuseHtml } from "./decode.ts";
import { ExactNumber, fitsDouble } from "./exact-number.ts";

/** A mark of punctuation, the quote that opens a string, or a run of anything else. It is empty at the end. */
const TOKEN = /[ \t\n\r]*([{}[\],:"]|[^{}[\],:" \t\n\r]*)/y;

/** Tells whether a number loses nothing as a double. An `id` past 2^53 never does, so that it cannot be taken for a rounded one. */
export function isPlainNumber(digits: string, member: string | undefined): boolean {
  return fitsDouble(digits) && (member !== "id" || !/^-?\d+$/.test(digits) || Number.isSafeInteger(Number(digits)));
}

/** Parses a text whose depth is known to be within the limit, or says what is wrong with it. */
export function parseCarefully(text: string): unknown {
  refuseHtml(text, "JSON");
  let token = "";
  let start = 0;

  const advance = (): void => {
    TOKEN.lastIndex = start + token.length;
    token = TOKEN.exec(text)?.[1] ?? "";
    start = TOKEN.lastIndex - token.length;
    if (token === '"') token = text.slice(start, endOfString(text, start));
  };
  const refuse = (): never => fail("invalid-json", explain(text, start, token), "");
  const skip = (mark: string): void => (token === mark ? advance() : refuse());

  const readScalar = (member?: string): unknown => {
    let value: unknown;
    try {
      value = JSON.parse(token);
    } catch {
      refuse();
    }
    if (typeof value === "number" && !isPlainNumber(token, member)) value = new ExactNumber(token);
    advance();
    return value;
  };

  const readValue = (member?: string): unknown => {
    if (token !== "{" && token !== "[") return readScalar(member);
    const container: unknown[] | Members = token === "[" ? [] : {};
    const closing: string = token === "[" ? "]" : "}";
    let isFirst = true;
    do {
      advance();
      if (isFirst && token === closing) break;
      isFirst = false;
      if (Array.isArray(container)) container.push(readValue());
      else readMember(container);
    } while (String(token) === ",");
    skip(closing);
    return container;
  };

  const readMember = (object: Members): void => {
    const name = token.startsWith('"') ? String(readScalar()) : refuse();
    skip(":");
    put(object, name, readValue(name));
  };

  advance();
  const value = readValue();
  skip("");
  return value;
}

/** The place after the quote that closes a string. */
export function endOfString(text: string, start: number): number {
  for (let end = text.indexOf('"', start + 1); end >= 0; end = text.indexOf('"', end + 1)) {
    let backslashes = 0;
    while (text[end - backslashes - 1] === "\\") backslashes++;
    if (backslashes % 2 === 0) return end + 1;
  }
  return text.length;
}

function explain(text: string, offset: number, token: string): string {
  if (text.trim() === "") return "The input is empty. Expected JSON.";
  const where = place(text, offset);
  const before = text.slice(0, offset).trimEnd();
  const closes = token === "}" || token === "]";
  if (/\/[/*]/.test(token) && !token.startsWith('"')) return `There is a comment at ${where}. JSON allows none.`;
  if (closes && before.endsWith(","))
    return `There is a trailing comma at ${place(text, before.length - 1)}. JSON allows none.`;
  if (/^\s*[[{]/.test(text) && !closes && text.slice(offset + token.length).trim() === "")
    return `The JSON is cut off: it ends too soon, at ${where}.`;
  return `The text is not valid JSON at ${where}: ${show(token)} cannot stand there.`;
}
