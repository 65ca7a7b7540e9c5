// Starts a real Virtuoso (Debian's virtuoso-opensource-7-bin) on loopback, with a database of its own.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

/** Gives the SPARQL endpoint, a way to load N-Triples into a graph, and a way to stop. */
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
    Parameters: { ServerPort: `127.0.0.1:${sqlPort}`, DirsAllowed: ".", NumberOfBuffers: 20_000 },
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
  return {
    endpoint: `http://127.0.0.1:${httpPort}/sparql`,
    load(text, graph) {
      writeFileSync(join(cwd, "load.nt"), text);
      sql(`DB.DBA.TTLP(file_to_string_output('load.nt'), '', '${graph}');`);
    },
    async stop() {
      child.kill("SIGKILL");
      await once(child, "exit");
      rmSync(cwd, { recursive: true, force: true });
    },
  };
}
