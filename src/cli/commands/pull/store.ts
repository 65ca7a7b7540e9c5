// The store that `pull --db` or `pull --sparql` writes to, with its ledger.
import { type Ledger, ledgerGraph, storeLedger } from "../../../client/pull/ledger.ts";
import type { Metatypes } from "../../../metatype/define.ts";
import type { Store } from "../../../store/contract.ts";
import { sparqlStore } from "../../../store/sparql/index.ts";
import { openDatabase } from "../../db/database.ts";
import { joinDescriptions } from "../../db/description.ts";
import { blamingFile, say } from "../../messages.ts";
import type { SourceFlags } from "../serve-sources.ts";

/** An open store. */
export interface LocalCopy {
  readonly store: Store;
  readonly ledger: Ledger;
  /** Has `serve` show what is pulled with these metatypes, where the store can remember that. */
  describe(metatypes: Metatypes): Promise<void>;
  close(): Promise<void>;
}

/** Opens the store that the flags name, if they name one. */
export async function openCopy({ db, sparql, sparqlUpdate, graph }: SourceFlags): Promise<LocalCopy | undefined> {
  if (db !== undefined) return openFolder(db);
  if (sparql === undefined) return undefined;
  const endpoint = { endpoint: sparql, updateEndpoint: sparqlUpdate };
  return {
    store: sparqlStore({ ...endpoint, graph }),
    ledger: storeLedger(sparqlStore({ ...endpoint, graph: ledgerGraph(graph) })),
    describe: async () => {},
    close: async () => {},
  };
}

async function openFolder(folder: string): Promise<LocalCopy> {
  const database = await blamingFile(folder, () => openDatabase(folder));
  const { store, ledger, manifest, close } = database;
  async function saveDescription(metatypes: Metatypes): Promise<void> {
    // Files that were loaded with a description of their own have left none here. `serve` then infers one for all.
    if (!manifest.description && manifest.files.length > 0) return;
    const description = manifest.description
      ? joinDescriptions(manifest.description, metatypes)
      : metatypes.description;
    if (description) await blamingFile(folder, () => database.save([], { ...manifest, description }));
    else
      say(
        `${folder}: warning: The pulled types clash with those that the folder serves. To serve them, give serve a description with -m.`,
      );
  }
  return { store, ledger, describe: saveDescription, close };
}
