import { versionSchema } from "../api/fields.js";
import { checkModelName } from "../api/model-name.js";
import { NextpickError, quote } from "../errors.js";
import { listAll, type Bucket } from "./bucket.js";
import { COPIED_BYTES, copyOf, parsePointer, pointerText, type Pointer } from "./pointer.js";

const ATTEMPTS = 8;

export interface Change {
  version: string;
  previous: string | null;
}

/** The version that the caller believes to be live: null for none, and nothing if it does not matter. */
export type Expected = string | null | undefined;

const POINTERS = "pointers/";
const pointerKey = (name: string) => `${POINTERS}${checkModelName(name)}.json`;
const versionsPrefix = (name: string) => `versions/${checkModelName(name)}/`;

export function notFound(name: string, version?: string): NextpickError {
  const what =
    version === undefined
      ? `There is no model named ${quote(name)}. GET /v1/models lists them.`
      : `Model ${quote(name)} has no version ${quote(version)}.`;
  return new NextpickError("not-found", what);
}

function versionKey(name: string, version: string): string {
  if (!versionSchema.safeParse(version).success) throw notFound(name, version);
  return `${versionsPrefix(name)}${version}.onnx`;
}

/**
 * Models in a bucket. A version is immutable and named by its hash. One small pointer for each model says which is
 * live; it is written last, and only if nobody else has moved it.
 */
export class ModelStore {
  constructor(private readonly bucket: Bucket) {}

  async pointer(name: string): Promise<(Pointer & { etag: string }) | undefined> {
    const object = await this.bucket.get(pointerKey(name));
    return object ? { ...parsePointer(name, await object.text()), etag: object.etag } : undefined;
  }

  async names(): Promise<string[]> {
    const keys = (await listAll(this.bucket, POINTERS)).map(({ key }) => key);
    return keys.filter((key) => key.endsWith(".json")).map((key) => key.slice(POINTERS.length, -".json".length));
  }

  async has(name: string, version: string): Promise<boolean> {
    return (await this.bucket.head(versionKey(name, version))) !== null;
  }

  async bytes(name: string, version: string): Promise<Uint8Array> {
    const object = await this.bucket.get(versionKey(name, version));
    if (!object) throw notFound(name, version);
    return new Uint8Array(await object.arrayBuffer());
  }

  /** The newest first. */
  async versions(name: string): Promise<{ version: string; bytes: number; uploaded: string }[]> {
    const prefix = versionsPrefix(name);
    return (await listAll(this.bucket, prefix))
      .map(({ key, size, uploaded }) => ({
        version: key.slice(prefix.length, -".onnx".length),
        bytes: size,
        uploaded: uploaded.toISOString(),
      }))
      .sort((a, b) => (a.uploaded < b.uploaded ? 1 : -1));
  }

  /** The bytes must be a checked model file, and `version` their hash. Doing it twice changes nothing more. */
  async publish(name: string, version: string, bytes: Uint8Array, expected?: Expected): Promise<Change> {
    if (!(await this.has(name, version))) await this.bucket.put(versionKey(name, version), bytes);
    return this.move(name, (current) => {
      if (current?.version === version) return current;
      if (expected !== undefined && expected !== (current?.version ?? null)) {
        throw new NextpickError(
          "conflict",
          `The live version of ${quote(name)} is now ${current?.version ?? "none"}, not ${expected ?? "none"}. Someone else changed it.`,
        );
      }
      return { version, history: current ? [...current.history, current.version] : [], copy: copyOf(version, bytes) };
    });
  }

  /** Going back shortens the history, so that each further rollback goes further back. */
  rollBack(name: string, wanted?: string): Promise<Change> {
    return this.move(name, async (current) => {
      if (!current) throw notFound(name);
      const version = wanted ?? current.history.at(-1);
      if (version === undefined) throw noEarlierVersion(name);
      if (version === current.version) return current;
      const stored = await this.bucket.head(versionKey(name, version));
      if (!stored) throw notFound(name, version);
      const copy = stored.size <= COPIED_BYTES ? copyOf(version, await this.bytes(name, version)) : undefined;
      const index = current.history.lastIndexOf(version);
      const history = index >= 0 ? current.history.slice(0, index) : [...current.history, current.version];
      return { version, history, copy };
    });
  }

  async deleteVersion(name: string, version: string): Promise<void> {
    if (!(await this.has(name, version))) throw notFound(name, version);
    if (await this.pointer(name)) {
      await this.move(name, (current) => {
        if (!current) throw notFound(name);
        if (current.version === version)
          throw new NextpickError(
            "conflict",
            `Version ${version} is live. Roll back or publish another first, or delete the whole model.`,
          );
        return { ...current, history: current.history.filter((earlier) => earlier !== version) };
      });
    }
    await this.bucket.delete(versionKey(name, version));
  }

  /** The pointer goes first, so that it never names a version that is gone. */
  async deleteModel(name: string): Promise<string[]> {
    const versions = (await this.versions(name)).map(({ version }) => version);
    if (versions.length === 0 && !(await this.bucket.head(pointerKey(name)))) throw notFound(name);
    await this.bucket.delete(pointerKey(name));
    for (let start = 0; start < versions.length; start += 1000) {
      await this.bucket.delete(versions.slice(start, start + 1000).map((version) => versionKey(name, version)));
    }
    return versions;
  }

  private async move(
    name: string,
    next: (current: Pointer | undefined) => Pointer | Promise<Pointer>,
  ): Promise<Change> {
    for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
      const current = await this.pointer(name);
      const pointer = await next(current);
      const change = { version: pointer.version, previous: current?.version ?? null };
      if (pointer === current) return change;
      const onlyIf = current ? { etagMatches: current.etag } : { etagDoesNotMatch: "*" };
      if (await this.bucket.put(pointerKey(name), pointerText(pointer), { onlyIf })) return change;
    }
    throw new NextpickError("unavailable", `Too many changes to ${quote(name)} at once. Try again.`);
  }
}

export function noEarlierVersion(name: string): NextpickError {
  return new NextpickError("conflict", `Model ${quote(name)} has no earlier version to go back to.`);
}
