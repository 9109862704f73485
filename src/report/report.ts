// A report is plain data, kept as report.json, from which the page and its plots are drawn.

import type { Scale } from '../plan/plan.js';
import { formatCount, formatNumber } from '../units/numbers.js';

export interface Axis {
  readonly label: string;
  readonly scale?: Scale;
  /** By default, that of the data. */
  readonly range?: readonly [number, number];
  /** The axis has words, at 0, 1, 2 and so on. */
  readonly labels?: readonly string[];
}

/** null leaves a gap. For `bars` and `steps`, x holds the edges, one more than y. */
export interface Series {
  readonly label?: string;
  readonly style: 'line' | 'dashed' | 'dotted' | 'points' | 'bars' | 'steps';
  readonly x: readonly number[];
  readonly y: readonly (number | null)[];
  /** Half the length of each error bar. */
  readonly error?: readonly number[];
  /** A place in the palette, or black. By default the series' own place. */
  readonly colour?: number | 'ink';
}

/** values[i][j] is the cell from xEdges[i] and yEdges[j]. */
export interface Heat {
  readonly xEdges: readonly number[];
  readonly yEdges: readonly number[];
  readonly values: readonly (readonly (number | null)[])[];
  readonly colour: Axis;
  /** About zero, for residuals. */
  readonly diverging?: boolean;
  /** Lines at the ticks of the colour bar. */
  readonly contours?: boolean;
}

export interface Figure {
  /** Of its SVG file. */
  readonly name: string;
  readonly title: string;
  readonly x: Axis;
  readonly y: Axis;
  readonly series?: readonly Series[];
  readonly heat?: Heat;
}

export interface ReportTable {
  readonly header: readonly string[];
  readonly rows: readonly (readonly string[])[];
}

export interface Section {
  readonly heading?: string;
  readonly paragraphs?: readonly string[];
  readonly figures?: readonly Figure[];
  readonly tables?: readonly ReportTable[];
  readonly code?: string;
}

export interface Report {
  /** The command that made it. */
  readonly kind: string;
  readonly title: string;
  readonly sections: readonly Section[];
  /** The spec or the settings, and then the seed, the adapter and the like. */
  readonly settings: unknown;
  readonly facts: Readonly<Record<string, string>>;
}

const UNIT_SYMBOLS: Readonly<Record<string, string>> = {
  msun: 'M☉',
  rsun: 'R☉',
  rg: 'GM/c²',
  rs: 'r_S',
  tg: 'GM/c³',
  hz: 'Hz',
  khz: 'kHz',
  myr: 'Myr',
  gyr: 'Gyr',
};

/** "name [unit]", from a name and a unit or from a header `name[unit]`. */
export function axisLabel(name: string, unit?: string | null): string {
  const [, bare, text] = /^(.*?)(?:\[(.*)\])?$/s.exec(unit ? `${name}[${unit}]` : name) as RegExpExecArray;
  const shown = bare === 'one_minus_e' ? '1 − e' : bare;
  return text === undefined
    ? shown
    : `${shown} [${Object.hasOwn(UNIT_SYMBOLS, text) ? UNIT_SYMBOLS[text] : text}]`;
}

export function shown(value: number | null | undefined, digits = 4): string {
  return value === null || value === undefined || Number.isNaN(value) ? '–' : formatNumber(value, digits);
}

/** A count in full, or a sum of weights in short. */
export function amount(value: number): string {
  return Number.isSafeInteger(value) ? formatCount(value) : shown(value);
}

export function percent(share: number, digits = 2): string {
  return `${formatNumber(100 * share, digits)} %`;
}

/** The edges of cells around nodes, half-way in the axis's own scale. */
export function edgesAround(nodes: readonly number[], scale: Scale = 'linear'): number[] {
  const places = scale === 'log' ? nodes.map(Math.log) : nodes;
  const last = places.length - 1;
  const padded =
    last === 0
      ? [places[0] - 1, places[0], places[0] + 1]
      : [2 * places[0] - places[1], ...places, 2 * places[last] - places[last - 1]];
  const edges = padded.slice(1).map((place, i) => (place + padded[i]) / 2);
  return scale === 'log' ? edges.map(Math.exp) : edges;
}

/** Log, for positive values that span more than a factor of `ratio`. */
export function fittingScale(values: readonly (number | null)[], ratio = 30): Scale {
  let [least, most] = [Infinity, -Infinity];
  for (const value of values) {
    if (value !== null && Number.isFinite(value)) [least, most] = [Math.min(least, value), Math.max(most, value)];
  }
  return least > 0 && most > ratio * least ? 'log' : 'linear';
}

/** At most about `limit` points that draw the same curve: each stretch keeps its lowest and its highest. */
export function thinned(x: ArrayLike<number>, y: ArrayLike<number>, limit = 3000): { x: number[]; y: number[] } {
  const stretch = x.length <= limit ? 1 : Math.ceil((2 * x.length) / limit);
  const kept: number[] = [];
  for (let first = 0; first < x.length; first += stretch) {
    let [low, high] = [first, first];
    for (let i = first; i < Math.min(first + stretch, x.length); i++) {
      if (y[i] < y[low]) low = i;
      if (y[i] > y[high]) high = i;
    }
    kept.push(...new Set([Math.min(low, high), Math.max(low, high)]));
  }
  return { x: kept.map((i) => x[i]), y: kept.map((i) => y[i]) };
}

/** The first rows of a table. */
export function excerpt(
  columns: Readonly<Record<string, readonly (number | string | null)[]>>,
  mostRows = 40,
): ReportTable {
  const values = Object.values(columns);
  const cell = (value: number | string | null): string =>
    typeof value === 'string'
      ? value
      : Number.isInteger(value) && Math.abs(value as number) < 1e6
        ? String(value)
        : shown(value);
  return {
    header: Object.keys(columns),
    rows: values[0].slice(0, mostRows).map((_, row) => values.map((column) => cell(column[row]))),
  };
}
