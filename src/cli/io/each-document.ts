// Going through the JSON documents of an input: the one of a file, or one on each line.
import type { ErrorObject } from "../../jsonapi/document.ts";
import { createReport, finish, mergeWarning } from "../../jsonapi/report.ts";
import { parseLine, splitLines } from "../../jsonapi/text/lines.ts";
import { blamingFile, failureAbout, say, warnAbout } from "../messages.ts";
import { type InputFlags, jsonOf, type OpenInput } from "./input.ts";

/** Hears of a warning. The `label` stands before it, and is "warning" by default. */
export type Warn = (warning: ErrorObject, label?: string) => void;

/** How many causes of warnings are remembered. Past that, those so far are printed. */
const MAX_CAUSES = 1000;

/** What messages call a line of a file. */
export function lineName(name: string, line: number): string {
  return `${name}: line ${line}`;
}

/**
 * Runs a step on each document of an input, and gives the results in batches. A failure names its line.
 * Warnings with one cause are said once, with their first line and their number.
 */
export async function* mapDocuments<Result>(
  input: OpenInput,
  { limit: limits }: InputFlags,
  step: (json: object, warn: Warn) => Result,
): AsyncGenerator<Result[], void> {
  const { name, isQuiet } = input;
  if (input.format !== "jsonapi-lines") {
    const json = await jsonOf(input, limits);
    const warn: Warn = (warning, label) => {
      if (!isQuiet) warnAbout(name, label)(warning);
    };
    yield [await blamingFile(name, () => step(json, warn))];
    return;
  }
  let line = 0;
  let report = createReport();
  const flush = (): void => {
    for (const warning of isQuiet ? [] : finish(report)) {
      const { firstLine, label = "warning" } = warning.meta ?? {};
      warnAbout(lineName(name, Number(firstLine)), String(label))(warning);
    }
    report = createReport();
  };
  const warn: Warn = (warning, label) => {
    mergeWarning(report, { ...warning, meta: { ...warning.meta, firstLine: line, ...(label && { label }) } });
    if (report.warnings?.size === MAX_CAUSES) flush();
  };
  try {
    for await (const lines of splitLines(input.file.read(), limits)) {
      yield lines.map((each) => {
        const document = parseLine(each, limits);
        line = each.line;
        try {
          return step(document, warn);
        } catch (error) {
          throw failureAbout(lineName(name, line), error);
        }
      });
    }
  } catch (error) {
    throw failureAbout(name, error);
  } finally {
    flush();
  }
  // That is valid, but it is also what a failed export leaves.
  if (line === 0 && !isQuiet) say(`${name}: warning: The input is empty.`);
}

/** Runs a step on each document of an input, as a pass that another will follow. It gives no warnings. */
export async function surveyInput(input: OpenInput, flags: InputFlags, step: (json: object) => void): Promise<void> {
  input.file.keep();
  await runToEnd(mapDocuments({ ...input, isQuiet: true }, flags, step));
}

/** Reads all that a stream gives, only for what reading it does or finds. */
export async function runToEnd(stream: AsyncIterable<unknown>): Promise<void> {
  for await (const _ of stream);
}
