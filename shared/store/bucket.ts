export interface StoredObject {
  key: string;
  etag: string;
  size: number;
  uploaded: Date;
}

/** The part of R2's interface that the store uses. A Worker's binding has it, as does the local bucket. */
export interface Bucket {
  head(key: string): Promise<StoredObject | null>;
  get(key: string): Promise<(StoredObject & { arrayBuffer(): Promise<ArrayBuffer>; text(): Promise<string> }) | null>;
  /** Gives null if the condition fails. */
  put(
    key: string,
    value: Uint8Array | string,
    options?: { onlyIf: { etagMatches?: string; etagDoesNotMatch?: string } },
  ): Promise<StoredObject | null>;
  delete(keys: string | string[]): Promise<void>;
  list(options: {
    prefix: string;
    cursor?: string;
  }): Promise<{ objects: StoredObject[]; truncated: boolean; cursor?: string }>;
}

export async function listAll(bucket: Bucket, prefix: string): Promise<StoredObject[]> {
  const objects: StoredObject[] = [];
  for (let cursor: string | undefined; ;) {
    const page = await bucket.list({ prefix, cursor });
    objects.push(...page.objects);
    if (!page.truncated) return objects;
    cursor = page.cursor;
  }
}

/** A key takes one write a second, so of many writers at once, one succeeds in each round. */
export const WRITE_ROUNDS = 30;

/** The condition that nobody has written a key since it was read. */
export const unchangedSince = (etag: string | undefined) => ({
  onlyIf: etag === undefined ? { etagDoesNotMatch: "*" } : { etagMatches: etag },
});
