// A process with several handlers, each with a store and a port of its own. It tells its parent of each update it sends.
import { once } from "node:events";
import { createServer } from "node:http";
import Redis from "ioredis";
import { createHandler, toNodeListener } from "metatype-jsonapi/server";
import { sparqlStore } from "metatype-jsonapi/store";
import { metatypes } from "./metatypes.js";
import { redisLock } from "./redis-lock.js";

const { count, endpoint, graph, redisUrl } = JSON.parse(process.argv[2]);
const lock = redisUrl && redisLock(new Redis(redisUrl));

function announcingFetch(url, init) {
  if (init.body.startsWith("update=")) process.send("update");
  return fetch(url, init);
}

async function serve() {
  const store = sparqlStore({ endpoint, graph, fetch: announcingFetch });
  const handler = createHandler({ metatypes, store, write: true, lock, limits: { storeTimeout: 120_000 } });
  const server = createServer({ keepAliveTimeout: 600_000 }, toNodeListener(handler)).listen(0, "127.0.0.1");
  await once(server, "listening");
  return `http://127.0.0.1:${server.address().port}`;
}

process.on("disconnect", () => process.exit());
process.send(await Promise.all(Array.from({ length: count }, serve)));
