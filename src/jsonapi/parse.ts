import { visit } from "jsonc-parser";
import { fail } from "./error.ts";
import { ExactNumber, fitsDouble } from "./exact-number.ts";
import { isObject, type Members, put, show } from "./json.ts";
import { exceeded, type Limits, MAX_DEPTH } from "./limits.ts";
import { decode, isText, place, refuseHtml } from "./text.ts";

/** Parses text or bytes as JSON with no digit lost. Any other input is parsed already, and passes. */
export function parseJson(input: unknown, limits: Limits): unknown {
  if (!isText(input)) {
    // A `Promise`, a `Response` or a `Blob` would pass for an object with no members.
    if (!isObject(input) || !(Symbol.toStringTag in input) || input[Symbol.toStringTag] === "Module") return input;
    const kind = String(input[Symbol.toStringTag]);
    return fail("invalid-document", `Expected JSON, its text or its bytes, not a ${kind}. Read or await it first.`, "");
  }
  const text = decode(input, limits);
  if (survey(text, limits)) {
    try {
      return JSON.parse(text);
    } catch {
      // The engine's message differs by runtime and often has no position. The careful parser's has.
    }
  }
  return parseCarefully(text);
}

/** Parses input that must be one JSON object. */
export function parseDocument(input: unknown, limits: Limits): Members {
  const value = parseJson(input, limits);
  return isObject(value) ? value : fail("invalid-document", `Expected a JSON object, not ${show(value)}.`, "");
}

const NUMBER_TAIL = /[\d.e+-]*/iy;

/** Checks the limits before anything is built, and tells whether every number fits a double. */
function survey(text: string, limits: Limits): boolean {
  let depth = 0;
  let count = 0;
  let fits = true;
  for (let at = 0; at < text.length; at++) {
    const char = text[at];
    if (char === '"') {
      at = endOfString(text, at);
    } else if (char === "," || char === "{" || char === "[") {
      if (++count > limits.count) exceeded(limits, "count");
      if (char !== "," && ++depth > limits.depth) exceeded(limits, "depth");
      if (depth > MAX_DEPTH) fail("limit-exceeded", `JSON may nest ${MAX_DEPTH} deep at most, whatever the limit.`, "");
    } else if (char === "}" || char === "]") {
      depth--;
    } else if (fits && char !== undefined && char >= "0" && char <= "9") {
      NUMBER_TAIL.lastIndex = at;
      const number = NUMBER_TAIL.exec(text)?.[0] ?? char;
      if (number.length > 15 || /e/i.test(number)) fits = fitsDouble(number);
      at += number.length - 1;
    }
  }
  return fits;
}

function endOfString(text: string, start: number): number {
  for (let end = text.indexOf('"', start + 1); end >= 0; end = text.indexOf('"', end + 1)) {
    let backslashes = 0;
    while (text[end - backslashes - 1] === "\\") backslashes++;
    if (backslashes % 2 === 0) return end;
  }
  return text.length;
}

function parseCarefully(text: string): unknown {
  refuseHtml(text, "JSON");
  const root: unknown[] = [];
  const parents: (Members | unknown[])[] = [root];
  let name = "";
  const add = (value: unknown): void => {
    const parent = parents.at(-1);
    if (isObject(parent)) put(parent, name, value);
    else parent?.push(value);
  };
  const open = (container: Members | unknown[]): void => {
    add(container);
    parents.push(container);
  };
  visit(
    text,
    {
      onObjectBegin: () => open({}),
      onArrayBegin: () => open([]),
      onObjectEnd: () => parents.pop(),
      onArrayEnd: () => parents.pop(),
      onObjectProperty: (property) => {
        name = property;
      },
      onLiteralValue: (value, offset, length) => {
        const digits = typeof value === "number" && text.slice(offset, offset + length);
        add(digits && !fitsDouble(digits) ? new ExactNumber(digits) : value);
      },
      onError: (_, offset, length) => fail("invalid-json", explain(text, offset, length), ""),
    },
    { disallowComments: true },
  );
  return root[0];
}

function explain(text: string, offset: number, length: number): string {
  if (text.trim() === "") return "The input is empty. Expected JSON.";
  const token = text.slice(offset, offset + length);
  const where = place(text, offset);
  const before = text.slice(0, offset).trimEnd();
  if (/^\/[/*]/.test(token)) return `There is a comment at ${where}. JSON allows none.`;
  if (/^[}\]]/.test(token) && before.endsWith(",")) {
    return `There is a trailing comma at ${place(text, before.length - 1)}. JSON allows none.`;
  }
  if (/^\s*[[{]/.test(text) && !/^[}\]]/.test(token) && text.slice(offset + length).trim() === "") {
    return `The JSON is cut off: it ends too soon, at ${where}.`;
  }
  return `The text is not valid JSON at ${where}: ${show(token)} cannot stand there.`;
}
