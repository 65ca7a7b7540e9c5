// What the command says on standard error, and how it writes its result.
import { fstatSync, writeSync } from "node:fs";
import type { ErrorObject } from "../jsonapi/document.ts";
import { JsonApiError, summarize } from "../jsonapi/error.ts";
import { own } from "../jsonapi/json.ts";
import { stringify } from "../jsonapi/text/stringify.ts";
import { messageOf } from "../rdf/syntax/syntax.ts";

/** The arguments are wrong, so the exit code is 2. */
export class UsageError extends Error {}

/** A failure, with the file or URL that it is about. */
class FileError extends Error {}

const HINTS: { [code: string]: string } = {
  "type-required":
    "Name the types in a description (-m), or that of primary data with --type where the command has it.",
  "limit-exceeded": "Raise a limit with --limit NAME=N.",
};

/** Runs a step whose failures are about one file. */
export async function blamingFile<Result>(file: string, step: () => Result | Promise<Result>): Promise<Result> {
  try {
    return await step();
  } catch (error) {
    throw failureAbout(file, error);
  }
}

/** A failure as one about a file, unless it names its own. */
export function failureAbout(file: string, error: unknown): Error {
  return error instanceof FileError || error instanceof UsageError ? error : new FileError(file, { cause: error });
}

/** Says one line on standard error. Text from the input cannot start a line of its own or steer the terminal. */
export function say(line: string): void {
  const escaped = (char: string): string =>
    JSON.stringify(char)
      .slice(1, -1)
      .replace(/\p{Cc}/u, "?");
  process.stderr.write(`${line.replace(/\p{Cc}/gu, escaped)}\n`);
}

function errorLine(error: ErrorObject): string {
  const { count, node } = error.meta ?? {};
  const notes = [
    error.code ?? error.status,
    typeof count === "number" && count > 1 && `${count} times`,
    typeof node === "string" && `as at ${node}`,
  ].filter((note) => typeof note === "string" && note !== "");
  return summarize(error) + (notes.length > 0 ? ` (${notes.join(", ")})` : "");
}

/** Gives a listener that prints warnings about a file. */
export function warnAbout(file: string, label = "warning"): (warning: ErrorObject) => void {
  return (warning) => say(`${file}: ${label}: ${errorLine(warning)}`);
}

/** Prints the file, the place and the cause of a failure. */
export function printFailure(failure: unknown): void {
  const [file, error] = failure instanceof FileError ? [failure.message, failure.cause] : ["metatype-jsonapi", failure];
  if (!(error instanceof JsonApiError)) {
    say(`${file}: error: ${messageOf(error)}`);
    return;
  }
  for (const each of error.errors) say(`${file}: error: ${errorLine(each)}`);
  const resume = error.errors[0]?.meta?.resume;
  if (typeof resume === "string") say(`Resume from ${resume}`);
  if (error.errors.length === 0) say(`${file}: error: This is an error document that names no error.`);
  for (const [code, hint] of Object.entries(HINTS)) if (error.errors.some((each) => each.code === code)) say(hint);
}

const WRITE_FAILURES: { [code: string]: string } = {
  EPIPE: "The reader has closed the pipe.",
  ENOSPC: "The disk is full.",
  EDQUOT: "The disk quota is used up.",
  EFBIG: "The file has reached the largest size that is allowed.",
};

/** Why a write failed. */
export function reasonOf(error: unknown): string {
  return (error instanceof Error && "code" in error && own(WRITE_FAILURES, String(error.code))) || messageOf(error);
}

/** The failure of a write to standard output. */
export function outputFailure(error: unknown): Error {
  return failureAbout("<stdout>", new Error(`The output is not complete. ${reasonOf(error)}`));
}

/** Writes to a file. On a disk that is nearly full one call takes only some of the bytes, and the next one fails. */
export function writeFully(descriptor: number, bytes: Uint8Array): void {
  for (let written = 0; written < bytes.length; ) written += writeSync(descriptor, bytes, written);
}

/** Writes a result to standard output, as fast as its reader takes it. */
export async function print(chunks: Iterable<string> | AsyncIterable<string>): Promise<void> {
  // Node's own stream for a file does not notice a write that falls short.
  const isFile = fstatSync(1).isFile();
  for await (const chunk of chunks) {
    try {
      if (isFile) writeFully(1, Buffer.from(chunk));
      else
        await new Promise((done, failed) => process.stdout.write(chunk, (error) => (error ? failed(error) : done(0))));
    } catch (error) {
      throw outputFailure(error);
    }
  }
}

/** Writes a result as indented JSON. */
export function printJson(value: unknown): Promise<void> {
  return print([stringify(value, 2), "\n"]);
}
