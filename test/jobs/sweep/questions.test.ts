import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { evaluate, sweep } from '../../../src/index.js';
import { mergeShards } from '../../../src/jobs/merge.js';
import { SWEEP } from '../../../src/jobs/sweep/sweep-job.js';
import { BACKENDS } from '../../support/adapters.js';
import {
  planOf,
  readCsv,
  readJson,
  relative,
  runSweep,
  scratch,
  sum,
  worstError,
  write,
} from '../../support/helpers.js';

const FIXED = { m1: 10, m2: 10, a: '0.1au' };
const CPU = { backend: 'cpu' } as const;

function readArray(folder, name) {
  const bytes = readFileSync(join(folder, name));
  return {
    header: bytes.toString('latin1', 10, 128),
    values: new Float64Array(new Uint8Array(bytes.subarray(128)).buffer),
  };
}

describe.each(BACKENDS)('on $label', ({ options }) => {
  test('a weight of 2e makes a uniform e thermal: its fraction, error, bins and percentiles', async () => {
    const samples = 2e5;
    const spec = {
      model: 'timescales',
      samples,
      parameters: { ...FIXED, e: { uniform: [0, 1] } },
      derived: { high: 'e > 0.5' },
      weight: '2 * e',
      histograms: [{ of: 'e', range: [0, 1], bins: 50 }],
      percentiles: [25],
    };
    const { statistics, histograms, recomputed_in_f64 } = await sweep(spec, options);
    // ∫ 4e² (x − 3/4)² de, over n.
    const error = Math.sqrt(((9 / 16) * (1 / 6) + (1 / 16) * (7 / 6)) / samples);
    expect(relative(statistics.high.error, error)).toBeLessThan(0.02);
    expect(Math.abs(statistics.high.mean - 0.75)).toBeLessThan(4 * error);
    expect(relative(statistics.e.variance, 1 / 18)).toBeLessThan(0.01);
    expect(relative(sum(histograms[0].counts), statistics.e.weight)).toBeLessThan(1e-6);
    expect(
      worstError(
        statistics.e.percentiles.map(({ value }) => value),
        [0.5, Math.SQRT1_2],
      ),
    ).toBeLessThan(0.01);
    expect(statistics.e.percentiles[1]).toMatchObject({
      percent: 50,
      value: statistics.e.median,
      low: 0.7,
      high: 0.72,
    });
    expect(recomputed_in_f64).toBeLessThan(100);
  });

  test("a table's weights are summed in every bin over 80 decades, in any chunks", async () => {
    const rows = Array.from({ length: 4000 }, (_, i) => [
      (i % 80) / 80 + 0.005,
      (1 + i / 4000) * 10 ** ((i % 80) - 40),
    ]);
    const file = write('weights.csv', `e,w\n${rows.join('\n')}\n0.5,-1\n0.5,0\n`);
    const spec = {
      model: 'timescales',
      table: { file, weight: 'w' },
      parameters: FIXED,
      histograms: [{ of: 'e', range: [0, 1], bins: 80 }],
    };
    const expected = Array.from({ length: 80 }, (_, bin) =>
      sum(rows.filter((__, i) => i % 80 === bin).map(([, w]) => w)),
    );
    for (const chunkSize of [777, 1e4]) {
      const { histograms, status, statistics } = await sweep(spec, { ...options, chunkSize, warn() {} });
      expect(status).toEqual({ ok: 4001, invalid_input: 1 });
      expect(worstError(histograms[0].counts, expected)).toBeLessThan(1e-7);
      expect(relative(statistics.e.mean, sum(rows.map(([e, w]) => e * w)) / sum(expected))).toBeLessThan(1e-6);
    }
  });

  test('a map holds each node, or NaN, and its shards merge to the same array', async () => {
    const spec = {
      model: 'peters',
      parameters: { m1: 10, m2: 10, a: { log: [0.01, 1], n: 130, unit: 'au' }, e: { linear: [0, 0.9], n: 100 } },
      where: 'a < 0.5 au',
      maps: ['t'],
    };
    const [out, merged, ...shards] = [0, 1, 2, 3].map(scratch);
    const { summary } = await runSweep(spec, { ...options, out });
    expect(summary.maps).toMatchObject([{ of: 't', unit: 'yr', file: 'map-t.npy', shape: [130, 100] }]);
    const [map, a, e] = ['map-t.npy', 'axis-a.npy', 'axis-e.npy'].map((name) => readArray(out, name));
    expect(map.header).toContain("'shape': (130, 100,)");
    const { outputs } = await evaluate('peters', { m1: 10, m2: 10, 'a[au]': a.values[17], e: e.values }, CPU);
    expect(worstError(map.values.subarray(1700, 1800), outputs.t)).toBeLessThan(2e-5);
    expect(map.values.filter(Number.isNaN)).toHaveLength(summary.status.cut);
    expect(readFileSync(join(out, 'map-t.svg'), 'utf8')).toMatch(/<image [^>]*data:image\/png.*10¹⁰/s);
    if (options.backend === 'gpu') return;
    for (const [index, folder] of shards.entries())
      await runSweep(spec, { ...options, out: folder, shard: { index, count: 2 } });
    await mergeShards(SWEEP, shards, merged);
    await runSweep(spec, { ...options, out });
    for (const folder of [merged, out]) expect(readArray(folder, 'map-t.npy').values).toEqual(map.values);
  });
});

