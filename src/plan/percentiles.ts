// Percentiles, read from a histogram.

import { edgesOf } from './histogram.js';
import type { BinAxis, Histogram } from './plan.js';

/** The percentile lies from `low` to `high`, the edges of its bin. `value` is null outside the histogram's range. */
export interface Percentile {
  readonly percent: number;
  readonly value: number | null;
  readonly low: number;
  readonly high: number;
}

export const USUAL_PERCENTS: readonly number[] = [5, 16, 50, 84, 95];

/** The cells along one axis, summed over the other. */
export function marginal({ axes }: Histogram, cells: Float64Array, axis: number): Float64Array {
  if (axes.length === 1) return cells;
  const width = axes[1].bins + 2;
  const sums = new Float64Array(axes[axis].bins + 2);
  for (let cell = 0; cell < cells.length; cell++)
    sums[axis === 0 ? Math.floor(cell / width) : cell % width] += cells[cell];
  return sums;
}

/** In the column's own unit, as its extremes `least` and `most` are. A bin's points are taken as evenly spread over it. */
export function percentilesOf(
  axis: BinAxis,
  cells: Float64Array,
  least: number,
  most: number,
  percents: readonly number[],
): Percentile[] {
  const edges = [least, ...edgesOf(axis).map((edge) => Math.min(Math.max(edge / axis.factor, least), most)), most];
  const total = cells.reduce((sum, cell) => sum + cell, 0);
  const last = cells.findLastIndex((cell) => cell > 0);
  return percents.map((percent) => {
    let [cell, rest] = [0, (total * percent) / 100];
    for (; cell < last && rest > cells[cell]; cell++) rest -= cells[cell];
    const [low, high, share] = [edges[cell], edges[cell + 1], Math.min(rest / cells[cell], 1)];
    const isInside = low === high || (cell > 0 && cell <= axis.bins);
    const value = axis.scale === 'log' && low > 0 ? low * (high / low) ** share : low + share * (high - low);
    return { percent, value: isInside ? value : null, low, high };
  });
}
