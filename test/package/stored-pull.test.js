// A ledger on a user's disk must work in every later release. Never change these files of ./stored.
//   pull-db.jsonl   each LevelDB entry after a whole `pull --db`, and a second one that failed at its second page
//   pull.nq         the same after `pull --sparql`, with the ledger's graph
import { readFileSync } from "node:fs";
import { join } from "node:path";
import test from "ava";
import { ClassicLevel } from "classic-level";
import { folder, run } from "../support/command.js";
import { quadsInFolder } from "../support/services.js";
import { overHttp } from "../support/stores.js";

const stored = (name) => readFileSync(join("test/package/stored", name), "utf8");

const openers = {
  async "--db"(t) {
    const path = join(folder(t), "db");
    const level = new ClassicLevel(path);
    for (const line of stored("pull-db.jsonl").trim().split("\n")) await level.put(...JSON.parse(line));
    await level.close();
    return { place: path, dump: () => quadsInFolder(path) };
  },
  async "--sparql"(t) {
    const { endpoint, dump } = await overHttp(t, []);
    const triples = stored("pull.nq").replace(
      /^(.*) (<urn:metatype-jsonapi:pull:ledger:default>) \.$/gm,
      "GRAPH $2 { $1 }",
    );
    await fetch(endpoint, { method: "POST", body: new URLSearchParams({ update: `INSERT DATA { ${triples} }` }) });
    return { place: endpoint, dump: () => dump().filter(({ graph }) => graph.termType === "DefaultGraph") };
  },
};

for (const [flag, open] of Object.entries(openers)) {
  test(`the stored ledger of pull ${flag} resumes its pass, and prunes all that it owns`, async (t) => {
    const { place, dump } = await open(t);
    const pull = (state, ...flags) =>
      run(["pull", "https://api.example/", "-m", "test/package/stored/pull-metatypes.json", flag, place, ...flags], {
        node: ["--import", `./test/support/fixed-service.js?${state}`],
      });
    t.regex((await pull("whole")).stderr, /^Going on.*\nPulled 1 resource\.\n.*\nTriples: 0 added, 0 removed/);
    t.regex((await pull("changed", "--prune")).stderr, /22 pruned/);
    t.deepEqual(await dump(), []);
  });
}
