// The files that a finished sweep leaves for people and scripts.

import { join } from 'node:path';
import { type Contents, writeAtomically, writeJson } from '../../base/files.js';
import { VERSION } from '../../base/package.js';
import {
  cellsOf,
  type Reduction,
  type SweepDescription,
  statisticOf,
  statusCounts,
  summarise,
} from '../../engine/summary.js';
import { edgesOf } from '../../plan/histogram.js';
import { type Tally, totalTally } from '../../plan/tally.js';
import { writeReport } from '../../report/write-report.js';
import type { Spec } from '../../spec/spec.js';
import { FORMAT } from '../../store/stored.js';
import { csvHeader, csvRows, csvTable } from '../../tables/row-text.js';
import type { Cells } from '../../tables/table.js';
import { withUnit } from '../../units/units.js';
import { sweepReport } from './sweep-report.js';
import type { Contributor, RunRecord, Shard, StoredSweep } from './sweep-state.js';

export interface Provenance {
  readonly version: string;
  /** `mixed` if both had a part; `contributors` then tells more. */
  readonly backend: 'gpu' | 'cpu' | 'mixed';
  readonly adapter: string;
  readonly seconds: number;
  readonly contributors: readonly Contributor[];
  readonly events: readonly string[];
}

export interface Summary extends Reduction, Provenance {
  readonly format: number;
  readonly model: string;
  readonly seed: number;
  /** Points of the whole sweep. `count` is less for a shard, and for a merge that lacks some. */
  readonly total: number;
  readonly shard?: Shard;
  readonly recomputed_in_f64: number;
  readonly spec: Spec;
}

export interface SweepResults {
  readonly summary: Summary;
  readonly nodes: Record<string, number[] | string[]> | undefined;
  readonly files: readonly string[];
}

export function provenanceOf({ seconds, contributors, events }: RunRecord): Provenance {
  const kinds = new Set(contributors.map(({ backend }) => backend));
  const adapter = [...new Set(contributors.map((contributor) => contributor.adapter))].join('; ');
  return {
    version: VERSION,
    backend: kinds.size === 1 ? contributors[0].backend : 'mixed',
    adapter,
    seconds,
    contributors,
    events,
  };
}

export function summaryOf(
  description: SweepDescription & { readonly shard?: Shard },
  tally: Tally,
  record: RunRecord,
): Summary {
  const { model, seed, total, shard, spec } = description;
  const { count, ...reduction } = summarise(description, totalTally(description, tally));
  const part = shard === undefined || shard.count === 1 ? {} : { shard };
  return {
    format: FORMAT,
    model,
    seed,
    count,
    total,
    ...part,
    ...provenanceOf(record),
    recomputed_in_f64: tally.recomputed,
    ...reduction,
    spec,
  };
}

/** One line a cell, under- and overflow included with infinite edges. Weights are summed under `count`. */
function* histogramLines(
  description: SweepDescription,
  tally: Tally,
  withNodes: boolean,
): Generator<string | Uint8Array> {
  const hasSecond = description.histograms.some(({ axes }) => axes.length === 2);
  const isWeighted = description.weight !== undefined;
  const names = [
    ...(withNodes ? ['node'] : []),
    'histogram',
    'of',
    'low',
    'high',
    ...(hasSecond ? ['of_2', 'low_2', 'high_2'] : []),
    'count',
    ...(isWeighted ? ['points'] : []),
  ];
  yield csvHeader(names.map((name) => ({ name, kind: 'number' })));
  for (const [h, { axes }] of description.histograms.entries()) {
    const size = cellsOf(description, tally.counts, 0, h).length;
    const constant = (value: number): Float64Array => new Float64Array(size).fill(value);
    const bounds = axes.flatMap((axis, i): Cells[] => {
      const edges = [-Infinity, ...edgesOf(axis), Infinity];
      const place = (cell: number): number =>
        i + 1 < axes.length ? Math.floor(cell / (axes[1].bins + 2)) : cell % (axis.bins + 2);
      return [
        new Array(size).fill(withUnit(axis.of, axis.unit)),
        ...[0, 1].map((side) => Float64Array.from({ length: size }, (_, cell) => edges[place(cell) + side])),
      ];
    });
    const padding = hasSecond && axes.length === 1 ? [0, 1, 2].map(() => constant(Number.NaN)) : [];
    for (let group = 0; group < tally.groups; group++) {
      const sums = (isWeighted ? [tally.weights, tally.counts] : [tally.counts]).map((values) =>
        cellsOf(description, values, group, h),
      );
      const cells = [...(withNodes ? [constant(group)] : []), constant(h), ...bounds, ...padding, ...sums];
      for (let first = 0; first < size; first += 2 ** 15)
        yield csvRows(cells.map((column) => column.slice(first, first + 2 ** 15)));
    }
  }
}

/** One row a node: its parameters, its counts by status, and its statistics. */
export function nodeColumns(description: SweepDescription, tally: Tally): Record<string, number[] | string[]> {
  const nodes = Array.from({ length: tally.groups }, (_, node) => node);
  // A table's bad cells are NaN, which JSON has turned into null.
  const parameters = Object.entries(description.nodes?.columns ?? {}).map(([header, values]) => [
    header,
    values.map((value) => value ?? Number.NaN),
  ]);
  const columns: Record<string, number[] | string[]> = { node: nodes, ...Object.fromEntries(parameters) };
  const statuses = nodes.map((node) => statusCounts(description, tally, node));
  columns.count = statuses.map((counts) => Object.values(counts).reduce((sum, count) => sum + count));
  for (const name of new Set(statuses.flatMap(Object.keys)))
    columns[name] = statuses.map((counts) => counts[name] ?? 0);
  description.statistics.forEach((name, s) => {
    const statistics = nodes.map((node) => statisticOf(description, tally, node, s));
    for (const key of ['mean', 'variance', 'min', 'max'] as const) {
      const unit = description.units[name];
      columns[withUnit(`${name}_${key}`, unit && key === 'variance' ? `${unit}^2` : unit)] = statistics.map(
        (statistic) => statistic[key] ?? Number.NaN,
      );
    }
  });
  return columns;
}

export async function writeResults(
  folder: string,
  description: StoredSweep,
  tally: Tally,
  record: RunRecord,
): Promise<SweepResults> {
  const summary = summaryOf(description, tally, record);
  const nodes = description.nodes && nodeColumns(description, tally);
  const hasHistograms = description.histograms.length > 0;
  const tables: Record<string, Contents | false | undefined> = {
    'histograms.csv': hasHistograms && histogramLines(description, totalTally(description, tally), false),
    'nodes.csv': nodes && csvTable(nodes),
    'node-histograms.csv': nodes && hasHistograms && histogramLines(description, tally, true),
  };
  const written = Object.keys(tables).filter((name) => tables[name]);
  for (const name of written) writeAtomically(join(folder, name), tables[name] as Contents);
  await writeReport(folder, sweepReport(description, summary, nodes));
  // Last, so that a script which finds it can rely on the rest.
  writeJson(join(folder, 'summary.json'), summary);
  return {
    summary,
    nodes,
    files: [
      'summary.json',
      ...written,
      ...(description.rows ? [`rows.${description.rows.format}`] : []),
      'report.html',
    ],
  };
}
