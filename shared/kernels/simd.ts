/** The functions of assembly/index.ts. Arrays are given by their addresses, and lengths are multiples of 8. */
export interface SimdFunctions {
  /** out[rows, columns] = a × b[depth, columns], where a[row, k] is at row × rowStep + k × depthStep. Rows come in fours. */
  multiply: (
    out: number,
    a: number,
    b: number,
    rows: number,
    columns: number,
    depth: number,
    rowStep: number,
    depthStep: number,
  ) => void;
  dot: (a: number, b: number, length: number) => number;
  /** y = own × y + other × x. */
  combine: (y: number, own: number, x: number, other: number, length: number) => void;
  /** y += a × b, and y = a × b, cell by cell. */
  addProducts: (y: number, a: number, b: number, length: number) => void;
  setProducts: (y: number, a: number, b: number, length: number) => void;
  /** y = scale × y where the gate is above 0, and 0 elsewhere. */
  keepWherePositive: (y: number, gate: number, scale: number, length: number) => void;
  largest: (values: number, length: number) => number;
  /** values = exp(values - shift), where none is above the shift. Returns their sum. */
  exponentiate: (values: number, shift: number, length: number) => number;
  countAbove: (values: number, level: number, length: number) => number;
  /** out[i] = scales[i] × rows[i] · (high + low / 2¹⁵), for rows of int8 and two vectors of int16. */
  integerProducts: (
    out: number,
    rows: number,
    scales: number,
    high: number,
    low: number,
    count: number,
    width: number,
  ) => void;
}

const PAGE_BYTES = 65_536;
const ALIGNMENT = 64;

export const padded = (length: number) => 8 * Math.ceil(length / 8);

/** The kernels, with a memory of their own. An array's `byteOffset` is its address. */
export class Simd {
  readonly run: SimdFunctions;
  readonly memory: WebAssembly.Memory;
  /** No array is at address 0, which can so stand for none. */
  private used = ALIGNMENT;

  constructor(module: WebAssembly.Module, bytes: number) {
    this.memory = new WebAssembly.Memory({ initial: Math.ceil(bytes / PAGE_BYTES) + 1 });
    this.run = new WebAssembly.Instance(module, { env: { memory: this.memory } }).exports as unknown as SimdFunctions;
  }

  floats(length: number): Float32Array {
    return new Float32Array(this.memory.buffer, this.take(4 * length), length);
  }

  /** The address of so many zero bytes. */
  take(bytes: number): number {
    const address = this.used;
    this.used += ALIGNMENT * Math.ceil(bytes / ALIGNMENT);
    return address;
  }
}

let provide: (() => WebAssembly.Module) | undefined;

/** Lets large models use the kernels. Each host gets the compiled module in its own way. */
export function useSimd(module: () => WebAssembly.Module): void {
  provide = module;
}

export const simdModule = () => provide?.();
