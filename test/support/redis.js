// Starts a real Redis (Debian's redis-server) on loopback. It keeps nothing on disk.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { freePort } from "./virtuoso.js";

/** Gives its `url`, and `stop()`. */
export async function startRedis() {
  const port = await freePort();
  const child = spawn("redis-server", ["--bind", "127.0.0.1", "--port", String(port), "--save", ""], {
    stdio: ["ignore", "pipe", "inherit"],
  });
  await new Promise((resolve, reject) => {
    child.stdout.on("data", (text) => String(text).includes("Ready to accept connections") && resolve());
    child.on("error", reject).on("exit", (code) => reject(new Error(`Redis ended with ${code}.`)));
  });
  return {
    url: `redis://127.0.0.1:${port}`,
    async stop() {
      if (child.kill("SIGKILL")) await once(child, "exit");
    },
  };
}
