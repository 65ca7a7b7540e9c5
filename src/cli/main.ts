#!/usr/bin/env node
import { CommanderError } from "commander";
import { outputFailure, printFailure, UsageError } from "./messages.ts";
import { createProgram } from "./program.ts";

let hasFailed = false;

/** A failed write is heard of twice: from the stream, and from the command that wrote. */
function end(error: unknown): void {
  if (hasFailed) return;
  // Commander has printed its own message. It throws after `--help` too, with the exit code 0.
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : 2;
    return;
  }
  hasFailed = true;
  printFailure(error);
  process.exitCode = error instanceof UsageError ? 2 : 1;
}

process.stdout.on("error", (error) => {
  end(outputFailure(error));
  process.exit(1);
});
// With nowhere to send messages, the exit code still tells.
process.stderr.on("error", () => {});

createProgram()
  .parseAsync()
  .catch((error: unknown) => {
    end(error);
    // A pipe that is still being written to would keep the process alive.
    process.stdin.destroy();
  });
