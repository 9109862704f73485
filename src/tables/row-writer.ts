import { once } from 'node:events';
import { closeSync, openSync, writeFileSync } from 'node:fs';
import { extname } from 'node:path';
import { InputError } from '../base/errors.js';
import { writing } from '../base/files.js';
import { readNumber, readPlainNumber } from '../units/numbers.js';
import { CsvThread } from './csv-thread.js';
import { csvHeader, ecsvHeader, headerOf, type OutputField, type RowFormat } from './row-text.js';
import type { Cells } from './table.js';

export interface RowWriter {
  write(cells: readonly Cells[]): Promise<void>;
  close(): Promise<void>;
}

/** Rows of a Parquet row group. */
const GROUP_ROWS: number = 2 ** 16;
const BATCH_ROWS: number = 2 ** 13;
/** Batches that may wait for their text. */
const MOST_UNWRITTEN = 6;

export function formatOf(path: string): RowFormat {
  const extension = extname(path).toLowerCase();
  return extension === '.ecsv' ? 'ecsv' : extension === '.parquet' || extension === '.pq' ? 'parquet' : 'csv';
}

export function isMissing(cell: string): boolean {
  return /^\s*(nan|na|n\/a|null|--)?\s*$/i.test(cell);
}

/** The cells as the type that the file has declared for their column. */
function typed(field: OutputField, cells: Cells): Cells {
  if (cells instanceof Float64Array)
    return field.kind === 'text'
      ? Array.from(cells, (value) => (Number.isNaN(value) ? '' : String(value)))
      : cells;
  if (field.kind === 'text') return cells;
  return Float64Array.from(cells, (cell) => {
    const plain = readPlainNumber(cell);
    if (!Number.isNaN(plain)) return plain;
    const value = /^[+-]?inf/i.test(cell) ? (cell.startsWith('-') ? -Infinity : Infinity) : readNumber(cell);
    if (!Number.isNaN(value) || isMissing(cell)) return value;
    throw new InputError(
      `the column ${field.name} began with numbers, but holds "${cell}". Write CSV, whose columns have no type`,
    );
  });
}

/** Takes text or bytes to a file, or to stdout for `-`. */
function openSink(path: string): { put(data: string | Uint8Array): Promise<void>; close(): void } {
  if (path === '-') {
    return {
      async put(data) {
        if (!process.stdout.write(data)) await once(process.stdout, 'drain');
      },
      close() {},
    };
  }
  const file = writing(path, () => openSync(path, 'w'));
  return { put: async (data) => writing(path, () => writeFileSync(file, data)), close: () => closeSync(file) };
}

async function parquetWriter(path: string, fields: readonly OutputField[]): Promise<RowWriter> {
  const { ByteWriter, ParquetWriter } = await import('hyparquet-writer');
  const sink = openSink(path);
  const bytes = new ByteWriter();
  const names = fields.map((field, i) => headerOf(field) || `col${i}`);
  const types = {
    number: { type: 'DOUBLE' },
    integer: { type: 'INT64' },
    text: { type: 'BYTE_ARRAY', converted_type: 'UTF8' },
  } as const;
  const columns = fields.map(({ kind }, i) => ({
    name: names[i],
    repetition_type: 'OPTIONAL' as const,
    ...types[kind],
  }));
  const parquet = new ParquetWriter({
    writer: bytes,
    schema: [{ name: 'root', num_children: fields.length }, ...columns],
  });
  let waiting = fields.map((): unknown[] => []);
  const drain = async (): Promise<void> => {
    await sink.put(bytes.getBytes().slice());
    bytes.index = 0;
  };
  const flush = async (): Promise<void> => {
    if (waiting[0].length > 0)
      await parquet.write({
        columnData: waiting.map((data, i) => ({ name: names[i], data })),
        rowGroupSize: waiting[0].length,
      });
    waiting = fields.map(() => []);
    await drain();
  };
  return {
    async write(cells) {
      const columns = fields.map((field, i) => typed(field, cells[i]));
      fields.forEach((field, i) => {
        for (const value of columns[i])
          waiting[i].push(Number.isNaN(value) ? null : field.kind === 'integer' ? BigInt(value) : value);
      });
      if (waiting[0].length >= GROUP_ROWS) await flush();
    },
    async close() {
      await flush();
      await parquet.finish();
      await drain();
      sink.close();
    },
  };
}

async function textWriter(path: string, isTyped: boolean, fields: readonly OutputField[]): Promise<RowWriter> {
  const sink = openSink(path);
  await sink.put(isTyped ? ecsvHeader(fields) : csvHeader(fields));
  const thread = new CsvThread();
  // Each write follows the one before, so the last also carries any earlier failure.
  const writes: Promise<void>[] = [];
  return {
    async write(cells) {
      const text = thread.rows(isTyped ? cells.map((column, i) => typed(fields[i], column)) : cells);
      const written = Promise.all([text, writes.at(-1)]).then(([bytes]) => sink.put(bytes));
      written.catch(() => {});
      if (writes.push(written) > MOST_UNWRITTEN) await writes.shift();
    },
    async close() {
      await Promise.resolve(writes.at(-1)).finally(() => thread.close());
      sink.close();
    },
  };
}

/** The caller must close it, also after an error. */
export function openRowWriter(
  path: string,
  format: RowFormat,
  fields: readonly OutputField[],
): Promise<RowWriter> {
  return format === 'parquet' ? parquetWriter(path, fields) : textWriter(path, format === 'ecsv', fields);
}

/** Writes a table whose fields are known before its first batch. */
export async function writeBatches(
  path: string,
  format: RowFormat,
  fields: readonly OutputField[],
  batches: Iterable<readonly Cells[]> | AsyncIterable<readonly Cells[]>,
): Promise<void> {
  const writer = await openRowWriter(path, format, fields);
  try {
    for await (const cells of batches) await writer.write(cells);
  } finally {
    await writer.close();
  }
}

/** Writes whole columns of numbers, in the format that the file's name asks for. */
export function writeColumns(
  path: string,
  columns: readonly (Omit<OutputField, 'kind'> & { readonly values: Cells })[],
  format: RowFormat = formatOf(path),
): Promise<void> {
  const fields = columns.map(
    ({ name, unit, values }): OutputField => ({
      name,
      unit,
      kind: values instanceof Float64Array ? 'number' : 'text',
    }),
  );
  function* batches(): Generator<Cells[]> {
    for (let first = 0; first < columns[0].values.length; first += BATCH_ROWS)
      yield columns.map(({ values }) => values.slice(first, first + BATCH_ROWS));
  }
  return writeBatches(path, format, fields, batches());
}
