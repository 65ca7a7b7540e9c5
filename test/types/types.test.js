import { spawnSync } from "node:child_process";
import test from "ava";

test("record types follow from a literal description, and a wrong name or value fails to compile", (t) => {
  const { stdout, status } = spawnSync(process.execPath, ["node_modules/typescript/bin/tsc", "-p", "test/types"], {
    encoding: "utf8",
  });
  t.deepEqual([stdout, status], ["", 0]);
});
