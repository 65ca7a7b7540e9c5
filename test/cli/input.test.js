import { spawn } from "node:child_process";
import { once } from "node:events";
import { text } from "node:stream/consumers";
import test from "ava";
import { CLI, folder, run } from "../support/command.js";

test("a closed pipe is a failure, since the output is not complete", async (t) => {
  // The output is far more than a pipe holds, so the command is still writing when its reader leaves.
  const cwd = folder(t, { "long.ttl": `<urn:a> <urn:p> ${Array.from({ length: 30_000 }, (_, n) => n)}.` });
  const child = spawn(process.execPath, [CLI, "convert", "long.ttl", "--to", "ntriples"], { cwd });
  child.stdout.once("data", () => child.stdout.destroy());
  t.deepEqual(await Promise.all([once(child, "exit"), text(child.stderr)]), [
    [1, null],
    "<stdout>: error: The output is not complete. The reader has closed the pipe.\n",
  ]);
});

test("an error document is shown, whatever its members hold", async (t) => {
  const odd = { toString: null };
  const input = { errors: [{ title: "No", detail: odd, code: odd, source: { pointer: odd }, meta: { count: odd } }] };
  t.like(await run(["convert", "--to", "turtle"], { input }), { code: 1, stderr: "<stdin>: error: No\n" });
});

test("an empty RDF file is an empty graph, with a warning", async (t) => {
  t.deepEqual(await run(["convert", "a.ttl", "--to", "ntriples"], { cwd: folder(t, { "a.ttl": "" }) }), {
    code: 0,
    stdout: "",
    stderr: "a.ttl: warning: The input is empty.\n",
  });
});
