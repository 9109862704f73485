import { createHash } from 'node:crypto';
import { existsSync, readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { mergeShards } from '../../src/jobs/merge.js';
import { SWEEP } from '../../src/jobs/sweep/sweep-job.js';
import { openTable } from '../../src/tables/open-table.js';
import {
  gwsweep,
  MAIN,
  readCsv,
  readJson,
  relative,
  run,
  runSweep,
  savedPoints,
  scratch,
  start,
  until,
  write,
} from '../support/helpers.js';
import { BINARIES, EMRIS } from '../support/specs.js';

const digest = (path) => createHash('sha256').update(readFileSync(path)).digest('hex');
const counts = (folder) => {
  const { count, status, histograms } = readJson(folder, 'summary.json');
  return { count, status, histograms };
};

async function inFolder(spec, options = {}, folder = scratch()) {
  await runSweep(spec, { out: folder, backend: 'cpu', ...options });
  return folder;
}

test('after Ctrl-C, SIGTERM, a full disk and kill -9, a run ends as an unbroken one does', async () => {
  const spec = write('spec.json', { ...EMRIS, samples: 2e5, rows: true });
  const [whole, broken] = [scratch(), scratch()];
  const words = (folder) => [
    MAIN,
    'sweep',
    spec,
    '--backend',
    'cpu',
    '--threads',
    '1',
    '--chunk-size',
    '1000',
    '--out',
    folder,
  ];
  const reference = run(process.execPath, words(whole));
  const rowBytes = () =>
    existsSync(join(broken, 'rows.csv')) ? readFileSync(join(broken, 'rows.csv')).length : 0;

  for (const [signal, code] of [
    ['SIGINT', 130],
    ['SIGTERM', 143],
  ]) {
    const [points, bytes] = [savedPoints(broken), rowBytes()];
    const { child, ended } = start(process.execPath, words(broken));
    await until(() => rowBytes() > bytes + 1e5);
    child.kill(signal);
    expect(await ended).toMatchObject({ code, stderr: expect.stringContaining('the same command resumes it') });
    expect(savedPoints(broken)).toBeGreaterThan(points);
  }

  // A limit on file size makes a write fail half-way, as a full disk does.
  const full = await run('bash', [
    '-c',
    `ulimit -f ${Math.ceil(rowBytes() / 1024) + 300}; exec "$@"`,
    '-',
    process.execPath,
    ...words(broken),
  ]);
  expect(full).toMatchObject({ code: 1, stderr: expect.stringMatching(/cannot write .*rows.csv.*resumes/) });

  const [points, bytes] = [savedPoints(broken), rowBytes()];
  const { child, ended } = start(process.execPath, words(broken));
  await until(() => rowBytes() > bytes + 1e5);
  child.kill('SIGSTOP');
  expect(await run(process.execPath, words(broken))).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/in use by a live run \(process \d+/),
  });
  expect((await gwsweep('status', [broken])).stdout).toMatch(/running/);
  // It was stopped for longer than checkpoints are apart, so it saves one after its next chunk.
  await new Promise((resolve) => setTimeout(resolve, 2000));
  child.kill('SIGCONT');
  await until(
    () => savedPoints(broken) > points && rowBytes() > readJson(broken, 'checkpoint.json').content.rowBytes,
  );
  child.kill('SIGKILL');
  await ended;
  expect(existsSync(join(broken, 'summary.json'))).toBe(false);

  expect(await run(process.execPath, words(broken))).toMatchObject({
    code: 0,
    stderr: expect.stringContaining('Resuming after'),
  });
  await reference;
  expect(counts(broken)).toEqual(counts(whole));
  expect(digest(join(broken, 'rows.csv'))).toBe(digest(join(whole, 'rows.csv')));
});

