import { spawn, type ChildProcess } from "node:child_process";
import { subscribe } from "node:diagnostics_channel";

/* Miniflare keeps its workerd to itself, and neither process would notice the other's end. */

let newest: WeakRef<ChildProcess> | undefined;
subscribe("child_process", (message) => (newest = new WeakRef((message as { process: ChildProcess }).process)));

/** The process that was started last. */
export const newestChild = () => newest?.deref();

/**
 * Ends `child` when this process ends, even by SIGKILL: a shell waits on a pipe, which the system then closes. On
 * Windows, Node puts its children in a job that does the same.
 */
export function tieToThisProcess(child: ChildProcess): void {
  if (process.platform === "win32" || child.pid === undefined) return;
  const watcher = spawn("/bin/sh", ["-c", 'read line || kill -9 "$0"', String(child.pid)], {
    stdio: ["pipe", "ignore", "ignore"],
    detached: true,
  });
  for (const emitter of [watcher, watcher.stdin]) emitter.on("error", () => undefined);
  // Stood down at once, since the system may give the id to another process.
  child.once("exit", () => watcher.stdin.end("ended\n"));
}
