// JSON:API documents, one on each line.
import { fail, JsonApiError } from "../error.ts";
import { isObject, type Members, show } from "../json.ts";
import { DEFAULT_LIMITS, type Limits, withDefaults } from "../limits.ts";
import { checkSpelling } from "../typos.ts";
import { parseDocument } from "./parse.ts";
import { stringify } from "./stringify.ts";
import { type Flow, itemsOf, type TextSource, textPieces } from "./text-stream.ts";

/** A line that is not blank, with its number. The first is 1. */
export interface TextLine {
  readonly line: number;
  readonly text: string;
}

/** How many characters make a piece of output worth handing over. */
const CHUNK_LENGTH = 65_536;

/**
 * Reads a JSON document from each line of a stream, and gives them in batches, each with the number of its line.
 * Blank lines are skipped. The limits apply to each line.
 *
 * @example
 * ```ts
 * for await (const batch of parseLines(new Response('{"data":null}\n').body)) console.log(batch);
 * // → [ { line: 1, document: { data: null } } ]
 * ```
 */
export async function* parseLines(
  source: TextSource,
  options: { limits?: Partial<Limits> } = {},
): AsyncGenerator<{ line: number; document: Members }[], void> {
  checkSpelling(options, ["limits"]);
  const limits = withDefaults(DEFAULT_LIMITS, options.limits);
  for await (const lines of splitLines(source, limits))
    yield lines.map((each) => ({ line: each.line, document: parseLine(each, limits) }));
}

/** Gives the lines of a stream in batches. */
export async function* splitLines(source: TextSource, limits: Limits): AsyncGenerator<TextLine[], void> {
  let line = 1;
  let unfinished = "";
  let endedInCr = false;
  for await (const whole of textPieces(source)) {
    const lines: TextLine[] = [];
    // A piece may end between the two characters of one CRLF.
    const piece: string = endedInCr && whole.startsWith("\n") ? whole.slice(1) : whole;
    endedInCr = piece.endsWith("\r");
    const texts = piece.split(/\r\n?|\n/);
    texts[0] = unfinished + texts[0];
    unfinished = texts.pop() ?? "";
    for (const text of texts) {
      if (/\S/.test(text)) lines.push({ line, text });
      line++;
    }
    if (lines.length > 0) yield lines;
    if (unfinished.length > limits.size)
      fail("limit-exceeded", `Line ${line} is past the "size" limit of ${limits.size}. Raise it to read this.`, "");
  }
  if (/\S/.test(unfinished)) yield [{ line, text: unfinished }];
}

/** Parses one line. A fault names the line, in its `detail` and as `meta.line`. */
export function parseLine({ line, text }: TextLine, limits: Limits): Members {
  try {
    return parseDocument(text, limits);
  } catch (error) {
    if (!(error instanceof JsonApiError)) throw error;
    const place = "at line 1, column";
    const hint = /^\s*[[{]\s*$/.test(text) ? " Each line must hold a whole document." : "";
    const named = (detail: string): string =>
      detail.includes(place) ? detail.replace(place, `at line ${line}, column`) : `Line ${line}: ${detail}`;
    throw new JsonApiError(
      error.errors.map((each) => ({ ...each, detail: named(each.detail ?? "") + hint, meta: { line } })),
    );
  }
}

/**
 * Writes each document on a line of its own, and gives the text in chunks. An item is a document or an array of them.
 *
 * @example
 * ```ts
 * for await (const text of stringifyLines([{ data: null }, { data: [] }])) console.log(text);
 * // → {"data":null}
 * // → {"data":[]}
 * ```
 */
export async function* stringifyLines(documents: Flow<object | readonly object[]>): AsyncGenerator<string, void> {
  let text = "";
  for await (const item of itemsOf(documents, "documents")) {
    for (const document of Array.isArray(item) ? item : [item]) {
      if (!isObject(document)) fail("invalid-document", `Expected a document, not ${show(document)}.`, "");
      text += `${stringify(document)}\n`;
    }
    if (text.length < CHUNK_LENGTH) continue;
    yield text;
    text = "";
  }
  if (text !== "") yield text;
}