describe('a folder', () => {
  test("with another spec's results, or with someone else's, is refused and left alone", async () => {
    const folder = await inFolder(BINARIES);
    const before = digest(join(folder, 'summary.json'));
    await expect(inFolder({ ...BINARIES, seed: 6, samples: 10 }, {}, folder)).rejects.toThrow(
      /another spec, which differs in samples, seed/,
    );
    await expect(inFolder(BINARIES, { shard: { index: 0, count: 2 } }, folder)).rejects.toThrow(
      /differs in shard/,
    );
    expect(await gwsweep('fit r --out', [folder])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('holds the results of a sweep'),
    });
    expect(digest(join(folder, 'summary.json'))).toBe(before);
    await expect(inFolder(BINARIES, {}, join(write('summary.json', 'mine'), '..'))).rejects.toThrow(
      /already holds summary.json/,
    );
  });

  test("says what made it, and is not passed off as another back end's", async () => {
    const folder = await inFolder(BINARIES);
    const log = [];
    await inFolder(BINARIES, { backend: 'auto', log: (line) => log.push(line) }, folder);
    expect(log).toEqual([expect.stringMatching(/already holds.* from cpu .*in f64, at tolerance 1e-11/)]);
    expect(readJson(folder, 'summary.json')).toMatchObject({ backend: 'cpu', tolerance: 1e-11 });
    for (const options of [{ backend: 'gpu' }, { backend: 'auto', adapter: 'swift' }])
      await expect(inFolder(BINARIES, options, folder)).rejects.toThrow(
        /not from the back end that was asked for/,
      );
    await expect(inFolder(BINARIES, { tolerance: 1e-8 }, folder)).rejects.toThrow(/differs in tolerance/);
  });

  test('knows its table by content', async () => {
    const table = write('table.csv', 'm1,m2,a[au],e\n1,1,1,0\n');
    const folder = await inFolder({ model: 'peters', table });
    writeFileSync(table, 'm1,m2,a[au],e\n1,1,2,0\n');
    await expect(inFolder({ model: 'peters', table }, {}, folder)).rejects.toThrow(/differs in table/);
  });

  test.each([
    ['checkpoint.json', (path) => truncateSync(path, 100), /checkpoint.json is damaged: it is not whole JSON/],
    [
      'checkpoint.json',
      (path) => writeFileSync(path, readFileSync(path, 'utf8').replace('"next":', '"next":1')),
      /checkpoint.json is damaged: its checksum/,
    ],
    ['checkpoint.json', (path) => writeFileSync(path, '{"format": 99}'), /has format 99.*Update gwsweep/],
    ['run.json', (path) => writeFileSync(path, ''), /run.json is damaged/],
    ['rows.csv', (path) => truncateSync(path, 100), /rows.csv is damaged/],
  ])('names its damaged %s', async (name, harm, message) => {
    const spec = { ...BINARIES, samples: 100, rows: true };
    const folder = await inFolder(spec);
    harm(join(folder, name));
    await expect(inFolder(spec, {}, folder)).rejects.toThrow(message);
  });
});

describe('shards', () => {
  const mixed = { ...BINARIES, samples: 1001, parameters: { ...BINARIES.parameters, m2: [1, 5, 25] } };
  const shardsOf = (spec, count, options = {}) =>
    Promise.all(
      Array.from({ length: count }, (_, index) => inFolder(spec, { ...options, shard: { index, count } })),
    );

  test.each([
    ['cpu', 'csv'],
    ['gpu', 'ecsv'],
  ])("on %s merge, in any order, to the single run's counts and %s rows", async (backend, rows) => {
    const whole = await inFolder({ ...mixed, rows }, { backend });
    const [a, b, c, d] = await shardsOf({ ...mixed, rows }, 4, { backend });
    const merged = scratch();
    expect((await gwsweep('merge', [c, a, d, b, '--out', merged])).code).toBe(0);
    expect(counts(merged)).toEqual(counts(whole));
    for (const name of [`rows.${rows}`, 'node-histograms.csv'])
      expect(digest(join(merged, name)), name).toBe(digest(join(whole, name)));
    const [own, single] = [merged, whole].map((folder) => readJson(folder, 'summary.json').statistics.t);
    expect(relative(own.variance, single.variance)).toBeLessThan(1e-5);
  });

  test('of a table merge into one Parquet file', async () => {
    const table = write(
      'table.csv',
      `m1,m2,a[au],e\n${Array.from({ length: 9000 }, (_, i) => `${1 + i},1,1,0`).join('\n')}`,
    );
    const merged = scratch();
    await mergeShards(SWEEP, await shardsOf({ model: 'peters', table, rows: 'parquet' }, 3), merged);
    const masses = [];
    for await (const { cells } of (await openTable(join(merged, 'rows.parquet'), { isWanted: () => true }))
      .batches)
      masses.push(...cells(1));
    expect(masses).toEqual(Array.from({ length: 9000 }, (_, i) => 1 + i));
  });

  test('that are doubled, foreign or missing are refused by name', async () => {
    const [a, b, , d] = await shardsOf(mixed, 5);
    const [foreign] = await shardsOf({ ...mixed, seed: 9 }, 5);
    const merge = (...folders) => gwsweep('merge', [...folders, '--out', scratch()]);
    expect(await merge(a, b, a)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('shard 0 is given twice'),
    });
    expect(await merge(b, foreign)).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/another sweep.*differ in seed/),
    });
    expect(await merge(a, b, d)).toMatchObject({ code: 2, stderr: expect.stringContaining('missing: 2, 4') });
    const { summary } = await mergeShards(SWEEP, [a, b, d], scratch(), { partial: true });
    expect([summary.count, summary.total, summary.events]).toEqual([
      1802,
      3003,
      [expect.stringContaining('missing: 2, 4')],
    ]);
  });

  test('reach past 2^32: one small shard of 1e12 points', async () => {
    const spec = write('spec.json', { ...BINARIES, samples: 1e12, rows: true });
    const [gpu, cpu] = [scratch(), scratch()];
    await gwsweep('sweep --shard 999999998/1000000000 --backend gpu', [spec, '--out', gpu]);
    await gwsweep('sweep --shard 999999998/1000000000 --backend cpu', [spec, '--out', cpu]);
    expect(counts(gpu)).toEqual(counts(cpu));
    const rows = readCsv(gpu, 'rows.csv');
    expect([rows.length, rows[0].index]).toEqual([1000, '999999998000']);
  });
});
