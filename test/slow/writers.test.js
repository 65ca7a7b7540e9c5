// Law 11: concurrent writes through any number of handlers end as some one-by-one order would.
import { fork } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import test from "ava";
import Redis from "ioredis";
import { upsert } from "metatype-jsonapi/client";
import { callerOf } from "../support/http.js";
import { startJena } from "../support/jena.js";
import { startRedis } from "../support/redis.js";
import { FULL } from "../support/scale.js";
import { id } from "../support/site.js";
import { startVirtuoso } from "../support/virtuoso.js";
import { quadsOf, stateOf } from "./writers/graph.js";
import { metatypes } from "./writers/metatypes.js";
import { emptyThing, isSerializable } from "./writers/model.js";
import { redisLock } from "./writers/redis-lock.js";
import { roundsOf } from "./writers/workloads.js";

const SEED = Number(process.env.SEED ?? 11);
const read = (path) => readFileSync(new URL(path, import.meta.url), "utf8");
const MANUAL = read("../../docs/deployment.md");

/** Starts a process with four handlers. Gives it with a caller for each. */
async function startHandlers(t, settings) {
  const program = new URL("writers/handlers.js", import.meta.url);
  const child = fork(program, [JSON.stringify({ count: 4, ...settings })], { execArgv: [] });
  t.teardown(() => child.kill("SIGKILL"));
  const origins = await new Promise((resolve, reject) => {
    child.once("message", resolve).once("exit", (code) => reject(new Error(`The handlers ended with ${code}.`)));
  });
  return { child, calls: origins.map((origin) => callerOf(origin)) };
}

function fieldValue({ field, values }) {
  if (field === "n") return values[0];
  const identifiers = values.map((target) => id("things", target));
  return field === "links" || field === "parts" ? identifiers : identifiers[0];
}

function requestOf(write) {
  const path = `/things/${write.id}`;
  if (write.kind === "delete") return [`DELETE ${path}`];
  if (write.field === "n") {
    const data = id("things", write.id, { attributes: { n: fieldValue(write) } });
    return [write.kind === "create" ? "POST /things" : `PATCH ${path}`, { data }];
  }
  const method = { set: "PATCH", add: "POST", remove: "DELETE" }[write.kind];
  return [`${method} ${path}/relationships/${write.field}`, { data: fieldValue(write) }];
}

/** Sends a write until it meets no conflict, and gives it with its outcome. An increment reads its counter each time. */
async function send(call, given, counts) {
  for (let write = given; ; counts.repeats++) {
    try {
      const before = write.kind === "increment" ? await call(`GET /things/${write.id}`) : undefined;
      if (before?.errors) return { ...write, errors: before.errors, outcome: before.status };
      if (before) write = { ...write, values: [before.data.attributes.n + 1] };
      const { status, errors } = await call(...requestOf(write), before && { "if-match": before.headers.etag });
      if (status !== 412 && errors?.[0].code !== "write-conflict")
        return { ...write, errors, outcome: status < 300 ? "done" : status };
    } catch (error) {
      if (!/^(?:fetch failed|terminated)$/.test(error.message)) throw error;
      return { ...write, outcome: "unknown" };
    }
  }
}

async function sendUpsert(store, lock, write, counts) {
  for (; ; counts.repeats++) {
    try {
      await upsert(metatypes, store, { type: "things", id: write.id, [write.field]: fieldValue(write) }, { lock });
      return { ...write, outcome: "done" };
    } catch (error) {
      if (error.errors?.[0].code !== "write-conflict") throw error;
    }
  }
}

/** Kills a process as it sends its second update from now. With a lock, it is holding that. */
async function killWhileWriting(child) {
  await once(child, "message");
  await once(child, "message");
  child.kill("SIGKILL");
}

