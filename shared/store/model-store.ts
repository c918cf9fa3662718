import { checkModelName, isModelName } from "../api/model-name.js";
import { NextpickError, quote } from "../errors.js";
import { listAll, unchangedSince, WRITE_ROUNDS } from "./bucket.js";
import { copyOf, parsePointer, pointerText, type Pointer } from "./pointer.js";
import { notFound, VersionFiles } from "./version-files.js";

export interface Change {
  version: string;
  previous: string | null;
}

/** Says whether a publish may replace the live version, which is nothing if there is none. */
export type Precondition = (live: string | undefined) => boolean;

const POINTERS = "pointers/";
const pointerKey = (name: string) => `${POINTERS}${checkModelName(name)}.json`;
const conflict = (message: string) => new NextpickError("conflict", message);

export const noEarlierVersion = (name: string) =>
  conflict(`Model ${quote(name)} has no earlier version to go back to.`);
export const noShadow = (name: string) =>
  conflict(`Model ${quote(name)} has no shadow. Make one with publish --shadow.`);

function madeLive(current: Pointer | undefined, version: string, bytes: Uint8Array, history?: string[]): Pointer {
  return {
    version,
    history: history ?? (current ? [...current.history, current.version] : []),
    shadow: current?.shadow === version ? undefined : current?.shadow,
    copy: copyOf(version, bytes),
  };
}

/**
 * Models in a bucket. One small pointer for each says which version is live; it is written last, and only if nobody else
 * has moved it. A pointer and a file are not one transaction. So whoever moves the one looks at the file afterwards, and
 * whoever deletes the other looks at the pointer: if they cross, one of them sees it, and puts the file back.
 */
export class ModelStore extends VersionFiles {
  async pointer(name: string): Promise<Pointer | undefined> {
    const { pointer, etag } = await this.read(name);
    if (pointer || etag === undefined) return pointer;
    throw new NextpickError(
      "unavailable",
      `The pointer of ${quote(name)} is damaged. Its versions are safe: publish again, or roll back to one of them by name.`,
    );
  }

  /** The models, each with a tag that changes when its pointer does. A key that is not ours is passed over. */
  async names(): Promise<Map<string, string>> {
    const entries = (await listAll(this.bucket, POINTERS)).flatMap(({ key, etag }) => {
      const name = key.slice(POINTERS.length, -".json".length);
      return key.endsWith(".json") && isModelName(name) ? [[name, etag] as const] : [];
    });
    return new Map(entries);
  }

  /** The bytes must be a checked model file, and `version` their hash. Doing it twice changes nothing more. */
  async publish(name: string, version: string, bytes: Uint8Array, allows?: Precondition): Promise<Change> {
    const [before] = await this.moveOnto(name, version, bytes, (current) => {
      if (current?.version === version) return current;
      if (allows?.(current?.version) === false)
        throw conflict(
          `The live version of ${quote(name)} is now ${current?.version ?? "none"}, which is not the one to be replaced. Someone else changed it.`,
        );
      return madeLive(current, version, bytes);
    });
    return { version, previous: before?.version ?? null };
  }

  /** Returns the live version. */
  async publishShadow(name: string, version: string, bytes: Uint8Array): Promise<string> {
    const [, after] = await this.moveOnto(name, version, bytes, (current) => {
      if (!current)
        throw conflict(`There is no live model named ${quote(name)} to compare a shadow with. Publish one first.`);
      if (current.version === version) throw conflict(`Version ${version} is live, so it cannot be its own shadow.`);
      return { ...current, shadow: version };
    });
    return after.version;
  }

  /** Returns the live version. */
  async dropShadow(name: string): Promise<string> {
    const [, after] = await this.move(name, (current) => {
      if (!current) throw notFound(name);
      return { ...current, shadow: undefined };
    });
    return after.version;
  }

  async promote(name: string, wanted?: string): Promise<Change> {
    const pointer = await this.pointer(name);
    if (!pointer) throw notFound(name);
    const version = wanted ?? pointer.shadow;
    if (version === undefined) throw noShadow(name);
    const bytes = await this.bytes(name, version);
    const [before] = await this.moveOnto(name, version, bytes, (current) => {
      if (current?.version === version) return current;
      if (current?.shadow !== version) throw conflict(`Version ${version} is not the shadow of ${quote(name)}.`);
      return madeLive(current, version, bytes);
    });
    return { version, previous: before?.version ?? null };
  }

