import { checkModelName } from "../../shared/api/model-name.js";
import type { ServedModel } from "../../shared/api/served-model.js";
import { messageOf, NextpickError } from "../../shared/errors.js";
import { notFound } from "../../shared/store/model-store.js";
import { copiedFile, type Pointer } from "../../shared/store/pointer.js";
import { log } from "../log.js";
import type { Runtime } from "../runtime/runtime.js";
import type { ModelSource } from "./bundled-models.js";
import { withDeadline } from "./deadline.js";
import { ModelCache, type Loader } from "./model-cache.js";

/** With a loaded model to fall back on, a request waits no longer than this for the store. */
const PATIENCE_MS = 1_500;
const POINTER_DEADLINE_MS = 10_000;

/** What one request brings to the isolate's shared state. */
export interface Access extends Pick<Loader, "keepAlive" | "capacityBytes"> {
  store: ModelSource;
  refreshMs: number;
}

type Live = Omit<Pointer, "history">;

interface Known {
  name: string;
  version: string;
  checkedAt: number;
  refreshStartedAt: number;
}

const isExpired = ({ checkedAt }: Known, now: number, refreshMs: number) => now - checkedAt >= refreshMs;
const isDue = ({ refreshStartedAt }: Known, now: number, refreshMs: number) => now - refreshStartedAt > refreshMs / 2;

export function parseReference(reference: string): { name: string; pinned?: string } {
  const [name, pinned, extra] = reference.split("@");
  try {
    if (extra === undefined) return { name: checkModelName(name), pinned };
  } catch {
    // No model can have such a name.
  }
  throw notFound(reference);
}

/**
 * Finds the model that `name` or `name@version` stands for. What it stood for is trusted for `refreshMs`. Halfway
 * through, it is checked again in the background, so steady traffic never waits for the store.
 */
export class LiveModels {
  private readonly known = new Map<string, Known>();
  private readonly cache: ModelCache;
  /** Counts this isolate's own writes, so that a read from before one cannot undo it. */
  private writes = 0;

  constructor(runtime: Runtime) {
    this.cache = new ModelCache(runtime);
  }

  /** The model, if it is loaded and no check is due. It is not held, so it must be used before anything is awaited. */
  fresh(reference: string, refreshMs: number): ServedModel | undefined {
    const known = this.known.get(reference);
    const now = Date.now();
    if (!known || isExpired(known, now, refreshMs) || isDue(known, now, refreshMs)) return undefined;
    return this.cache.touch(known.name, known.version);
  }

  use<T>(reference: string, access: Access, work: (model: ServedModel) => T | Promise<T>): Promise<T> {
    const { name } = parseReference(reference);
    const run = (version: string) => this.cache.use(name, version, () => this.loader(name, { version }, access), work);
    const known = this.known.get(reference);
    const now = Date.now();
    if (!known || isExpired(known, now, access.refreshMs) || !this.cache.isLoaded(name, known.version)) {
      // Kept alive to the end, so that a cancelled request still gives up its hold on the session.
      const answer = this.versionNow(reference, name, access).then(run);
      access.keepAlive(answer.catch(() => undefined));
      return answer;
    }
    if (isDue(known, now, access.refreshMs)) {
      known.refreshStartedAt = now;
      access.keepAlive(this.versionNow(reference, name, access).catch(() => undefined));
    }
    return run(known.version);
  }

  /** Makes this isolate see its own write at once. */
  forget(name: string): void {
    this.writes++;
    for (const [reference, known] of this.known) if (reference.split("@")[0] === name) known.checkedAt = -Infinity;
  }

  private loader(name: string, live: Live, { store, keepAlive, capacityBytes }: Access): Loader {
    return { fetch: async () => copiedFile(live) ?? (await store.bytes(name, live.version)), keepAlive, capacityBytes };
  }

  /** The current version, loaded. If the store fails, the one that is loaded already. */
  private async versionNow(reference: string, name: string, access: Access): Promise<string> {
    const before = this.known.get(reference);
    const hasFallback = before !== undefined && this.cache.isLoaded(name, before.version);
    const refresh = this.refresh(reference, access);
    access.keepAlive(refresh.catch(() => undefined));
    try {
      return await (hasFallback ? withDeadline(refresh, PATIENCE_MS, "Reading the store") : refresh);
    } catch (error) {
      const fallback = this.known.get(reference);
      if (!fallback || !this.cache.isLoaded(name, fallback.version)) throw error;
      log("error", "store-failed", { model: name, serving: fallback.version, message: messageOf(error) });
      fallback.checkedAt = fallback.refreshStartedAt = Date.now();
      return fallback.version;
    }
  }

  private async refresh(reference: string, access: Access): Promise<string> {
    const { name, pinned } = parseReference(reference);
    const { store } = access;
    const [checkedAt, writes] = [Date.now(), this.writes];
    const lookUp: Promise<Live | undefined> =
      pinned === undefined
        ? store.pointer(name)
        : store.has(name, pinned).then((has) => (has ? { version: pinned } : undefined));
    const live = await withDeadline(lookUp, POINTER_DEADLINE_MS, "Reading the store");
    if (!live) {
      const gone = this.known.get(reference);
      this.known.delete(reference);
      if (gone) this.cache.evict(name, gone.version);
      throw notFound(name, pinned);
    }
    const { version } = live;
    await this.cache
      .use(
        name,
        version,
        () => this.loader(name, live, access),
        () => undefined,
      )
      .catch((error: unknown) => {
        const isMissing = error instanceof NextpickError && error.code === "not-found" && pinned === undefined;
        throw isMissing
          ? new NextpickError(
              "unavailable",
              `The file of live version ${version} is missing. Publish again, or roll back.`,
            )
          : error;
      });

    const earlier = this.known.get(reference);
    if (writes !== this.writes || (earlier && earlier.checkedAt > checkedAt)) return version;
    this.known.set(reference, { name, version, checkedAt, refreshStartedAt: checkedAt });
    if (earlier && earlier.version !== version && !this.known.has(`${name}@${earlier.version}`))
      this.cache.evict(name, earlier.version);
    return version;
  }
}
