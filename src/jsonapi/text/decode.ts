import { fail } from "../error.ts";
import { show } from "../json.ts";
import { exceeded, type Limits } from "../limits.ts";

/** Text, or the bytes of text. */
export type TextInput = string | Uint8Array | ArrayBuffer;

/** True for text and bytes, and false for a value that is already parsed. */
export function isTextInput(input: unknown): input is TextInput {
  return typeof input === "string" || input instanceof Uint8Array || input instanceof ArrayBuffer;
}

/**
 * Gives input as a string with no byte-order mark. Bytes are UTF-8 or UTF-16, unless the format
 * lets the text declare its own `encoding`. A byte that does not decode is an error, never U+FFFD.
 */
export function decode(input: TextInput, limits: Limits, encoding = "utf-8"): string {
  if ((typeof input === "string" ? input.length : input.byteLength) > limits.size) exceeded(limits, "size");
  const text =
    typeof input === "string"
      ? input
      : decodeBytes(input instanceof Uint8Array ? input : new Uint8Array(input), encoding);
  return text.startsWith("\uFEFF") ? text.slice(1) : text;
}

function decodeBytes(bytes: Uint8Array, fallback: string): string {
  const encoding = encodingOf(bytes, fallback);
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    const text = new TextDecoder(encoding).decode(bytes);
    return refuseBytes(place(text, text.indexOf("\uFFFD")), encoding);
  }
}

/** The encoding that the first bytes of a text show. It refuses what is no text that we read. */
export function encodingOf([a, b, c, d]: Uint8Array, fallback = "utf-8"): string {
  if (a === 0x1f && b === 0x8b) fail("invalid-text", "The input is compressed with gzip. Unpack it first.", "");
  if ((a === 0 && b === 0) || (c === 0 && d === 0)) {
    fail("invalid-text", "The input is UTF-32, or not text. Save it as UTF-8.", "");
  }
  // Every format that we read starts with an ASCII character, so a zero byte gives UTF-16 away.
  if ((a === 0xff && b === 0xfe) || b === 0) return "utf-16le";
  return (a === 0xfe && b === 0xff) || a === 0 ? "utf-16be" : fallback;
}

/** Refuses bytes that do not decode. */
export function refuseBytes(where: string, encoding: string): never {
  return fail(
    "invalid-text",
    `The bytes at ${where} are not valid ${encoding.toUpperCase()}. Save the text as UTF-8.`,
    "",
  );
}

/** An offset as a person finds it in an editor. */
export function place(text: string, offset: number): string {
  let line = 1;
  let start = 0;
  for (let end = text.indexOf("\n"); end >= 0 && end < offset; end = text.indexOf("\n", start)) {
    line++;
    start = end + 1;
  }
  return `line ${line}, column ${offset - start + 1}`;
}

/** Refuses an HTML page, which is what a proxy or a login screen sends in place of data. */
export function refuseHtml(text: string, expected: string): void {
  if (!/^\s*(<\?xml[^>]*>\s*)?(<!--[^>]*>\s*)*<(!doctype html|html|head|body)[\s>]/i.test(text.slice(0, 1000))) return;
  const title = /<title>([^<]{1,100})/i.exec(text)?.[1]?.trim();
  fail("invalid-text", `The input is an HTML page${title ? ` (${show(title)})` : ""}, not ${expected}.`, "");
}
