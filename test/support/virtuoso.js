// Starts a real Virtuoso (Debian's virtuoso-opensource-7-bin) on loopback, with a database of its own.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { sparqlStore } from "metatype-jsonapi/store";
import { DataFactory } from "n3";
import { ntriples } from "./stores.js";

const { blankNode, literal, namedNode, quad } = DataFactory;

/** A port of loopback that nothing listens on. */
export async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

function termOf({ type, value, datatype, "xml:lang": language }, text = value) {
  if (type === "bnode") return blankNode(value.replace("nodeID://", ""));
  return type === "uri" ? namedNode(value) : literal(text, language ?? (datatype && namedNode(datatype)));
}

/** All triples of a graph, in as many parts as the limit on rows makes necessary. */
async function dumpGraph(endpoint, graph, maxRows) {
  const quads = [];
  for (let count = maxRows; count === maxRows; ) {
    const window = `LIMIT ${maxRows} OFFSET ${quads.length}`;
    const response = await fetch(endpoint, {
      method: "POST",
      headers: { accept: "application/sparql-results+json" },
      body: new URLSearchParams({ query: `SELECT ?s ?p ?o (STR(?o) AS ?text) FROM <${graph}> { ?s ?p ?o } ${window}` }),
    });
    const rows = (await response.json()).results.bindings;
    for (const { s, p, o, text } of rows) quads.push(quad(termOf(s), termOf(p), termOf(o, text.value)));
    count = rows.length;
  }
  return quads;
}

/** Gives `open(t, quads)`, which fills a new graph, the endpoint, ways to load N-Triples and to run SQL, and `stop()`. */
export async function startVirtuoso({ maxRows = 10_000 } = {}) {
  const cwd = mkdtempSync(join(tmpdir(), "virtuoso-"));
  const [sqlPort, httpPort] = [await freePort(), await freePort()];
  const settings = {
    Database: {
      DatabaseFile: "v.db",
      ErrorLogFile: "v.log",
      LockFile: "v.lck",
      TransactionFile: "v.trx",
      xa_persistent_file: "v.pxa",
    },
    TempDatabase: { DatabaseFile: "temp.db", TransactionFile: "temp.trx" },
    Parameters: { ServerPort: `127.0.0.1:${sqlPort}`, DirsAllowed: ".", NumberOfBuffers: 60_000 },
    HTTPServer: { ServerPort: `127.0.0.1:${httpPort}`, ServerThreads: 20, MaxClientConnections: 20 },
    SPARQL: { ResultSetMaxRows: maxRows },
  };
  const section = ([name, keys]) =>
    `[${name}]\n${Object.entries(keys)
      .map((entry) => entry.join(" = "))
      .join("\n")}\n`;
  writeFileSync(join(cwd, "virtuoso.ini"), Object.entries(settings).map(section).join("\n"));
  const child = spawn("virtuoso-t", ["-f", "-c", "virtuoso.ini"], { cwd, stdio: ["ignore", "ignore", "pipe"] });
  await new Promise((resolve, reject) => {
    child.stderr.on(
      "data",
      (text) => String(text).includes("Server online at 127") && String(text).includes(`${sqlPort}`) && resolve(),
    );
    child.on("error", reject).on("exit", (code) => reject(new Error(`Virtuoso ended with ${code}.`)));
  });
  const sql = (statement) => {
    const output = execFileSync(
      "isql-vt",
      [`127.0.0.1:${sqlPort}`, "dba", "dba", "ERRORS=STDOUT", `exec=${statement}`],
      { encoding: "utf8" },
    );
    if (output.includes("*** Error")) throw new Error(output);
  };
  sql(`GRANT SPARQL_UPDATE TO "SPARQL"; DB.DBA.RDF_DEFAULT_USER_PERMS_SET('nobody', 7);`);
  const endpoint = `http://127.0.0.1:${httpPort}/sparql`;
  function load(text, graph) {
    writeFileSync(join(cwd, "load.nt"), text);
    // Each triple is committed by itself. One large transaction would stall.
    sql(`log_enable(2, 1); DB.DBA.TTLP(file_to_string_output('load.nt'), '', '${graph}');`);
  }
  let graphs = 0;
  return {
    endpoint,
    load,
    sql,
    open(_, quads) {
      const graph = `urn:test:${graphs++}`;
      load(ntriples(quads), graph);
      const dump = () => dumpGraph(endpoint, graph, maxRows);
      return { store: sparqlStore({ endpoint, graph }), dump, sparql: true, endpoint, graph };
    },
    async stop() {
      // `kill` gives false if Virtuoso has crashed, and no exit is then left to wait for.
      if (child.kill("SIGKILL")) await once(child, "exit");
      rmSync(cwd, { recursive: true, force: true });
    },
  };
}
