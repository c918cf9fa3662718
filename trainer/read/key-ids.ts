import { mix32 } from "../../shared/random.js";

/**
 * Numbers keys from 0, in the order first seen. A key is fed in as integers, and only its 64-bit hash is kept: a Map of
 * the ids of a log's sessions would take more room than all its rows. Among ten million keys, the chance that any two
 * are taken for one is three in a million.
 */
export class KeyIds {
  count = 0;
  private first = 0;
  private second = 0;
  /** In threes: an id plus 1, or 0 for an empty slot, and the two halves of its hash. */
  private slots = new Int32Array(3 * 256);

  feed(value: number): void {
    const first = Math.imul(this.first ^ value, 0x9e3779b1);
    const second = Math.imul(this.second + value + 0x7f4a7c15, 0x85ebca6b);
    this.first = ((first << 15) | (first >>> 17)) + second;
    this.second = second ^ (second >>> 13) ^ first;
  }

  feedText(text: string): void {
    for (let i = 0; i < text.length; i++) this.feed(text.charCodeAt(i));
    this.feed(-1);
  }

  /** The id of all that was fed since the last call. */
  take(): number {
    const [first, second] = [this.first | 0, this.second | 0];
    this.first = this.second = 0;
    if (4 * this.count > this.slots.length) this.grow();
    const at = this.find(first, second);
    if (this.slots[at] === 0) this.place(at, ++this.count, first, second);
    return this.slots[at] - 1;
  }

  private find(first: number, second: number): number {
    const { slots } = this;
    let at = 3 * (mix32(first) & (slots.length / 3 - 1));
    while (slots[at] !== 0 && (slots[at + 1] !== first || slots[at + 2] !== second)) at = (at + 3) % slots.length;
    return at;
  }

  private place(at: number, id: number, first: number, second: number): void {
    this.slots[at] = id;
    this.slots[at + 1] = first;
    this.slots[at + 2] = second;
  }

  private grow(): void {
    const old = this.slots;
    this.slots = new Int32Array(2 * old.length);
    for (let at = 0; at < old.length; at += 3)
      if (old[at] !== 0) this.place(this.find(old[at + 1], old[at + 2]), old[at], old[at + 1], old[at + 2]);
  }
}
