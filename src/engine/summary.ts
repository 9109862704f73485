// A tally in the terms of summary.json.

import { flagMeanings } from '../models/describe.js';
import { STATUS_NAMES } from '../physics/status.js';
import { edgesOf } from '../plan/histogram.js';
import { type Histogram, labelsOf, nodeCount, type Plan, pointCount, type Scale, unitOf } from '../plan/plan.js';
import { Sampler } from '../plan/sampler.js';
import { cellsOf, countsPerGroup, MOMENT_SIZE, Moment, type Tally, type TallyShape } from '../plan/tally.js';
import type { Spec } from '../spec/spec.js';
import { type Unit, withUnit } from '../units/units.js';

/** All that it takes to read a sweep's tally without its model or its table. */
export interface SweepDescription extends TallyShape {
  readonly spec: Spec;
  readonly model: string;
  readonly seed: number;
  readonly total: number;
  readonly samples: number;
  readonly units: Readonly<Record<string, Unit | undefined>>;
  /** What each of the model's flags says of a point. */
  readonly flags?: Readonly<Record<string, string>>;
  /** When each node is reduced on its own: the lengths of the axes, and each node's parameters by header. */
  readonly nodes?: {
    readonly axes: readonly number[];
    readonly columns: Readonly<Record<string, number[] | string[]>>;
  };
}

export interface Binned<Counts> {
  readonly counts: Counts;
  readonly under: number;
  readonly over: number;
}

export interface Histogram1D extends Binned<number[]> {
  readonly of: string;
  readonly unit: string | null;
  readonly scale: Scale;
  readonly edges: number[];
  /** In a weighted sweep `counts` sums weights, and this counts points. */
  readonly unweighted?: Binned<number[]>;
}

/** counts[i][j] is bin i of the first column and j of the second. A point below either range is `under`. */
export interface Histogram2D extends Binned<number[][]> {
  readonly of: string[];
  readonly unit: (string | null)[];
  readonly scale: Scale[];
  readonly edges: number[][];
  readonly unweighted?: Binned<number[][]>;
}

export type HistogramSummary = Histogram1D | Histogram2D;

export function isTwoDimensional(histogram: HistogramSummary): histogram is Histogram2D {
  return Array.isArray(histogram.of);
}

/** Over the points that are ok. null where there are too few, or where a double cannot hold the value. */
export interface Statistic {
  readonly unit: string | null;
  readonly count: number;
  readonly weight?: number;
  readonly mean: number | null;
  readonly variance: number | null;
  readonly min: number | null;
  readonly max: number | null;
}

export interface Reduction {
  readonly count: number;
  readonly status: Record<string, number>;
  readonly histograms: HistogramSummary[];
  readonly statistics: Record<string, Statistic>;
}

async function describeNodes(plan: Plan): Promise<SweepDescription['nodes']> {
  const count = nodeCount(plan);
  const sampler = new Sampler(plan, count);
  const rows = await plan.table?.read(0, plan.axes[0]);
  sampler.fill(
    { start: 0, count, columns: rows },
    Float64Array.from({ length: count }, (_, node) => node * plan.samples),
    count,
  );
  const varying = plan.parameters.filter(({ source }) => ['list', 'spaced', 'column'].includes(source.kind));
  const columns = varying.map(({ name, unit }) => {
    const labels = labelsOf(plan.model, name);
    const values = Array.from(sampler.values[name]);
    return [withUnit(name, unit), labels === undefined ? values : values.map((value) => labels[value] ?? '')];
  });
  return { axes: plan.axes, columns: Object.fromEntries(columns) };
}

export async function describeSweep(spec: Spec, plan: Plan): Promise<SweepDescription> {
  const { histograms, statistics, weight, seed, samples } = plan;
  return {
    spec,
    model: plan.model.formula === undefined ? plan.model.name : 'formula',
    seed,
    total: pointCount(plan),
    samples,
    histograms,
    statistics,
    weight,
    units: Object.fromEntries(statistics.map((name) => [name, unitOf(plan, name)])),
    flags: flagMeanings(plan.model),
    nodes: plan.perNode ? await describeNodes(plan) : undefined,
  };
}

function sum(values: Float64Array): number {
  return values.reduce((total, value) => total + value, 0);
}

function binned({ axes }: Histogram, cells: Float64Array): Binned<number[] | number[][]> {
  if (axes.length === 1)
    return { counts: Array.from(cells.subarray(1, -1)), under: cells[0], over: cells[cells.length - 1] };
  const width = axes[1].bins + 2;
  const rows = Array.from({ length: axes[0].bins + 2 }, (_, i) => cells.subarray(i * width, (i + 1) * width));
  const inner = rows.slice(1, -1);
  return {
    counts: inner.map((row) => Array.from(row.subarray(1, -1))),
    under: rows.slice(1).reduce((total, row) => total + row[0], sum(rows[0])),
    over: inner.reduce((total, row) => total + row[width - 1], sum(rows[rows.length - 1].subarray(1))),
  };
}

function summariseHistogram(shape: TallyShape, tally: Tally, group: number, h: number): HistogramSummary {
  const histogram = shape.histograms[h];
  const perAxis = <T>(pick: (axis: Histogram['axes'][number]) => T): T | T[] =>
    histogram.axes.length === 1 ? pick(histogram.axes[0]) : histogram.axes.map(pick);
  const points = binned(histogram, cellsOf(shape, tally.counts, group, h));
  return {
    of: perAxis((axis) => axis.of),
    unit: perAxis((axis) => axis.unit ?? null),
    scale: perAxis((axis) => axis.scale),
    edges: perAxis(edgesOf),
    ...(shape.weight === undefined
      ? points
      : { ...binned(histogram, cellsOf(shape, tally.weights, group, h)), unweighted: points }),
  } as HistogramSummary;
}

/** The sample variance has n − 1 below it; a weighted one has the sum of the weights. */
export function statisticOf(description: SweepDescription, tally: Tally, group: number, s: number): Statistic {
  const moments = tally.moments.subarray((group * description.statistics.length + s) * MOMENT_SIZE);
  const [count, weight] = [moments[Moment.count], moments[Moment.weight]];
  const isWeighted = description.weight !== undefined;
  const known = (value: number): number | null => (weight > 0 && Number.isFinite(value) ? value : null);
  return {
    unit: description.units[description.statistics[s]] ?? null,
    count,
    ...(isWeighted ? { weight } : {}),
    mean: known(moments[Moment.mean]),
    variance: known(moments[Moment.spread] / (isWeighted ? weight : count - 1)),
    min: known(moments[Moment.least]),
    max: known(moments[Moment.most]),
  };
}

export function statusCounts(shape: TallyShape, tally: Tally, group: number): Record<string, number> {
  const first = group * countsPerGroup(shape);
  const counts = STATUS_NAMES.map((name, code): [string, number] => [name, tally.counts[first + code]]);
  return Object.fromEntries(counts.filter(([name, count]) => name === 'ok' || count > 0));
}

export function summarise(description: SweepDescription, tally: Tally, group = 0): Reduction {
  const status = statusCounts(description, tally, group);
  return {
    count: Object.values(status).reduce((total, count) => total + count, 0),
    status,
    histograms: description.histograms.map((_, h) => summariseHistogram(description, tally, group, h)),
    statistics: Object.fromEntries(
      description.statistics.map((name, s) => [name, statisticOf(description, tally, group, s)]),
    ),
  };
}
