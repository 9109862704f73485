import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { packagePath } from '../../src/base/package.js';
import { Engine } from '../../src/engine/engine.js';
import { sweep } from '../../src/index.js';
import {
  gwsweep,
  parseCsv,
  planOf,
  readCsv,
  readJson,
  relative,
  scratch,
  worstError,
  write,
} from '../support/helpers.js';

describe('a formula', () => {
  test('agrees with its f64 mirror, and with the model that it imitates', async () => {
    expect(await gwsweep('crosscheck examples/gas-drag.yaml --samples 5000')).toMatchObject({
      code: 0,
      stderr: expect.stringContaining('gpu.js'),
    });
    const formula = { module: packagePath('examples/gas-drag.mjs') };
    const table = write('table.csv', 'm1,m2,a[au],e\n10,20,0.1,0.7\n');
    const out = scratch();
    await gwsweep('sweep', [
      write('spec.json', { formula, table, parameters: { t_gas: 1e20 }, rows: true }),
      '--out',
      out,
    ]);
    const [row] = readCsv(out, 'rows.csv');
    const [exact] = parseCsv((await gwsweep('eval timescales --in', [table])).stdout);
    expect([row['a[au]'], row.value / exact['t_peters[yr]']]).toEqual(['0.1', expect.closeTo(1, 3)]);
  });

  test('that gpu.js cannot compile is explained, and runs on the CPU, where NaN gets a status', async () => {
    const module = write(
      'outer.mjs',
      'const offset = [2]; export function root(x) { return Math.sqrt(x - offset[0]); }',
    );
    const spec = write('spec.json', { formula: { module, export: 'root' }, parameters: { x: [1, 6] } });
    expect(await gwsweep('sweep --backend gpu', [spec, '--out', scratch()])).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/gpu.js cannot compile.*--backend cpu/),
    });
    const out = scratch();
    expect((await gwsweep('sweep', [spec, '--out', out])).stderr).toMatch(/cannot compile.*Going on with the CPU/);
    expect(readJson(join(out, 'summary.json'))).toMatchObject({
      status: { ok: 1, overflow: 1 },
      statistics: { value: { mean: 2 } },
    });
  });
});

const specOf = (source, x, samples) => ({
  formula: { module: write('formula.mjs', `export default ${source}`) },
  parameters: { x },
  samples,
  statistics: ['value'],
});

describe.each(['auto', 'gpu'])('with --backend %s', (backend) => {
  // x is uniform from 1 to 2.
  const hypot = (x) => (x * Math.hypot(x, 1) + Math.asinh(x)) / 2;
  test.each([
    ['loop', 7500],
    ['si', (1.5 * 6.674e-11 * 1.989e60) / 2.998e8 ** 5],
    ['arrow', (2 * Math.LN2 - 1) / Math.LN10 + 0.75 * (2 ** (4 / 3) - 1) + hypot(2) - hypot(1)],
  ])('%s.yaml has the mean %d', async (name, mean) => {
    const out = scratch();
    await gwsweep(`sweep test/fixtures/cases/${name}.yaml --backend ${backend}`, ['--out', out]);
    const { status, statistics } = readJson(out, 'summary.json');
    expect(status).toEqual({ ok: 1e4 });
    expect(relative(statistics.y.mean, mean)).toBeLessThan(0.006);
  });
});

test('a disagreement on the sample is found before the shortest run, and before a shard', async () => {
  // Only the function's text reaches gpu.js, which takes this Math for the usual one.
  const source = '(x) => Math.sqrt(x); const Math = { sqrt: (x) => (x < 900 ? globalThis.Math.sqrt(x) : 0) };';
  const spec = specOf(source, [4, 1000], 1);
  await expect(sweep(spec, { backend: 'gpu' })).rejects.toThrow(/gpu.js.*disagrees with the CPU mirror/);
  const notices = [];
  expect((await sweep(spec, { log: (notice) => notices.push(notice) })).statistics.value.mean).toBe(1);
  expect(notices.join()).toMatch(/disagrees.*Going on with the CPU/);

  const grid = write('spec.json', specOf(source, { linear: [1, 1000], n: 5000 }, 1));
  const shard = await gwsweep('sweep --backend gpu --shard 1/4', [grid, '--out', scratch()]);
  expect([shard.code === 0, shard.stderr]).toEqual([false, expect.stringContaining('disagrees')]);
});

