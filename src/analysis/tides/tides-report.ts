import { logspace } from '../../numerics/spacing.js';
import { isCalibrated } from '../../physics/timing.js';
import { nodeFigure } from '../../report/node-figure.js';
import { excerpt, type Figure, type Section, type Series, shown, thinned } from '../../report/report.js';
import { type Cases, caseName } from '../../spec/list-cases.js';
import { formatCount } from '../../units/numbers.js';
import type { Binary } from './binary.js';
import type { Match } from './match.js';
import type { Noise } from './noise.js';
import { timeAxis, type Waveform } from './waveform.js';

export function passageColumns({ train }: Waveform, { seconds }: Binary): Record<string, number[]> {
  return {
    passage: train.map((_, i) => i),
    't[s]': train.map(({ time }) => time * seconds),
    'p[rg]': train.map(({ orbit }) => orbit.p),
    e: train.map(({ orbit }) => orbit.e),
    calibrated: train.map(({ orbit }) => Number(isCalibrated(orbit.nu, orbit.p, orbit.e))),
  };
}

export function calibrationNote({ train }: Waveform): string | undefined {
  const outside = train.slice(0, -1).filter(({ orbit }) => !isCalibrated(orbit.nu, orbit.p, orbit.e)).length;
  const range = 'eta 1/8 to 1/4, p 10 to 20 rg, e 0.8 to 0.994';
  return outside === 0
    ? undefined
    : `${outside} of ${train.length - 1} intervals were timed outside the model's calibrated range (${range}).`;
}

export function waveformSections(waveform: Waveform, binary: Binary, notes: readonly string[]): Section[] {
  const { plus, cross, times, train } = waveform;
  const milliseconds = timeAxis(times, 1 / (1000 * binary.seconds));
  const strain = (name: string, title: string, from: number, to: number, both: boolean): Figure => {
    const part = (label: string, values: Float64Array): Series => ({
      label,
      style: 'line',
      ...thinned(milliseconds.subarray(from, to), values.subarray(from, to)),
    });
    return {
      name,
      title,
      x: { label: 'time since the first periapsis [ms]' },
      y: { label: 'strain' },
      series: [part('h+', plus), ...(both ? [part('h×', cross)] : [])],
    };
  };
  const first = Math.round(-times.start / times.step);
  const cycle = (2 * Math.PI) / binary.ringers[0].star.omega / times.step;
  const orbits: Series = {
    style: 'points',
    x: train.slice(0, 3000).map(({ orbit }) => orbit.p),
    y: train.slice(0, 3000).map(({ orbit }) => orbit.e),
  };
  const edge: Series = { label: 'last stable orbit', style: 'dashed', colour: 'ink', x: [6, 8], y: [0, 1] };
  const figures = [
    strain('strain', "The f-mode's strain", 0, times.count, false),
    strain(
      'first-passage',
      'The first passage',
      Math.max(0, first - Math.round(4 * cycle)),
      first + Math.round(12 * cycle),
      true,
    ),
    {
      name: 'orbit',
      title: 'The orbit at each passage',
      x: { label: 'p [GM/c²]' },
      y: { label: 'e', range: [0, 1] as const },
      series: [orbits, edge],
    },
  ];
  const summary = `${formatCount(times.count)} samples over ${formatCount(train.length)} passages. The orbit's own radiation is not included.`;
  return [{ paragraphs: [summary, ...notes], figures, tables: [excerpt(passageColumns(waveform, binary))] }];
}

/** One row for each binary and noise curve. */
export function matchColumns(
  { varying, fixed }: Cases,
  noises: readonly Noise[],
  matches: readonly Match[],
): Record<string, number[] | string[]> {
  const repeated = <T>(values: readonly T[]): T[] => values.flatMap((value) => noises.map(() => value));
  const given =
    Object.keys(varying).length > 0
      ? varying
      : Object.fromEntries(
          Object.entries(fixed)
            .filter(([header]) => /^(p|a|rp|e|one_minus_e)\b/.test(header))
            .map(([header, value]) => [header, [value]]),
        );
  const values = matches.flatMap((match) => match.matches);
  return {
    ...Object.fromEntries(
      Object.entries(given).map(([header, column]) => [header, repeated<number | string>(column)]),
    ),
    noise: matches.flatMap(() => noises.map(({ label }) => label)),
    match: values,
    mismatch: values.map((value) => 1 - value),
    status: repeated(matches.map(({ status }) => status)),
  };
}

/** The mismatch over the numeric axes, for each star and noise curve, all on one colour scale. */
export function mismatchFigures(
  prefix: string,
  { varying }: Cases,
  noises: readonly Noise[],
  matches: readonly Match[],
): Figure[] {
  const { star: stars = matches.map(() => ''), ...numeric } = varying;
  const floored = (match: number): number => Math.max(1 - match, 1e-12);
  const all = matches.flatMap((match) => match.matches.map(floored)).filter((value) => value > 0);
  const colour = {
    label: '1 − match',
    scale: 'log',
    range: [all.reduce((a, b) => Math.min(a, b), 1), all.reduce((a, b) => Math.max(a, b), 1e-12) * 1.001],
  } as const;
  return [...new Set<number | string>(stars)].flatMap((star, s) =>
    noises.flatMap(({ label }, n) => {
      const own = <T>(values: readonly T[]): T[] => values.filter((_, i) => stars[i] === star);
      const parameters = Object.fromEntries(
        Object.entries(numeric).map(([header, column]) => [header, own<number | string>(column)]),
      );
      const figure = nodeFigure(
        `${prefix}-${s}-${n}`,
        [star, label].filter(Boolean).join(', '),
        parameters,
        colour.label,
        own(matches).map((match) => floored(match.matches[n])),
      );
      return figure === undefined
        ? []
        : [figure.heat === undefined ? figure : { ...figure, heat: { ...figure.heat, colour } }];
    }),
  );
}

export function worstMatch(cases: Cases, noises: readonly Noise[], matches: readonly Match[]): string {
  const found = matches
    .flatMap((match, i) => match.matches.map((value, n) => ({ value, i, n })))
    .filter(({ value }) => !Number.isNaN(value));
  if (found.length === 0) return 'No binary has a match; see their statuses.';
  const { value, i, n } = found.reduce((worst, next) => (next.value < worst.value ? next : worst));
  const failed = matches.filter(({ status }) => status !== 'ok').length;
  const where = [caseName(cases, i), noises[n].label].filter(Boolean).join(', ');
  return `The least match is ${shown(value, 6)}, for ${where}.${failed > 0 ? ` ${failed} of ${matches.length} binaries have none; see their statuses.` : ''}`;
}

export function noiseFigure(noises: readonly Noise[], low: number, high: number): Figure {
  const series = noises.map(({ label, band, psd }): Series => {
    const x = logspace(low, Math.min(high, band[1]), 400);
    return { label, style: 'line', x, y: x.map((frequency) => Math.sqrt(psd(frequency))) };
  });
  return {
    name: 'noise',
    title: 'Noise in the band of the match',
    x: { label: 'frequency [Hz]', scale: 'log' },
    y: { label: 'amplitude spectral density [1/√Hz]', scale: 'log' },
    series,
  };
}
