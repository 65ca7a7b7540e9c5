// JSON text to a value. The engine's parser does the usual text, and the careful one all that it would get wrong.
import { fail } from "../error.ts";
import { isObject, type Members, show } from "../json.ts";
import { exceeded, type Limits, MAX_DEPTH } from "../limits.ts";
import { decode, isTextInput } from "./decode.ts";
import { endOfString, isPlainNumber, parseCarefully } from "./parse-carefully.ts";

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

/** Checks the limits before anything is built, and tells whether every number fits a double. */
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
