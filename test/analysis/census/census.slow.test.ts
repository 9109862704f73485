import { expect, test } from 'vitest';
import { evaluate } from '../../../src/index.js';
import { gwsweep, readCsv, readJson, relative, scratch, sum, worstError } from '../../support/helpers.js';

const WORDS = 'census m_min=1e5 m_max=1e6 z_max=1.5 --samples 3000 --target-error 20% --catalogue --json';

test('a census adds up, its catalogue has the SNRs of eval, and its shards merge to the same', async () => {
  const [out, merged, ...shards] = [0, 1, 2, 3].map(scratch);
  const summary = JSON.parse((await gwsweep(`${WORDS} --out`, [out])).stdout);
  for (const { events, detected, under, over } of summary.histograms) {
    expect(relative(sum(events) + under + over, 4 * summary.events_per_yr)).toBeLessThan(1e-9);
    expect(relative(sum(detected), summary.detected)).toBeLessThan(1e-9);
  }
  expect(summary.events_per_yr_error / summary.events_per_yr).toBeGreaterThan(1e-3);

  const catalogue = readCsv(out, 'catalogue.csv');
  const column = (header) => catalogue.map((row) => Number(row[header]));
  expect(Math.abs(catalogue.length - 4 * summary.events_per_yr)).toBeLessThan(4 * Math.sqrt(catalogue.length));
  expect(Math.abs(sum(column('detected')) - summary.detected)).toBeLessThan(
    4 * Math.hypot(Math.sqrt(summary.detected), summary.detected_error),
  );
  // Forwards, from the orbit that each had when the mission began.
  const some = (header) => column(header).filter((_, i) => i % 100 === 50);
  const [m1, z, e] = ['m_bh[msun]', 'z', 'e_plunge'].map(some);
  const back = {
    m1,
    m2: 10,
    e,
    p: '(6 + 2 * e) * rg',
    'stop_t[yr]': some('t_plunge[yr]').map((t, i) => t / (1 + z[i])),
    direction: 'backward',
  };
  const first = (await evaluate('schwarzschild', back, { backend: 'cpu' })).outputs;
  const heard = await evaluate(
    'snr',
    { m1, m2: 10, z, 'a[au]': first.a_final, e: first.e_final, dynamics: 'schwarzschild' },
    { backend: 'cpu' },
  );
  expect(worstError(some('snr'), heard.outputs.snr)).toBeLessThan(2e-3);

  const { m_bh, curves } = summary.horizon;
  const edge = {
    m1: m_bh[12],
    m2: 10,
    e: 0.1,
    p: '6.2rg',
    z: curves[0].z[12],
    direction: 'backward',
    dynamics: 'schwarzschild',
  };
  expect(relative((await evaluate('snr', edge)).outputs.snr[0], 20)).toBeLessThan(0.02);

  for (const [index, folder] of shards.entries()) await gwsweep(`${WORDS} --shard ${index}/2 --out`, [folder]);
  expect(await gwsweep('merge --out', [merged, ...shards])).toMatchObject({ code: 0 });
  expect(readJson(merged, 'summary.json')).toMatchObject({
    histograms: summary.histograms,
    horizon: summary.horizon,
  });
  expect(readCsv(merged, 'catalogue.csv')).toEqual(catalogue);
  expect(await gwsweep(`${WORDS} snr_min=10 --out`, [out])).toMatchObject({ code: 2 });
});
