/** hidden += scale × table[row], where rows are as long as `hidden`. */
export function addRow(hidden: Float64Array, table: ArrayLike<number>, row: number, scale = 1): void {
  const start = row * hidden.length;
  for (let d = 0; d < hidden.length; d++) hidden[d] += scale * table[start + d];
}
