// A large graph as JSON:API text or as mapped quads, with only a batch of records in memory at a time.
import type { ErrorObject } from "../../jsonapi/document.ts";
import { createReport, finish, mergeWarning } from "../../jsonapi/report.ts";
import { stringify } from "../../jsonapi/text/stringify.ts";
import type { Metatypes } from "../../metatype/define.ts";
import type { LooseShapes } from "../../metatype/static/records.ts";
import { toDocument } from "../../outgoing/to-document.ts";
import type { LoadedGraph } from "../../rdf/large/load-graph.ts";
import { recordBatches } from "../../rdf/large/stream-records.ts";
import { type ChoiceFlags, contentsAsQuads } from "./contents.ts";
import type { Warn } from "./each-document.ts";
import type { Batches } from "./quads.ts";

/** A graph, and what to read of it. */
interface GraphJob extends ChoiceFlags {
  readonly metatypes: Metatypes<LooseShapes>;
  readonly graph: LoadedGraph;
  readonly onWarning: Warn;
}

/** Runs a step on each batch of records. The warnings of all steps come at the end, each cause once. */
function* mapRecords<Result>(
  { metatypes, graph, type, include, onWarning }: GraphJob,
  related: "nested" | "apart",
  step: (records: object[], isPrimary: boolean, onWarning: Warn) => Result,
): Generator<Result, void> {
  const report = createReport();
  const merge = (warning: ErrorObject): void => mergeWarning(report, warning);
  for (const { records, isPrimary } of recordBatches(metatypes, graph, { type, include, onWarning }, related))
    yield step(records, isPrimary, merge);
  finish(report, onWarning);
}

/** Gives a line for each resource. With include paths, each line is a compound document. */
export function graphAsLines(job: GraphJob): Iterable<string> {
  const { metatypes, include } = job;
  return mapRecords(job, include ? "nested" : "apart", (records, _, onWarning) => {
    const documents = include
      ? records.map((record) => toDocument(metatypes, record, { include, onWarning }))
      : toDocument(metatypes, records, { include: [], onWarning }).data.map((data) => ({ data }));
    return documents.map((document) => `${stringify(document)}\n`).join("");
  });
}

/** Gives one document, indented as `printJson` does it. */
export function* graphAsDocument(job: GraphJob): Iterable<string> {
  const opening = '{\n  "data": [';
  const closing = "\n  ]\n}";
  const batches = mapRecords(job, "apart", (records, isPrimary, onWarning) => {
    const { data } = toDocument(job.metatypes, records, { include: [], onWarning });
    return { isPrimary, text: stringify({ data }, 2).slice(opening.length, -closing.length) };
  });
  let member: "data" | "included" | undefined;
  for (const { isPrimary, text } of batches) {
    let before = member === undefined ? opening : ",";
    if (member === "data" && !isPrimary) before = '\n  ],\n  "included": [';
    member = isPrimary ? "data" : "included";
    yield before + text;
  }
  const noneIncluded = member !== "included" && job.include?.length ? ',\n  "included": []' : "";
  yield `${member === undefined ? opening : "\n  "}]${noneIncluded}\n}\n`;
}

/** Gives the quads that the metatypes carry. */
export async function* graphAsQuads(job: GraphJob): Batches {
  yield* mapRecords(job, job.include ? "nested" : "apart", (data, _, onWarning) =>
    contentsAsQuads(job.metatypes, { data, included: [] }, onWarning),
  );
}
