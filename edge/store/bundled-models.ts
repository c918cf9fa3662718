import { checkModelName } from "../../shared/api/model-name.js";
import { bytesOf, checkedFile, versionOf } from "../../shared/file/model-file.js";
import type { Pointer } from "../../shared/store/pointer.js";
import { notFound } from "../../shared/store/version-files.js";
import type { AppOptions } from "../options.js";

/** What queries need of a store. */
export interface ModelSource {
  /** Each with a tag that changes when its pointer does. */
  names(): Promise<Map<string, string>>;
  versions(name: string): Promise<{ version: string }[]>;
  pointer(name: string): Promise<Omit<Pointer, "history"> | undefined>;
  has(name: string, version: string): Promise<boolean>;
  bytes(name: string, version: string): Promise<Uint8Array>;
}

/** The models that came with the Worker's code. Each is checked and hashed when it is first asked for. */
export class BundledModels {
  private readonly files: Map<string, Uint8Array>;
  private readonly versions = new Map<string, string>();

  constructor(files: AppOptions["models"] = {}) {
    this.files = new Map(Object.entries(files).map(([name, file]) => [checkModelName(name), bytesOf(file)]));
  }

  get isEmpty(): boolean {
    return this.files.size === 0;
  }

  holds(name: string): boolean {
    return this.files.has(name);
  }

  /** These models, in front of any that are stored. */
  before(stored: ModelSource | undefined): ModelSource {
    return {
      names: async () => {
        const own = [...this.files.keys()].map((name) => [name, "bundled"] as const);
        return new Map([...((await stored?.names()) ?? []), ...own].sort(([a], [b]) => (a === b ? 0 : a < b ? -1 : 1)));
      },
      versions: async (name) => {
        const version = await this.versionOf(name);
        return version === undefined ? ((await stored?.versions(name)) ?? []) : [{ version }];
      },
      pointer: async (name) => {
        const version = await this.versionOf(name);
        return version === undefined ? stored?.pointer(name) : { version };
      },
      has: async (name, version) =>
        this.holds(name) ? version === (await this.versionOf(name)) : ((await stored?.has(name, version)) ?? false),
      bytes: async (name, version) => {
        const bytes = this.files.get(name)?.slice() ?? (await stored?.bytes(name, version));
        if (!bytes) throw notFound(name, version);
        return bytes;
      },
    };
  }

  private async versionOf(name: string): Promise<string | undefined> {
    const bytes = this.files.get(name);
    if (bytes && !this.versions.has(name)) {
      checkedFile(bytes.slice());
      this.versions.set(name, await versionOf(bytes));
    }
    return this.versions.get(name);
  }
}
