import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { nucleiOf } from '../support/emri.js';
import { gwsweep, parseCsv, readJson, scratch, write } from '../support/helpers.js';
import { caseFile, evalFile, evalText } from '../support/tables.js';

/** Times to four digits, and the status where there is none. */
const outcomes = ({ rows }) =>
  rows.map((row) => (row.status === 'ok' ? Number(Number(row['t[yr]']).toPrecision(4)) : row.status));
const BAD = 'invalid_input';

test.each([
  ['vizier_log_binary.tsv', { columns: { period: 'Per' } }, {}, [1.588e5]],
  ['vizier_scaled.tsv', { columns: { period: 'Per' } }, {}, [1.646e5]],
  ['scaled_header.csv', {}, {}, [1.646e5]],
  ['scaled_header.csv', { units: { m1: '1e8msun' } }, {}, [1.646e5]],
  ['dex.ecsv', {}, {}, [8.472e4]],
  ['plain.mrt', {}, {}, [9.25e4]],
  ['psrcat_long.csv', {}, { m1: '1.4', m2: '1.3' }, [8.618e8, BAD]],
  [
    'psrcat_short.txt',
    { columns: { m2: 'MINMASS' } },
    { m1: '1.4' },
    [expect.any(Number), BAD, expect.any(Number)],
  ],
  [
    'dns_errors.csv',
    { columns: { m1: 'Mp', m2: 'Mc' }, units: { period: 'day' } },
    {},
    [8.588e7, expect.any(Number), BAD, BAD],
  ],
  ['f_gw.csv', {}, { e: '0' }, [2.728e5]],
  ['compas_v1.dat', { columns: { a: 'separationDCOFormation', e: 'eccentricityDCOFormation' } }, {}, [4.128e8]],
  ['cmc_like.dat', {}, {}, [6.3e8]],
  ['sevn_like.csv', {}, {}, [3.837e9, BAD]],
  ['sevn_like.csv', { units: { a: 'rsun' } }, {}, [3.837e9, BAD]],
])('%s with %o', async (name, table, constants, expected) => {
  expect(outcomes(await evalFile(caseFile(name), table, 'csv', constants))).toEqual(expected);
});

const MRT = (rows) => `Byte-by-byte Description of file: table1.dat
${'-'.repeat(80)}
   Bytes Format Units   Label     Explanations
${'-'.repeat(80)}
   1-  8  A8    ---     Name      Name, which
                                  takes 2 lines
       9  A1    ---   l_M1        Limit flag on M1
  10- 13  F4.1  [Msun]  M1        [0/9]?=-9.0 log of a mass
  14- 16  I3    10-1Msun M2       ? A mass
  18- 20  F3.1  AU      a         Size
  22- 24  F3.1  ---     e         Eccentricity
${'-'.repeat(80)}
Note (1): 1-  2 is not a column.
${'-'.repeat(80)}
${rows}`;
const MRT_ROWS =
  ['NGC 1    ', 'NGC 2   <'].map((name) => `${name} 2.0100 0.1 0.5\n`).join('') +
  'NGC 3    -9.0100 0.1 0.5\nNGC 4     2.0    0.1 0.5\n';

