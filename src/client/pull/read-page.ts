// From a page to what it states, with the pages that its followed links lead to.
import { readDocument } from "../../incoming/read-document.ts";
import type { ErrorObject } from "../../jsonapi/document.ts";
import { JsonApiError } from "../../jsonapi/error.ts";
import { ensure, isObject, listOf, type Members, membersOf } from "../../jsonapi/json.ts";
import { addWarning, mergeWarning, type Report } from "../../jsonapi/report.ts";
import type { Context, Model, Relationship } from "../../metatype/model.ts";
import type { IncludeTree } from "../../metatype/paths.ts";
import { heldValue } from "../../metatype/records.ts";
import type { Statement } from "../../repository/operations.ts";
import { allPages, hrefOf } from "../pages.ts";
import { extrasOf, targetId, withSkippedTargets } from "../partial.ts";
import { statedTotal } from "../totals.ts";
import type { Transport } from "../transport.ts";
import { operationsOf } from "../upsert.ts";
import { type FetchedPage, readable } from "./fetch-collections.ts";
import { hasOmissions } from "./progress.ts";

/** What reading needs. */
export interface PageReader {
  readonly model: Model;
  readonly transport: Transport;
  readonly report: Report;
  readonly signal?: AbortSignal | undefined;
}

/** What a page states. */
export interface Stated {
  readonly primary: readonly Members[];
  readonly statements: readonly Statement[];
  readonly language: string | undefined;
}

/** The records of a page and of those that it leads to, by the language of the page that each came on. */
type RecordsByLanguage = Map<string | undefined, Members[]>;

/** Reads a page. */
export async function readPage(
  reading: PageReader,
  page: FetchedPage,
  context: Context,
  follow: IncludeTree = new Map(),
): Promise<Stated> {
  const { model, transport, report } = reading;
  const found: RecordsByLanguage = new Map();
  const primary = await readRecords(reading, page, context, follow, found);
  const options = {
    scope: `${transport.origin.replace(/^\w+:\/\//, "").replace(/\W/g, "-")}_`,
    verbatim: true,
    onWarning: (warning: ErrorObject) => mergeWarning(report, warning),
  };
  // Each resource is in the language of the page that it came on first.
  const languages = new Map<string | undefined, string | undefined>();
  for (const [language, records] of found.size > 1 ? [...found].reverse() : [])
    for (const record of records) languages.set(targetId(model, record), language);
  const languageOf = (node: string): string | undefined => (languages.has(node) ? languages.get(node) : page.language);
  const statements = operationsOf(model, [...found.values()].flat(), model.anywhere, options, languageOf);
  return { primary, statements, language: page.language };
}

/** Gives the primary records. It recurses once for each step of a path. */
async function readRecords(
  reading: PageReader,
  page: FetchedPage,
  context: Context,
  follow: IncludeTree,
  found: RecordsByLanguage,
): Promise<readonly Members[]> {
  const { model, report } = reading;
  const contents = readDocument(model, page.document, context, {});
  for (const warning of contents.warnings) mergeWarning(report, warning);
  // Linkage that names only undeclared types still says that the old targets are gone.
  for (const [record, relationship] of withSkippedTargets(model, page.document, contents))
    if (heldValue(record, relationship) === undefined) record[relationship.key] = relationship.many ? [] : null;
  const primary = listOf<Members>(contents.data);
  const records = ensure(found, page.language, () => []);
  for (const record of [...primary, ...contents.included]) records.push(record);
  if (follow.size === 0) return primary;

  const queue = primary.map((record): [Members, IncludeTree] => [record, follow]);
  for (const [record, paths] of queue) {
    for (const [name, rest] of paths) {
      const relationship = model.types.get(String(record.type))?.relationshipByName.get(name);
      if (!relationship) continue;
      const links = extrasOf(record, relationship)?.links;
      const url = hrefOf(membersOf(links).related, page.url);
      if (url !== undefined) await followLink(reading, record, relationship, url, rest, found);
      else for (const target of listOf(heldValue(record, relationship)).filter(isObject)) queue.push([target, rest]);
    }
  }
  return primary;
}

/** Sets a relationship to what its `related` link gives, and keeps the targets that only its linkage names. */
async function followLink(
  reading: PageReader,
  record: Members,
  relationship: Relationship,
  url: string,
  follow: IncludeTree,
  found: RecordsByLanguage,
): Promise<void> {
  const { model, transport, report, signal } = reading;
  const targets: Members[] = [];
  let pages = 0;
  let rows = 0;
  let total = 0;
  let isWithheld = false;
  try {
    for await (const page of allPages(transport, url, signal)) {
      const { data, meta } = page.document;
      pages++;
      rows += listOf(data).length;
      total = statedTotal(meta) ?? total;
      isWithheld ||= page.lackedCredentials || hasOmissions(meta);
      for (const target of await readRecords(reading, readable(page, report), relationship.targets, follow, found))
        targets.push(target);
    }
  } catch (error) {
    if (!(error instanceof JsonApiError) || pages > 0 || ![404, 410].includes(error.status)) throw error;
    addWarning(report, "not-found", `The related link ${url} answered ${error.status}. It is skipped.`);
    return;
  }
  const linked = listOf(heldValue(record, relationship));
  const fetchedIds = new Set(targets.map((target) => targetId(model, target)));
  const linkedIds = new Set(linked.map((target) => targetId(model, target)));
  const lacksLinked = (relationship.many || targets.length === 0) && [...linkedIds].some((id) => !fetchedIds.has(id));
  const isShort = lacksLinked || isWithheld || (relationship.many && rows < total);
  if (isShort)
    addWarning(report, "incomplete-copy", `${url} may lack some of the related resources. Their links are kept.`);
  const all = lacksLinked ? [...linked, ...targets.filter((each) => !linkedIds.has(targetId(model, each)))] : targets;
  if (relationship.many) record[relationship.key] = all;
  else if (all.length > 0 || !isShort) record[relationship.key] = all[0] ?? null;
  const extras = extrasOf(record, relationship) ?? {};
  // The related pages say whether the relationship is whole, whatever page of its linkage came with the resource.
  if (!isShort) Object.assign(extras, { links: undefined, meta: undefined });
  else if (linked.length === 0) extras.links = { next: url };
}
