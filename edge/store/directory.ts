import { messageOf } from "../../shared/errors.js";
import { notFound } from "../../shared/store/version-files.js";
import { log } from "../log.js";
import type { Access } from "./live-models.js";
import { Refreshing } from "./refreshing.js";

/** In each refresh time, this many new names are looked up one by one. Further ones are first sought in a listing. */
const FREE_LOOKUPS = 10;
const ALL = "";

/** Which models there are. The owner pays for each read of the bucket, so what a stranger can cause is bounded. */
export class Directory {
  /** The tags of the pointers, by name. */
  private readonly names = new Refreshing<Map<string, string>>();
  private readonly versions = new Refreshing<string[]>();
  private readonly live = new Refreshing<{ name: string; etag: string; version?: string }[]>();
  private lookups = { since: 0, count: 0 };

  async models(access: Access): Promise<{ name: string; version: string }[]> {
    const rows = await this.live.get(ALL, access, async () => {
      const before = new Map(this.live.last(ALL)?.map((row) => [row.name, row]));
      const read = async ([name, etag]: [string, string]) => {
        const known = before.get(name);
        if (known?.etag === etag && known.version) return known;
        // One model's fault must not hide the others.
        const pointer = await access.store.pointer(name).catch((error: unknown) => {
          log("error", "store-failed", { model: name, message: messageOf(error) });
        });
        return { name, etag, version: pointer?.version };
      };
      return Promise.all([...(await access.store.names())].map(read));
    });
    return rows?.flatMap(({ name, version }) => (version ? { name, version } : [])) ?? [];
  }

  /** For a reference that is new to the isolate. Nothing, if it may be looked up at once. */
  admit(name: string, pinned: string | undefined, access: Access): Promise<void> | undefined {
    const now = Date.now();
    if (now - this.lookups.since >= access.refreshMs) this.lookups = { since: now, count: 0 };
    return ++this.lookups.count <= FREE_LOOKUPS ? undefined : this.checkListed(name, pinned, access);
  }

  /** Makes this isolate see its own write at once. */
  forget(): void {
    for (const listing of [this.names, this.versions, this.live]) listing.expire(() => true);
  }

  private async checkListed(name: string, pinned: string | undefined, access: Access): Promise<void> {
    const { store } = access;
    if (!(await this.names.get(ALL, access, () => store.names()))?.has(name)) throw notFound(name, pinned);
    if (pinned === undefined) return;
    const list = async () => (await store.versions(name)).map(({ version }) => version);
    if (!(await this.versions.get(name, access, list))?.includes(pinned)) throw notFound(name, pinned);
  }
}