test('labels name their bars, and a fraction is plotted against its axis with errors', async () => {
  const out = scratch();
  const spec = {
    model: 'peters',
    samples: 2000,
    parameters: {
      m1: [5, 20, 80],
      m2: 10,
      a: { loguniform: [0.01, 10], unit: 'au' },
      e: 'thermal',
      stop_t: '13.8gyr',
    },
    derived: { merges: 't < 13.8 gyr' },
    histograms: [{ of: 'stopped_by' }],
  };
  const { summary, nodes } = await runSweep(spec, { ...CPU, out });
  const [{ labels, counts }] = summary.histograms;
  expect(labels).toEqual(['merger', 'rp', 'fgw', 't', 'fpeak']);
  expect(summary.statistics.merges.mean).toBeCloseTo(counts[0] / 6000, 12);
  expect(Object.keys(summary.statistics)).toEqual(['merges']);
  expect(nodes.merges_error[1]).toBeCloseTo(
    Math.sqrt((nodes.merges_mean[1] * (1 - nodes.merges_mean[1])) / 2000),
    12,
  );
  expect(readCsv(out, 'histograms.csv').map(({ label }) => label)).toEqual(['', ...labels, '']);
  const figures = readJson(out, 'report.json').content.sections.flatMap((section) => section.figures);
  expect(figures[0].x.labels).toEqual(labels);
  expect(figures[1].series[0]).toMatchObject({ y: nodes.merges_mean, error: nodes.merges_error });
});

test('a percentile outside the bins has only its bounds, and a fraction of 0 still has an error', async () => {
  const { statistics } = await sweep(
    {
      model: 'timescales',
      samples: 999,
      parameters: { ...FIXED, e: { uniform: [0, 0.9] } },
      derived: { never: 'e > 1' },
      histograms: [{ of: 'e', range: [0.6, 0.9], bins: 3 }],
    },
    CPU,
  );
  expect(statistics.e.percentiles[2]).toEqual({ percent: 50, value: null, low: statistics.e.min, high: 0.6 });
  expect([statistics.never.mean, statistics.never.error]).toEqual([0, expect.closeTo(1e-3, 12)]);
});

test.each([
  [{ parameters: { ...FIXED, e: 0 } }, /one or two axes, but this sweep has 0/],
  [
    { parameters: { ...FIXED, m1: { log: [1, 9], n: 6000 }, e: { linear: [0, 0.5], n: 6000 } } },
    /limit of 25,000,000/,
  ],
  [{ samples: 9, parameters: { ...FIXED, m1: [1, 2], e: 'thermal' }, maps: ['stopped_by'] }, /is a word/],
])('maps of %j are refused', async (part, message) => {
  await expect(planOf({ model: 'peters', maps: ['t'], ...part })).rejects.toThrow(message);
});

test('a distribution comes from a file, with its unit', async () => {
  const specOf = (text) => ({
    model: 'peters',
    samples: 2e4,
    parameters: { ...FIXED, e: 0, a: { tabulated: write('a.csv', text) } },
    statistics: ['a'],
  });
  const { a } = (await sweep(specOf('a[rsun],density\n3,0\n6,1\n'), CPU)).statistics;
  expect([a.unit, a.mean]).toEqual(['rsun', expect.closeTo(5, 1)]);
  const inAu = {
    ...specOf(''),
    parameters: { ...FIXED, e: 0, a: { tabulated: write('a.csv', 'a[rsun],p\n3,0\n6,1\n'), unit: 'au' } },
  };
  await expect(planOf(inAu)).rejects.toThrow(/goes against/);
  await expect(planOf(specOf('a[rsun],density\n3,0\n6,x\n'))).rejects.toThrow(
    /a.csv:3: "x" is not a finite number/,
  );
});
