// `pull`, and `infer` on a URL. The engine is in `src/client`.
import { writeFile } from "node:fs/promises";
import { findCollections, type Listing } from "../../../client/pull/entry-point.ts";
import { fetchCollections } from "../../../client/pull/fetch-collections.ts";
import { openPass } from "../../../client/pull/pass.ts";
import { contextOfUrl, storePass } from "../../../client/pull/store-pass.ts";
import { sameJson } from "../../../jsonapi/json.ts";
import { stringify } from "../../../jsonapi/text/stringify.ts";
import { defineMetatypes, type Metatypes, modelOf } from "../../../metatype/define.ts";
import type { Description } from "../../../metatype/description.ts";
import { contextOf } from "../../../metatype/route.ts";
import type { LooseShapes } from "../../../metatype/static/records.ts";
import { blamingFile, printJson, say, UsageError } from "../../messages.ts";
import { readMetatypes } from "../../metatypes.ts";
import type { ConvertFlags } from "../convert.ts";
import type { SourceFlags } from "../serve-sources.ts";
import type { KeptPages } from "./pages.ts";
import { type Mapping, printPages } from "./print.ts";
import { printSummary, printWarnings, withProgress } from "./report.ts";
import { fetchToDisk, type RemoteService, type ServiceFlags, servedMetatypes, serviceAt } from "./service.ts";
import { type LocalCopy, openCopy } from "./store.ts";

/** The flags of `pull`. */
export interface PullFlags extends ConvertFlags, ServiceFlags, SourceFlags {
  partial?: boolean;
  prune?: boolean;
  saveMetatypes?: string;
}

type Known = Metatypes<LooseShapes> | undefined;
type Changes = Parameters<typeof printSummary>[1];

/** Copies a collection or a whole service, to standard output or into a store. */
export async function pull(url: string, flags: PullFlags): Promise<void> {
  const service = serviceAt(url, flags);
  if (flags.sparql === undefined && (flags.graph ?? flags.sparqlUpdate) !== undefined)
    throw new UsageError("--graph and --sparql-update go with --sparql.");
  if (flags.prune && (flags.db ?? flags.sparql) === undefined) throw new UsageError("--prune needs --db or --sparql.");
  const given = flags.metatypes === undefined ? undefined : await readMetatypes(flags.metatypes, flags);
  const copy = await openCopy(flags);
  const run = (): Promise<Changes> =>
    copy ? pullInto(copy, service, given, flags) : pullAndPrint(service, given, flags);
  const changes = await blamingFile(service.url, run).finally(() => {
    printWarnings(service);
    return copy?.close();
  });
  printSummary(service, changes);
}

/** Prints the description that `pull` would use for a URL. */
export async function inferFromUrl(url: string, flags: ServiceFlags): Promise<void> {
  const service = serviceAt(url, flags);
  const { description } = await blamingFile(service.url, async () => {
    const listing = await findCollections(service.transport, service.url, service.tally.report);
    const served = await servedMetatypes(service, listing, flags);
    return served ?? (await fetchToDisk(service, listing, undefined, flags)).metatypes;
  }).finally(() => printWarnings(service));
  await printJson(description);
}

/** Settles how pages are read, and saves the description if that is asked for. */
async function mappingOf(
  metatypes: Metatypes<LooseShapes>,
  { isEntryPoint }: Listing,
  flags: PullFlags,
): Promise<Mapping> {
  const { saveMetatypes: file, type } = flags;
  if (file !== undefined) await blamingFile(file, () => writeFile(file, `${stringify(metatypes.description, 2)}\n`));
  const model = modelOf(metatypes);
  const stated = type && contextOf(model, type);
  // A guessed type would turn a mixed collection into a conflict, so the URL counts only under a real description.
  const isGuessed = flags.metatypes === undefined;
  return {
    metatypes,
    contextOf: (url) => stated ?? (isGuessed ? model.anywhere : contextOfUrl(model, url, isEntryPoint)),
  };
}

async function pullAndPrint(service: RemoteService, given: Known, flags: PullFlags): Promise<undefined> {
  const listing = await findCollections(service.transport, service.url, service.tally.report);
  const known = given ?? (await servedMetatypes(service, listing, flags));
  const { pages, metatypes } = await fetchToDisk(service, listing, known, flags);
  await printPages(service, pages, await mappingOf(metatypes, listing, flags), flags);
  if (pages.failure) throw pages.failure.error;
}

/** What a later run needs to go on with a pass. */
interface ResumePoint {
  /** The flags that decide the triples. A run with others starts again. */
  readonly settings: unknown;
  /** The description, unless `-m` gave it. */
  readonly description?: Description;
}

async function pullInto(copy: LocalCopy, service: RemoteService, given: Known, flags: PullFlags): Promise<Changes> {
  const { store, ledger } = copy;
  const { base, inverses, keepOrder, plurals, type, prune } = flags;
  const settings = JSON.parse(stringify({ base, inverses, keepOrder, plurals, type, given: given?.description }));
  // What an interrupted run stored may have been deleted since, so only a pass from the start can prune.
  const pass = await openPass<ResumePoint>(
    service,
    service.url,
    ledger,
    (note) => !prune && sameJson(note?.settings, settings),
  );
  const { listing, reached, note } = pass;
  if (reached) say("Going on with the pull that was interrupted.");

  let metatypes = given ?? (note?.description && defineMetatypes(note.description, { limits: flags.limit }));
  metatypes ??= await servedMetatypes(service, listing, flags);
  let kept: KeptPages | undefined;
  if (!metatypes) ({ pages: kept, metatypes } = await fetchToDisk(service, listing, undefined, flags));
  const mapping = await mappingOf(metatypes, listing, flags);
  await copy.describe(metatypes);
  // A description that was inferred from some of the pages may not fit the others, so such a pass is not resumed.
  await pass.record(kept?.failure ? undefined : { settings, ...(!given && { description: metatypes.description }) });
  const pages = kept ? pagesThenFailure(kept) : fetchCollections(service, listing, reached);
  const storing = { ...service, ...mapping, model: modelOf(metatypes), target: store, store, prune };
  return storePass(storing, pass, withProgress("Stored", pages));
}

function* pagesThenFailure(pages: KeptPages): ReturnType<KeptPages["read"]> {
  yield* pages.read();
  if (pages.failure) throw pages.failure.error;
}
