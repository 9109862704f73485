import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { evaluate, InputError, sweep } from '../../src/index.js';
import { BACKENDS, CPU } from '../support/adapters.js';
import { readCsv, relative, statusesOf, worstError, write } from '../support/helpers.js';

const decades = (low, high) =>
  fc.noBias(fc.integer({ min: 1000 * low, max: 1000 * high })).map((thousandths) => 10 ** (thousandths / 1000));

/** Orbits with stops from 0 to 3 rs. */
function deepOrbits(count) {
  const shape = fc.oneof(
    decades(-14, 0),
    decades(-12, -0.001).map((e) => 1 - e),
    decades(-1, 0),
  );
  const stop = fc.noBias(fc.integer({ min: 0, max: 2999 })).map((thousandths) => thousandths / 1000);
  const rp = fc.oneof(decades(0.5, 1.5), decades(0.5, 9));
  const rows = fc.sample(fc.tuple(decades(-9, 0), rp, shape, stop), { seed: 5, numRuns: count });
  const names = ['m2', 'rp[rs]', 'one_minus_e', 'stop_rp[rs]'];
  return { m1: 1, ...Object.fromEntries(names.map((name, i) => [name, rows.map((row) => row[i])])) };
}

test.each([1e-3, 1e-14])('a deep stop is reached or is a breakdown, at the tolerance %d', async (tolerance) => {
  const result = await evaluate('pn35', deepOrbits(1500), { ...CPU.options, tolerance });
  expect(new Set(statusesOf(result))).toEqual(new Set(['ok', 'pn_breakdown']));
});

describe.each(BACKENDS)('on $label', ({ options }) => {
  test('a deep stop is reached or is a breakdown', async () => {
    const orbits = deepOrbits(3000);
    const statuses = statusesOf(await evaluate('pn35', orbits, options));
    expect(new Set(statuses)).toEqual(new Set(['ok', 'pn_breakdown']));
    // A is negative on every orbit with r_p = 2 rs.
    expect(statuses.filter((status, i) => status === 'ok' && orbits['stop_rp[rs]'][i] < 2)).toEqual([]);

    const rows = readCsv('test/fixtures/cases/deep-stop.csv');
    const table = Object.fromEntries(
      Object.keys(rows[0]).map((name) => [name, rows.map((row) => Number(row[name]))]),
    );
    expect(statusesOf(await evaluate('pn35', table, options))).toEqual(rows.map(() => 'pn_breakdown'));
  });

  test("an eccentricity that ends below f32's range follows e ∝ p^(19/12)", async () => {
    const e = [1e-10, 1e-20, 1e-25, 1e-29, 1e-60];
    const orbit = { m1: 1, m2: 1, rp: '1e18rs', stop_rp: '1e8rs', e };
    for (const model of ['peters', 'pn35']) {
      const { outputs } = await evaluate(model, orbit, options);
      expect(
        worstError(
          outputs.e_final,
          e.map((start) => start * 1e-10 ** (19 / 12)),
        ),
        model,
      ).toBeLessThan(2e-4);
    }
  });

  test('times scale with the mass, however small', async () => {
    const m = [1, 1e-20, 1e-26, 1e-29];
    const { outputs } = await evaluate('peters', { m1: m, m2: m, a: '100rs', e: 0.5 }, options);
    expect(
      worstError(
        outputs.t,
        m.map((mass) => mass * outputs.t[0]),
      ),
    ).toBeLessThan(2e-5);
  });

  // The second number is the share of the distribution below the third.
  test.each([
    [{ loguniform: [1e-300, 1e300] }, 0.75, 1e150],
    [{ powerlaw: [1e-300, 1e300], index: -0.999 }, (10 ** 0.2 - 10 ** -0.3) / (10 ** 0.3 - 10 ** -0.3), 1e200],
    [{ powerlaw: [1e-29, 1e29], index: -0.99 }, (10 ** -0.2 - 10 ** -0.29) / (10 ** 0.29 - 10 ** -0.29), 1e-20],
    [{ powerlaw: [1, 2], index: 1e300 }, 0, 1.9],
    [{ lognormal: [1e-25, 40] }, 0.99379, 1e-25 * Math.exp(100)],
    [{ log: [1e-300, 1e300], n: 4000 }, 0.75, 1e150],
    [{ linear: [1e300, 1.6e308], n: 4000 }, 0.25, 4e307],
  ])('%j is sampled rightly', async (m1, share, edge) => {
    const { histograms, statistics, status } = await sweep(
      {
        model: 'timescales',
        samples: 'n' in m1 ? 1 : 4000,
        parameters: { m1, m2: 10, a: '100rs', e: 0.5 },
        statistics: ['m1'],
        histograms: [{ of: 'm1', range: [0, edge], bins: 2 }],
      },
      options,
    );
    expect(status).toEqual({ ok: 4000 });
    expect(statistics.m1.mean).toBeGreaterThan(0);
    const [{ over }] = histograms;
    expect(Math.abs(1 - over / 4000 - share)).toBeLessThanOrEqual(4 * Math.sqrt((share * (1 - share)) / 4000));
  });
});

test('a uniform range can be wider than a double', async () => {
  const formula = { module: write('same.mjs', 'export default (x) => x') };
  for (const backend of ['cpu', 'gpu']) {
    const spec = {
      formula,
      samples: 1e4,
      parameters: { x: { uniform: [-1e308, 1.6e308] } },
      statistics: ['value'],
    };
    const { status, statistics } = await sweep(spec, { backend, log: () => {} });
    expect(status).toEqual({ ok: 1e4 });
    expect(relative(statistics.value.mean, 3e307)).toBeLessThan(0.1);
  }
});

test.each([{ normal: [1e308, 1e308] }, { lognormal: [1, 200] }])('%j is refused', async (m1) => {
  const run = sweep({ model: 'peters', samples: 10, parameters: { m1, m2: 10, a: '1au', e: 0.5 } });
  await expect(run).rejects.toThrow(InputError);
  await expect(run).rejects.toThrow(/m1: .*range of a double/);
});
