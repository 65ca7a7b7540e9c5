import { execFile } from "node:child_process";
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
