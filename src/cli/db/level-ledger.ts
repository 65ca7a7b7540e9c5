// The ledger of a `--db` folder: LevelDB entries beside the quads, which no query of the graph can reach.
import type { ClassicLevel } from "classic-level";
import type { Ledger } from "../../client/ledger.ts";

const PREFIX = "metatype-jsonapi pull ";

/** The first key that sorts after all of the ledger's. */
const END = "metatype-jsonapi pull!";

/** The ledger in an open database. */
export function levelLedger(level: ClassicLevel): Ledger {
  return {
    get: (keys) => level.getMany(keys.map((key) => PREFIX + key)),
    // LevelDB keeps writes in order, and the next change of quads waits for the disk, so this one need not.
    put: (entries) =>
      level.batch(
        entries.map(([key, value]) =>
          value === undefined ? { type: "del", key: PREFIX + key } : { type: "put", key: PREFIX + key, value },
        ),
      ),
    async *scan() {
      const iterator = level.iterator({ gte: PREFIX, lt: END, highWaterMarkBytes: 2 ** 20 });
      try {
        for (let some = await iterator.nextv(1000); some.length > 0; some = await iterator.nextv(1000))
          yield some.map(([key, text]) => [key.slice(PREFIX.length), text] as const);
      } finally {
        await iterator.close();
      }
    },
  };
}
