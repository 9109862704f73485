// `npm run bench`: the workloads beside the same jobs in C and SciPy, in one run. Every figure is a median.
// Arguments pick sections: npm run bench -- workloads cpu

import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { packagePath } from '../src/base/package.js';
import { median } from '../src/benchmark/timing.js';
import {
  capacityTable,
  measureAccuracy,
  measureCapacity,
  measureCeiling,
  shareOfPeak,
  WORKLOADS,
  type Workload,
  workloadPath,
} from '../src/benchmark/workloads.js';
import type { Summary } from '../src/jobs/sweep/results.js';
import { percent, type ReportTable, shown } from '../src/report/report.js';
import { tableText } from '../src/report/terminal.js';
import { csvTable } from '../src/tables/row-text.js';
import { gwsweep, run } from './processes.js';

const REPEATS = 5;
/** The language of each workload's baseline, and the job that it does. */
const BASELINES: Readonly<Record<Workload, readonly ['C' | 'SciPy', string]>> = {
  pn35: ['C', 'pn35'],
  peters: ['SciPy', 'peters'],
  schwarzschild: ['C', 'pn35'],
  hansen: ['SciPy', 'hansen'],
  capture: ['C', 'capture'],
};
/** Debian's SciPy belongs to Debian's Python, which need not be the first on the PATH. */
const PYTHON: string = process.env.PYTHON ?? (existsSync('/usr/bin/python3') ? '/usr/bin/python3' : 'python3');

const scratch: string = mkdtempSync(join(tmpdir(), 'gwsweep-bench-'));

async function baselineRate(workload: Workload): Promise<number> {
  const [language, name] = BASELINES[workload];
  const source = (file: string): string => packagePath('bench', 'baselines', file);
  if (language === 'SciPy') return Number((await run(PYTHON, [source('scipy_loop.py'), name])).stdout);
  const program = join(scratch, name);
  if (!existsSync(program))
    await run('cc', ['-O3', '-march=native', '-fopenmp', source(`${name}.c`), '-lm', '-o', program]);
  return Number((await run(program, [])).stdout);
}

async function sweep(
  name: string,
  ...options: string[]
): Promise<{ rate: number; seconds: number; megabytes: number; adapter: string; inF64: number }> {
  const out = mkdtempSync(join(scratch, 'sweep-'));
  const { megabytes } = await gwsweep('sweep', workloadPath(name), '--out', out, ...options);
  const { count, seconds, adapter, recomputed_in_f64 }: Summary = JSON.parse(
    readFileSync(join(out, 'summary.json'), 'utf8'),
  );
  return { rate: count / seconds, seconds, megabytes, adapter, inF64: recomputed_in_f64 / count };
}

/** Takes turns among the measurements, so that a busy spell of the machine falls on all alike. */
async function medians<Key extends string>(
  measure: () => Promise<Record<Key, number>>,
  repeats: number = REPEATS,
): Promise<Record<Key, number>> {
  const rounds: Record<Key, number>[] = [];
  for (let round = 0; round < repeats; round++) rounds.push(await measure());
  return Object.fromEntries(
    Object.keys(rounds[0]).map((key) => [key, median(rounds.map((values) => values[key as Key]))]),
  ) as Record<Key, number>;
}

async function workloads(): Promise<ReportTable[]> {
  const capacity = await measureCapacity({ backend: 'gpu' }, 1);
  const rows: string[][] = [];
  let adapter = '';
  for (const name of WORKLOADS) {
    const { rate, megabytes, inF64, baseline } = await medians(async () => {
      const own = await sweep(name, '--backend', 'gpu');
      adapter = own.adapter;
      return { rate: own.rate, megabytes: own.megabytes, inF64: own.inF64, baseline: await baselineRate(name) };
    });
    const accuracy = await measureAccuracy(name, { backend: 'gpu' });
    const figures = [
      shown(rate, 3),
      `${BASELINES[name].join(' ')}: ${shown(baseline, 3)}`,
      shown(rate / baseline, 3),
      shown(megabytes, 3),
      percent(inF64),
      shown(accuracy.median_error, 2),
      shown(accuracy.worst_error, 2),
    ];
    rows.push([
      name,
      ...figures,
      shown(accuracy.evaluations_per_point, 3),
      capacity ? percent(shareOfPeak(name, rate, accuracy, capacity)) : '',
    ]);
  }
  const header = [
    `WGSL on ${adapter}`,
    'points/s',
    'baseline',
    'ratio',
    'MB',
    'in f64',
    'median error',
    'worst error',
    'evaluations',
    'of peak',
  ];
  return [{ header, rows }, ...(capacity ? [capacityTable(capacity)] : [])];
}

/** Workloads whose peer is another of ours. */
const VARIANTS = {
  expressions: 'peters',
  weighted: 'peters',
  fmode: 'hansen',
  'hansen-wide': 'hansen',
  snr: 'hansen',
} as const;

async function variants(): Promise<ReportTable[]> {
  const rows: string[][] = [];
  for (const [name, peer] of Object.entries(VARIANTS)) {
    const { rate, plain, inF64 } = await medians(async () => ({
      ...(await sweep(name, '--backend', 'gpu').then(({ rate, inF64 }) => ({ rate, inF64 }))),
      plain: (await sweep(peer, '--backend', 'gpu')).rate,
    }));
    rows.push([name, shown(rate, 3), `${peer}: ${shown(plain, 3)}`, percent(rate / plain), percent(inF64)]);
  }
  return [{ header: ['WGSL', 'points/s', 'beside', 'of its speed', 'in f64'], rows }];
}

