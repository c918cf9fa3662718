/** The positions that an order-aware model tells apart. Later ones count as the last of these. */
export function positionCount(size: number): number {
  return Math.min(size, 32);
}
