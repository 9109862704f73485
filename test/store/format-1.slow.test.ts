// Folders as format 1 stored them. Each must go on to the results that it would have had.

import { cpSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { packagePath } from '../../src/base/package.js';
import { gwsweep, readCsv, readJson, scratch, worstError } from '../support/helpers.js';

function copyOf(name = '') {
  const cwd = scratch();
  cpSync(packagePath('test/fixtures/format-1', name), cwd, { recursive: true });
  return { cwd, inCopy: (words) => gwsweep(words, [], { cwd }) };
}

const RESUMED = { code: 0, stderr: expect.stringContaining('Resuming after') };

/** Means are summed in another order after a resume. */
function expectSummary(folder, { statistics, ...counts }) {
  const summary = readJson(folder, 'summary.json');
  expect(summary).toMatchObject(counts);
  if (statistics === undefined) return;
  expect(Object.keys(summary.statistics)).toEqual(Object.keys(statistics));
  const means = (all) => Object.values(all).map(({ mean }) => mean);
  expect(worstError(means(summary.statistics), means(statistics))).toBeLessThan(1e-12);
}

test('a half-finished sweep', async () => {
  const { cwd, inCopy } = copyOf();
  expect(await inCopy('sweep spec.yaml --backend cpu --out sweep')).toMatchObject(RESUMED);
  expectSummary(join(cwd, 'sweep'), readJson(cwd, 'counts.json'));
  expect(readCsv(cwd, 'sweep/rows.csv').map(({ index }) => Number(index))).toEqual([...Array(60).keys()]);
});

test('a sweep that relies on default statistics keeps the columns that it began with', async () => {
  const { cwd, inCopy } = copyOf('default-statistics');
  const columns = Object.keys(readCsv(cwd, 'half/rows.csv')[0]);
  expect(await inCopy('sweep spec.yaml --backend cpu --out half')).toMatchObject(RESUMED);
  expectSummary(join(cwd, 'half'), readJson(cwd, 'expected.json'));
  const rows = readCsv(cwd, 'half/rows.csv');
  expect([rows.length, Object.keys(rows[11]), rows[11].status]).toEqual([12, columns, 'ok']);
});

test('the shards of a submission, finished, half-finished and new, merge', async () => {
  const { cwd, inCopy } = copyOf('shards');
  const { shards } = JSON.parse((await inCopy('status submitted --json')).stdout);
  expect(shards.map(({ state, done }) => [state, done])).toEqual([
    ['done', 10],
    ['stopped', 4],
    ['waiting', 0],
  ]);
  expect((await inCopy('submit spec.yaml --shards 3 --out submitted --dry-run')).stdout).toContain('--array=1-2 ');
  for (const index of [1, 2]) {
    const words = `sweep submitted/submitted-spec.json --backend cpu --shard ${index}/3 --out submitted/shards/${index}`;
    expect(await inCopy(words)).toMatchObject({ code: 0 });
  }
  expect(await inCopy('merge submitted --out submitted')).toMatchObject({ code: 0 });
  expectSummary(join(cwd, 'submitted'), readJson(cwd, 'expected.json'));
  const { stdout } = await inCopy('eval peters --in submitted/rows.ecsv');
  expect(stdout.split('\n').map((line) => line.split(',')[0])).toEqual(
    ['index', ...Array(30).keys(), ''].map(String),
  );
});

test('the half-finished rates of one nucleus', async () => {
  const walking = await copyOf().inCopy('emri --samples 4000 --backend cpu --json --out emri');
  expect(walking).toMatchObject(RESUMED);
  const { rate_per_gyr, rate_error } = JSON.parse(walking.stdout);
  expect(Math.abs(rate_per_gyr - 1.808)).toBeLessThan(4 * rate_error);
});

test.each([
  ['many', 'gamma=1.5:1.75:66 a_max=0.05pc --samples 1000'],
  ['target', 'gamma=1.5,1.75 --target-error 0.003'],
])('the half-finished rates of several nuclei: %s', async (name, words) => {
  const { cwd, inCopy } = copyOf('nuclei');
  expect(await inCopy(`emri ${words} --backend cpu --out ${name}`)).toMatchObject(RESUMED);
  expect(readJson(cwd, name, 'summary.json').nuclei).toMatchObject(readJson(cwd, `${name}.json`));
});

test("a match's report is drawn again, and another match replaces it", async () => {
  const { cwd, inCopy } = copyOf();
  expect(await inCopy('report match')).toMatchObject({ code: 0 });
  expect(existsSync(join(cwd, 'match/report.html'))).toBe(true);
  for (const e of [0.85, 0.8]) {
    expect(await inCopy(`match star=SLy4 p=10rg e=${e} --out match`)).toMatchObject({ code: 0 });
    expect(readJson(cwd, 'match/match.json')).toMatchObject({ format: 1, e, status: 'ok' });
  }
});
