/** Numbers pairs of 32-bit integers from 0, in the order first seen. Open addressing; it never grows. */
export class PairIds {
  count = 0;
  readonly firsts: Int32Array;
  readonly seconds: Int32Array;
  /** An id plus 1, or 0 for an empty slot. */
  private readonly slots: Int32Array;
  private readonly shift: number;

  /** Above zero if there is a slot for every possible pair, so that none needs hashing. */
  private readonly stride: number;

  /** The bounds are given if the integers are known to be from 0 up to them. */
  constructor(capacity: number, firstBound = Infinity, secondBound = Infinity) {
    this.shift = Math.clz32(2 * capacity + 1);
    const hashedSlots = 2 ** (32 - this.shift);
    this.stride = firstBound * secondBound <= 2 * hashedSlots ? secondBound : 0;
    this.slots = new Int32Array(this.stride > 0 ? firstBound * secondBound : hashedSlots);
    this.firsts = new Int32Array(capacity);
    this.seconds = new Int32Array(capacity);
  }

  idOf(first: number, second: number): number {
    const { slots, stride } = this;
    let slot =
      stride > 0
        ? first * stride + second
        : Math.imul(Math.imul(first, 0x2c1b3c6d) + second, 0x61c88647) >>> this.shift;
    for (let id = slots[slot] - 1; id >= 0; id = slots[slot] - 1) {
      if (stride > 0 || (this.firsts[id] === first && this.seconds[id] === second)) return id;
      slot = (slot + 1) & (slots.length - 1);
    }
    this.firsts[this.count] = first;
    this.seconds[this.count] = second;
    slots[slot] = ++this.count;
    return this.count - 1;
  }
}
