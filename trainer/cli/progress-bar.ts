import { SingleBar } from "cli-progress";
import type { Listener, Progress } from "../base/progress.js";
import { beforeNextLine, printNote } from "./messages.js";

/** Short work shows nothing. */
const QUIET_MS = 400;
const REDRAW_MS = 100;
/** In a log, long work gets a line this often. */
const LOG_MS = 10_000;

function barProgress(): Progress {
  let bar: SingleBar | undefined;
  return (label, share) => {
    if (!bar) {
      bar = new SingleBar({
        format: "[{bar}] {percentage}% {label}",
        barsize: 24,
        clearOnComplete: true,
        linewrap: true,
      });
      bar.start(1, share, { label });
      beforeNextLine(() => {
        bar?.stop();
        bar = undefined;
      });
    }
    bar.update(share, { label });
  };
}

/** Adds the time left to a label, by how fast its share has grown. */
function withTimeLeft(): (label: string, share: number) => string {
  let start = { label: "", share: 0, time: 0 };
  return (label, share) => {
    if (label !== start.label) start = { label, share, time: performance.now() };
    const seconds = ((performance.now() - start.time) * (1 - share)) / (share - start.share) / 1000;
    if (!(seconds > 1 && share - start.share > 0.02)) return label;
    return `${label}, about ${seconds < 100 ? `${Math.ceil(seconds)} s` : `${Math.round(seconds / 60)} min`} left`;
  };
}

/** A bar on a terminal, and an occasional line elsewhere. Each note is printed once. */
export function terminalListener(): Listener {
  const { isTTY } = process.stderr;
  const show: Progress = isTTY ? barProgress() : (label, share) => printNote(`${label}: ${Math.round(100 * share)}%`);
  let due = performance.now() + (isTTY ? QUIET_MS : LOG_MS);
  const timed = withTimeLeft();
  const said = new Set<string>();
  return {
    onProgress(label, share) {
      const text = timed(label, share);
      if (performance.now() < due) return;
      due = performance.now() + (isTTY ? REDRAW_MS : LOG_MS);
      show(text, share);
    },
    onNote(text) {
      if (!said.has(text)) printNote(text);
      said.add(text);
    },
  };
}
