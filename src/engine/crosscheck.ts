// The same points on both back ends.

import { DEFAULT_TOLERANCE } from '../backends/backend.js';
import { derivedAccuracy } from '../backends/webgpu/expression-source.js';
import { InputError } from '../base/errors.js';
import { STATUS_NAMES, Status } from '../physics/status.js';
import { countNearEdges } from '../plan/histogram.js';
import {
  type Chunk,
  type Columns,
  chunkLength,
  loadChunk,
  type Plan,
  pointCount,
  resultsOf,
} from '../plan/plan.js';
import type { Rows } from '../plan/reducer.js';
import { cellsOf, mergeTally, sweepTally, type Tally, totalTally } from '../plan/tally.js';
import { rowPlan } from '../spec/row-plan.js';
import { formatCount, formatNumber } from '../units/numbers.js';
import { withUnit } from '../units/units.js';
import type { Engine } from './engine.js';
import { pipelined } from './pipeline.js';

export const MOST_CHECKED_POINTS = 5e6;

/** A sample comes in this many stretches, evenly spread. */
const STRETCHES = { grid: 256, formula: 16 } as const;
/** In points, and in microseconds of one thread. */
const LONGEST_CHUNK = { points: 2 ** 14, time: 1e5 } as const;
/** The share of points that may change bin, and the standard errors by which random outputs may differ. */
const ALLOWED = { moved: 1e-4, deviations: 5 } as const;

export interface OutputCheck {
  readonly name: string;
  /** Relative errors, over the points that are ok on both. */
  readonly median: number;
  readonly p999: number;
  readonly worst: number;
  /** The bound on `worst`; for a stochastic model, on `deviations`. */
  readonly allowed: number;
  /** The difference of the means, in standard errors. */
  readonly deviations: number;
  readonly means: { readonly cpu: number; readonly gpu: number };
  /** Where the worst error is, by header. */
  readonly worstAt: Readonly<Record<string, number>>;
  readonly agrees: boolean;
  /** Ascending; only as long as the process lives, and not part of the printed result. */
  readonly errors: Float32Array;
}

export interface HistogramCheck {
  readonly of: string;
  /** Half the summed absolute difference of the cells: the net number of points that changed bin. */
  readonly moved: number;
  /** The points within the model's allowed error of an edge. */
  readonly nearEdges: number;
  readonly agrees: boolean;
}

export interface Crosscheck {
  readonly points: number;
  readonly stochastic: boolean;
  readonly recomputed: number;
  /** Counts of "cpu status / gpu status" where the two differ. */
  readonly statusDifferences: Readonly<Record<string, number>>;
  readonly outputs: readonly OutputCheck[];
  readonly histograms: readonly HistogramCheck[];
  readonly tallies: { readonly cpu: Tally; readonly gpu: Tally };
  readonly agrees: boolean;
}

/** Gathers one output's errors and sums. */
class Comparison {
  private readonly errors: Float32Array;
  private count = 0;
  private worst = -1;
  private worstAt: Record<string, number> = {};
  private readonly sums = { cpu: 0, cpuSquares: 0, difference: 0, differenceSquares: 0 };
  private readonly plan: Plan;
  private readonly name: string;

  constructor(plan: Plan, name: string, points: number) {
    this.plan = plan;
    this.name = name;
    this.errors = new Float32Array(points);
  }

  add(cpu: Rows, gpu: Rows): void {
    const { sums, name } = this;
    const scales = cpu.columns[resultsOf(this.plan)[name].errorScale ?? name];
    for (let i = 0; i < cpu.status.length; i++) {
      if (cpu.status[i] !== Status.ok || gpu.status[i] !== Status.ok) continue;
      const [exact, difference] = [cpu.columns[name][i], gpu.columns[name][i] - cpu.columns[name][i]];
      // Near the end of a double's range, neither side has relative accuracy.
      const error = Math.abs(difference) / Math.max(Math.abs(scales[i]) || Math.abs(difference), 1e-290);
      this.errors[this.count++] = error;
      sums.cpu += exact;
      sums.cpuSquares += exact * exact;
      sums.difference += difference;
      sums.differenceSquares += difference * difference;
      if (error <= this.worst) continue;
      this.worst = error;
      const given = this.plan.parameters.map((parameter) => [
        withUnit(parameter.name, parameter.unit),
        cpu.columns[parameter.name][i],
      ]);
      this.worstAt = Object.fromEntries(given);
    }
  }

