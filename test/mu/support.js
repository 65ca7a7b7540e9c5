import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { createMuHandler, readMuDomain } from "metatype-jsonapi/mu";
import { sparqlStore } from "metatype-jsonapi/store";
import { Parser } from "n3";
import { callerOf } from "../support/http.js";

export const LIBRARY = fileURLToPath(new URL("library", import.meta.url));
export const EX = "https://example.org/vocab#";
export const domain = await readMuDomain(LIBRARY, { env: {} });
export const quads = new Parser().parse(readFileSync(`${LIBRARY}/data.ttl`, "utf8"));

/** Serves the library from the store that `open` gives. A SPARQL endpoint gets the updates that a proxy would take. */
export async function serveLibrary(t, open, options = {}) {
  const opened = await open(t, quads);
  const { endpoint, graph, fetch } = opened;
  const store = endpoint ? sparqlStore({ endpoint, graph, fetch, updates: "plain" }) : opened.store;
  const handler = createMuHandler({ domain, store, write: true, onError: (error) => t.log(error), ...options });
  const valuesOf = async (subject, predicate) =>
    (await opened.dump())
      .filter((each) => each.subject.value === subject && each.predicate.value === predicate)
      .map(({ object }) => object.id)
      .sort();
  return { ...opened, handler, valuesOf, call: callerOf("http://localhost", handler) };
}

/** The ids of some primary data, with a space between them. */
export const idsOf = (data) =>
  [data]
    .flat()
    .map(({ id }) => id)
    .join(" ");
