// How the time of a query on an embedded store grows with the number of rows.
import { deepStrictEqual } from "node:assert";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { ClassicLevel } from "classic-level";
import { createHandler } from "metatype-jsonapi/server";
import { rdfjsStore } from "metatype-jsonapi/store";
import { DataFactory, Store } from "n3";
import { Quadstore } from "quadstore";
import { callerOf } from "../test/support/http.js";
import { figure, race, table, times } from "./measure.js";
import { metatypes, rideQuads, TYPE, V } from "./rows.js";
import { BASE } from "./shape.js";

const endings = [];

/** A quadstore on disk, as `--db` has it. */
async function folderOf(count) {
  const folder = mkdtempSync(join(tmpdir(), "bench-"));
  const source = new Quadstore({ backend: new ClassicLevel(folder), dataFactory: DataFactory });
  await source.open();
  endings.push(() => source.close().then(() => rmSync(folder, { recursive: true })));
  const batch = [];
  for (const quad of rideQuads(count)) if (batch.push(quad) === 5000) await source.multiPut(batch.splice(0));
  await source.multiPut(batch);
  // Otherwise LevelDB would still be compacting while it is measured.
  await source.db.compactRange("", "\uFFFF");
  return source;
}

function serve(source, exclusive) {
  const call = callerOf(BASE, createHandler({ metatypes, store: rdfjsStore(source, { exclusive }), write: true }));
  return async (line, count, body) => {
    const answer = await call(line, body);
    deepStrictEqual([answer.data].flat().length, count, line);
    return answer;
  };
}

let turn = 0;
const next = () => turn++ % 1000;

/** Each job takes a service, and gives the function to time. */
const JOBS = {
  "a resource": (ask) => () => ask(`GET /rides/${next()}`, 1),
  "a filter by id": (ask) => () => ask(`GET /rides?filter[id]=${next()}`, 1),
  "a filter by text": (ask) => () => ask(`GET /rides?filter[name]=Ride+${next()}`, 1),
  "a filter by number": (ask) => () => ask(`GET /rides?filter[height]=${next()}`, 1),
  "a filter by relationship": (ask) => () => ask(`GET /rides?filter[park]=${next()}`, 10),
  "a write, then a sorted page": (ask) => async () => {
    const id = `${next()}`;
    await ask(`PATCH /rides/${id}`, 1, { data: { id, attributes: { height: turn } } });
    await ask("GET /rides?sort=-height", 20);
  },
  "the last cursor page, sorted": (ask) => lastPage(ask, "&sort=height"),
  "the last cursor page": (ask) => lastPage(ask, ""),
};

async function lastPage(ask, sort) {
  let page = await ask(`GET /rides?page[after]=&page[size]=1000&fields[rides]=${sort}`, 1000);
  for (let more = page; more.links.next; more = await ask(`GET ${more.links.next}`, 1000)) page = more;
  page = await ask(`GET ${page.links.next.replace("=1000", "=980")}`, 980);
  const url = page.links.next.replace("=980", "=20").replace(/fields[^&]*&/, "");
  deepStrictEqual((await ask(`GET ${url}`, 20)).links.next, null);
  return () => ask(`GET ${url}`, 20);
}

async function growth(Store, [small, large], jobs) {
  const rows = [];
  for (const Request of jobs) {
    const [few, many] = [await JOBS[Request](small), await JOBS[Request](large)];
    // The first request may build an index.
    for (const run of [few, many]) await run();
    const measured = await race({ few: { run: few }, many: { run: many } });
    rows.push({
      Store,
      Request,
      "At 10,000, ms": figure(measured.few),
      "Time grows": times(measured.many / measured.few),
    });
  }
  return rows;
}

/** The first twenty by height, with their triples, as someone would write it for this one case. */
function scanByHand(dataset) {
  const heights = new Map(
    dataset.getQuads(null, `${V}height`, null).map(({ subject, object }) => [subject.value, Number(object.value)]),
  );
  const rides = dataset.getSubjects(TYPE, `${V}rides`).map((node) => ({ node, height: heights.get(node.value) }));
  rides.sort((a, b) => a.height - b.height);
  return rides.slice(0, 20).map(({ node }) => dataset.getQuads(node));
}

const EXCLUSIVE_JOBS = Object.keys(JOBS).slice(2);

async function hundredThousand() {
  const datasets = [10_000, 100_000].map((count) => new Store([...rideQuads(count)]));
  const shared = datasets.map((dataset) => serve(dataset, false));
  const rows = await growth("n3", shared, ["a filter by id", "a filter by relationship"]);
  const { ours, hand } = await race({
    ours: { run: () => shared[1]("GET /rides?sort=height", 20) },
    hand: { run: () => scanByHand(datasets[1]) },
  });
  rows.push(
    ...(await growth(
      "n3, exclusive",
      datasets.map((dataset) => serve(dataset, true)),
      EXCLUSIVE_JOBS,
    )),
  );
  rows.push(
    ...(await growth(
      "--db",
      [serve(await folderOf(10_000), true), serve(await folderOf(100_000), true)],
      EXCLUSIVE_JOBS,
    )),
  );
  table("From 10,000 to 100,000 rows", rows);
  table("A sorted page of 100,000 rows, on n3 without exclusive", [
    { "Ours, ms": figure(ours), "Against a scan by hand": times(ours / hand) },
  ]);
}

async function million() {
  const heap = () => {
    gc();
    return figure(process.memoryUsage().heapUsed / 2 ** 20);
  };
  const services = [serve(await folderOf(10_000), true), serve(await folderOf(1_000_000), true)];
  const before = heap();
  table(
    "From 10,000 to 1,000,000 rows",
    await growth("--db", services, ["a resource", "a filter by relationship", "the last cursor page"]),
  );
  table("The heap around those requests, which page through every row", [
    { "Before, MB": before, "After, MB": heap() },
  ]);
}

await (process.argv[2] === "million" ? million : hundredThousand)();
for (const end of endings) await end();
