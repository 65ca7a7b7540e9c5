// Serves 10,000 articles from one kind of store, on loopback. It answers each message with the memory that it holds.
import { once } from "node:events";
import { createServer } from "node:http";
import { toQuads } from "metatype-jsonapi/rdf";
import { createHandler, toNodeListener } from "metatype-jsonapi/server";
import { sparqlStore } from "metatype-jsonapi/store";
import { ntriples, openers } from "../test/support/stores.js";
import { startVirtuoso } from "../test/support/virtuoso.js";
import { metatypes, ourArticles } from "./shape.js";

const endings = [];
const scope = { teardown: (end) => endings.unshift(end), log: console.error };

async function virtuoso(_, quads) {
  const { endpoint, load, stop } = await startVirtuoso();
  scope.teardown(stop);
  load(ntriples(quads), "urn:bench");
  return { store: sparqlStore({ endpoint, graph: "urn:bench" }) };
}

const { store, log } = await { ...openers, Virtuoso: virtuoso }[process.argv[2]](
  scope,
  toQuads(metatypes, ourArticles(10_000)),
);
const server = createServer(toNodeListener(createHandler({ metatypes, store }))).listen(0, "127.0.0.1");
await once(server, "listening");
process.send(`http://127.0.0.1:${server.address().port}/`);

process.on("message", () => {
  // The test endpoint's list of queries is no part of the server.
  log?.splice(0);
  gc();
  process.send(process.memoryUsage().heapUsed / 2 ** 20);
});
await once(process, "disconnect");
server.closeAllConnections();
for (const end of endings) await end();
process.exit();
