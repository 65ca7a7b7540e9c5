import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import test from "ava";
import fc from "fast-check";
import { defineMetatypes } from "metatype-jsonapi";
import { createMuHandler, readMuDomain } from "metatype-jsonapi/mu";
import { domain, LIBRARY, quads } from "../mu/support.js";
import { fuzz, mutated, mutatedText, surely } from "../support/fuzz.js";
import { callerOf } from "../support/http.js";
import { openers } from "../support/stores.js";

const read = (name) => readFileSync(join(LIBRARY, name), "utf8");
const [lisp, json] = [read("domain.lisp"), read("agents.json")];
const root = mkdtempSync(join(tmpdir(), "metatype-"));
writeFileSync(join(root, "repository.lisp"), read("repository.lisp"));
test.after.always(() => rmSync(root, { recursive: true }));

/** Calls a service, and throws at a fault of its own. */
function callerFor(served) {
  const faults = [];
  const { store } = openers.n3(undefined, quads);
  const handler = createMuHandler({ domain: served, store, write: true, onError: (error) => faults.push(error) });
  return async (...request) => {
    const { status } = await callerOf("http://localhost", handler)(...request);
    if (status >= 500) throw faults[0];
  };
}

/** What has been read must make a description, and a service. */
async function readAndServe(lispText, jsonText) {
  writeFileSync(join(root, "domain.lisp"), lispText);
  writeFileSync(join(root, "agents.json"), jsonText);
  const found = await readMuDomain(root);
  await surely(async () => {
    defineMetatypes(found.description);
    const call = callerFor(found);
    for (const { path } of found.resources) await call(`GET /${encodeURIComponent(path)}`);
  });
}

const TOKENS = [..."()\"'`,;\\|#:./ \n", "#|", "|#", "#+", "#.", "#\\", ",@", "nil", "(book)", "(genre)", ":inverse t"];
fuzz("mu: a changed Lisp file", 150, mutatedText(fc.constant(lisp), TOKENS), (text) => readAndServe(text, json));

const WORDS = `version resources prefixes name path class super attributes relationships features type id uri predicate
  target cardinality inverse one many agent person book books ex:name rdf:type mu:uuid string-set a.b`.split(/\s+/);
fuzz("mu: a changed JSON file", 150, mutated(fc.constant(JSON.parse(json)), WORDS), (value) =>
  readAndServe(lisp, JSON.stringify(value) ?? ""),
);

const QUERIES = [
  "filter[:or:][author][:id:]=a1,a2&filter[:gte:added]=2020-01-01&sort=-:no-case:author.name",
  "filter[:exact:keywords]=[%22a%22]&filter[type][:uri:]=urn:x&filter[:lt:pages]=5&page[number]=1&page[size]=2",
  "include=author.field,topics&fields[books]=title&filter[:not:motto]=x&filter[:has-no:topics]=yes",
];
const PIECES = [..."[]:.,-&=%~", "[author]", "[id]", ":has:", ":gt:", ":uri:", "books", "in-print", "9".repeat(30)];
const call = callerFor(domain);
fuzz("mu: a changed query", 300, mutatedText(fc.constantFrom(...QUERIES), PIECES), (query) =>
  surely(() => call(`GET /books?${query.replaceAll(" ", "+")}`)),
);

const BODY = {
  data: {
    type: "books",
    id: "b1",
    attributes: { title: "A", price: 1.5, keywords: ["a"], motto: { content: "a", language: "nl" }, issued: null },
    relationships: { author: { data: { type: "agents", id: "a1" } }, topics: { data: [{ type: "topics", id: "t1" }] } },
  },
};
const NAMES = "data type id attributes relationships added type in-print pages people b2 t4 2020-01-01".split(" ");
fuzz("mu: a changed update", 300, mutated(fc.constant(BODY), NAMES), (body) =>
  surely(() => call("PATCH /books/b1", JSON.stringify(body) ?? "")),
);
