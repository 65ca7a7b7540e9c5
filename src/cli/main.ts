#!/usr/bin/env node
import { CommanderError } from "commander";
import { printFailure, UsageError } from "./messages.ts";
import { createProgram } from "./program.ts";

// A reader that has seen enough, such as `head`, closes the pipe. That is no failure.
for (const stream of [process.stdout, process.stderr]) {
  stream.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code !== "EPIPE" && stream === process.stdout) printFailure(error);
    if (stream === process.stdout) process.exit(error.code === "EPIPE" ? 0 : 1);
  });
}

createProgram()
  .parseAsync()
  .catch((error: unknown) => {
    if (!(error instanceof CommanderError)) printFailure(error);
    process.exitCode = error instanceof CommanderError ? error.exitCode && 2 : error instanceof UsageError ? 2 : 1;
  });