async function checkLaw(t, open, redisUrl) {
  const rounds = roundsOf({ seed: SEED, repeats: FULL ? 3 : 2, clients: 8 });
  const { endpoint, graph, store, dump } = await open(
    t,
    quadsOf(Object.assign({}, ...rounds.map(({ start }) => start))),
  );
  const [survivor, victim] = await Promise.all([1, 2].map(() => startHandlers(t, { endpoint, graph, redisUrl })));
  const redis = redisUrl && new Redis(redisUrl);
  t.teardown(() => redis?.disconnect());

  const counts = { repeats: 0 };
  let clock = 0;
  async function timed(run) {
    const sent = clock++;
    return { ...(await run()), sent, answered: clock++ };
  }
  let calls = [...survivor.calls, ...victim.calls];
  const fatal = rounds.filter(({ name }) => name === "counters")[1];
  for (const round of rounds) {
    const killing = round === fatal && killWhileWriting(victim.child);
    round.history = await Promise.all([
      ...round.writes.map((write, index) => timed(() => send(calls[index], write, counts))),
      timed(() => sendUpsert(store, redis && redisLock(redis), round.upsert, counts)),
    ]);
    if (!killing) continue;
    await killing;
    calls = [...survivor.calls, ...(await startHandlers(t, { endpoint, graph, redisUrl })).calls];
  }

  const unanswered = rounds.filter(({ history }) => history.some(({ outcome }) => outcome === "unknown"));
  t.deepEqual(unanswered, [fatal]);
  const refusedSurvivors = fatal.history.slice(0, 4).filter(({ outcome }) => outcome !== "done");
  t.deepEqual(refusedSurvivors, []);

  await sweep(t, endpoint, graph);
  const { state, strays } = stateOf(await dump());
  const failures = rounds.flatMap(({ name, ids, start, history }) => {
    const end = Object.fromEntries(Object.entries(state).filter(([key]) => ids.includes(key)));
    return isSerializable(start, history, end) ? [] : `${name}: ${JSON.stringify({ start, history, end })}`;
  });
  t.log(`Seed ${SEED}: ${rounds.length} rounds, ${failures.length} failed, ${counts.repeats} writes sent again.`);
  t.deepEqual(failures, []);
  t.deepEqual(strays, []);
}

/** Runs the manual's update that removes what a killed process has left. A marker of its own shows that it works. */
async function sweep(t, endpoint, graph) {
  const node = `<urn:uuid:${crypto.randomUUID()}>`;
  const marker = `INSERT DATA { GRAPH <${graph}> { ${node} <urn:metatype-jsonapi:conflict> ${node} } }`;
  const [, removal] = /```sparql\n(.*?)```/s.exec(MANUAL);
  for (const update of [marker, removal.replaceAll("urn:my:graph", graph)]) {
    const response = await fetch(endpoint, { method: "POST", body: new URLSearchParams({ update }) });
    t.true(response.ok, await response.text());
  }
}

test.serial("writers serialize on Jena with no lock, though a process is killed", async (t) => {
  const jena = await startJena();
  t.teardown(() => jena.stop());
  await checkLaw(t, (context, quads) => jena.open(context, quads, { graph: "urn:g", storage: "disk" }));
});

test.serial("writers serialize on Virtuoso with a lock in Redis, though its holder is killed", async (t) => {
  const virtuoso = await startVirtuoso();
  t.teardown(() => virtuoso.stop());
  const redis = await startRedis();
  t.teardown(() => redis.stop());
  await checkLaw(t, virtuoso.open, redis.url);
});

test("the manual shows the lock that is tested", (t) => {
  t.true(MANUAL.includes(read("writers/redis-lock.js")));
});

test("the model refuses a lost write, a doubled value and an order that the clock rules out", (t) => {
  const state = (...n) => ({ a: { ...emptyThing(), n } });
  const write = (kind, n, more) => ({ kind, id: "a", field: "n", values: [n], outcome: "done", ...more });
  t.true(isSerializable(state(0), [write("set", 1), write("set", 2)], state(1)));
  t.true(isSerializable(state(0), [write("increment", 1), write("increment", 2, { outcome: "unknown" })], state(1)));
  t.false(isSerializable(state(0), [write("increment", 1), write("increment", 1)], state(1)));
  t.false(isSerializable(state(0), [write("set", 1), write("set", 2)], state(1, 2)));
  t.false(isSerializable(state(0), [write("set", 1, { answered: 1 }), write("set", 2, { sent: 2 })], state(1)));
});
