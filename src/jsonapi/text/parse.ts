// JSON text to a value. The engine's parser reads most texts, and the careful one all that it would get wrong.
// The careful parser is not there for speed: it keeps long numbers exact, and names the place of a fault.
import { fail } from "../error.ts";
import { isObject, type Members, put, show } from "../json.ts";
import { exceeded, type Limits, MAX_DEPTH } from "../limits.ts";
import { decode, isTextInput, place, refuseHtml } from "./decode.ts";
import { ExactNumber, fitsDouble } from "./exact-number.ts";

/** Parses text or bytes as JSON with no digit lost. Any other input is parsed already, and passes. */
export function parseJson(input: unknown, limits: Limits): unknown {
  // A `Promise`, a `Response` or a `Blob` would pass for an object with no members.
  const kind = isObject(input) && Symbol.toStringTag in input && input[Symbol.toStringTag];
  if (typeof input !== "string" && !kind) return input;
  if (isTextInput(input)) return parseText(decode(input, limits), limits);
  if (kind === "Module") return input;
  return fail("invalid-document", `Expected JSON, its text or its bytes, not a ${kind}. Read or await it first.`, "");
}

/** Parses input that must be one JSON object. */
export function parseDocument(input: unknown, limits: Limits): Members {
  const value = parseJson(input, limits);
  return isObject(value) ? value : fail("invalid-document", `Expected a JSON object, not ${show(value)}.`, "");
}

function parseText(text: string, limits: Limits): unknown {
  if (survey(text, limits)) {
    try {
      return JSON.parse(text);
    } catch {
      // The engine's message differs by runtime and often has no position. The careful parser's has.
    }
  }
  return parseCarefully(text);
}

const NUMBER_TAIL = /[\d.e+-]*/iy;

/** Checks the limits before anything is built. True if every number fits a double. */
function survey(text: string, limits: Limits): boolean {
  let depth = 0;
  let count = 0;
  let fits = true;
  for (let at = 0; at < text.length; at++) {
    const char = text[at];
    if (char === '"') {
      at = endOfString(text, at) - 1;
    } else if (char === "," || char === "{" || char === "[") {
      if (++count > limits.count) exceeded(limits, "count");
      if (char !== "," && ++depth > limits.depth) exceeded(limits, "depth");
      if (depth > MAX_DEPTH) fail("limit-exceeded", `JSON may nest ${MAX_DEPTH} deep at most, whatever the limit.`, "");
    } else if (char === "}" || char === "]") {
      depth--;
    } else if (fits && char !== undefined && char >= "0" && char <= "9") {
      NUMBER_TAIL.lastIndex = at;
      const number = NUMBER_TAIL.exec(text)?.[0] ?? char;
      if (number.length > 15 || /e/i.test(number)) fits = isPlainNumber(number, "id");
      at += number.length - 1;
    }
  }
  return fits;
}

// The careful parser (RFC 8259). Strings and numbers are still read by the engine. A library for this would be a seventh of the browser bundle.

/** A mark of punctuation, the quote that opens a string, or a run of anything else. It is empty at the end. */
const TOKEN = /[ \t\n\r]*([{}[\],:"]|[^{}[\],:" \t\n\r]*)/y;

/** True if a number loses nothing as a double. An `id` past 2^53 never does, so that it cannot be taken for a rounded one. */
function isPlainNumber(digits: string, member: string | undefined): boolean {
  return fitsDouble(digits) && (member !== "id" || !/^-?\d+$/.test(digits) || Number.isSafeInteger(Number(digits)));
}

/** Parses a text whose depth is known to be within the limit, or says what is wrong with it. */
function parseCarefully(text: string): unknown {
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
function endOfString(text: string, start: number): number {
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
