// The figures under "Conformance" in docs/rdf.md, which also says how to fill the folder that `RDF_SUITES` names.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import querystring from "node:querystring";
import test from "ava";
import { JsonApiError } from "metatype-jsonapi";
import { parseRdf, parseRdfStream, writeRdf } from "metatype-jsonapi/rdf";
import { DataFactory } from "n3";
import { all, chunksOf } from "../support/chunks.js";
import { exactForm, readWithOxigraph } from "../support/oxigraph-reader.js";
import { fileAt, jsonLdCases, rdfCases } from "./w3c-cases.js";

const FOLDER = process.env.RDF_SUITES;
const WRITABLE = ["turtle", "ntriples", "nquads", "trig", "jsonld"];
const SUITES = { turtle: "turtle", ntriples: "n-triples", nquads: "n-quads", trig: "trig", rdfxml: "xml" };

/** The cases that we mean to differ on, by suite. The docs give the reasons. */
const DIFFERENCES = {
  "RDF 1.1 rdfxml": ["rdfms-difference-between-ID-and-about-error1"],
  "JSON-LD toRdf": ["tdi02", "tdi04", "tdi05", "tdi06", "ter56", "tjs12"],
};

/** Declares a test that needs a part of the folder, or skips it and says why. */
function testWith(part, title, run) {
  if (FOLDER && existsSync(join(FOLDER, part))) test.serial(title, run);
  else test.serial.skip(`${title}: RDF_SUITES names no folder with ${part}`, run);
}

/** What a syntax can hold of a dataset. */
function heldBy(format, quads) {
  if (format === "jsonld") return quads.filter(({ object }) => object.termType !== "Quad");
  if (format === "trig" || format === "nquads") return quads;
  return quads.map(({ subject, predicate, object }) => DataFactory.quad(subject, predicate, object));
}

/** The lines of a graph with their escapes undone. */
const unescaped = (form) => querystring.unescape(form).split("\n").sort().join("\n");

/** Writes a dataset in each syntax and has Oxigraph read it. All that is missing must be what a warning named. */
async function roundTrip(t, name, { quads, prefixes }, tally) {
  const whole = exactForm(quads);
  for (const format of WRITABLE) {
    const codes = [];
    const text = await writeRdf(quads, { format, prefixes, onWarning: ({ code }) => codes.push(code) });
    const back = exactForm(readWithOxigraph(text, format));
    const expected = codes.includes("not-carried") ? exactForm(heldBy(format, quads)) : whole;
    // An IRI that breaks RFC 3987 comes back percent-encoded.
    const spelled = (form) => (codes.includes("invalid-rdf") ? unescaped(form) : form);
    t.true(spelled(back) === spelled(expected), `${name} as ${format}`);
    tally[codes.length > 0 ? "warned" : "exact"]++;
  }
}

/** Reads a case byte by byte. The start of a stream is gathered to tell its syntax, so a long comment goes first. */
async function readAsStream(bytes, options) {
  const padding = ["jsonld", "rdfxml"].includes(options.format) ? [] : [Buffer.from(`#${"-".repeat(1000)}\n`)];
  try {
    return exactForm((await all(parseRdfStream([...padding, ...chunksOf(bytes, [1])], options))).flat());
  } catch (error) {
    if (!(error instanceof JsonApiError)) throw error;
  }
}

async function runSuite(t, format, cases) {
  const differing = [];
  const tally = { exact: 0, warned: 0 };
  const toRun = cases.filter(({ needs }) => !needs);
  for (const { name, url, base = url, negative, result } of toRun) {
    const options = { format, base, loadContext: async (context) => fileAt(FOLDER, context) };
    const parsed = await parseRdf(fileAt(FOLDER, url), options).catch((error) => {
      if (!(error instanceof JsonApiError)) throw error;
    });
    t.is(await readAsStream(fileAt(FOLDER, url), options), parsed && exactForm(parsed.quads), `${name} as a stream`);
    const expected = () => exactForm(readWithOxigraph(fileAt(FOLDER, result), "nquads", { lenient: true }));
    const passes = negative ? !parsed : parsed && (!result || exactForm(parsed.quads) === expected());
    if (!passes) differing.push(name);
    if (parsed && !negative) await roundTrip(t, name, parsed, tally);
  }
  t.log(`${toRun.length - differing.length} of ${toRun.length} pass, and ${cases.length - toRun.length} are not run`);
  t.log(`round trips: ${tally.exact} exact, ${tally.warned} with a warning`);
  t.not(toRun.length, 0);
  t.deepEqual(differing, DIFFERENCES[t.title] ?? []);
}

for (const version of [1, 2]) {
  for (const [format, suite] of Object.entries(SUITES)) {
    testWith("rdf-tests", `RDF 1.${version} ${format}`, (t) =>
      runSuite(t, format, rdfCases(FOLDER, `rdf1${version}/rdf-${suite}/manifest.ttl`)),
    );
  }
}

testWith("json-ld-api", "JSON-LD toRdf", (t) => runSuite(t, "jsonld", jsonLdCases(FOLDER)));

const VOCABULARIES = "node_modules/@vocabulary";

testWith(VOCABULARIES, "real vocabularies", async (t) => {
  const names = readdirSync(join(FOLDER, VOCABULARIES));
  const tally = { exact: 0, warned: 0 };
  let size = 0;
  for (const name of names) {
    const text = readFileSync(join(FOLDER, VOCABULARIES, name, `${name}.nq`), "utf8");
    const { quads } = await parseRdf(text, { format: "nquads" });
    t.true(exactForm(quads) === exactForm(readWithOxigraph(text, "nquads", { lenient: true })), name);
    // Each file is one named graph. As the default graph, it fits every syntax, and JSON-LD folds its lists.
    const prefixes = { [name]: quads[0].graph.value };
    await roundTrip(t, name, { quads: heldBy("turtle", quads), prefixes }, tally);
    size += quads.length;
  }
  t.log(`${names.length} graphs, ${size} triples; round trips: ${tally.exact} exact, ${tally.warned} with a warning`);
});
