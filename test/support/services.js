// Services whose data a test can change at random, and the law that a pruned copy of one equals a fresh copy.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { ClassicLevel } from "classic-level";
import fc from "fast-check";
import { DataFactory } from "n3";
import { Quadstore } from "quadstore";
import { CLI, run } from "./command.js";
import { sameGraph, turtle } from "./graphs.js";
import { listen, MEDIA_TYPE } from "./http.js";

/** Gives whole numbers below a bound, the same for each seed. */
export function dice(seed) {
  const numbers = fc.sample(fc.noBias(fc.nat()), { seed, numRuns: 5000 });
  return (bound) => numbers.pop() % bound;
}

/** All quads of a `--db` folder, as quadstore itself reads them. */
export async function quadsInFolder(path) {
  const store = new Quadstore({ backend: new ClassicLevel(path), dataFactory: DataFactory });
  await store.open();
  const { items } = await store.get({});
  await store.close();
  return items;
}

/**
 * Serves a listener. `killAt(n, args)` runs the command and kills it when its nth request comes.
 * `requests` has the URL of each.
 */
export async function watched(t, listener) {
  const requests = [];
  let victim;
  const origin = await listen(t, (request, response) => {
    requests.push(request.url);
    if (victim && --victim.left <= 0) victim.child.kill("SIGKILL");
    else listener(request, response);
  });
  async function killAt(left, args) {
    victim = { left, child: spawn(process.execPath, [CLI, ...args], { stdio: "ignore" }) };
    const [, signal] = await once(victim.child, "exit");
    victim = undefined;
    return signal;
  }
  return { origin, requests, killAt };
}

/**
 * Behaves as Drupal does: an entry point with `data: []`, link objects, offsets with no total, a forbidden collection,
 * and "missing" for a deleted target. `hidden` has the ids that it omits.
 */
export async function drupal(t) {
  const tables = { "node--article": new Map(), "taxonomy_term--tags": new Map() };
  const [articles, tags] = Object.values(tables);
  const hidden = new Set();
  const urlOf = (type) => `${service.origin}/jsonapi/${type.replace("--", "/")}`;
  const tag = (id) => (tags.has(id) ? { type: "taxonomy_term--tags", id } : { type: "unknown", id: "missing" });
  function resourceOf(type, id) {
    const { tags: linked, ...attributes } = tables[type].get(id);
    const relationships = linked && {
      field_tags: { data: linked.map(tag) },
      field_main: { data: linked[0] ? tag(linked[0]) : null },
    };
    return { type, id, links: { self: { href: `${urlOf(type)}/${id}` } }, attributes, relationships };
  }
  function answer({ pathname, searchParams }) {
    const [, , entity, bundle, id] = pathname.split("/");
    const type = `${entity}--${bundle}`;
    const links = [...Object.keys(tables), "user--user"].map((each) => [each, { href: urlOf(each) }]);
    if (!entity)
      return [200, { data: [], links: { ...Object.fromEntries(links), self: { href: `${service.origin}/jsonapi` } } }];
    if (!tables[type]) return [403, { errors: [{ status: "403", detail: "No permission." }] }];
    if (id)
      return tables[type].has(id) ? [200, { data: resourceOf(type, id) }] : [404, { errors: [{ status: "404" }] }];
    const offset = Number(searchParams.get("page[offset]"));
    const ids = [...tables[type].keys()].slice(offset, offset + 3);
    const next = offset + 3 < tables[type].size ? { href: `${urlOf(type)}?page%5Boffset%5D=${offset + 3}` } : undefined;
    const meta = ids.some((each) => hidden.has(each))
      ? { omitted: { detail: "Some resources have been omitted." } }
      : undefined;
    return [
      200,
      { data: ids.filter((each) => !hidden.has(each)).map((each) => resourceOf(type, each)), meta, links: { next } },
    ];
  }
  const service = await watched(t, (request, response) => {
    const [code, document] = answer(new URL(request.url, service.origin));
    response.writeHead(code, { "content-type": MEDIA_TYPE, "content-language": "en" }).end(JSON.stringify(document));
  });
  let count = 0;
  function change(roll) {
    const table = roll(3) === 0 ? tags : articles;
    const some = (from) => [...from.keys()].filter(() => roll(3) === 0);
    const action = table.size < 7 ? 0 : roll(3);
    const id = action === 0 ? `id${count++}` : [...table.keys()][roll(table.size)];
    // Fields come and go, and change their kind, so that each pull infers another description.
    const extra = [undefined, null, roll(9), roll(9) + 0.5, `Zoë ${roll(9)}`][roll(5)];
    const lines = Array.from({ length: roll(3) }, () => `line ${roll(3)}`);
    if (action === 2) table.delete(id);
    else
      table.set(
        id,
        table === tags ? { name: `Tag ${roll(99)}` } : { title: `Title ${roll(99)}`, extra, lines, tags: some(tags) },
      );
  }
  return { ...service, url: `${service.origin}/jsonapi`, articles, tags, hidden, change };
}

/**
 * Changes a service at random, and checks after each round that `pull --prune` leaves what a fresh pull prints.
 * Every other round has a pull that is killed, and more changes after it.
 */
export async function prunedEqualsFresh(t, service, { flags, dump, seed, rounds = 3, shared = [] }) {
  const roll = dice(seed);
  const args = ["pull", service.url, ...shared, ...flags, "--prune"];
  let pruned = 0;
  for (let round = 0; round < rounds; round++) {
    for (let step = 0; step < (round === 0 ? 30 : 12); step++) await service.change(roll);
    if (round % 2 === 1) {
      t.is(await service.killAt(4 + roll(3), args), "SIGKILL");
      for (let step = 0; step < 6; step++) await service.change(roll);
    }
    const { code, stderr } = await run(args);
    t.is(code, 0, stderr);
    pruned += Number(/(\d+) pruned/.exec(stderr)[1]);
    const fresh = await run(["pull", service.url, ...shared, "--to", "ntriples"]);
    sameGraph(t, await dump(), turtle(fresh.stdout), `round ${round}: ${stderr}`);
  }
  t.true(pruned > 0);
}
