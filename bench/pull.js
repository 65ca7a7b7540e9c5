// `pull` of a whole service with no description, beside a program that only fetches and parses the same pages.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, createReadStream, mkdtempSync, openSync, rmSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { runNode } from "./child.js";
import { atMost, figure, table, times } from "./measure.js";

const RESOURCES = 300_000;
const PAGE_SIZE = 100;
const PEOPLE = RESOURCES / 10;
const ARTICLES = RESOURCES - PEOPLE;
const ROUNDS = 3;
const HEAP = 256;

const COLLECTIONS = {
  articles: {
    total: ARTICLES,
    triples: 6,
    fields: (n) => ({
      attributes: {
        title: `Article ${n}`,
        body: `The text of article ${n}. `.repeat(4),
        words: n % 5000,
        published: `2020-03-${10 + (n % 19)}T10:00:00Z`,
      },
      relationships: { author: { data: { type: "people", id: `${n % PEOPLE}` } } },
    }),
  },
  people: {
    total: PEOPLE,
    triples: 3,
    fields: (n) => ({ attributes: { name: `Person ${n}`, email: `p${n}@example.org` } }),
  },
};

/** Every page is made beforehand, so that the server adds as little as it can to either time. */
function serve() {
  const pages = new Map([["/", JSON.stringify({ meta: {}, links: { articles: "/articles", people: "/people" } })]]);
  for (const [type, { total, fields }] of Object.entries(COLLECTIONS)) {
    const urlOf = (offset) => (offset === 0 ? `/${type}` : `/${type}?page%5Boffset%5D=${offset}`);
    for (let offset = 0; offset < total; offset += PAGE_SIZE) {
      const data = Array.from({ length: PAGE_SIZE }, (_, at) => ({
        type,
        id: `${offset + at}`,
        ...fields(offset + at),
      }));
      const next = offset + PAGE_SIZE < total ? urlOf(offset + PAGE_SIZE) : null;
      pages.set(urlOf(offset), Buffer.from(JSON.stringify({ data, meta: { total }, links: { next } })));
    }
  }
  const server = createServer((request, response) =>
    response.writeHead(200, { "content-type": "application/vnd.api+json" }).end(pages.get(request.url)),
  ).listen(0, "127.0.0.1", () => console.log(`http://127.0.0.1:${server.address().port}/`));
}

async function fetchAndParse(root) {
  const get = async (link) => (await fetch(new URL(link, root))).json();
  let resources = 0;
  for (const first of Object.values((await get(root)).links)) {
    for (let link = first; link; ) {
      const { data, links } = await get(link);
      resources += data.length;
      link = links.next;
    }
  }
  if (resources !== RESOURCES) throw new Error(`Only ${resources} resources came.`);
}

async function countLines(path) {
  let lines = 0;
  for await (const chunk of createReadStream(path))
    for (let at = chunk.indexOf(10); at >= 0; at = chunk.indexOf(10, at + 1)) lines++;
  return lines;
}

async function measure() {
  const server = spawn(process.execPath, ["bench/pull.js", "serve"], { stdio: ["ignore", "pipe", "inherit"] });
  const folder = mkdtempSync(join(tmpdir(), "bench-pull-"));
  try {
    const root = String((await once(server.stdout, "data"))[0]).trim();
    const pull = (format) => {
      const output = openSync(join(folder, format), "w");
      const result = runNode([`--max-old-space-size=${HEAP}`, "dist/cli.js", "pull", root, "--to", format], output);
      closeSync(output);
      return result;
    };
    const rounds = Array.from({ length: ROUNDS }, () => ({
      fetch: runNode(["bench/pull.js", "fetch", root]),
      turtle: pull("turtle"),
      ntriples: pull("ntriples"),
    }));
    const expected = Object.values(COLLECTIONS).reduce((sum, { total, triples }) => sum + total * triples, 0);
    const isWhole = (await countLines(join(folder, "ntriples"))) === expected;
    const median = (name, key) =>
      isWhole && rounds.every((round) => round[name].ok)
        ? rounds.map((round) => round[name][key]).sort((a, b) => a - b)[ROUNDS >> 1]
        : Number.NaN;
    table(
      `Pull ${figure(RESOURCES)} resources with no description, in a ${HEAP} MB heap`,
      ["turtle", "ntriples"].map((format) => {
        const ratio = median(format, "time") / median("fetch", "time");
        return {
          Output: format,
          "Pull, s": figure(median(format, "time") / 1000),
          "Fetch and parse, s": figure(median("fetch", "time") / 1000),
          Ratio: times(ratio),
          "Peak resident, MB": figure(median(format, "memory")),
          "At most 3×": atMost(ratio, 3),
        };
      }),
    );
  } finally {
    server.kill();
    rmSync(folder, { recursive: true, force: true });
  }
}

const [role, root] = process.argv.slice(2);
await (role === "serve" ? serve() : role === "fetch" ? fetchAndParse(root) : measure());