describe('the same binary', async () => {
  const [TIME] = outcomes(await evalText('m1,m2,a[au],e\n100,10,0.1,0.5'));

  test.each(
    Object.entries({
      'logarithms by name': 'log_m1,log10(M2/Msun),lg a [AU],ecc\n2,1,-1,0.5',
      'logarithms after the name, and natural ones': `m1_log,m2 [dex],ln(a/au),e\n2,1,${Math.log(0.1)},0.5`,
      'a logarithm that name and unit both state': 'logM1\tM2\ta\te\n[Msun]\tMsun\tAU\t\n2\t10\t0.1\t0.5',
      'a plain column beside its logarithm': 'log_m1,m1,m2,a[au],e\n9,100,10,0.1,0.5',
      'factors in the header': 'm1/1e2 Msun,m2 [10 M☉],a/(10^-3 AU),e (%)\n1,1,100,50',
      LaTeX: '$m_1$ [$M_\\odot$],$m_2$,$a$ (AU),$e$\n$100\\pm3$,10(1),0.1,0.5',
      'all units in brackets': 'm1 m2 a e\n[Msun] [Msun] [AU] [-]\n100 10 0.1 0.5',
      'all units in brackets, over a rule':
        'm1\tm2\ta\te\n[Msun]\t[Msun]\t[AU]\t\n---\t---\t---\t---\n100\t10\t0.1\t0.5',
      "all units in brackets, and VizieR's":
        '#RESOURCE=x\nM1;M2;a;e\n[Msun];[Msun];[AU]; \n---;---;---;---\n2.000;1.000;-1.000;0.500',
      'units lined up under some names':
        '  name     m1      m2       a     e\n        (Msun)  (Msun)    (AU)\n  X       100      10     0.1   0.5',
      'names with spaces, lined up': 'name      m1   m2  a[au]  e    note\nNGC 4258  100  10  0.1    0.5',
      'names with spaces, between gaps': 'name  m1  m2  a[au]  e\nNGC 4258  100  10  0.1  0.5',
      'errors between spaces': 'm1 m2 a[au] e\n100 ± 3 10 +/- 1 0.1 0.5',
      'a header over two lines': 'm1,m2,a[au],e,"two\nlines"\n100,10,0.1,0.5,x',
      'a period that has no unit, beside a': 'mass_1,mass_2,sep[au],porb,ecc\n100,10,0.1,7,0.5',
      'a frequency beside a': 'm1,m2,a[au],e,f_gw[Hz]\n100,10,0.1,0.5,1',
      'an energy beside e': 'm1,m2,a[au],E [erg],e\n100,10,0.1,1e50,0.5',
      'a P that is a length': 'm1,m2,P[au],e\n100,10,0.075,0.5',
      "a journal's column numbers": 'name,m1,m2,a[au],e\n(1),(2),(3),(4),(5)\nX,100,10,0.1,0.5',
      'column numbers after the units': 'name m1 m2 a e\n- Msun Msun AU -\n1 2 3 4 5\nX 100 10 0.1 0.5',
      'a factor in a line of units':
        'name  m1         m2    a    e\n      10^2 Msun  Msun  AU\nX     1          10    0.1  0.5',
      "pandas' to_string":
        '      m1    m2  a[au]    e                when\n0  100.0  10.0    0.1  0.5 2020-01-01 01:02:03',
      "RDB's types": 'name\tm1\tm2\ta[au]\te\nS\tN\tN\tN\tN\nX\t100\t10\t0.1\t0.5',
      'a reddening': 'm1,m2,a[au],E(B-V),ecc\n100,10,0.1,0.02,0.5',
      'stars counted from 0': '#1.id #2.m0[MSUN] #3.m1[MSUN] #4.a[AU] #5.e\n7 100 10 0.1 0.5',
    }),
  )('with %s', async (_, text) => expect(outcomes(await evalText(text))).toEqual([TIME]));

  test('by place, in a table with no header, a commented one, or one of numbers', async () => {
    const table = { columns: { m1: '3', m2: '4', a: '5', e: '6' }, units: { a: 'au' } };
    for (const head of ['', '# made by hand\n', '# x y M m size ecc\n'])
      expect(outcomes(await evalText(`${head}A B 100 10 0.1 0.5\nC D 100 10 0.1 0.5`, table)), head).toEqual([
        TIME,
        TIME,
      ]);
    expect(outcomes(await evalText('0,1,2,3,4,5,6\n0,0,0,100,10,0.1,0.5', table))).toEqual([TIME]);
  });

  test('with units that only options declare', async () => {
    const units = { m1: 'dex(msun)', m2: '10msun', a: '[au]' };
    expect(outcomes(await evalText('m1,m2,a,e\n2,1,-1,0.5\n-99,1,-1,0.5', { units }))).toEqual([TIME, BAD]);
  });

  test('in the byte-by-byte format, with its limits and missing values, alone or beside a ReadMe', async () => {
    const { rows, messages } = await evalText(MRT(MRT_ROWS));
    expect([outcomes({ rows }), rows[0].Name]).toEqual([[TIME, BAD, BAD, BAD], 'NGC 1']);
    expect(messages).toContain('is a limit, not a value');
    const readMe = write('ReadMe', MRT('(End)\n'));
    writeFileSync(join(readMe, '../table1.dat'), MRT_ROWS);
    expect(outcomes(await evalFile(join(readMe, '../table1.dat')))).toEqual([TIME, BAD, BAD, BAD]);
    await expect(evalFile(readMe)).rejects.toThrow(/only describes tables.*table1.dat/);
  });

  test('comes back from our own CSV', async () => {
    const { out, rows } = await evalFile(caseFile('vizier_log_binary.tsv'));
    expect([rows[0]['M1[dex(msun)]'], outcomes(await evalFile(out))]).toEqual(['8.60', [1.588e5]]);
  });
});

