import { normalRadius, unitInterval } from '../numerics/random.js';
import { between, logRatio, timesExp } from '../numerics/spacing.js';
import { drawTabulated, pieceAt, type Tabulated } from './piecewise.js';

export type Distribution =
  | { readonly kind: 'uniform' | 'loguniform'; readonly low: number; readonly high: number }
  /** Density ∝ x^index. Thermal eccentricities have index 1. */
  | { readonly kind: 'powerlaw'; readonly low: number; readonly high: number; readonly index: number }
  /** For `lognormal`, the centre is the median and the width is the standard deviation of ln x. */
  | { readonly kind: 'normal' | 'lognormal'; readonly centre: number; readonly width: number }
  /** `starts` is as for a table. */
  | { readonly kind: 'broken'; readonly pieces: readonly Distribution[]; readonly starts: readonly number[] }
  | Tabulated;

export function powerLaw(low: number, high: number, index: number): Distribution {
  return index === -1 ? { kind: 'loguniform', low, high } : { kind: 'powerlaw', low, high, index };
}

/** How many uniform numbers one draw uses. */
export function wordsNeeded(distribution: Distribution): number {
  return 'low' in distribution ? 1 : 2;
}

/** The least and the greatest draw, or nothing if there is no limit. */
export function endsOf(distribution: Distribution): number[] {
  if ('centre' in distribution) return [];
  if ('low' in distribution) return [distribution.low, distribution.high];
  const values = distribution.kind === 'broken' ? distribution.pieces.flatMap(endsOf) : distribution.nodes;
  return [values[0], values[values.length - 1]];
}

/** Why a double cannot hold every draw, if it cannot. */
export function tailProblem(distribution: Distribution): string | undefined {
  if (!('centre' in distribution)) return undefined;
  const { kind, centre, width } = distribution;
  const deviations = normalRadius(unitInterval(0));
  const reach = deviations * width;
  const fits =
    kind === 'normal'
      ? Number.isFinite(Math.abs(centre) + reach)
      : Number.isFinite(timesExp(centre, reach)) && timesExp(centre, -reach) > 0;
  if (fits) return undefined;
  const meaning = kind === 'normal' ? '' : ', which is that of the natural logarithm';
  return `draws reach ${deviations.toFixed(1)} standard deviations, where this ${kind} distribution passes the range of a double. Lower the standard deviation${meaning}`;
}

/** x^power is uniform, largest at `anchor`, and `floor` times that at the other end. */
export function powerLawShape(
  low: number,
  high: number,
  index: number,
): { anchor: number; power: number; floor: number; span: number } {
  const power = index + 1;
  const logFloor = -Math.abs(power) * logRatio(low, high);
  return { anchor: power > 0 ? high : low, power, floor: Math.exp(logFloor), span: -Math.expm1(logFloor) };
}

/** Turns the first `count` uniform numbers into draws. Only the kinds that need two words read `second`. */
export function drawInto(
  distribution: Distribution,
  first: Float64Array,
  second: Float64Array,
  count: number,
  draws: Float64Array,
): void {
  if ('centre' in distribution) {
    const { kind, centre, width } = distribution;
    for (let i = 0; i < count; i++) {
      const deviation = width * normalRadius(first[i]) * Math.cos(2 * Math.PI * second[i]);
      draws[i] = kind === 'normal' ? centre + deviation : timesExp(centre, deviation);
    }
    return;
  }
  if (distribution.kind === 'tabulated') {
    for (let i = 0; i < count; i++) draws[i] = drawTabulated(distribution, first[i], second[i]);
    return;
  }
  if (distribution.kind === 'broken') {
    const own = new Float64Array(count);
    distribution.pieces.forEach((piece, place) => {
      drawInto(piece, second, second, count, own);
      for (let i = 0; i < count; i++) if (pieceAt(distribution.starts, first[i]) === place) draws[i] = own[i];
    });
    return;
  }
  const { low, high } = distribution;
  if (distribution.kind === 'powerlaw') {
    const { anchor, power, floor, span } = powerLawShape(low, high, distribution.index);
    for (let i = 0; i < count; i++) {
      const u = power > 0 ? first[i] : 1 - first[i];
      const drop = (1 - u) * span;
      draws[i] = timesExp(anchor, (drop < 0.5 ? Math.log1p(-drop) : Math.log(floor + u * span)) / power);
    }
  } else if (distribution.kind === 'loguniform') {
    const width = logRatio(low, high);
    for (let i = 0; i < count; i++) draws[i] = timesExp(low, first[i] * width);
  } else {
    for (let i = 0; i < count; i++) draws[i] = between(low, high, first[i]);
  }
}
