import { randomUUID } from "node:crypto";
import { rmSync, writeFileSync } from "node:fs";
import { onExit } from "signal-exit";
import { access, constants, open, rename, rm, stat } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { messageOf, NextpickError } from "../../shared/errors.js";

const CAUSES: Record<string, string> = {
  ENOENT: "no such file or folder",
  EISDIR: "it is a folder",
  ENOTDIR: "part of the path is not a folder",
  EACCES: "permission denied",
  EROFS: "the file system is read-only",
  ENOSPC: "the disk is full",
};

export function fileError(what: string, error: unknown): NextpickError {
  const cause = CAUSES[(error as NodeJS.ErrnoException).code ?? ""] ?? messageOf(error);
  return new NextpickError("bad-data", `${what}: ${cause}.`);
}

/** Fails now, and not after the work, if `path` cannot be written or is one of the inputs. */
export async function checkWritable(path: string, inputs: readonly string[] = []): Promise<void> {
  await access(dirname(path), constants.W_OK).catch((error: unknown) => {
    throw fileError(`Cannot write ${path}`, error);
  });
  const existing = await stat(path).catch(() => undefined);
  if (!existing) return;
  if (existing.isDirectory()) throw fileError(`Cannot write ${path}`, { code: "EISDIR" });
  for (const input of inputs) {
    const other = await stat(input).catch(() => undefined);
    if (other?.ino === existing.ino && other.dev === existing.dev) {
      throw new NextpickError(
        "bad-usage",
        `${path} is also an input, and would be overwritten. Choose another output.`,
      );
    }
  }
}

/** Writes beside the target and renames, so the file is whole or as it was. A device such as /dev/null is written to. */
export async function writeWhole(path: string, content: Uint8Array | string | AsyncIterable<string>): Promise<void> {
  const existing = await stat(path).catch(() => undefined);
  const inPlace = existing !== undefined && !existing.isFile();
  const draft = inPlace ? path : join(dirname(path), `.${basename(path)}.${randomUUID()}.tmp`);
  const stopWatching = inPlace ? undefined : onExit(() => rmSync(draft, { force: true }));
  try {
    // Made at once: a draft that another thread was still opening could outlive its removal.
    if (!inPlace) writeFileSync(draft, "", { mode: existing && existing.mode | constants.S_IWUSR });
    const file = await open(draft, inPlace ? "w" : "r+");
    try {
      const pieces = typeof content === "string" || content instanceof Uint8Array ? [content] : content;
      for await (const piece of pieces) await file.writeFile(piece);
      if (!inPlace) await file.sync();
    } finally {
      await file.close();
    }
    if (!inPlace) await rename(draft, path);
  } catch (error) {
    if (!inPlace) await rm(draft, { force: true }).catch(() => undefined);
    throw error instanceof NextpickError ? error : fileError(`Cannot write ${path}`, error);
  } finally {
    stopWatching?.();
  }
}
