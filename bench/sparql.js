// A request on a SPARQL endpoint, against the queries that someone would write by hand for the same answer.
import { deepStrictEqual } from "node:assert";
import { createHandler } from "metatype-jsonapi/server";
import { callerOf } from "../test/support/http.js";
import { withEngine } from "./engines.js";
import { figure, race, table, times } from "./measure.js";
import { metatypes, rideQuads, V } from "./rows.js";
import { BASE } from "./shape.js";

const RIDES = "?s a :rides .";

/** Each request, with the pattern of its rows. `key` is what they are sorted by, and `include` a link to follow. */
const JOBS = {
  "a filter by text": { url: "/rides?filter[code]=C7", rows: `?s :code "C7" . ${RIDES}` },
  "a filter by number": { url: "/rides?filter[height]=7", rows: `?s :height 7 . ${RIDES}` },
  "a filter by relationship": { url: "/rides?filter[park]=7", rows: `?s :park <${BASE}parks/7> . ${RIDES}` },
  "a filter by id": { url: "/rides?filter[id]=7", rows: `VALUES ?s { <${BASE}rides/7> } ${RIDES}` },
  "a plain page": { url: "/rides", rows: RIDES },
  "a sorted page": { url: "/rides?sort=-height", rows: RIDES, key: ":height" },
  "a page sorted by text": { url: "/rides?sort=-name", rows: RIDES, key: ":name" },
  "a page under `scope`": { url: "/rides", scoped: true, rows: `?s :owner <${BASE}people/7> . ${RIDES}` },
  "a page with an include": { url: "/rides?include=park", rows: RIDES, include: ":park" },
};

/** The count, the page and its triples, one after the other. Gives the total and the ids. */
async function byHand({ endpoint, graph }, { rows, key, include }) {
  const ask = async (projection, pattern, rest = "") => {
    const query = `PREFIX : <${V}> SELECT ${projection} ${graph ? `FROM <${graph}>` : ""} { ${pattern} } ${rest}`;
    const headers = { accept: "application/sparql-results+json" };
    const response = await fetch(endpoint, { method: "POST", headers, body: new URLSearchParams({ query }) });
    return (await response.json()).results.bindings;
  };
  const [{ total }] = await ask("(COUNT(*) AS ?total)", rows);
  const page = key
    ? await ask("?s", `${rows} OPTIONAL { ?s ${key} ?key }`, "ORDER BY DESC(?key) ?s LIMIT 20")
    : await ask("?s", rows, "ORDER BY ?s LIMIT 20");
  const values = (variable) => `VALUES ${variable} { ${page.map(({ s }) => `<${s.value}>`).join(" ")} }`;
  const included = include ? `UNION { ${values("?ride")} ?ride ${include} ?s . ?s ?p ?o }` : "";
  await ask("?s ?p ?o", `{ ${values("?s")} ?s ?p ?o } ${included}`);
  return [Number(total.value), page.map(({ s }) => s.value.split("/").at(-1))];
}

/** Measures each job on a store that holds the rides. */
async function measure(Engine, opened) {
  const { store } = opened;
  const scope = ({ type }) => (type === "rides" ? { owner: "7" } : true);
  const [plain, scoped] = [{}, { scope }].map((more) => callerOf(BASE, createHandler({ metatypes, store, ...more })));
  const rows = [];
  for (const [Request, job] of Object.entries(JOBS)) {
    const ask = () => (job.scoped ? scoped : plain)(`GET ${job.url}`);
    const { data, meta } = await ask();
    deepStrictEqual([meta.total, data.map(({ id }) => id)], await byHand(opened, job), Request);
    const { ours, hand } = await race({ ours: { run: ask }, hand: { run: () => byHand(opened, job) } }, 60_000);
    rows.push({ Engine, Request, "Ours, ms": figure(ours), "Against SPARQL by hand": times(ours / hand) });
  }
  return rows;
}

const rows = [];
for (const engine of ["Jena", "Virtuoso"])
  await withEngine(engine, async (open) => rows.push(...(await measure(engine, await open([...rideQuads(100_000)])))));
if (rows.length > 0) table("100,000 rows behind SPARQL", rows);