test("psrcat's long form, over two pages", async () => {
  const head = [
    '-'.repeat(70),
    '#     PSRJ                 PB                       ECC',
    '                           (days)',
    '-'.repeat(70),
  ].join('\n');
  const row = (n) => `${n}     J0000+0001  ab+01    0.250    1.0e-08  ab+01  0.1    3  ab+01`;
  const { rows } = await evalText([head, row(1), '', head, row(2)].join('\n'), {}, 'csv', {
    m1: '1.4',
    m2: '1.3',
  });
  expect(outcomes({ rows })).toEqual([8.618e8, 8.618e8]);
  expect(rows[1]).toMatchObject({ row: '2', PSRJ_ref: 'ab+01', PB_err: '1.0e-08', ECC_ref: 'ab+01' });
});

test('stderr says how the table was understood', async () => {
  const table = write('t.tsv', 'logM1\tMass_2\tP\te\n1\t1.4\t2\t0\n');
  expect((await gwsweep('eval pn35 --unit period=day --in', [table])).stderr).toBe(`Reading ${table}:
  m1      from "logM1" as log10 of msun, assumed
  m2      from "Mass_2" in msun, assumed
  period  from "P" in day, as asked
  e       from "e"
  By default: stop_rp=3rs
Back end: cpu (1 thread), in f64
`);
});

test.each([
  [
    'scaled_header.csv',
    { units: { m1: 'msun' } },
    /the table says 10\^8 Msun, which is 1e8 msun, but msun was asked for/,
  ],
  ['vizier_log_binary.tsv', { units: { m1: 'msun' } }, /says \[Msun\], which is dex\(msun\)/],
  ['compas_sysparams.csv', {}, /Its columns are SEED, Mass@ZAMS\(1\)/],
  ['dns_errors.csv', { columns: { m1: 'Mp', m2: 'Mc' } }, /\("Pb"\): period has no unit/],
])('%s with %o is refused', (name, table, message) =>
  expect(evalFile(caseFile(name), table)).rejects.toThrow(message),
);

test('an option that stands in for an unknown unit says so', async () => {
  const { messages } = await evalText('m1,m2,a[Rstar],e\n1,1,1,0', { units: { a: 'rsun' } });
  expect(messages).toContain('its unit "Rstar" is unknown, and rsun is taken in its place');
});

