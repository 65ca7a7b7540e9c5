// The stores that the benchmark of writes and queries runs on, each opened as the tests open it.
import { existsSync } from "node:fs";
import { rdfjsStore } from "metatype-jsonapi/store";
import { Store } from "n3";
import { startJena } from "../test/support/jena.js";
import { openers } from "../test/support/stores.js";
import { startVirtuoso } from "../test/support/virtuoso.js";

const SERVERS = {
  Jena: { installed: existsSync("/usr/share/java/jena-arq.jar"), start: startJena },
  Virtuoso: { installed: existsSync("/usr/bin/virtuoso-t"), start: startVirtuoso },
};

const EMBEDDED = {
  ...openers,
  "n3, exclusive": (_, quads) => ({ store: rdfjsStore(new Store(quads), { exclusive: true }) }),
};

/** Calls `measure` with a function that fills a new store of this kind. An engine that is not installed is left out. */
export async function withEngine(name, measure) {
  if (SERVERS[name]?.installed === false) return undefined;
  const endings = [];
  const scope = { teardown: (end) => endings.unshift(end), log: console.error };
  const server = await SERVERS[name]?.start();
  try {
    return await measure(async (quads) => (server?.open ?? EMBEDDED[name])(scope, quads));
  } finally {
    for (const end of endings) await end();
    await server?.stop();
  }
}
