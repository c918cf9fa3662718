import { versionSchema } from "../api/fields.js";
import { checkModelName } from "../api/model-name.js";
import { NextpickError, quote } from "../errors.js";
import { listAll, type Bucket } from "./bucket.js";

const DELETED_AT_ONCE = 1000;

export function notFound(name: string, version?: string): NextpickError {
  const what =
    version === undefined
      ? `There is no model named ${quote(name)}. GET /v1/models lists them.`
      : `Model ${quote(name)} has no version ${quote(version)}.`;
  return new NextpickError("not-found", what);
}

const prefixOf = (name: string) => `versions/${checkModelName(name)}/`;
const isVersion = (text: string) => versionSchema.safeParse(text).success;

function keyOf(name: string, version: string): string {
  if (!isVersion(version)) throw notFound(name, version);
  return `${prefixOf(name)}${version}.onnx`;
}

/** The model files in a bucket. Each is immutable, and named by its hash. */
export class VersionFiles {
  constructor(protected readonly bucket: Bucket) {}

  async has(name: string, version: string): Promise<boolean> {
    return (await this.bucket.head(keyOf(name, version))) !== null;
  }

  async bytes(name: string, version: string): Promise<Uint8Array> {
    const object = await this.bucket.get(keyOf(name, version));
    if (!object) throw notFound(name, version);
    return new Uint8Array(await object.arrayBuffer());
  }

  /** The newest first. A key that is not ours is passed over. */
  async versions(name: string): Promise<{ version: string; bytes: number; uploaded: string }[]> {
    const prefix = prefixOf(name);
    return (await listAll(this.bucket, prefix))
      .flatMap(({ key, size, uploaded }) => {
        const version = key.slice(prefix.length, -".onnx".length);
        return isVersion(version) && key.endsWith(".onnx")
          ? { version, bytes: size, uploaded: uploaded.toISOString() }
          : [];
      })
      .sort((a, b) => (a.uploaded < b.uploaded ? 1 : -1));
  }

  /** Returns whether it had to be written. */
  protected async keep(name: string, version: string, bytes: Uint8Array): Promise<boolean> {
    if (await this.has(name, version)) return false;
    await this.bucket.put(keyOf(name, version), bytes);
    return true;
  }

  protected async remove(name: string, versions: readonly string[]): Promise<void> {
    for (let start = 0; start < versions.length; start += DELETED_AT_ONCE)
      await this.bucket.delete(versions.slice(start, start + DELETED_AT_ONCE).map((version) => keyOf(name, version)));
  }
}