  result(looseness: number): OutputCheck {
    const { model } = this.plan;
    const { sums, count, name } = this;
    const errors = this.errors.subarray(0, count).sort();
    const quantile = (share: number): number => errors[Math.ceil(share * count) - 1] ?? 0;
    const [mean, shift] = [sums.cpu / count || 0, sums.difference / count || 0];
    // Both sides use the same random numbers, so the paired error can be tiny; rounding must not count as bias.
    const variance = Math.max(
      sums.differenceSquares / count - shift * shift,
      (sums.cpuSquares / count - mean * mean) / 16,
    );
    const deviations =
      Math.abs(shift) /
        Math.max(Math.sqrt(variance / count) || 0, (model.accuracy * Math.abs(mean)) / ALLOWED.deviations) || 0;
    const derived = this.plan.derived?.[name];
    const allowed = model.stochastic
      ? ALLOWED.deviations
      : (derived
          ? derivedAccuracy(this.plan, derived.expression)
          : (model.outputs[name].accuracy ?? model.accuracy)) * looseness;
    const agrees = (model.stochastic ? deviations : quantile(1)) <= allowed;
    const means = { cpu: mean, gpu: mean + shift };
    return {
      name,
      median: quantile(0.5),
      p999: quantile(0.999),
      worst: quantile(1),
      allowed,
      deviations,
      means,
      worstAt: this.worstAt,
      agrees,
      errors,
    };
  }
}

/** `points` points: the first ones of a model's population, or stretches spread over a grid or a formula's sweep. */
async function* sampledChunks(plan: Plan, points: number): AsyncGenerator<Chunk> {
  const total = pointCount(plan);
  const size = Math.min(LONGEST_CHUNK.points, Math.ceil(LONGEST_CHUNK.time / plan.model.microseconds));
  const most = plan.axes.length > 0 ? STRETCHES.grid : plan.model.formula === undefined ? 1 : STRETCHES.formula;
  const stretches = points === total ? 1 : Math.min(most, points);
  for (let stretch = 0; stretch < stretches; stretch++) {
    const [before, after] = [stretch, stretch + 1].map((edge) => Math.floor((points * edge) / stretches));
    // The golden ratio keeps the stretches from lining up with the grid's own periods.
    const gap = ((total - points) * (stretch + ((stretch * 0.6180339887) % 1))) / stretches;
    const first = before + Math.floor(gap);
    for (let start = first; start < first + after - before; ) {
      const chunk = await loadChunk(plan, start, chunkLength(plan, start, first + after - before, size));
      start += chunk.count;
      yield chunk;
    }
  }
}

function checkHistogram(
  plan: Plan,
  tallies: Crosscheck['tallies'],
  h: number,
  points: number,
  looseness: number,
): Omit<HistogramCheck, 'nearEdges'> {
  const [cpu, gpu] = [tallies.cpu, tallies.gpu].map((tally) => cellsOf(plan, tally.counts, 0, h));
  const moved = cpu.reduce((sum, count, cell) => sum + Math.abs(count - gpu[cell]), 0) / 2;
  const expected = ALLOWED.moved * looseness * points;
  const agrees = plan.model.stochastic
    ? cpu.every((count, cell) => Math.abs(count - gpu[cell]) <= ALLOWED.deviations * Math.sqrt(count + gpu[cell]))
    : moved <= expected + 2;
  return { of: plan.histograms[h].axes.map(({ of }) => of).join(' × '), moved, agrees };
}

/**
 * Outputs are compared on inputs that the host sampled, so that the errors are the kernel's alone. Histograms
 * are compared as each back end makes them in a sweep, from its own samples. `leniency` widens the bounds.
 */
