// What a pull says on standard error: its progress, its warnings and its summary.
import type { Fetched, Fetching } from "../../../client/pull/fetch-collections.ts";
import { listOf } from "../../../jsonapi/json.ts";
import { finish } from "../../../jsonapi/report.ts";
import { compareText } from "../../../rdf/terms.ts";
import { say, warnAbout } from "../../messages.ts";

const CLEAR_LINE = "\r\x1b[K";

const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;
const sum = (counts: Iterable<number>): number => [...counts].reduce((total, count) => total + count, 0);

/** Passes pages on. On a terminal, one line shows how many have gone by. */
export async function* withProgress(
  verb: string,
  pages: AsyncIterable<Fetched> | Iterable<Fetched>,
): AsyncGenerator<Fetched, void> {
  if (!process.stderr.isTTY) return yield* pages;
  let count = 0;
  let rows = 0;
  try {
    for await (const fetched of pages) {
      yield fetched;
      rows += listOf(fetched.page?.document.data).length;
      if (fetched.page) count++;
      process.stderr.write(`${CLEAR_LINE}${verb} ${counted(count, "page")}, ${counted(rows, "resource")}`);
    }
  } finally {
    process.stderr.write(CLEAR_LINE);
  }
}

/** Prints the warnings. Their pointers lead into pages that the user does not have. */
export function printWarnings({ url, tally }: Fetching & { readonly url: string }): void {
  for (const { source: _, ...warning } of finish(tally.report)) warnAbout(url)(warning);
}

/** Prints how many resources of each type have come, and what has changed in a store. */
export function printSummary({ tally }: Fetching, changes?: { added: number; removed: number; pruned: number }): void {
  const isDoubtful = finish(tally.report).some(({ code }) => code === "incomplete-copy");
  const total = sum(tally.types.values());
  say(`Pulled ${counted(total, "resource")}.${isDoubtful ? " The copy may be incomplete: see the warnings." : ""}`);
  for (const [type, count] of [...tally.types].sort(([a], [b]) => compareText(a, b)))
    say(`  ${type || "(no type)"}: ${count}`);
  if (changes) say(`Triples: ${changes.added} added, ${changes.removed} removed, ${changes.pruned} pruned.`);
}
