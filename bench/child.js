// Runs Node in a process of its own, and tells what that cost.
import { spawnSync } from "node:child_process";

const REPORT = `data:text/javascript,import { writeSync } from "node:fs"; process.on("exit", () => writeSync(3, JSON.stringify(process.resourceUsage())));`;

/** Gives the milliseconds on the clock and on all cores, the peak resident megabytes, and any output that is piped. */
export function runNode(args, stdout = "pipe") {
  const start = performance.now();
  const { status, output } = spawnSync(process.execPath, ["--import", REPORT, ...args], {
    stdio: ["ignore", stdout, "inherit", "pipe"],
    encoding: "utf8",
  });
  const time = performance.now() - start;
  const { maxRSS, userCPUTime, systemCPUTime } = JSON.parse(output[3] || "{}");
  return { ok: status === 0, time, cpu: (userCPUTime + systemCPUTime) / 1000, memory: maxRSS / 1024, text: output[1] };
}
