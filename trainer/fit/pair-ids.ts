/** Numbers pairs of 32-bit integers from 0, in the order first seen. Open addressing; it never grows. */
export class PairIds {
  count = 0;
  readonly firsts: Int32Array;
  readonly seconds: Int32Array;
  /** An id plus 1, or 0 for an empty slot. */
  private readonly slots: Int32Array;
  private readonly shift: number;

  constructor(capacity: number) {
    this.shift = Math.clz32(2 * capacity + 1);
    this.slots = new Int32Array(2 ** (32 - this.shift));
    this.firsts = new Int32Array(capacity);
    this.seconds = new Int32Array(capacity);
  }

  idOf(first: number, second: number): number {
    const { slots } = this;
    let slot = Math.imul(Math.imul(first, 0x2c1b3c6d) + second, 0x61c88647) >>> this.shift;
    for (let id = slots[slot] - 1; id >= 0; id = slots[slot] - 1) {
      if (this.firsts[id] === first && this.seconds[id] === second) return id;
      slot = (slot + 1) & (slots.length - 1);
    }
    this.firsts[this.count] = first;
    this.seconds[this.count] = second;
    slots[slot] = ++this.count;
    return this.count - 1;
  }
}
