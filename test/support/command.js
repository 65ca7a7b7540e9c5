import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const CLI = fileURLToPath(new URL("../../dist/cli.js", import.meta.url));

/** Runs the built command, and gives its exit code and its output. */
export function run(args, { input = "", cwd, node = [] } = {}) {
  return new Promise((resolve) => {
    const child = execFile(
      process.execPath,
      [...node, CLI, ...args],
      { cwd, maxBuffer: 2 ** 29 },
      (_, stdout, stderr) => resolve({ code: child.exitCode, stdout, stderr }),
    );
    child.stdin
      .on("error", () => {})
      .end(typeof input === "string" || input instanceof Uint8Array ? input : JSON.stringify(input));
  });
}

/** Makes a folder with these files, for the length of a test. */
export function folder(t, files = {}) {
  const path = mkdtempSync(join(tmpdir(), "metatype-"));
  t.teardown(() => rmSync(path, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    writeFileSync(
      join(path, name),
      typeof content === "string" || content instanceof Uint8Array ? content : JSON.stringify(content),
    );
  }
  return path;
}

/** Starts `serve` on a free port, and gives its URL once it is ready, with a way to end it. */
export async function serve(t, args, cwd) {
  const child = spawn(process.execPath, [CLI, "serve", ...args, "--port", "0"], {
    cwd,
    stdio: ["ignore", "pipe", "pipe"],
  });
  const exited = once(child, "exit");
  let stderr = "";
  child.stderr.on("data", (chunk) => {
    stderr += chunk;
  });
  const stop = async (signal) => {
    child.kill(signal);
    return (await exited)[0];
  };
  t.teardown(() => stop("SIGKILL"));
  const [line] = await Promise.race([once(child.stdout, "data"), exited.then(() => Promise.reject(new Error(stderr)))]);
  return { url: String(line).trim(), stop, stderr: () => stderr };
}
