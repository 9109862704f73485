// DuckDB is the independent writer and reader.

import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { parquetWriteFile } from 'hyparquet-writer';
import { expect, test } from 'vitest';
import { scratch } from '../support/helpers.js';
import { evalFile } from '../support/tables.js';

const connection = await (await DuckDBInstance.create()).connect();
const query = async (sql) => (await connection.runAndReadAll(sql)).getRowsJS();

const COLUMNS = {
  id: 'i',
  m1: '10 + sin(i)',
  m2: '10::DOUBLE',
  'a[au]': '(1 + i % 7)::DOUBLE',
  e: 'CASE WHEN i % 1000 > 1 THEN abs(cos(i)) / 2 END',
  sparse: 'CASE WHEN i % 5000 = 0 THEN 1.5::DOUBLE END',
  empty: 'NULL::DOUBLE',
  late_nan: "CASE WHEN i = 70000 THEN 'nan'::DOUBLE WHEN i % 3 > 0 THEN i END",
  zeros: "CASE WHEN i % 2 = 0 THEN '-0.0'::DOUBLE ELSE 0 END",
  negative_zero: "'-0.0'::DOUBLE",
  huge: "'-inf'::DOUBLE",
};
const asText = Object.keys(COLUMNS)
  .map((name) => `"${name}"::VARCHAR`)
  .join(', ');
const differences = (a, b, columns) =>
  query(`SELECT count(*)::INT FROM ((SELECT ${columns} FROM '${a}' EXCEPT ALL SELECT ${columns} FROM '${b}')
    UNION ALL (SELECT ${columns} FROM '${b}' EXCEPT ALL SELECT ${columns} FROM '${a}'))`);

async function tableWith(options) {
  const path = join(scratch(), 'in.parquet');
  const select = Object.entries(COLUMNS).map(([name, value]) => `${value} AS "${name}"`);
  await query(
    `COPY (SELECT ${select.join(', ')} FROM range(80000) AS rows(i)) TO '${path}' (ROW_GROUP_SIZE 30000, ${options})`,
  );
  return path;
}

test.each(['COMPRESSION snappy', 'COMPRESSION zstd, PARQUET_VERSION V2'])(
  'with %s, doubles pass through with their nulls, NaNs and zeros',
  async (options) => {
    const path = await tableWith(options);
    const { out } = await evalFile(path, {}, 'parquet');
    expect(await differences(path, out, asText)).toEqual([[0]]);
  },
);

test('results are those of the CSV, and the statistics do not hide a row from a query', async () => {
  const path = await tableWith('COMPRESSION uncompressed');
  const [parquet, csv] = [await evalFile(path, {}, 'parquet'), await evalFile(path)];
  const results = `id::BIGINT, "t[yr]"::DOUBLE, e_final::DOUBLE, coalesce(stopped_by, ''), status`;
  expect(await differences(parquet.out, csv.out, results)).toEqual([[0]]);
  const longest = csv.rows.reduce((most, row) => Math.max(most, Number(row['t[yr]'])), 0);
  const counts = [
    "status = 'invalid_input'",
    '"t[yr]" IS NULL',
    `"t[yr]" >= '${longest}'::DOUBLE`,
    'm2 = 10',
    'zeros = 0',
  ].map((condition) => `(SELECT count(*)::INT FROM '${parquet.out}' WHERE ${condition})`);
  expect(await query(`SELECT ${counts.join(', ')}`)).toEqual([[160, 160, 1, 80000, 80000]]);
});

test('pages of the second version, and columns without nulls, are read', async () => {
  const filename = join(scratch(), 'in.parquet');
  const e = Array.from({ length: 5000 }, (_, i) => (i % 7 === 0 ? null : i / 1e4));
  const columnData = [
    { name: 'e', data: e, type: 'DOUBLE' },
    { name: 'm1', data: e.map((_, i) => 1 + (i % 3)), type: 'DOUBLE', nullable: false },
  ];
  parquetWriteFile({ filename, columnData, pageSize: 4000 });
  const { out } = await evalFile(filename, {}, 'parquet', { m2: '1', a: '1au' });
  expect(await query(`SELECT e, m1, m2 FROM '${out}'`)).toEqual(e.map((value, i) => [value, 1 + (i % 3), 1]));
});
