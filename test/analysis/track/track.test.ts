import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { evaluate, track } from '../../../src/index.js';
import { convert } from '../../../src/units/units.js';
import { gwsweep, parseCsv, readCsv, scratch, worstError } from '../../support/helpers.js';

const tracked = async (words) => JSON.parse((await gwsweep(`track ${words} --json`)).stdout).columns;
const rises = (values) => values.every((value, i) => i === 0 || value > values[i - 1]);

test('a circular decay has the time left 5a⁴/256ν, down to its last second', async () => {
  const columns = await tracked('peters m1=10 m2=10 a=0.1au e=0 --points 50');
  const exact = columns['a[au]'].map((a) => convert((5 / 64) * convert(a, 'au', 'rg', 20) ** 4, 'tg', 'yr', 20));
  expect(exact).toHaveLength(50);
  expect(exact.at(-1)).toBeLessThan(convert(1, 's', 'yr', 1));
  expect(worstError(columns['t_left[yr]'], exact)).toBeLessThan(1e-7);
  expect(worstError(columns['f_peak[hz]'], columns['f_gw[hz]'])).toBeLessThan(1e-14);
});

test("an eccentric one keeps to Peters' curve", async () => {
  const { e, 'a[au]': a } = await tracked('peters m1=10 m2=10 a=0.1au e=0.99');
  const constants = e.map(
    (own, i) => (a[i] * (1 - own * own)) / (own ** (12 / 19) * (1 + (121 / 304) * own * own) ** (870 / 2299)),
  );
  expect(
    worstError(
      constants,
      constants.map(() => constants[0]),
    ),
  ).toBeLessThan(1e-11);
});

test.each([
  ['pn35', { rp: '20rs', one_minus_e: 1e-6 }],
  ['pn35', { rp: '20rs', e: 0.5, stop_t: '10yr' }],
  ['pn35', { m1: 10, a: '1au', e: 0.6 }],
  ['schwarzschild', { rp: '10rs', e: 0.999 }],
  ['schwarzschild', { a: '10rs', e: 0, coordinates: 'harmonic' }],
])('%s from %j goes steadily to the end that eval finds', async (model, orbit) => {
  const inputs = { m1: 1e6, m2: 10, ...orbit };
  const columns = await tracked(
    `${model} ${Object.entries(inputs)
      .map((pair) => pair.join('='))
      .join(' ')}`,
  );
  const { t, e_final, a_final } = (await evaluate(model, inputs)).outputs;
  const last = ['t[yr]', 'e', 'a[au]'].map((name) => columns[name].at(-1));
  expect(worstError(last, [t[0], e_final[0], a_final[0]])).toBeLessThan(1e-9);
  expect([rises(columns['f_gw[hz]']), rises(columns['t_left[yr]'].toReversed())]).toEqual([true, true]);
  expect([columns.e.length, columns['t_left[yr]'].at(-1)]).toEqual([200, 0]);
  const totals = columns['t[yr]'].map((time, i) => time + columns['t_left[yr]'][i]);
  expect(
    worstError(
      totals,
      totals.map(() => t[0]),
    ),
  ).toBeLessThan(1e-9);
});

test('a decay that barely changes has its rows even in time', async () => {
  const columns = await tracked('peters m1=10 m2=10 a=1au e=0.6 stop_t=3yr --points 4');
  expect([columns['t[yr]'], columns['t_left[yr]']]).toEqual(
    [
      [0, 1, 2, 3],
      [3, 2, 1, 0],
    ].map((times) => times.map((t) => expect.closeTo(t, 12))),
  );
});

test('several decays share a table and plots, and one that fails is named', async () => {
  const out = scratch();
  expect((await gwsweep('track pn35 m1=1e6 m2=10 rp=10rs e=0.1,0.9 --points 5 --out', [out])).code).toBe(0);
  expect(readCsv(out, 'track.csv').map((row) => row.input_e)).toEqual([
    ...Array(5).fill('0.1'),
    ...Array(5).fill('0.9'),
  ]);
  expect(readdirSync(out)).toEqual(expect.arrayContaining(['size.svg', 'frequency.svg', 'eccentricity.svg']));
  expect((await gwsweep('track pn35 m1=1e6 m2=10 rp=10rs,2rs e=0.1')).stderr).toMatch(/rp\[rs\]=2: .*inside_stop/);
});

test('eval takes lists, ranges and draws, and keeps a row that fails', async () => {
  const rows = parseCsv(
    (await gwsweep('eval schwarzschild m1=1e6 m2=10 rp=log:1rs:100rs:3 e=0 coordinates=schwarzschild,harmonic'))
      .stdout,
  );
  expect(rows.map((row) => [Number(row['rp[rs]']), row.coordinates, row.status])).toEqual(
    [1, 10, 100].flatMap((rp) =>
      ['schwarzschild', 'harmonic'].map((word) => [rp, word, rp > 1 ? 'ok' : 'unstable_orbit']),
    ),
  );
  const { t } = (await evaluate('schwarzschild', { m1: 1e6, m2: 10, rp: '10rs', e: 0, coordinates: 'harmonic' }))
    .outputs;
  expect(Number(rows[3]['t[yr]'])).toBe(t[0]);

  const drawn = parseCsv((await gwsweep('eval peters m1=kroupa m2=1 a=1au e=uniform:0.2:0.3 --draws 50')).stdout);
  expect(drawn.filter(({ e, m1 }) => e > 0.2 && e < 0.3 && m1 > 0.08)).toHaveLength(50);
  expect((await gwsweep('eval peters m1=1,2 --in examples/binaries.csv')).stderr).toMatch(/m1 .*--in/);
});

test("the library's tracks are the command's, with the units apart", async () => {
  const rows = parseCsv((await gwsweep('track pn35 m1=1e6 m2=10 rp=10rs,20rs e=0.9 --points 5')).stdout);
  const { columns, units, stoppedBy } = await track(
    'pn35',
    { m1: 1e6, m2: 10, rp: ['10rs', '20rs'], e: 0.9 },
    { points: 5 },
  );
  for (const [name, header] of [
    ['t', 't[yr]'],
    ['rp', 'rp[au]'],
    ['input_rp', 'rp[rs]'],
  ]) {
    expect(`${name.replace('input_', '')}[${units[name]}]`).toBe(header);
    expect(Array.from(columns[name])).toEqual(rows.map((row) => Number(row[header])));
  }
  expect(stoppedBy).toEqual(['rp', 'rp']);
  await expect(track('hansen', {})).rejects.toThrow('Known: peters, pn35, schwarzschild');
});
