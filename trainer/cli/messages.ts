import { printable } from "../../shared/errors.js";

/* Results go to standard output, and all else to standard error. No line can carry a terminal's control codes. */

let clearBar: (() => void) | undefined;

/** Registers how to take a progress bar off the screen before the next line. */
export function beforeNextLine(clear: () => void): void {
  clearBar = clear;
}

function write(stream: NodeJS.WriteStream, lines: readonly string[]): void {
  clearBar?.();
  clearBar = undefined;
  stream.write(lines.map((line) => `${printable(line)}\n`).join(""));
}

export const print = (...lines: string[]) => write(process.stdout, lines);
export const printJson = (value: unknown) => print(JSON.stringify(value));
export const printNote = (text: string) => write(process.stderr, [text]);
export const printError = (text: string) => printNote(`error: ${text}`);

export function printWarnings(warnings: readonly string[]): void {
  for (const warning of warnings) printNote(`warning: ${warning}`);
}
