import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";
import { expect } from "vitest";

const NAMES = ["chromium", "chromium-browser", "google-chrome"];

/** Starts the browser named by NEXTPICK_CHROMIUM, or else one on the PATH. */
export function launchBrowser() {
  const onPath = process.env.PATH.split(delimiter).flatMap((folder) => NAMES.map((name) => join(folder, name)));
  const executablePath = process.env.NEXTPICK_CHROMIUM ?? onPath.find(existsSync);
  if (!executablePath) throw new Error("Install Chromium, or set NEXTPICK_CHROMIUM to a browser's path.");
  return chromium.launch({
    executablePath,
    args: ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"],
  });
}

export const eventually = (read) => expect.poll(read, { timeout: 20_000 });

/** A list is empty for a moment between two answers. That reading throws, so that no expectation can be met by it. */
export const filled = (read) => async () => {
  const list = await read();
  if (list.length === 0) throw new Error("The list is empty.");
  return list;
};

export const firstOf = (read) => async () => (await filled(read)())[0];
