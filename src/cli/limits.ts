// The `--limit` flag, and what the command says when an input is too large to hold.
import { getHeapStatistics } from "node:v8";
import { InvalidArgumentError } from "commander";
import { fail, JsonApiError } from "../jsonapi/error.ts";
import { exceeded, type Limits } from "../jsonapi/limits.ts";
import { type TextSource, textPieces } from "../jsonapi/text/text-stream.ts";
import { type ParseRdfStreamOptions, parseRdfStream } from "../rdf/syntax/parse-rdf.ts";
import type { InputFile } from "./io/files.ts";

/** Under this key, the flag's value lists the limits that the user has set. Only those bound a file that is streamed. */
export const GIVEN = Symbol("given limits");

/** The value of `--limit`. */
export type LimitFlag = Limits & { [GIVEN]?: Partial<Limits> | undefined };

const UNITS: { [unit: string]: number } = { kb: 1e3, mb: 1e6, gb: 1e9, kib: 2 ** 10, mib: 2 ** 20, gib: 2 ** 30 };
const LIMITS_IN_BYTES = ["size", "body"];

/** Reads one `NAME=N` into the limits so far. */
export function parseLimit(text: string, limits: object): object {
  const [, name = "", amount = "", unit] =
    /^(\w+)=(infinity|\d+(?:\.\d+(?=\s?[kmg]))?)\s?([kmg]i?b)?$/i.exec(text) ?? [];
  if (!Object.hasOwn(limits, name)) {
    const names = Object.keys(limits).join(", ");
    throw new InvalidArgumentError(`Expected NAME=N, with one of ${names}. N is as in 5000, 300MB or Infinity.`);
  }
  if (unit && !LIMITS_IN_BYTES.includes(name))
    throw new InvalidArgumentError(`The limit "${name}" is no number of bytes. Give a plain number, or Infinity.`);
  const value = /^i/i.test(amount) ? Infinity : Math.round(Number(amount) * (UNITS[unit?.toLowerCase() ?? ""] ?? 1));
  return { ...limits, [name]: value, [GIVEN]: { ...Reflect.get(limits, GIVEN), [name]: value } };
}

/** The part of the heap that is not for lasting data: new objects, code, and the batch in hand. */
const RESERVE = 80 * 2 ** 20;

/** Refuses to go on if what must be held would not fit the heap. The engine would end the process with a crash report. */
export function checkHeap(bytes: number): void {
  const heap = getHeapStatistics().heap_size_limit;
  if (bytes <= Math.max(heap - RESERVE, heap / 10) * 0.85) return;
  const more = 2 ** Math.ceil(Math.log2((heap * 1.5) / 2 ** 20));
  throw new Error(
    `The input has too many resources for the memory that Node may use. Give it more, as with NODE_OPTIONS=--max-old-space-size=${more}.`,
  );
}

function isPastLimit(error: unknown): error is JsonApiError {
  return error instanceof JsonApiError && error.errors[0]?.code === "limit-exceeded";
}

/**
 * Parses a whole file within the limits. Past one of them, `measure` looks for the others that it is past, so that the
 * user can raise them all at once.
 */
export async function parseWithinLimits<Parsed>(
  file: InputFile,
  limits: Limits,
  parse: (bytes: Uint8Array) => Parsed | Promise<Parsed>,
  measure: (source: TextSource) => Promise<(keyof Limits)[]>,
): Promise<Parsed> {
  const bytes = await file.peek(limits.size);
  const isTooLong = bytes.length > limits.size;
  try {
    return isTooLong ? exceeded(limits, "size") : await parse(bytes);
  } catch (error) {
    if (!isPastLimit(error)) throw error;
    const passed = await measure(file.isPipe ? bytes : file.read());
    if (isTooLong) passed.unshift("size");
    if (passed.length < 2) throw error;
    const list = new Intl.ListFormat("en").format(passed.map((name) => `the "${name}" limit of ${limits[name]}`));
    return fail("limit-exceeded", `The input is past ${list}. Raise them to read this.`, "");
  }
}

/** The limits on nesting and on values that a JSON text is past. It is counted, not parsed. */
export async function limitsPassedByJson(source: TextSource, limits: Limits): Promise<(keyof Limits)[]> {
  let count = 0;
  let depth = 0;
  let deepest = 0;
  let isInString = false;
  let isEscaped = false;
  try {
    for await (const piece of textPieces(source)) {
      for (let at = 0; at < piece.length; at++) {
        const char = piece[at];
        if (isEscaped) isEscaped = false;
        else if (char === '"') isInString = !isInString;
        else if (isInString) isEscaped = char === "\\";
        else if (char === "}" || char === "]") depth--;
        else if (char === ",") count++;
        else if (char === "{" || char === "[") {
          count++;
          deepest = Math.max(deepest, ++depth);
        }
      }
      if (count > limits.count) break;
    }
  } catch (error) {
    // What follows a fault is not known. The fault is reported once the limits let the text be read.
    if (!(error instanceof JsonApiError)) throw error;
  }
  const passed: (keyof Limits)[] = deepest > limits.depth ? ["depth"] : [];
  return count > limits.count ? [...passed, "count"] : passed;
}

/** The limit on nesting or on quads that an RDF text is past. Its quads are counted, not held. */
export async function limitsPassedByRdf(
  source: TextSource,
  options: ParseRdfStreamOptions,
  limits: Limits,
): Promise<(keyof Limits)[]> {
  let count = 0;
  try {
    for await (const batch of parseRdfStream(source, { ...options, limits: { depth: limits.depth } })) {
      count += batch.length;
      if (count > limits.quads) return ["quads"];
    }
  } catch (error) {
    if (!(error instanceof JsonApiError)) throw error;
    if (isPastLimit(error) && error.message.includes('"depth"')) return ["depth"];
  }
  return [];
}
