#!/usr/bin/env node
import { CommanderError } from "commander";
import { NextpickError } from "../../shared/errors.js";
import { printError } from "./messages.js";
import { createProgram } from "./program.js";

// A reader that has seen enough, such as head, is no failure.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") printError(`Cannot write to standard output: ${error.message}.`);
  process.exit(error.code === "EPIPE" ? 0 : 1);
});

try {
  await createProgram().parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : 2;
  else if (error instanceof NextpickError) {
    printError(error.message);
    process.exitCode = error.code === "bad-usage" ? 2 : 1;
  } else throw error;
  // An open pipe would keep the process alive.
  if (process.argv.includes("-")) process.stdin.destroy();
}
