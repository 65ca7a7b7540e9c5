// From the pages of a service into a store.
import type { Quad_Graph } from "@rdfjs/types";
import { readDocument } from "../incoming/read-document.ts";
import type { ErrorObject } from "../jsonapi/document.ts";
import { JsonApiError } from "../jsonapi/error.ts";
import { isObject, listOf, type Members, own } from "../jsonapi/json.ts";
import { createReport, finish, mergeWarning } from "../jsonapi/report.ts";
import { type Metatypes, modelOf } from "../metatype/define.ts";
import type { Context } from "../metatype/model.ts";
import { type IncludeTree, includeTree } from "../metatype/paths.ts";
import { heldValue } from "../metatype/records.ts";
import { messageOf } from "../rdf/syntax.ts";
import type { SharedLock } from "../repository/retry.ts";
import type { Store } from "../store/contract.ts";
import { storeFailed } from "../store/failures.ts";
import type { RdfjsSource } from "../store/rdfjs/source.ts";
import { allPages, hrefOf, type RawPage, resumable } from "./pages.ts";
import type { Transport } from "./transport.ts";
import { type Upserted, upsert } from "./upsert.ts";

/** How far a pull has come. */
export interface Pulled extends Upserted {
  pages: number;
  /** The resources that came as primary data. */
  resources: number;
  /** What was skipped, grouped by cause. */
  warnings: ErrorObject[];
}

/** The options of `pull`. */
export interface PullOptions {
  /** The graph to write to, in an RDF/JS store. */
  graph?: Quad_Graph | string;
  /** The lock that the store's other writers take, as for `createHandler`. */
  lock?: SharedLock;
  /** Dotted paths of relationships whose `related` links are fetched too. */
  follow?: readonly string[];
  /** The URL to start from, as the failure of an earlier pull names it. */
  resume?: string;
  /** Is called when a page is in the store. */
  onPage?: (progress: Omit<Pulled, "warnings">) => void;
  signal?: AbortSignal;
}

/** Where a pull reads and writes. */
export interface Pull extends PullOptions {
  readonly metatypes: Metatypes;
  readonly transport: Transport;
  readonly store: Store | RdfjsSource;
  readonly context: Context;
}

/** Upserts each page, with what it links to, in one step. */
export async function pullPages(pull: Pull, pages: AsyncIterable<RawPage> | Iterable<RawPage>): Promise<Pulled> {
  const { metatypes, store, graph, lock, signal } = pull;
  const follow = includeTree(pull.context, pull.follow ?? []);
  const report = createReport();
  const onWarning = (warning: ErrorObject): void => mergeWarning(report, warning);
  const scope = `${pull.transport.origin.replace(/^\w+:\/\//, "").replace(/\W/g, "-")}_`;
  const progress = { pages: 0, resources: 0, added: 0, removed: 0 };
  for await (const page of pages) {
    try {
      const records: Members[] = [];
      const primary = await readPage(pull, page, pull.context, follow, records, onWarning);
      const { added, removed } = await upsert(metatypes, store, records, {
        graph,
        lock,
        scope,
        signal,
        onWarning,
        verbatim: true,
      }).catch((error) => {
        throw error instanceof JsonApiError || signal?.aborted
          ? error
          : storeFailed(`The store failed: ${messageOf(error)}`, error);
      });
      Object.assign(progress, {
        pages: progress.pages + 1,
        resources: progress.resources + primary.length,
        added: progress.added + added,
        removed: progress.removed + removed,
      });
    } catch (error) {
      throw resumable(error, page.requested);
    }
    pull.onPage?.({ ...progress });
  }
  return { ...progress, warnings: finish(report) };
}

/** Reads a page into `records`, with the pages that its followed links lead to. It recurses once for each step of a path. */
async function readPage(
  pull: Pull,
  page: RawPage,
  context: Context,
  follow: IncludeTree,
  records: Members[],
  onWarning: (warning: ErrorObject) => void,
): Promise<readonly Members[]> {
  const model = modelOf(pull.metatypes);
  const { data, included, warnings } = readDocument(model, page.document, context, {});
  warnings.forEach(onWarning);
  const primary = listOf<Members>(data);
  for (const record of [...primary, ...included]) records.push(record);
  const queue = primary.map((record): [Members, IncludeTree] => [record, follow]);
  for (const [record, paths] of queue) {
    for (const [name, rest] of paths) {
      const relationship = model.types.get(String(record.type))?.relationshipByName.get(name);
      if (!relationship) continue;
      const extras: Members = Object(
        isObject(record.$relationships) ? own(record.$relationships, relationship.key) : undefined,
      );
      const url = hrefOf(Object(extras.links).related, page.url);
      if (url === undefined) {
        for (const target of listOf(heldValue(record, relationship)).filter(isObject)) queue.push([target, rest]);
        continue;
      }
      const targets: (readonly Members[])[] = [];
      for await (const related of allPages(pull.transport, url, pull.signal))
        targets.push(await readPage(pull, related, relationship.targets, rest, records, onWarning));
      record[relationship.key] = relationship.many ? targets.flat() : (targets.flat()[0] ?? null);
      // The relationship is whole now, whatever page of its linkage came with the resource.
      extras.links = undefined;
    }
  }
  return primary;
}