  /** Going back shortens the history, so that each further rollback goes further back. */
  async rollBack(name: string, wanted?: string): Promise<Change> {
    let held: { version: string; bytes: Uint8Array } | undefined;
    const [before, { version }] = await this.move(name, async (current, isDamaged) => {
      if (!current && !isDamaged) throw notFound(name);
      const version = wanted ?? current?.history.at(-1);
      if (version === undefined) throw noEarlierVersion(name);
      if (version === current?.version) return current;
      if (held?.version !== version) held = { version, bytes: await this.bytes(name, version) };
      const index = current?.history.lastIndexOf(version) ?? -1;
      return madeLive(current, version, held.bytes, index >= 0 ? current?.history.slice(0, index) : undefined);
    });
    if (held?.version === version) await this.keep(name, version, held.bytes);
    return { version, previous: before?.version ?? null };
  }

  async deleteVersion(name: string, version: string): Promise<void> {
    const isLive = () =>
      conflict(`Version ${version} is live. Roll back or publish another first, or delete the whole model.`);
    const bytes = await this.bytes(name, version);
    if (await this.pointer(name))
      await this.move(name, (current) => {
        if (!current) throw notFound(name);
        if (current.version === version) throw isLive();
        const history = current.history.filter((earlier) => earlier !== version);
        return { ...current, history, shadow: current.shadow === version ? undefined : current.shadow };
      });
    if (!(await this.removeUnused(name, version, bytes))) throw isLive();
  }

  /** The pointer goes first, so that it never names a version that is gone. */
  async deleteModel(name: string): Promise<string[]> {
    const versions = (await this.versions(name)).map(({ version }) => version);
    if (versions.length === 0 && !(await this.bucket.head(pointerKey(name)))) throw notFound(name);
    await this.bucket.delete(pointerKey(name));
    await this.remove(name, versions);
    return versions;
  }

  /** A damaged pointer has only its tag, by which it can be replaced. */
  private async read(name: string): Promise<{ pointer?: Pointer; etag?: string }> {
    const object = await this.bucket.get(pointerKey(name));
    return object ? { pointer: parsePointer(name, await object.text()), etag: object.etag } : {};
  }

  /** Returns whether it is gone. */
  private async removeUnused(name: string, version: string, bytes: Uint8Array): Promise<boolean> {
    const isUsed = async () => {
      const { pointer } = await this.read(name);
      return pointer !== undefined && [pointer.version, pointer.shadow, ...pointer.history].includes(version);
    };
    if (await isUsed()) return false;
    await this.remove(name, [version]);
    if (!(await isUsed())) return true;
    await this.keep(name, version, bytes);
    return false;
  }

  /** Stores a file and moves the pointer. If `next` refuses, nothing is left stored. */
  private async moveOnto(name: string, version: string, bytes: Uint8Array, next: (current?: Pointer) => Pointer) {
    let isNew = false;
    try {
      const moved = await this.move(name, async (current) => {
        const pointer = next(current);
        isNew = (await this.keep(name, version, bytes)) || isNew;
        return pointer;
      });
      await this.keep(name, version, bytes);
      return moved;
    } catch (error) {
      if (isNew && error instanceof NextpickError && error.code === "conflict")
        await this.removeUnused(name, version, bytes);
      throw error;
    }
  }

  private async move(
    name: string,
    next: (current: Pointer | undefined, isDamaged: boolean) => Pointer | Promise<Pointer>,
  ): Promise<[before: Pointer | undefined, after: Pointer]> {
    for (let round = 0; round < WRITE_ROUNDS; round++) {
      const { pointer: current, etag } = await this.read(name);
      const pointer = await next(current, !current && etag !== undefined);
      const text = pointerText(pointer);
      if (
        (current && text === pointerText(current)) ||
        (await this.bucket.put(pointerKey(name), text, unchangedSince(etag)))
      )
        return [current, pointer];
    }
    throw new NextpickError("unavailable", `Too many changes to ${quote(name)} at once. Try again.`);
  }
}
