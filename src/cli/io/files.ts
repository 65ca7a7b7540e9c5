// The bytes of a file or a pipe, unpacked if they are gzip.
import { createReadStream, readSync, statSync } from "node:fs";
import { pipeline } from "node:stream";
import { createGunzip } from "node:zlib";
import { fail } from "../../jsonapi/error.ts";
import { own } from "../../jsonapi/json.ts";
import { reasonOf, UsageError, writeFully } from "../messages.ts";
import { openScratchFile } from "./temporary-files.ts";

/** A file that the command reads. */
export interface InputFile {
  /** What messages call it. */
  readonly name: string;
  /** Standard input has none. */
  readonly path: string | undefined;
  /** It may never end, and gives its bytes only once. */
  readonly isPipe: boolean;
  /** Gives more than `size` bytes from the start, or all if there are no more. They can be read again. */
  peek(size: number): Promise<Uint8Array>;
  /** Gives all bytes from the start. */
  read(): AsyncIterable<Uint8Array>;
  /** Lets `read` be called more than once. A pipe is then copied to a temporary file as it is read. */
  keep(): void;
}

const CHUNK = 2 ** 18;

const REASONS: { [code: string]: string } = {
  ENOENT: "There is no such file.",
  EISDIR: "This is a folder, not a file.",
  EACCES: "You may not read this file.",
};

/** Opens a file. No file, or `-`, is standard input. */
export function openFile(file: string | undefined): InputFile {
  if (file === undefined && process.stdin.isTTY) throw new UsageError("Name a file, or pipe one in.");
  const path = file === "-" ? undefined : file;
  const name = path ?? "<stdin>";
  if (path === undefined || !isRegular(path)) return openPipe(name, path);
  return {
    name,
    path,
    isPipe: false,
    async peek(size) {
      const chunks = unpacked(path);
      const head = await take(chunks, new Uint8Array(), size);
      await chunks.return();
      return head;
    },
    read: () => unpacked(path),
    keep() {},
  };
}

function isRegular(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    // Reading it will say what is wrong.
    return false;
  }
}

function openPipe(name: string, path: string | undefined): InputFile {
  const chunks = unpacked(path);
  let head: Uint8Array = new Uint8Array();
  let isKept = false;
  let copy: number | undefined;
  const save = (chunk: Uint8Array): void => {
    try {
      copy ??= openScratchFile();
      writeFully(copy, chunk);
    } catch (error) {
      throw new Error(`A temporary copy of the input cannot be written. ${reasonOf(error)} TMPDIR names the folder.`);
    }
  };
  return {
    name,
    path,
    isPipe: true,
    async peek(size) {
      if (copy !== undefined) return take(chunksOfCopy(copy), head, size);
      head = await take(chunks, head, size);
      return head;
    },
    async *read() {
      yield head;
      if (copy !== undefined) yield* chunksOfCopy(copy);
      for await (const chunk of chunks) {
        if (isKept) save(chunk);
        yield chunk;
      }
    },
    keep() {
      isKept = true;
    },
  };
}

async function* chunksOfCopy(descriptor: number): AsyncGenerator<Uint8Array, void> {
  for (let position = 0; ; ) {
    const chunk = Buffer.allocUnsafe(CHUNK);
    const length = readSync(descriptor, chunk, 0, CHUNK, position);
    if (length === 0) return;
    position += length;
    yield chunk.subarray(0, length);
  }
}

/** Adds chunks to some bytes until they are more than `size`. The rest of the chunks stay to be read. */
async function take(chunks: AsyncIterator<Uint8Array>, start: Uint8Array, size: number): Promise<Uint8Array> {
  const taken = [start];
  for (let length = start.length; length <= size; ) {
    const next = await chunks.next();
    if (next.done) break;
    taken.push(next.value);
    length += next.value.length;
  }
  return taken.length === 1 ? start : Buffer.concat(taken);
}

/** The first two bytes tell gzip, whatever the file's name. */
async function* unpacked(path: string | undefined): AsyncGenerator<Uint8Array, void> {
  const stream = path === undefined ? process.stdin : createReadStream(path, { highWaterMark: CHUNK });
  try {
    const chunks = stream[Symbol.asyncIterator]();
    const head = await take(chunks, new Uint8Array(), 1);
    async function* all(): AsyncGenerator<Uint8Array, void> {
      yield head;
      yield* chunks;
    }
    // The pipeline hands any failure to its last stream, and reading that stream throws it.
    yield* head[0] === 0x1f && head[1] === 0x8b ? pipeline(all, createGunzip({ chunkSize: CHUNK }), () => {}) : all();
  } catch (error) {
    const code = error instanceof Error && "code" in error ? String(error.code) : "";
    if (code === "Z_BUF_ERROR") fail("invalid-text", "The gzip data is cut off: it ends too soon.", "");
    if (code.startsWith("Z_")) fail("invalid-text", `The gzip data is damaged: ${reasonOf(error)}.`, "");
    const reason = own(REASONS, code);
    throw reason ? new Error(reason) : error;
  } finally {
    stream.destroy();
  }
}
