export const NONE = -1;

/** Singly linked lists of ids: `head[owner]`, then `next[id]`, until NONE. */
export class Lists {
  readonly head: Int32Array;
  readonly next: Int32Array;

  /** `owners[id]` owns id, or is NONE. */
  constructor(owners: Int32Array, count: number, ownerCount: number) {
    this.head = new Int32Array(ownerCount).fill(NONE);
    this.next = new Int32Array(count);
    for (let id = count - 1; id >= 0; id--) {
      if (owners[id] === NONE) continue;
      this.next[id] = this.head[owners[id]];
      this.head[owners[id]] = id;
    }
  }
}
