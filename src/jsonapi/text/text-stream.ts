// A stream of bytes or text as pieces of text, under the same rules of encoding as a whole text.
import { fail } from "../error.ts";
import { show } from "../json.ts";
import { encodingOf, isTextInput, refuseBytes, type TextInput } from "./decode.ts";

/** Items that come one after another: an iterable, an async iterable such as a Node stream, or a web stream. */
export type Flow<Item> = Iterable<Item> | AsyncIterable<Item> | ReadableStream<Item>;

/** Text or its bytes, whole or in chunks that may end anywhere. */
export type TextSource = TextInput | Flow<TextInput>;

/** The most bytes or characters in one piece. What is made of a piece then dies young, which costs the engine least. */
const PIECE = 65_536;

/** How many bytes it takes to tell the encoding, even by an XML declaration. */
const HEAD = 200;

/** Gives the items of a flow. A web stream is cancelled if its items are not read to the end. */
export async function* itemsOf<Item>(flow: Flow<Item>, expected: string): AsyncGenerator<Item, void> {
  if (typeof flow === "object" && flow !== null) {
    if ("getReader" in flow) return yield* readWebStream(flow);
    if (Symbol.asyncIterator in flow || Symbol.iterator in flow) return yield* flow;
  }
  fail("invalid-value", `Expected a stream or an iterable of ${expected}, not ${show(flow)}.`, "");
}

/** Not every browser can iterate over a web stream. */
async function* readWebStream<Item>(stream: ReadableStream<Item>): AsyncGenerator<Item, void> {
  const reader = stream.getReader();
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
  } finally {
    await reader.cancel();
  }
}

/** What a format adds to the reading of its text. */
export interface DecodingHooks {
  /** Gives the encoding that the first bytes declare, if they do. */
  readonly declaredEncoding?: (head: Uint8Array) => string | undefined;
  /** Hears how many bytes, or characters of strings, have come so far. */
  readonly onSize?: (size: number) => void;
}

/** Gives a source as pieces of text, with no byte-order mark. A byte that does not decode is an error. */
export async function* textPieces(source: TextSource, hooks: DecodingHooks = {}): AsyncGenerator<string, void> {
  let isFirst = true;
  for await (const piece of decodedPieces(source, hooks)) {
    if (piece === "") continue;
    yield isFirst && piece.startsWith("\uFEFF") ? piece.slice(1) : piece;
    isFirst = false;
  }
}

async function* decodedPieces(source: TextSource, hooks: DecodingHooks): AsyncGenerator<string, void> {
  const start = (head: Uint8Array): Decoder => createDecoder(encodingOf(head, hooks.declaredEncoding?.(head)));
  let decoder: Decoder | undefined;
  let head: Uint8Array = new Uint8Array();
  let size = 0;
  let isStrings: boolean | undefined;
  for await (const chunk of itemsOf(isTextInput(source) ? [source] : source, "strings or bytes")) {
    isStrings ??= typeof chunk === "string";
    if (!isTextInput(chunk) || isStrings !== (typeof chunk === "string"))
      fail("invalid-text", `Expected chunks that are all strings or all bytes, not ${show(chunk)}.`, "");
    size += typeof chunk === "string" ? chunk.length : chunk.byteLength;
    hooks.onSize?.(size);
    if (typeof chunk === "string") {
      for (let at = 0; at < chunk.length; at += PIECE) yield chunk.slice(at, at + PIECE);
      continue;
    }
    let bytes: Uint8Array = chunk instanceof Uint8Array ? chunk : new Uint8Array(chunk);
    if (!decoder) {
      head = joinBytes(head, bytes);
      if (head.length < HEAD) continue;
      decoder = start(head);
      bytes = head;
      head = new Uint8Array();
    }
    for (let at = 0; at < bytes.length; at += PIECE) yield decoder(bytes.subarray(at, at + PIECE), false);
  }
  yield (decoder ?? start(head))(head, true);
}

function joinBytes(first: Uint8Array, second: Uint8Array): Uint8Array {
  const joined = new Uint8Array(first.length + second.length);
  joined.set(first);
  joined.set(second, first.length);
  return joined;
}

type Decoder = (bytes: Uint8Array, isLast: boolean) => string;

function createDecoder(encoding: string): Decoder {
  const strict = new TextDecoder(encoding, { fatal: true, ignoreBOM: true });
  // This one marks a bad byte with U+FFFD, which tells where it is.
  const lenient = new TextDecoder(encoding, { ignoreBOM: true });
  let line = 1;
  let column = 1;
  const advance = (text: string): void => {
    let start = 0;
    for (let end = text.indexOf("\n"); end >= 0; end = text.indexOf("\n", start)) {
      line++;
      start = end + 1;
    }
    column = (start > 0 ? 1 : column) + text.length - start;
  };
  return (bytes, isLast) => {
    const marked = lenient.decode(bytes, { stream: !isLast });
    try {
      const text = strict.decode(bytes, { stream: !isLast });
      advance(text);
      return text;
    } catch {
      advance(marked.split("\uFFFD", 1).join());
      return refuseBytes(`line ${line}, column ${column}`, encoding);
    }
  };
}
