// The `--db` folder: quadstore on LevelDB, and a note of which files have been loaded into it.
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import type { Quad } from "@rdfjs/types";
import type { ClassicLevel } from "classic-level";
import { DataFactory } from "n3";
import type { Quadstore } from "quadstore";
import type { Ledger } from "../../client/pull/ledger.ts";
import type { Description } from "../../metatype/description.ts";
import { batchesOf } from "../../rdf/syntax/syntax.ts";
import type { Store } from "../../store/contract.ts";
import { rdfjsStore } from "../../store/rdfjs/index.ts";
import { checkStorable, syncToDisk } from "../../store/rdfjs/quadstore.ts";
import { UsageError } from "../messages.ts";

/** What the folder remembers besides its quads. It is one LevelDB entry, so it changes in the same batch as they do. */
export interface Manifest {
  readonly format: 1;
  /** Each file that has been loaded: its name then, and the SHA-256 of its bytes. */
  readonly files: readonly { name: string; hash: string }[];
  /** The inferred description, kept so that a restart serves the same API whatever has been written since. */
  readonly description?: Description | undefined;
  /** While files too large for one batch are being loaded: those files, and whether the folder had no quads before. */
  readonly unfinished?: { readonly files: Manifest["files"]; readonly wasEmpty: boolean };
}

/** An open folder. */
export interface Database {
  readonly ledger: Ledger;
  readonly store: Store;
  readonly manifest: Manifest;
  isEmpty(): Promise<boolean>;
  /** Gives all quads, as they were when it was called. */
  batches(): AsyncGenerator<Quad[], void>;
  /** Removes and adds quads. It does not wait for the disk, as a later `save` does. */
  patch(remove: Quad[], add: Quad[]): Promise<unknown>;
  /** Adds quads and replaces the manifest, in one step. */
  save(quads: readonly Quad[], manifest: Manifest): Promise<void>;
  close(): Promise<void>;
}

/** quadstore's own keys start with the name of an index, in capitals. */
const MANIFEST = "metatype-jsonapi";

/** Opens the folder, and makes it if there is none. */
export async function openDatabase(folder: string): Promise<Database> {
  const [{ Quadstore }, { ClassicLevel }] = await Promise.all([import("quadstore"), import("classic-level")]).catch(
    (error) => {
      throw error.code === "ERR_MODULE_NOT_FOUND"
        ? new UsageError("--db needs two more packages: npm install quadstore classic-level")
        : error;
    },
  );
  if (
    existsSync(folder) &&
    readdirSync(folder).length > 0 &&
    !["CURRENT", "LOCK"].some((name) => existsSync(join(folder, name)))
  ) {
    throw new Error("The folder holds other files. Name an empty or a new one.");
  }
  const backend: ClassicLevel = new ClassicLevel(folder);
  await backend.open().catch((error) => {
    throw error.cause?.code === "LEVEL_LOCKED"
      ? new Error("Another process has this database open.")
      : (error.cause ?? error);
  });
  // The typings of the two packages disagree on LevelDB's format parameter.
  const quadstore: Quadstore = new Quadstore({ backend: backend as never, dataFactory: DataFactory });
  await quadstore.open();
  const manifest: Manifest = JSON.parse((await backend.get(MANIFEST)) ?? '{"format":1,"files":[]}');
  if (manifest.format !== 1) throw new Error("A later release wrote this database. Upgrade to open it.");
  return {
    store: rdfjsStore(quadstore, { exclusive: true }),
    manifest,
    isEmpty: async () => (await quadstore.get({}, { limit: 1 })).items.length === 0,
    async *batches() {
      yield* batchesOf((await quadstore.getStream({})).iterator, 5000);
    },
    patch: (remove, add) => quadstore.multiPatch(remove, add),
    async save(quads, next) {
      checkStorable(quads);
      await quadstore.multiPatch([], [...quads], {
        preWrite: (batch) => syncToDisk(batch.put(MANIFEST, JSON.stringify(next))),
      });
    },
    ledger: levelLedger(backend),
    close: () => backend.close(),
  };
}

const LEDGER_PREFIX = "metatype-jsonapi pull ";

/** The first key that sorts after all of the ledger's. */
const LEDGER_END = "metatype-jsonapi pull!";

/** The ledger of a pull: LevelDB entries beside the quads, which no query of the graph can reach. */
function levelLedger(level: ClassicLevel): Ledger {
  return {
    get: (keys) => level.getMany(keys.map((key) => LEDGER_PREFIX + key)),
    // LevelDB keeps writes in order, and the next change of quads waits for the disk, so this one need not.
    put: (entries) =>
      level.batch(
        entries.map(([key, value]) =>
          value === undefined
            ? { type: "del", key: LEDGER_PREFIX + key }
            : { type: "put", key: LEDGER_PREFIX + key, value },
        ),
      ),
    async *scan() {
      const iterator = level.iterator({ gte: LEDGER_PREFIX, lt: LEDGER_END, highWaterMarkBytes: 2 ** 20 });
      try {
        for (let some = await iterator.nextv(1000); some.length > 0; some = await iterator.nextv(1000))
          yield some.map(([key, text]) => [key.slice(LEDGER_PREFIX.length), text] as const);
      } finally {
        await iterator.close();
      }
    },
  };
}
