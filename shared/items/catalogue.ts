import { caseKey, nearestKey, searchKey } from "./names.js";

/** A model's item names. Each index is built once, on first use. */
export class Catalogue {
  private readonly byName = new Map<string, number>();
  private byCase?: Map<string, number>;
  private keys?: string[];
  /** The length of all names together: the cost of one scan. */
  readonly characters: number = 0;

  constructor(readonly names: readonly string[]) {
    for (let index = 0; index < names.length; index++) {
      this.byName.set(names[index], index);
      this.characters += names[index].length;
    }
  }

  indexOf(name: string): number | undefined {
    const exact = this.byName.get(name);
    if (exact !== undefined) return exact;
    this.byCase ??= new Map(this.names.map((known, index) => [caseKey(known), index]));
    return this.byCase.get(caseKey(name));
  }

  nearest(name: string): string {
    return this.names[nearestKey(this.searchKeys(), name)];
  }

  private searchKeys(): string[] {
    return (this.keys ??= this.names.map(searchKey));
  }
}
