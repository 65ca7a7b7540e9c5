// The cases of the W3C's suites, from their manifests. `folder` holds clones of w3c/rdf-tests and w3c/json-ld-api.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Store } from "n3";
import { readWithOxigraph } from "../support/oxigraph-reader.js";

const RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";
const MF = "http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#";
const SITE = "https://w3c.github.io/";

/** The bytes of a file of the suites, by the URL under which the W3C publishes it. */
export function fileAt(folder, url) {
  if (!url.startsWith(SITE)) throw new Error("The suites have no such file.");
  return readFileSync(join(folder, url.slice(SITE.length)));
}

/** The cases of a manifest in rdf-tests and of those that it includes, but for those of RDF 1.1 under RDF 1.2. */
export function rdfCases(folder, path) {
  const url = new URL(path, `${SITE}rdf-tests/rdf/`).href;
  const store = new Store(readWithOxigraph(fileAt(folder, url), "turtle", { base: url }));
  const one = (subject, predicate) => store.getObjects(subject, predicate, null)[0];
  const lists = store.extractLists();
  const listed = (predicate) => lists[one(null, MF + predicate)?.value] ?? [];
  const cases = listed("entries").map((entry) => ({
    name: entry.value.split("#").at(-1),
    url: one(entry, `${MF}action`).value,
    negative: one(entry, `${RDF}type`).value.includes("Negative"),
    result: one(entry, `${MF}result`)?.value,
  }));
  const included = listed("include").filter(({ value }) => value.startsWith(new URL(".", url).href));
  return [...cases, ...included.flatMap(({ value }) => rdfCases(folder, value))];
}

/** The toRdf cases. One that needs a processor option which `parseRdf` lacks names it as `needs`. */
export function jsonLdCases(folder) {
  const root = `${SITE}json-ld-api/tests/`;
  return JSON.parse(fileAt(folder, `${root}toRdf-manifest.jsonld`)).sequence.map((entry) => {
    const option = entry.option ?? {};
    const old = option.specVersion === "json-ld-1.0" || option.processingMode === "json-ld-1.0";
    return {
      name: entry["@id"].slice(1),
      url: root + entry.input,
      base: option.base,
      negative: entry["@type"].includes("jld:NegativeEvaluationTest"),
      result: entry.expect && root + entry.expect,
      needs: old
        ? "JSON-LD 1.0"
        : ["produceGeneralizedRdf", "rdfDirection", "expandContext"].find((name) => option[name]),
    };
  });
}
