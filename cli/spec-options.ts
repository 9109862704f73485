// What the commands that take a spec share.

import type { Options } from 'yargs';
import type { SweepResults } from '../src/jobs/sweep/results.js';
import { statisticsTable, statusTable } from '../src/jobs/sweep/sweep-report.js';
import { LIMITS } from '../src/plan/limits.js';
import { histogramText, tableText } from '../src/report/terminal.js';
import { type LoadedSweep, loadSweep } from '../src/spec/load-sweep.js';
import type { Spec } from '../src/spec/spec.js';
import { readSpecFile } from '../src/spec/spec-file.js';
import { formatCount, formatNumber } from '../src/units/numbers.js';
import { log, print } from './console.js';
import { count, TABLE_OPTIONS, type TableArguments, tableOptions, text } from './options.js';

export const SPEC_POSITIONAL = { type: 'string', demandOption: true, describe: 'A YAML or JSON spec' } as const;

export const SPEC_OPTIONS = {
  samples: text("Replaces the spec's samples"),
  seed: text("Replaces the spec's seed"),
  ...TABLE_OPTIONS,
  weight: text("The table's column that weights each row"),
} satisfies Record<string, Options>;

export interface SpecArguments extends TableArguments {
  readonly spec: string;
  readonly samples?: string;
  readonly seed?: string;
  readonly rows?: Spec['rows'];
}

export async function loadSpec(args: SpecArguments): Promise<LoadedSweep> {
  const overrides = {
    samples: count(args.samples, 'samples', 1, LIMITS.points),
    seed: count(args.seed, 'seed', 0),
    rows: args.rows,
  };
  const table = tableOptions(args);
  const { spec, folder, locate } = readSpecFile(args.spec);
  const given = Object.entries(overrides).filter(([, value]) => value !== undefined);
  return loadSweep({ ...spec, ...Object.fromEntries(given) }, { folder, table, log }).catch((error) => {
    throw locate(error);
  });
}

export function printResults({ summary, files }: SweepResults, folder: string): void {
  const { count: points, seconds, recomputed_in_f64: recomputed } = summary;
  const passed = recomputed === 0 ? '' : `; f32 passed ${formatCount(recomputed)} of them to f64`;
  log(
    `${formatCount(points)} points in ${formatNumber(seconds, 3)} s, ${formatNumber(points / seconds, 3)} a second${passed}`,
  );
  log(`In ${folder}: ${files.join(', ')}\n`);
  const histograms = summary.histograms.map((histogram) =>
    histogramText(histogram, process.stdout.columns ?? 100),
  );
  print(tableText(statusTable(summary.status)), tableText(statisticsTable(summary)), ...histograms);
}
