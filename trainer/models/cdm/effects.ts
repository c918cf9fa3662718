import { positionCount } from "../../../shared/models/positions.js";

/*
 * The likelihood of CDM and sequence models is a function of one table of effects with a column for each item. Its rows
 * are the base utilities and then `effectBlocks`, and a state's utilities are a sum of rows.
 */

/** The blocks of rows in a table of effects, after the row of base utilities, named as in the model's parameters. */
export function effectBlocks(size: number, ordered: boolean): [name: string, rows: number][] {
  const blocks: [string, number][] = [["context", size]];
  return ordered ? [...blocks, ["last", size], ["first", size], ["position", positionCount(size)]] : blocks;
}

/** Sums over a data set's states. */
export interface EffectsKernel {
  /** For each cell, the weight of the choices of its item in the states that use its row. */
  readonly observed: Float64Array;
  /** Returns Σ weight × log Σ exp(utility), and writes its gradient: the counts that the model expects. */
  logPartition(effects: Float64Array, expected: Float64Array): number;
}

/** The negative log-likelihood. Its gradient is expected less observed counts. */
export function effectsLoss(kernel: EffectsKernel, effects: Float64Array, gradient: Float64Array): number {
  const { observed } = kernel;
  let value = kernel.logPartition(effects, gradient);
  for (let cell = 0; cell < observed.length; cell++) {
    value -= observed[cell] * effects[cell];
    gradient[cell] -= observed[cell];
  }
  return value;
}

/** A guess at the Hessian's diagonal that holds from here to the optimum, where expected counts meet observed. */
export function effectsCurvature(kernel: EffectsKernel, effects: Float64Array): Float64Array {
  const expected = new Float64Array(effects.length);
  kernel.logPartition(effects, expected);
  return kernel.observed.map((count, cell) => (count + expected[cell]) / 2);
}
