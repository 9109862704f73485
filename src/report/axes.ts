// Ranges, ticks and their labels.

import type { Axis } from './report.js';

const SUPERSCRIPTS = '⁰¹²³⁴⁵⁶⁷⁸⁹';

function powerOfTen(exponent: number): string {
  return `10${String(exponent)
    .replace('-', '⁻')
    .replace(/\d/g, (digit) => SUPERSCRIPTS[Number(digit)])}`;
}

function scientific(value: number): string {
  const [mantissa, exponent] = Number(value.toPrecision(10)).toExponential().split('e');
  const power = powerOfTen(Number(exponent));
  return (Math.abs(Number(mantissa)) === 1 ? mantissa.slice(0, -1) + power : `${mantissa}×${power}`).replace(
    '-',
    '−',
  );
}

export function isDrawable(axis: Axis, value: number | null): value is number {
  return value !== null && Number.isFinite(value) && (axis.scale !== 'log' || value > 0);
}

/** That of the axis, or else that of the values with `margin` of it added on each side. */
export function domainOf(axis: Axis, values: readonly (number | null)[], margin: number): [number, number] {
  if (axis.labels !== undefined) return [-0.5, axis.labels.length - 0.5];
  if (axis.range !== undefined) return [...axis.range];
  const isLog = axis.scale === 'log';
  const places = values
    .filter((value) => isDrawable(axis, value))
    .map((value) => (isLog ? Math.log10(value) : value));
  const low = places.reduce((least, place) => Math.min(least, place), places[0] ?? 0);
  const high = places.reduce((most, place) => Math.max(most, place), places[0] ?? 1);
  const extra =
    high - low > 1e-9 * Math.abs(high) ? margin * (high - low) : isLog ? 0.5 : Math.abs(high) / 10 || 1;
  return isLog ? [10 ** (low - extra), 10 ** (high + extra)] : [low === 0 ? 0 : low - extra, high + extra];
}

function linearTicks([low, high]: readonly number[], most: number): number[] {
  const unit = 10 ** Math.floor(Math.log10((high - low) / most));
  const step = unit * ([1, 2, 5].find((factor) => (high - low) / (unit * factor) <= most) ?? 10);
  const first = Math.ceil(low / step - 1e-9);
  return Array.from({ length: Math.floor(high / step + 1e-9) - first + 1 }, (_, i) =>
    Number(((first + i) * step).toPrecision(12)),
  );
}

function logTicks([low, high]: readonly number[], most: number): number[] {
  const [first, last] = [Math.floor(Math.log10(low)), Math.ceil(Math.log10(high))];
  const decades = Math.log10(high / low);
  if (decades < 0.7) return linearTicks([low, high], most - 2);
  const every = Math.ceil(decades / most);
  const exponents = Array.from({ length: last - first + 1 }, (_, i) => first + i).filter(
    (exponent) => exponent % every === 0,
  );
  const ticks = exponents.flatMap((exponent) =>
    (decades < 2 ? [1, 2, 5] : decades < 2.5 ? [1, 3] : [1]).map((digit) => Number(`${digit}e${exponent}`)),
  );
  return ticks.filter((tick) => tick >= low * (1 - 1e-9) && tick <= high * (1 + 1e-9));
}

/** Options for a scale of Observable Plot. All labels of one axis have the same style. */
export function scaleOf(
  axis: Axis,
  domain: readonly number[],
  most: number,
): {
  type: 'log' | 'linear';
  domain: readonly number[];
  ticks: number[];
  tickFormat: (value: number) => string;
  label: null;
} {
  const { labels } = axis;
  if (labels !== undefined)
    return {
      type: 'linear',
      domain,
      ticks: labels.map((_, place) => place),
      tickFormat: (place) => labels[place],
      label: null,
    };
  const ticks = (axis.scale === 'log' ? logTicks : linearTicks)(domain, most);
  const isPlain = ticks.every(
    (tick) => tick === 0 || (Math.abs(tick) >= (axis.scale === 'log' ? 0.01 : 1e-4) && Math.abs(tick) < 1e5),
  );
  const tickFormat = (value: number): string =>
    isPlain || value === 0 ? String(value).replace('-', '−') : scientific(value);
  return { type: axis.scale ?? 'linear', domain, ticks, tickFormat, label: null };
}
