export const NO_MATCH = 255;

/**
 * The typos that a typed word may have: one from four letters, and two from eight. Seven count as eight where they stand
 * for more, as "pinaple" does. A number is never nearly right.
 */
export function allowedEdits(word: string, meantLength = Infinity): number {
  if (word.length < 4 || /\d/.test(word)) return 0;
  return word.length >= (meantLength >= 8 ? 7 : 8) ? 2 : 1;
}

/** Edit distances from a typed word to the starts of another, letter by letter. Swapping two neighbours is one edit. */
export class EditTable {
  /** A row for each length of the other's start, with a cell for each length of the word's. */
  private readonly cells: Uint8Array;
  private readonly width: number;
  private readonly allowed: Uint8Array;

  constructor(
    private readonly word: string,
    readonly deepest: number,
  ) {
    this.width = word.length + 1;
    this.allowed = new Uint8Array(deepest + 1).map((_, depth) => allowedEdits(word, depth));
    this.cells = new Uint8Array((deepest + 1) * this.width);
    for (let length = 0; length < this.width; length++) this.cells[length] = length;
  }

  /** Works out the row for the first `depth` letters of `other`, from those above it. Returns its least cell. */
  fill(other: string, depth: number): number {
    const { word, cells, width } = this;
    const here = depth * width;
    const letter = other.charCodeAt(depth - 1);
    const previous = depth > 1 ? other.charCodeAt(depth - 2) : -1;
    let least = (cells[here] = depth);
    for (let at = 1; at < width; at++) {
      const typed = word.charCodeAt(at - 1);
      let edits = Math.min(
        cells[here - width + at] + 1,
        cells[here + at - 1] + 1,
        cells[here - width + at - 1] + (typed === letter ? 0 : 1),
      );
      if (typed === previous && at > 1 && word.charCodeAt(at - 2) === letter)
        edits = Math.min(edits, cells[here - 2 * width + at - 2] + 1);
      if ((cells[here + at] = edits) < least) least = edits;
    }
    return least;
  }

  /** From the whole word to the first `depth` letters, or NO_MATCH if that is more than it may have. */
  editsAt(depth: number): number {
    const edits = this.cells[(depth + 1) * this.width - 1];
    return edits <= this.allowed[depth] ? edits : NO_MATCH;
  }
}
