// A whole service, into a store or as documents.
import type { ErrorObject } from "../../jsonapi/document.ts";
import { fail } from "../../jsonapi/error.ts";
import { finish } from "../../jsonapi/report.ts";
import { checkChoice } from "../../jsonapi/typos.ts";
import { type Metatypes, modelOf } from "../../metatype/define.ts";
import type { Store } from "../../store/contract.ts";
import type { RdfjsSource } from "../../store/rdfjs/source.ts";
import type { Transport } from "../transport.ts";
import { storeOf } from "../upsert.ts";
import { findCollections } from "./entry-point.ts";
import { fetchCollections } from "./fetch-collections.ts";
import { storeLedger } from "./ledger.ts";
import { openPass } from "./pass.ts";
import { createTally } from "./progress.ts";
import type { Pulled, PullOptions } from "./pull.ts";
import { onStore } from "./store-page.ts";
import { contextOfUrl, storePass } from "./store-pass.ts";

/** The options of `pullAll`. */
export interface PullAllOptions extends Omit<PullOptions, "follow" | "resume"> {
  /** A second store, where pulls note what they own and how far they are. With it, an interrupted pull resumes. */
  ledger?: Store | RdfjsSource;
  /** Removes what earlier pulls put in the store and the service has deleted since. It needs a `ledger`. */
  prune?: boolean;
}

/** What `pullAll` has done. */
export interface PulledAll extends Pulled {
  /** The triples that pruning has removed. They are not among `removed`. */
  pruned: number;
  /** How many distinct resources came, primary or included, by type. */
  types: { [type: string]: number };
  /** Each collection, with whether it came with no sign of missing rows. */
  collections: { url: string; resources: number; complete: boolean }[];
}

type PulledService = Transport & { readonly baseUrl: string };

/** The client's `pullAll`. */
export async function pullAll(
  {
    metatypes,
    transport,
    store: target,
  }: { metatypes: Metatypes; transport: PulledService; store: Store | RdfjsSource },
  { graph, ledger: ledgerStore, ...options }: PullAllOptions,
): Promise<PulledAll> {
  const { prune, signal } = options;
  checkChoice("prune", prune, [true, false]);
  if (prune && !ledgerStore)
    fail("invalid-option", "To prune, a pull must know what it owns. Give it a ledger.", { parameter: "ledger" });
  if (ledgerStore === target)
    fail("invalid-option", "A ledger needs a store or a graph of its own.", { parameter: "ledger" });
  const model = modelOf(metatypes);
  const store = storeOf(target, graph);
  const ledger = ledgerStore && storeLedger(storeOf(ledgerStore, undefined));
  const fetching = { transport, tally: createTally(), signal };
  // What an interrupted run stored may have been deleted since, so only a pass from the start can prune.
  const pass = await openPass(fetching, transport.baseUrl, ledger, () => !prune);
  await onStore(signal, pass.record());
  const { collections, ...counts } = await storePass(
    {
      ...options,
      ...fetching,
      model,
      target,
      store,
      contextOf: (url) => contextOfUrl(model, url, pass.listing.isEntryPoint),
    },
    pass,
    fetchCollections(fetching, pass.listing, pass.reached),
  );
  return {
    ...counts,
    types: Object.fromEntries(fetching.tally.types),
    collections: collections.map(({ url, rows, complete }) => ({ url, resources: rows, complete })),
    warnings: finish(fetching.tally.report),
  };
}

/** The client's `documents`. */
export async function* serviceDocuments(
  transport: PulledService,
  onWarning: ((warning: ErrorObject) => void) | undefined,
  signal: AbortSignal | undefined,
): AsyncGenerator<object, void> {
  const tally = createTally();
  try {
    const listing = await findCollections(transport, transport.baseUrl, tally.report, signal);
    for await (const { page } of fetchCollections({ transport, tally, signal }, listing)) if (page) yield page.document;
  } finally {
    finish(tally.report, onWarning);
  }
}