async function host(): Promise<ReportTable[]> {
  const rows: string[][] = [];
  for (const name of [...WORKLOADS, ...Object.keys(VARIANTS)])
    rows.push([name, shown(await measureCeiling(name, { backend: 'gpu' }), 2)]);
  return [{ header: ['workload', 'points/s that the host could feed'], rows }];
}

async function cpu(): Promise<ReportTable[]> {
  const onThreads = (threads: number): ReturnType<typeof sweep> =>
    sweep(
      'pn35',
      '--backend',
      'cpu',
      '--tolerance',
      '1e-6',
      '--threads',
      String(threads),
      '--samples',
      String(2e6 * threads),
    );
  const { one, two, megabytes, baseline } = await medians(async () => {
    const [single, double] = [await onThreads(1), await onThreads(2)];
    return {
      one: single.rate,
      two: double.rate,
      megabytes: double.megabytes,
      baseline: await baselineRate('pn35'),
    };
  });
  const { worst_error } = await measureAccuracy('pn35', { backend: 'cpu', tolerance: 1e-6 });
  const header = ['CPU, tolerance 1e-6', '1 thread', '2 threads', 'speed-up', 'C', 'ratio', 'MB', 'worst error'];
  return [
    {
      header,
      rows: [
        [
          'pn35',
          ...[one, two, two / one, baseline, two / baseline, megabytes].map((value) => shown(value, 3)),
          shown(worst_error, 2),
        ],
      ],
    },
  ];
}

async function scaling(): Promise<ReportTable[]> {
  const rows: string[][] = [];
  for (const samples of ['1e7', '1e8']) {
    const { seconds, megabytes } = await medians(
      () =>
        sweep('pn35', '--backend', 'gpu', '--samples', samples).then(({ seconds, megabytes }) => ({
          seconds,
          megabytes,
        })),
      3,
    );
    rows.push([samples, shown(seconds, 3), shown(megabytes, 3)]);
  }
  return [{ header: ['pn35 points', 'seconds', 'MB'], rows }];
}

async function evaluation(): Promise<ReportTable[]> {
  const { bare, single } = await medians(
    async () => ({
      bare: (await run(process.execPath, ['-e', '0'])).seconds,
      single: (await gwsweep('eval', 'pn35', 'm1=4.3e6', 'm2=10', 'a=0.01pc', 'e=0.999')).seconds,
    }),
    21,
  );
  const size = 1e6;
  const spread = (step: number, low: number, high: number): number[] =>
    Array.from({ length: size }, (_, i) => Number((low + (high - low) * ((i * step) % 1)).toPrecision(6)));
  const table = join(scratch, 'binaries.csv');
  writeFileSync(
    table,
    csvTable({
      m1: spread(0.618, 5, 50),
      m2: spread(0.414, 5, 50),
      'a[au]': spread(0.7548776662, 0.01, 1),
      e: spread(0.569840291, 0, 0.99),
    }),
  );
  const rows: string[][] = [];
  for (const model of ['timescales', 'peters', 'pn35']) {
    const { seconds, megabytes } = await medians(
      () =>
        gwsweep('eval', model, '--in', table, '--out', join(scratch, 'rows.csv')).then(
          ({ seconds, megabytes }) => ({ seconds, megabytes }),
        ),
      3,
    );
    rows.push([model, shown(size / seconds, 3), shown(megabytes, 3)]);
  }
  return [
    {
      header: ['node -e 0 [ms]', 'one eval [ms]'],
      rows: [[bare, single].map((seconds) => shown(1000 * seconds, 3))],
    },
    { header: ['eval of 1e6 CSV rows', 'rows/s', 'MB'], rows },
  ];
}

async function relaxedRates(): Promise<ReportTable[]> {
  const seconds = async (...words: string[]): Promise<number> =>
    (await gwsweep('emri', 'cusp=relaxed', ...words, '--backend', 'gpu')).seconds;
  const { one, baseline } = await medians(
    async () => ({
      one: await seconds('m_bh=1e5', '--target-error', '1%'),
      baseline: 1e4 / (await baselineRate('capture')),
    }),
    3,
  );
  const thousand = await seconds('m_bh=log:1e4:1e7:1000', '--target-error', '5%');
  const header = ['emri cusp=relaxed [s]: 1e5 M☉ to 1 %', 'C, 10,000 walks', '1,000 nuclei to 5 %, once'];
  return [{ header, rows: [[one, baseline, thousand].map((value) => shown(value, 3))] }];
}

const SECTIONS: Readonly<Record<string, () => Promise<ReportTable[]>>> = {
  workloads,
  variants,
  host,
  cpu,
  scaling,
  eval: evaluation,
  emri: relaxedRates,
};

try {
  const named = process.argv.slice(2);
  console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.version}\n`);
  for (const name of named.length > 0 ? named : Object.keys(SECTIONS)) {
    if (!Object.hasOwn(SECTIONS, name))
      throw new Error(`the sections are ${Object.keys(SECTIONS).join(', ')}, not ${name}`);
    for (const table of await SECTIONS[name]()) console.log(`${tableText(table)}\n`);
  }
} catch (error) {
  console.error(
    `${(error as Error).message}\nThe baselines need a C compiler with OpenMP, and SciPy (on Debian: gcc and python3-scipy).`,
  );
  process.exitCode = 1;
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
