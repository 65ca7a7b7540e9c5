// Starts a real Apache Jena (Debian's libapache-jena-java, and a JDK) on loopback.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { sparqlStore } from "metatype-jsonapi/store";
import { DataFactory, Parser, Writer } from "n3";
import { FULL } from "./scale.js";

const JARS = "/usr/share/java";
const SOURCE = fileURLToPath(new URL("jena-server.java", import.meta.url));

/** Outside the full run, the server lives too briefly to repay the optimizing compiler, or a collector with threads of its own. */
const JAVA_FLAGS = FULL ? [] : ["-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"];

/** How the names start of Jena's jars, and of the libraries that it loads. */
const NEEDED = [
  /^jena-(arq|base|core|iri|tdb2|dboe-)/,
  /^commons-(codec|compress|csv|io|lang3)\./,
  /^(gson|guava|httpclient|httpcore|jsonld-java|protobuf)\./,
  /^(jackson-(annotations|core|databind)|slf4j-(api|nop))\./,
  /^(jakarta\.json|titanium)|dexx|thrift/,
];

function classPath(folder) {
  // Debian's jena-core keeps the messages of Xerces in another place than it looks for them.
  execFileSync("jar", ["--extract", "--file", join(JARS, "jena-core.jar"), "org/apache/jena/ext/xerces"], {
    cwd: folder,
  });
  const jars = readdirSync(JARS).filter((name) => NEEDED.some((pattern) => pattern.test(name)));
  return [...jars.map((name) => join(JARS, name)), join(folder, "org/apache/jena/ext")].join(":");
}

/**
 * Gives `open(t, quads, options)`, which fills a new dataset, and `stop()`. The option `graph` is the store's, and gets
 * the quads. The option `storage` is one of:
 *
 * - "tdb2": TDB2 on blocks in memory. It is quick to make, but loses triples from its indexes under concurrent writes.
 * - "union": the same, with the union of the named graphs as its default graph.
 * - "disk": TDB2 in files, as it is deployed.
 * - "memory": Jena's transactional dataset in memory.
 */
export async function startJena() {
  const folder = mkdtempSync(join(tmpdir(), "jena-"));
  const child = spawn(
    "java",
    [...JAVA_FLAGS, "-Dsun.net.httpserver.nodelay=true", "-cp", classPath(folder), SOURCE, folder],
    {
      stdio: ["pipe", "pipe", "inherit"],
    },
  );
  const port = await new Promise((resolve, reject) => {
    child.stdout.once("data", (line) => resolve(Number.parseInt(line, 10)));
    child.on("error", reject).on("exit", (code) => reject(new Error(`Jena ended with ${code}.`)));
  });
  let datasets = 0;

  async function open(t, quads, { storage = "tdb2", graph } = {}) {
    const endpoint = `http://127.0.0.1:${port}/${storage}/${datasets++}`;
    async function call(method, body) {
      const response = await fetch(endpoint, { method, body });
      const text = await response.text();
      if (!response.ok) throw new Error(`Jena answered ${response.status}: ${text}`);
      return text;
    }
    const moveTo = (target) => (each) => DataFactory.quad(each.subject, each.predicate, each.object, target);
    const placed = graph ? quads.map(moveTo(DataFactory.namedNode(graph))) : quads;
    await call("PUT", new Writer({ format: "N-Quads" }).quadsToString(placed));
    // A hook that stops Jena may run before a test's teardown.
    t.teardown(() => call("DELETE").catch(() => {}));
    async function dump() {
      const all = new Parser({ format: "N-Quads" }).parse(await call("GET"));
      return all.map((each) => (each.graph.value === graph ? moveTo(DataFactory.defaultGraph())(each) : each));
    }
    return { store: sparqlStore({ endpoint, graph }), dump, sparql: true, endpoint, graph };
  }

  async function stop() {
    child.kill("SIGKILL");
    await once(child, "exit");
    rmSync(folder, { recursive: true, force: true });
  }

  return { open, stop };
}