test("auto leaves gpu.js for a formula beyond f32's range, and says so", async () => {
  const notices = [];
  await sweep(specOf('(x) => 1e30 / (x * 1e45)', [1], 1), { log: (notice) => notices.push(notice) });
  expect(notices.join()).toMatch(/f32's range.*Going on with the CPU/);
});

describe('every point from gpu.js is that of plain JavaScript', () => {
  const POINTS = 4000;
  const [unit, signed, wide] = [{ uniform: [0, 1] }, { uniform: [-3, 3] }, { loguniform: [1e-60, 1e60] }];
  const [none, few, some, all] = [
    [0, 0],
    [0, 0.03],
    [1e-4, 0.9],
    [1, 1],
  ];
  const functions =
    'sqrt cbrt exp expm1 sinh cosh log log2 log10 log1p sin cos tan asin acos atan tanh asinh atanh'
      .split(' ')
      .map((name) => [`(x) => Math.${name}(x)`, unit, few]);

  test.each([
    ...functions,
    ['(x) => { let s = 0; for (let i = 0; i < (x < 0.002 ? 2000 : 3); i++) s += 1; return s; }', unit, none],
    ['(x) => { let i = 0; while (i < (x < 0.002 ? 1e5 : 3)) i++; return i; }', unit, some],
    ['(x) => { let i = 0; do { i++; if (i % 2) continue; x += i; } while (i < 7); return x; }', unit, none],
    [
      '(x) => { for (var i = 0; ; i++) { for (let x = 0; x < 3; x++) if (x > i) break; if (i * 0.3 > x) return i; } }',
      unit,
      few,
    ],
    ['(x) => { let s = x; for (let i = 70000; i < 70002; i++) s += i * i * 0.5; return s; }', unit, none],
    ['(x) => { let y = 1; while (Math.abs(y * y - x) > 1e-12) y = (y + x / y) / 2; return y; }', unit, all],
    ['(x) => 1e30 / Math.exp(89 * x)', unit, some],
    ['(x) => Math.min(Math.exp(90 * x) / 1e38, 50)', unit, some],
    ['(x) => 1 + Math.exp(-110 * x) * 1e30 * 1e20', unit, some],
    ['(x) => (Math.exp(90 * x) / 1e30 > 1e9 ? 1 : 2)', unit, some],
    ['(x) => 1 + Math.exp(-200 * x)', unit, none],
    ['(x) => Math.log(x)', wide, some],
    ['(x) => Math.atan(x * x * 1e-30) + Math.hypot(x, 1e-25) ** 0.1', wide, some],
    ['(x) => (x > 0 ? 1 : 2)', wide, some],
    ['(x) => 1 - Math.cos(x)', unit, some],
    ['(x) => Math.floor(1e4 * x) % 7 + Math.round(x) + Math.ceil(x) * Math.sign(x) + 20', signed, few],
    ['(x) => (100 * x) % 1.7', signed, some],
    ['(x) => (x > 1 && x < 2) || !(x > -2) ? -x : Math.max(0, x, -1) + 2 ** x', signed, few],
    ['(x) => Math.atan2(x, -Math.PI) * x ** 3 * Math.acosh(2 + x * x)', signed, few],
    ['(x) => Math.sqrt(x)', signed, some],
    [
      '(x) => { function twice(y) { return 2 * y; } const c = [1, 2]; return twice(x) + c[1] + (x | 1); }',
      unit,
      all,
    ],
  ])('%s', async (source, x, [least, most]) => {
    const plan = { ...(await planOf(specOf(source, x, POINTS))), rows: ['x', 'value'] };
    const { rows, tally } = await Engine.use(
      { backend: 'gpu', threads: 1 },
      { model: plan.model, points: POINTS },
      (engine) => engine.run(plan, { start: 0, count: POINTS }),
    );
    const exact = rows.columns.x.map((await import(plan.model.formula.path)).default);
    expect(Array.from(rows.status, (status) => status === 0)).toEqual(Array.from(exact, Number.isFinite));
    expect(worstError(rows.columns.value.filter(Number.isFinite), exact.filter(Number.isFinite))).toBeLessThan(
      1e-4,
    );
    expect(tally.recomputed / POINTS).toBeGreaterThanOrEqual(least);
    expect(tally.recomputed / POINTS).toBeLessThanOrEqual(most);
  });
});
