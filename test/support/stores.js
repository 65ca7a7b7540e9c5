// The real stores that the suites run on. Each opener fills one with quads, and gives it with a way to see all that it holds.
import { text } from "node:stream/consumers";
import { ClassicLevel } from "classic-level";
import { rdfjsStore, sparqlStore } from "metatype-jsonapi/store";
import { DataFactory, Parser, Store, Writer } from "n3";
import oxigraph from "oxigraph";
import { Quadstore } from "quadstore";
import { folder } from "./command.js";
import { listen } from "./http.js";

export const ntriples = (quads) => new Writer({ format: "N-Triples" }).quadsToString(quads);

function oxigraphOf(quads) {
  const dataset = new oxigraph.Store();
  dataset.load(ntriples(quads), { format: "application/n-triples" });
  return { dataset, dump: () => new Parser().parse(dataset.dump({ format: "application/n-quads" })) };
}

/** Oxigraph behind the SPARQL protocol. `relabel` numbers blank nodes anew in each result, as Fuseki does. */
export async function overHttp(t, quads, { relabel = false } = {}) {
  const { dataset, dump } = oxigraphOf(quads);
  const log = [];
  const origin = await listen(t, async (request, response) => {
    const { query, update } = Object.fromEntries(new URLSearchParams(await text(request)));
    log.push(query ?? update);
    try {
      const labels = new Map();
      const rename = (_, label) =>
        `"type":"bnode","value":"b${labels.get(label) ?? labels.set(label, labels.size).size - 1}"`;
      const result = query ? dataset.query(query, { results_format: "json" }) : (dataset.update(update) ?? "");
      response.end(relabel ? result.replace(/"type":"bnode","value":"(\w+)"/g, rename) : result);
    } catch (error) {
      t.log(error.message, query ?? update);
      response.writeHead(400).end(error.message);
    }
  });
  return { store: sparqlStore({ endpoint: origin }), dump, log, endpoint: origin, sparql: true };
}

export const openers = {
  n3(_, quads) {
    const dataset = new Store(quads);
    return { store: rdfjsStore(dataset), dump: () => [...dataset] };
  },

  "an RDF/JS stream store"(_, quads) {
    const dataset = new Store(quads);
    const onlyStream = (stream) => ({ on: (event, listener) => stream.on(event, listener) });
    const source = {
      match: (...terms) => onlyStream(dataset.match(...terms)),
      import: (s) => dataset.import(s),
      remove: (s) => dataset.remove(s),
    };
    return { store: rdfjsStore(source), dump: () => [...dataset] };
  },

  /** As one that was written against the first contract: it has the three methods, and knows no later part. */
  "a store with no abilities"(t, quads) {
    const { store, dump } = openers.n3(t, quads);
    const older = (links) =>
      links.map(({ predicate, inverse, list, next }) => ({ predicate, inverse, list, next: next && older(next) }));
    const withoutExclusions = (selection) =>
      JSON.stringify(selection).includes('"except":') ? t.fail("It was given an exclusion.") : selection;
    return {
      store: {
        read: (nodes, links, { signal, triples }) => store.read(nodes, older(links), { signal, triples }),
        select: (selection, links, bounds) => store.select(withoutExclusions(selection), older(links), bounds),
        write: ({ remove, add }, bounds) => store.write({ remove, add }, bounds),
      },
      dump,
    };
  },

  "Oxigraph as a dataset"(_, quads) {
    const { dataset, dump } = oxigraphOf(quads);
    return { store: rdfjsStore(dataset), dump };
  },

  async quadstore(t, quads) {
    const source = new Quadstore({ backend: new ClassicLevel(folder(t)), dataFactory: DataFactory });
    await source.open();
    t.teardown(() => source.close());
    await source.multiPut(quads);
    return { store: rdfjsStore(source, { exclusive: true }), dump: async () => (await source.get({})).items };
  },

  "Oxigraph over SPARQL": (t, quads) => overHttp(t, quads),

  "SPARQL with labels that do not last": (t, quads) => overHttp(t, quads, { relabel: true }),
};
