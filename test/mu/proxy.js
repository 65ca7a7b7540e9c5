// A mock of mu's two authorization proxies, with the limits of both, in front of Oxigraph. It is made from what their
// source says: neither proxy runs here.
import { createHash } from "node:crypto";
import { text } from "node:stream/consumers";
import { fetchInMuSession } from "metatype-jsonapi/mu";
import { DataFactory, Parser, Store } from "n3";
import oxigraph from "oxigraph";
import sparqljs from "sparqljs";
import { listen } from "../support/http.js";
import { ntriples } from "../support/stores.js";

const { literal, namedNode, quad } = DataFactory;
const RDF_TYPE = "http://www.w3.org/1999/02/22-rdf-syntax-ns#type";
const ABBREVIATED = "http://services.redpencil.io/sparql-parser/abbreviations/";

/** The caller's graphs are dropped, and a long text stands as an IRI. */
function rewrite(part, abbreviate) {
  if (Array.isArray(part)) return part.map((each) => rewrite(each, abbreviate));
  if (part?.termType === "BlankNode") throw new Error("No blank nodes.");
  if (part?.termType) return abbreviate(part);
  if (part === null || typeof part !== "object") return part;
  if (part.using) throw new Error("No USING.");
  if (part.type === "graph" && part.patterns) return { type: "group", patterns: rewrite(part.patterns, abbreviate) };
  const { from: _, ...rest } = part;
  return Object.fromEntries(Object.entries(rest).map(([key, value]) => [key, rewrite(value, abbreviate)]));
}

function termOf({ type, value, datatype, "xml:lang": language }) {
  return type === "uri" ? namedNode(value) : literal(value, language ?? (datatype && namedNode(datatype)));
}

/** `mayWrite(session, className)` decides about each triple by the class of its subject. The rest is dropped in silence. */
export async function behindProxy(t, quads, { mayWrite = () => true } = {}) {
  const engine = new oxigraph.Store();
  engine.load(ntriples(quads), { format: "application/n-triples" });
  const dump = () => new Parser().parse(engine.dump({ format: "application/n-quads" }));
  const longTexts = new Map();
  const log = [];
  const abbreviate = (term) => {
    if (term.termType !== "Literal" || term.value.length <= 4096) return term;
    const name = ABBREVIATED + createHash("sha256").update(term.value).digest("hex");
    longTexts.set(name, { type: "literal", value: term.value, ...(term.language && { "xml:lang": term.language }) });
    return namedNode(name);
  };
  const ask = (query) =>
    JSON.parse(engine.query(new sparqljs.Generator().stringify(query), { results_format: "json" }));
  function update({ updateType, where, insert = [], delete: remove = [] }, session) {
    if (!["insert", "delete", "insertdelete"].includes(updateType)) throw new Error(`No ${updateType}.`);
    const select = { type: "query", queryType: "SELECT", variables: [new sparqljs.Wildcard()], where, prefixes: {} };
    const rows = where ? ask(select).results.bindings : [{}];
    const ground = (templates) =>
      rows.flatMap((row) =>
        templates
          .flatMap(({ triples }) => triples)
          .map(({ subject, predicate, object }) =>
            [subject, predicate, object].map((term) =>
              term.termType === "Variable" ? row[term.value] && termOf(row[term.value]) : term,
            ),
          )
          .flatMap((terms) => (terms.every(Boolean) ? quad(...terms) : [])),
      );
    const [removed, added] = [ground(remove), ground(insert)];
    const known = new Store([...dump(), ...added]);
    const isWritable = ({ subject }) =>
      known.getObjects(subject, namedNode(RDF_TYPE)).some(({ value }) => mayWrite(session, value));
    const writable = (triples) => ntriples(triples.filter(isWritable));
    engine.update(`DELETE DATA { ${writable(removed)} }; INSERT DATA { ${writable(added)} }`);
  }
  const endpoint = await listen(t, async (request, response) => {
    const form = new URLSearchParams(await text(request));
    const source = form.get("query") ?? form.get("update");
    const session = request.headers["mu-session-id"];
    log.push({ source, headers: request.headers });
    try {
      const parsed = rewrite(new sparqljs.Parser().parse(source), abbreviate);
      for (const operation of parsed.updates ?? []) update(operation, session);
      const result = parsed.updates ? {} : ask(parsed);
      for (const row of result.results?.bindings ?? [])
        for (const [name, term] of Object.entries(row))
          if (term.type === "uri") row[name] = longTexts.get(term.value) ?? term;
      const groups = JSON.stringify([{ name: "readers", variables: [session ?? ""] }]);
      response.writeHead(200, { "mu-auth-allowed-groups": groups, "mu-auth-used-groups": "[]" });
      response.end(JSON.stringify(result));
    } catch (error) {
      log.at(-1).refused = error.message;
      response.writeHead(500).end(error.message);
    }
  });
  return { endpoint, graph: "http://mu.semte.ch/application", fetch: fetchInMuSession, dump, log };
}
