import { linspace, logspace } from '../numerics/spacing.js';
import type { Unit } from '../units/units.js';
import type { Scale } from './plan.js';

export interface BinAxis {
  readonly of: string;
  readonly scale: Scale;
  /** In `unit`. */
  readonly low: number;
  readonly high: number;
  readonly bins: number;
  readonly unit: Unit | undefined;
  /** The column's values times this are in `unit`. */
  readonly factor: number;
}

/** One axis or two. Along each, cell 0 is the underflow and cell bins + 1 the overflow; the last runs fastest. */
export interface Histogram {
  readonly axes: readonly BinAxis[];
}

export function cellCount(histogram: Histogram): number {
  return histogram.axes.reduce((product, axis) => product * (axis.bins + 2), 1);
}

export function edgesOf(axis: BinAxis): number[] {
  return (axis.scale === 'log' ? logspace : linspace)(axis.low, axis.high, axis.bins + 1);
}

/** A value within this relative distance of an edge is on it, so that grid nodes on edges bin predictably. */
export const EDGE_SLACK = { f64: 1e-13, f32: 4e-7 } as const;

/** Maps a column's values to positions counted in bins: (value or its logarithm − origin) × density. */
export function binGeometry(axis: BinAxis): { low: number; origin: number; density: number; perSlack: number } {
  const [low, high] = [axis.low / axis.factor, axis.high / axis.factor];
  if (axis.scale === 'log') {
    const density = axis.bins / Math.log(high / low);
    return { low, origin: Math.log(low), density, perSlack: density + axis.bins / 2 };
  }
  const density = axis.bins / (high - low);
  return { low, origin: low, density, perSlack: Math.max(Math.abs(low), Math.abs(high)) * density };
}

/** Bins hold their lower edge, and the last one its upper edge too. Folds this axis into `cells`. */
export function addAxisToCells(axis: BinAxis, values: Float64Array, count: number, cells: Int32Array): void {
  const { origin, density, perSlack } = binGeometry(axis);
  const slack = EDGE_SLACK.f64 * perSlack;
  const { bins } = axis;
  const isLog = axis.scale === 'log';
  for (let i = 0; i < count; i++) {
    const position = ((isLog ? Math.log(values[i]) : values[i]) - origin) * density + slack;
    const cell =
      position > bins + 2 * slack ? bins + 1 : position >= 0 ? Math.min(Math.floor(position) + 1, bins) : 0;
    cells[i] = cells[i] * (bins + 2) + cell;
  }
}
