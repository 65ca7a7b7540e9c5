// Follows docs/tutorial.md in an empty folder. Only its install is left out: the packages are linked instead.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import test from "ava";
import { CLI, folder } from "../support/command.js";
import { freePort } from "../support/virtuoso.js";

test("each step of the tutorial prints what it says", async (t) => {
  const cwd = folder(t);
  mkdirSync(join(cwd, "node_modules"));
  symlinkSync(resolve("."), join(cwd, "node_modules/metatype-jsonapi"));
  for (const name of ["n3", "quadstore", "classic-level"])
    symlinkSync(resolve("node_modules", name), join(cwd, "node_modules", name));
  const port = await freePort();
  const tutorial = readFileSync("docs/tutorial.md", "utf8")
    .replaceAll("3000", port)
    .replaceAll("npx metatype-jsonapi", `node '${CLI}'`);

  let server;
  const stop = () => server?.kill() && once(server, "exit");
  t.teardown(stop);
  for (const [, role, code] of tutorial.matchAll(/^```\w+ (\S+)\n(.*?)^```$/gms)) {
    if (role === "server") {
      await stop();
      server = spawn("sh", ["-c", `exec env ${code}`], { cwd, stdio: "ignore" });
      execFileSync("curl", [
        "-s",
        "--retry",
        "60",
        "--retry-connrefused",
        "--retry-delay",
        "1",
        `http://127.0.0.1:${port}/`,
      ]);
    } else if (role === "step") {
      const output = execFileSync("sh", ["-e", "-c", code], { cwd, encoding: "utf8" });
      for (const [, line] of code.matchAll(/^# → (.*)/gm)) t.true(output.includes(line), `${line} is not in ${output}`);
    } else {
      writeFileSync(join(cwd, role), code);
    }
  }
  t.is(readFileSync(join(cwd, "library.ttl"), "utf8"), readFileSync("examples/library.ttl", "utf8"));
});
