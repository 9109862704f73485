import { expect, test } from 'vitest';
import { evaluate } from '../../src/index.js';
import { readMeasurement } from '../../src/units/measurements.js';
import { readUnit, writeUnit } from '../../src/units/written-unit.js';
import { gwsweep, planOf, relative } from '../support/helpers.js';

test.each([
  ['10+8Msun', 'msun', 1e8],
  ['1e6 solMass', 'msun', 1e6],
  ['1e+06 solMass', 'msun', 1e6],
  ['10**8 solMass', 'msun', 1e8],
  ['10**(-3) d', 'day', 1e-3],
  ['10^8 Msun', 'msun', 1e8],
  ['x10^6 Mo', 'msun', 1e6],
  ['1.5x10+11m', 'm', 1.5e11],
  ['10-3Hz', 'hz', 1e-3],
  ['10 pc', 'pc', 10],
  ['0.1deg', 'deg', 0.1],
  ['10⁸ M☉', 'msun', 1e8],
  [String.raw`$10^{8}\,\mathrm{M}_\odot$`, 'msun', 1e8],
  ['1 / d', 'hz', 1 / 86400],
  ['yr-1', 'hz', 1 / 31557600],
  ['milliparsec', 'pc', 1e-3],
  ['10-6', undefined, 1e-6],
  ['%', undefined, 0.01],
  ['[Msun]', 'msun', 1, 'log10'],
  ['[10+6solMass]', 'msun', 1e6, 'log10'],
  ['[-]', undefined, 1, 'log10'],
  ['dex(solMass)', 'msun', 1, 'log10'],
  ['dex', undefined, 1, 'log10'],
  ['log(solMass)', 'msun', 1, 'log10'],
  ['log10 yr', 'yr', 1, 'log10'],
  ['log10(M/Msun)', 'msun', 1, 'log10'],
  ['ln(au)', 'au', 1, 'ln'],
])('%s is read, and written so that it reads back', (text, unit, factor, logarithm = undefined) => {
  expect(readUnit(text)).toEqual({ unit, factor, logarithm });
  expect(readUnit(writeUnit(readUnit(text)))).toEqual({ unit, factor, logarithm });
});

test.each([
  'mas/yr',
  'mag',
  'Msun/yr',
  'Msun2',
  'mpc',
  '10+8Lsun',
  '0 au',
  '2',
  '106 Msun',
  '[Lsun]',
  'pc-3',
  'log'.repeat(3),
])('%s is none of ours', (text) => expect(readUnit(text)).toBeUndefined());

test.each([
  ['1.3382(7)', 1.3382],
  ['1.3382(7)e-3', 1.3382e-3],
  ['1.44±0.01', 1.44],
  ['2.45(1.43-3.46)e6', 2.45e6],
  ['1.39 +/- 0.01', 1.39],
  ['-1.39+-0.01', -1.39],
  ['4.3e6 ± 2e5', 4.3e6],
  ['0.001 ± 2e-5', 0.001],
  ['(4.1 ± 0.2)e6', 4.1e6],
  ['(4.1 +0.3 −0.2) × 10^6', 4.1e6],
  ['4.1 (+0.3,-0.2)', 4.1],
  [String.raw`$4.1^{+0.3}_{-0.2}\times10^{6}$`, 4.1e6],
  ['4.1_{-0.2}^{+0.3}', 4.1],
  ['2.5×10⁻³', 2.5e-3],
  ...['<1.31', '>1', '1.2-1.4', '1.2+3', '1.4±0.1e8', '(3)', '1.2 1.4', '1.4au', '1.3:', '*', ''].map((text) => [
    text,
    Number.NaN,
  ]),
])('the measurement "%s" is %d', (text, value) => expect(readMeasurement(text)).toBe(value));

test('small units are what they say', async () => {
  const time = async (more) => (await evaluate('peters', { m1: 0.6, m2: 0.3, e: 0, ...more })).outputs.t[0];
  for (const [one, other] of [
    [{ period: '6.91min' }, { period: '414.6s' }],
    [{ f_orb: '5nHz' }, { period: '2e8s' }],
    [{ f_orb: '10uHz' }, { f_gw: '2e-5Hz' }],
    [{ a: '2.3ls' }, { a: '689522.6534km' }],
    [
      { a: '1au', stop_t: '3kyr' },
      { a: '1au', stop_t: '3000yr' },
    ],
    [{ 'a[dex(au)]': [-2] }, { a: '0.01au' }],
  ])
    expect(relative(await time(one), await time(other))).toBeLessThan(1e-13);
});

test('a source in a logarithmic or scaled unit is that of the value itself', async () => {
  const sourceOf = async (m1) =>
    (await planOf({ model: 'peters', samples: m1.n ? undefined : 1, parameters: { m1, m2: 1, a: '1au', e: 0 } }))
      .parameters[0].source;
  for (const [one, other] of [
    [{ uniform: [5, 7], unit: 'dex(msun)' }, { loguniform: [1e5, 1e7] }],
    [
      { linear: [5, 7], n: 3, unit: 'dex(msun)' },
      { log: [1e5, 1e7], n: 3 },
    ],
    [{ normal: [6, 1], unit: 'dex(msun)' }, { lognormal: [1e6, Math.log(10)] }],
    [{ normal: [4, 1], unit: '1e6 msun' }, { normal: [4e6, 1e6] }],
  ])
    expect(await sourceOf(one)).toEqual(await sourceOf(other));
});

test.each([
  ['a=10mpc', /"mpc" is in doubt.*Write milliparsec, or Mpc/],
  ['a=0.1ua', /Did you mean "au"/],
  ['period=3', /only you can know it.*--unit period=day, --unit period=yr/],
])('%s is explained', async (word, message) => {
  expect((await gwsweep(`eval peters m1=1 m2=1 e=0 ${word}`)).stderr).toMatch(message);
});
