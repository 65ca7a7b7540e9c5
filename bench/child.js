// Runs Node in a process of its own, and tells what that cost.
import { spawnSync } from "node:child_process";

const REPORT = `data:text/javascript,import { writeSync } from "node:fs"; process.on("exit", () => writeSync(3, String(process.resourceUsage().maxRSS)));`;

/** Gives the milliseconds, the peak resident megabytes, and the output unless `stdout` sends it elsewhere. */
export function runNode(args, stdout = "pipe") {
  const start = performance.now();
  const { status, output } = spawnSync(process.execPath, ["--import", REPORT, ...args], {
    stdio: ["ignore", stdout, "inherit", "pipe"],
    encoding: "utf8",
  });
  return { ok: status === 0, time: performance.now() - start, memory: Number(output[3]) / 1024, text: output[1] };
}