export async function crosscheck(
  plan: Plan,
  cpu: Engine,
  gpu: Engine,
  wanted: number,
  leniency = 1,
  onProgress?: (done: number) => void,
): Promise<Crosscheck> {
  const points = Math.min(wanted, pointCount(plan));
  if (points > MOST_CHECKED_POINTS)
    throw new InputError(
      `crosscheck takes at most ${formatCount(MOST_CHECKED_POINTS)} points, not ${formatNumber(points)}`,
    );
  const outputs = Object.keys(resultsOf(plan));
  const reducing: Plan = plan.rows.length === 0 ? plan : { ...plan, rows: [] };
  const binned = plan.histograms.flatMap(({ axes }) => axes.map(({ of }) => of));
  const listing: Plan = {
    ...plan,
    rows: [...new Set([...plan.parameters.map(({ name }) => name), ...outputs, ...binned])],
  };
  const uploaded = plan.parameters.filter(
    ({ source }) => source.kind !== 'constant' && source.kind !== 'expression',
  );
  const asColumns = plan.parameters.map((parameter) =>
    uploaded.includes(parameter) ? { ...parameter, source: { kind: 'column' as const } } : parameter,
  );
  const replaying = rowPlan(plan.model, { ...plan, parameters: asColumns }, plan.seed);

  const comparisons = outputs.map((name) => new Comparison(plan, name, points));
  const [cpuTally, gpuTally] = [sweepTally(plan), sweepTally(plan)];
  const statusDifferences: Record<string, number> = {};
  const looseness = leniency * Math.max(1, gpu.backend.tolerance / DEFAULT_TOLERANCE.gpu);
  const nearEdges = plan.histograms.map(() => 0);
  let [done, recomputed] = [0, 0];
  const runBoth = async (chunk: Chunk): Promise<[Rows, Rows]> => {
    const [exact, reduced] = await Promise.all([cpu.run(listing, chunk), gpu.run(reducing, chunk)]);
    const columns: Columns = Object.fromEntries(uploaded.map(({ name }) => [name, exact.rows.columns[name]]));
    const replayed = await gpu.run(replaying, { start: chunk.start, count: chunk.count, columns });
    mergeTally(cpuTally, exact.tally);
    mergeTally(gpuTally, reduced.tally);
    recomputed += replayed.tally.recomputed;
    return [exact.rows, replayed.rows];
  };
  for await (const [exact, replayed] of pipelined(sampledChunks(plan, points), runBoth, () => cpu.backend.depth)) {
    for (const comparison of comparisons) comparison.add(exact, replayed);
    plan.histograms.forEach((histogram, h) => {
      nearEdges[h] += countNearEdges(plan, histogram, exact.columns, plan.model.accuracy * looseness);
    });
    exact.status.forEach((status, i) => {
      const pair =
        status === replayed.status[i]
          ? undefined
          : `${STATUS_NAMES[status]} / ${STATUS_NAMES[replayed.status[i]]}`;
      if (pair !== undefined) statusDifferences[pair] = (statusDifferences[pair] ?? 0) + 1;
    });
    done += exact.status.length;
    onProgress?.(done);
  }

  const tallies = { cpu: totalTally(plan, cpuTally), gpu: totalTally(plan, gpuTally) };
  const checks = comparisons.map((comparison) => comparison.result(looseness));
  const histograms = plan.histograms.map((_, h) => ({
    ...checkHistogram(plan, tallies, h, points, looseness),
    nearEdges: nearEdges[h],
  }));
  const agrees =
    Object.keys(statusDifferences).length === 0 && [...checks, ...histograms].every((check) => check.agrees);
  return {
    points,
    stochastic: plan.model.stochastic === true,
    recomputed,
    statusDifferences,
    outputs: checks,
    histograms,
    tallies,
    agrees,
  };
}

/** What disagrees, in a few words each. */
export function disagreements(check: Crosscheck): string[] {
  return [
    ...check.outputs
      .filter(({ agrees }) => !agrees)
      .map(({ name, worst, deviations }) =>
        check.stochastic
          ? `the mean of ${name} is off by ${formatNumber(deviations, 2)} standard errors`
          : `${name} is off by up to ${formatNumber(worst, 2)}`,
      ),
    ...check.histograms
      .filter(({ agrees }) => !agrees)
      .map(({ of, moved }) => `${formatCount(moved)} points changed bin in ${of}`),
    ...Object.entries(check.statusDifferences).map(
      ([pair, count]) => `${formatCount(count)} points have the statuses ${pair}`,
    ),
  ];
}
