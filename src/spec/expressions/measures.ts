// The units of an expression's parts. A value stays in the unit that it came in until another is needed, so that
// `a == 0.1 pc` is exact on a grid in parsecs.

import { type Dimension, dimensionOf, sizeOfUnit, type Unit } from '../../units/units.js';

export interface Measure {
  /** Of mass, length and time. An angle is a pure number. */
  readonly powers: readonly number[];
  /** One of it is this many M☉, metres and seconds, times the total mass in M☉ to `massPower`. */
  readonly size: number;
  readonly massPower: number;
}

export const PURE: Measure = { powers: [0, 0, 0], size: 1, massPower: 0 };

/** With the unit that a result has unless the user names another. */
const DIMENSIONS = {
  mass: { powers: [1, 0, 0], unit: 'msun' },
  length: { powers: [0, 1, 0], unit: 'au' },
  time: { powers: [0, 0, 1], unit: 'yr' },
  frequency: { powers: [0, 0, -1], unit: 'hz' },
  speed: { powers: [0, 1, -1], unit: 'km/s' },
} as const satisfies Partial<Record<Dimension, { powers: readonly number[]; unit: Unit }>>;
const BASE_UNITS = ['msun', 'au', 'yr'] as const;

/** 3/5 × 2 − 1/5 is 1. */
const tidy = (power: number): number =>
  Math.abs(power - Math.round(power)) < 1e-9 ? Math.round(power) + 0 : power;

export function measureOf(unit: Unit | undefined, factor = 1): Measure {
  if (unit === undefined) return { ...PURE, size: factor };
  const dimension = dimensionOf(unit);
  const { size, geometric } = sizeOfUnit(unit);
  const { powers } = dimension === 'angle' ? PURE : DIMENSIONS[dimension];
  return { powers, size: size * factor, massPower: geometric ? 1 : 0 };
}

/** a × b^exponent. */
export function combined(a: Measure, b: Measure, exponent: number): Measure {
  return {
    powers: a.powers.map((power, i) => tidy(power + exponent * b.powers[i])),
    size: exponent === -1 ? a.size / b.size : a.size * b.size ** exponent,
    massPower: tidy(a.massPower + exponent * b.massPower),
  };
}

export function areAlike(a: Pick<Measure, 'powers'>, b: Pick<Measure, 'powers'>): boolean {
  return a.powers.every((power, i) => tidy(power - b.powers[i]) === 0);
}

/** The unit of a result of this dimension: one of ours, or else a product of M☉, au and years. */
export function usualUnit(measure: Measure): { unit?: Unit; product?: string; measure: Measure } {
  if (areAlike(measure, PURE)) return { measure: PURE };
  const unit = Object.values(DIMENSIONS).find((dimension) => areAlike(dimension, measure))?.unit;
  if (unit !== undefined) return { unit, measure: measureOf(unit) };
  const factors = measure.powers.flatMap((power, i) =>
    power === 0 ? [] : [power === 1 ? BASE_UNITS[i] : `${BASE_UNITS[i]}^${Number(power.toPrecision(6))}`],
  );
  return {
    product: factors.join(' '),
    measure: measure.powers.reduce((all, power, i) => combined(all, measureOf(BASE_UNITS[i]), power), PURE),
  };
}

/** For a message: "a length". */
export function describeMeasure(measure: Measure): string {
  const { unit, product } = usualUnit(measure);
  if (product !== undefined) return `a value in ${product}`;
  return unit === undefined ? 'a pure number' : `a ${dimensionOf(unit)}`;
}