describe('galaxies', () => {
  async function read(file, table = {}) {
    const messages = [];
    const { list } = await nucleiOf(
      { m_co: 1.4 },
      { table: { file, ...table, log: (line) => messages.push(line) } },
    );
    return { list, masses: list.map(({ m_bh }) => Number(m_bh.toPrecision(2))), messages: messages.join('\n') };
  }

  test.each([
    ['vizier_log.tsv', {}, [2.5e6, 1.3e7]],
    ['unknown_columns.csv', {}, [4e5, 1e8]],
    ['aligned_tabs.txt', { columns: { m_bh: 'Mass' } }, [3e6, 5e6]],
    ['headerless.txt', { columns: { m_bh: '3' } }, [3e6, 5e6]],
  ])('%s', async (name, table, masses) => expect((await read(caseFile(name), table)).masses).toEqual(masses));

  test("a galaxy's stellar mass is not taken for one star's", async () => {
    const { list, messages } = await read(caseFile('mstar_log.csv'));
    expect([list[0].m_star, messages]).toEqual([
      1,
      expect.stringMatching(/"Mstar" is not taken for m_star.*By default:.* m_star=1 /s),
    ]);
    expect((await read(write('g.csv', 'MBH,log_Mstar\n2e6,10.4'))).list[0].m_star).toBe(1);
    expect((await read(caseFile('mstar_log.csv'), { columns: { m_star: 'Mstar' } })).list[0].m_star).toBe(10.4);
  });

  test('masses that look like logarithms are pointed out', async () => {
    expect((await read(write('g.csv', 'MBH\n6.4\n7.1'))).messages).toContain('If these are logarithms');
  });

  test('a bad row keeps its place in emri, also through shards', async () => {
    const words = `emri --samples 1000 --backend cpu --in ${caseFile('emri_bad_row.csv')}`;
    const { code, stdout, stderr } = await gwsweep(words);
    expect([code, stderr]).toEqual([
      0,
      expect.stringMatching(/csv:3, column 2.*csv:4, column 2.*2 of 4 rows have no result/s),
    ]);
    expect(parseCsv(stdout).map((row) => [row.nucleus, row.galaxy, row.rate_per_gyr > 0, row.status])).toEqual([
      ['0', 'Gal-A', true, 'ok'],
      ['1', 'Gal-B', false, BAD],
      ['2', 'Gal-C', false, BAD],
      ['3', 'Gal-D', true, 'ok'],
    ]);
    const [first, second, merged] = [scratch(), scratch(), scratch()];
    await Promise.all([first, second].map((out, i) => gwsweep(`${words} --shard ${i}/2 --out`, [out])));
    expect((await gwsweep('merge', [first, second, '--out', merged])).stdout).toBe(stdout);
    expect(readJson(merged, 'summary.json').nuclei.map(({ status }) => status)).toEqual(['ok', BAD, BAD, 'ok']);
  });
});

test('a bad row keeps its place in match', async () => {
  const table = write(
    't.csv',
    'id,star,p[rg],e,f[Hz]\nA,SLy4,10,1.2,1865\nB,SLy4,10,0.9,1865\nC,SLy5,10,0.9,1865\nD,SLy4,10,0.9,9000',
  );
  const { stdout } = await gwsweep('match --in', [table, '--out', scratch()]);
  expect(parseCsv(stdout).map(({ id, match, status }) => [id, match > 0.9999, status])).toEqual([
    ['A', false, BAD],
    ['B', true, 'ok'],
    ['C', false, BAD],
    ['D', false, BAD],
  ]);
});

test.each(['ecsv', 'parquet'])(
  'factors, logarithms and uncertainties pass through %s as they were',
  async (format) => {
    const { out } = await evalText('logM1,m2 (10^8 Msun),a[au],e\n8.6,1.2,1000,0.30(2)', {}, format);
    const [first, again] = [await evalText('m1,m2,a[au],e\n398107170.55,1.2e8,1000,0.3'), await evalFile(out)];
    expect([outcomes(again), Object.values(again.rows[0]).slice(0, 4)]).toEqual([
      outcomes(first),
      ['8.6', '1.2', '1000', '0.30(2)'],
    ]);
  },
);

test("pandas' nameless index does not shift the columns", async () => {
  const { rows } = await evalText(' m1 m2 a[au] e z\n1 10.0 8.0 0.1 0.0 \n2 20.0 5.0 0.2 0.0 0.5');
  expect([outcomes({ rows }), rows[1].m1]).toEqual([[BAD, 2.055e11], '20.0']);
});

test('a declination passes unchanged, and a row that begins with # is pointed out', async () => {
  const { rows, messages } = await evalText('name,dec,m1,m2,a[au],e\n#7,-12:30:01.5,1,1,1,0');
  expect([rows[0].dec, messages]).toEqual(['-12:30:01.5', expect.stringContaining('#7 is taken for a name')]);
});
