/** A bucket in a Map, with R2's conditional writes. */
export function memoryBucket() {
  const objects = new Map();
  let writes = 0;
  const head = (key) => objects.get(key)?.head ?? null;
  return {
    keys: () => [...objects.keys()],
    head: async (key) => head(key),
    async get(key) {
      const { head, bytes } = objects.get(key) ?? {};
      if (!head) return null;
      return {
        ...head,
        arrayBuffer: async () => bytes.slice().buffer,
        text: async () => Buffer.from(bytes).toString(),
      };
    },
    async put(key, value, { onlyIf = {} } = {}) {
      if (onlyIf.etagDoesNotMatch ? head(key) : onlyIf.etagMatches && onlyIf.etagMatches !== head(key)?.etag)
        return null;
      const bytes = new Uint8Array(Buffer.from(value));
      objects.set(key, { bytes, head: { key, etag: String(++writes), size: bytes.length, uploaded: new Date() } });
      return head(key);
    },
    async delete(keys) {
      for (const key of [keys].flat()) objects.delete(key);
    },
    list: async ({ prefix }) => ({
      objects: [...objects.keys()]
        .filter((key) => key.startsWith(prefix))
        .sort()
        .map(head),
      truncated: false,
    }),
  };
}
