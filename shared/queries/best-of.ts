export interface Scored {
  id: number;
  score: number;
}

/** Keeps the highest scores seen, in a min-heap. Of equal scores, the lower id stays. */
export class BestOf {
  /** A score must be above this to get in. Scores are never negative. */
  threshold = -Number.MIN_VALUE;
  private readonly heap: Scored[] = [];

  constructor(private readonly capacity: number) {}

  /** Call it with rising ids, and only with a score above `threshold`. */
  add(id: number, score: number): void {
    const { heap } = this;
    const entry = { id, score };
    let at = 0;
    if (heap.length < this.capacity) {
      for (at = heap.length; at > 0 && isWorse(entry, heap[(at - 1) >> 1]); at = (at - 1) >> 1) {
        heap[at] = heap[(at - 1) >> 1];
      }
    } else {
      for (let child = 1; child < heap.length; at = child, child = 2 * at + 1) {
        if (child + 1 < heap.length && isWorse(heap[child + 1], heap[child])) child++;
        if (!isWorse(heap[child], entry)) break;
        heap[at] = heap[child];
      }
    }
    heap[at] = entry;
    if (heap.length === this.capacity) this.threshold = heap[0].score;
  }

  /** Offers `scale` × each value, under ids from `firstId`. Negative values are passed over. */
  addAll(values: ArrayLike<number>, scale = 1, firstId = 0): void {
    let { threshold } = this;
    for (let i = 0; i < values.length; i++) {
      const score = values[i] * scale;
      if (score > threshold) {
        this.add(firstId + i, score);
        threshold = this.threshold;
      }
    }
  }

  bestFirst(): Scored[] {
    return this.heap.toSorted((a, b) => b.score - a.score || a.id - b.id);
  }
}

function isWorse(a: Scored, b: Scored): boolean {
  return a.score < b.score || (a.score === b.score && a.id > b.id);
}

export function topOf(values: ArrayLike<number>, limit: number): Scored[] {
  const best = new BestOf(limit);
  best.addAll(values);
  return best.bestFirst();
}
