// Temporary files, which hold what would not fit the heap.

import { randomUUID } from "node:crypto";
import { closeSync, openSync, readSync, unlinkSync, writeSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { messageOf } from "../../rdf/syntax/syntax.ts";

/** A note as JSON, with its bytes. */
export interface Item<Note> {
  readonly note: Note;
  readonly bytes: Buffer;
}

/** Named lists of byte strings in a file, to be read in either direction. Only each list's ends are in memory. */
export interface Spool<Note> {
  append(list: string, note: Note, bytes: Uint8Array): void;
  read(list: string, direction?: "forwards" | "backwards"): Iterable<Item<Note>>;
  close(): void;
}

/** An item starts with four doubles: the places of the next and the previous item, and the lengths of its two parts. */
const HEAD = 32;
const NONE = -1;

function onDisk<Result>(step: () => Result): Result {
  try {
    return step();
  } catch (error) {
    throw new Error(
      `A temporary file in ${tmpdir()} cannot be written: ${messageOf(error)}. Make room, or set TMPDIR.`,
    );
  }
}

/** Opens an empty spool. */
export function openSpool<Note>(): Spool<Note> {
  const file = onDisk(openScratchFile);
  const ends = new Map<string, { first: number; last: number; end: number }>();
  let size = 0;
  const writeAt = (place: number, bytes: Uint8Array): void => {
    // A disk that is nearly full takes some of the bytes, and fails at the next call.
    for (let done = 0; done < bytes.length; )
      done += onDisk(() => writeSync(file, bytes, done, bytes.length - done, place + done));
  };
  const readAt = (place: number, length: number): Buffer => {
    const bytes = Buffer.allocUnsafeSlow(length);
    if (readSync(file, bytes, 0, length, place) < length) throw new Error("A temporary file has been cut short.");
    return bytes;
  };
  const doubles = (...numbers: number[]): Uint8Array => new Uint8Array(Float64Array.from(numbers).buffer);

  return {
    append(list, note, bytes) {
      const known = ends.get(list);
      const json = Buffer.from(JSON.stringify(note));
      const end = size + HEAD + json.length + bytes.length;
      // The next item mostly follows at once. Only where it does not is that place mended.
      writeAt(size, Buffer.concat([doubles(end, known?.last ?? NONE, json.length, bytes.length), json, bytes]));
      if (known && known.end !== size) writeAt(known.last, doubles(size));
      ends.set(list, { first: known?.first ?? size, last: size, end });
      size = end;
    },
    *read(list, direction = "forwards") {
      const known = ends.get(list);
      for (let place = (direction === "forwards" ? known?.first : known?.last) ?? NONE; place !== NONE; ) {
        const [next = NONE, previous = NONE, noteLength = 0, length = 0] = new Float64Array(readAt(place, HEAD).buffer);
        const body = readAt(place + HEAD, noteLength + length);
        yield { note: JSON.parse(body.toString("utf8", 0, noteLength)), bytes: body.subarray(noteLength) };
        if (direction === "backwards") place = previous;
        else place = place === known?.last ? NONE : next;
      }
    },
    close: () => closeSync(file),
  };
}

/** Opens a temporary file to write and read. It has no name, so nothing is left behind however the process ends. */
export function openScratchFile(): number {
  const path = join(tmpdir(), `metatype-jsonapi-${randomUUID()}`);
  const descriptor = openSync(path, "wx+", 0o600);
  unlinkSync(path);
  return descriptor;
}
