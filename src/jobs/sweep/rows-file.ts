// A sweep's rows on disk. Text is appended chunk by chunk, and cut back to the checkpoint on resuming.
// Parquet cannot be appended to, so it is made from such a text file at the end.

import {
  closeSync,
  createReadStream,
  existsSync,
  fsyncSync,
  ftruncateSync,
  openSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../base/errors.js';
import { writing } from '../../base/files.js';
import type { Chunk, Plan } from '../../plan/plan.js';
import type { Rows } from '../../plan/reducer.js';
import { consecutive } from '../../plan/sampler.js';
import { openTable } from '../../tables/open-table.js';
import { csvHeader, csvRows, ecsvHeader } from '../../tables/row-text.js';
import { writeBatches } from '../../tables/row-writer.js';
import type { Cells } from '../../tables/table.js';
import { rowCells } from '../row-cells.js';
import type { StoredSweep } from './sweep-state.js';

type RowsLayout = NonNullable<StoredSweep['rows']>;

function textPath(folder: string, { format }: RowsLayout): string {
  return join(folder, format === 'parquet' ? 'rows.partial.csv' : `rows.${format}`);
}

function finalPath(folder: string, { format }: RowsLayout): string {
  return join(folder, `rows.${format}`);
}

function headerText({ format, fields }: RowsLayout): string {
  return format === 'ecsv' ? ecsvHeader(fields) : csvHeader(fields);
}

function checkLength(path: string, bytes: number): void {
  const size = statSync(path, { throwIfNoEntry: false })?.size ?? 0;
  if (size < bytes) {
    throw new InputError(
      `${path} is damaged: it has ${size} bytes, but the checkpoint counts ${bytes}. Restore it, or delete checkpoint.json to start from the beginning`,
    );
  }
}

export class RowsFile {
  bytes: number;
  private readonly path: string;
  private readonly file: number;

  constructor(folder: string, layout: RowsLayout, bytes: number) {
    this.path = textPath(folder, layout);
    checkLength(this.path, bytes);
    this.file = writing(this.path, () => openSync(this.path, 'a'));
    this.bytes = bytes;
    writing(this.path, () => ftruncateSync(this.file, bytes));
    if (bytes === 0) this.appendBytes(Buffer.from(headerText(layout)));
  }

  append(plan: Plan, chunk: Chunk, rows: Rows): void {
    const cells: Cells[] = [consecutive(chunk.start, chunk.count), ...rowCells(plan, rows)];
    this.appendBytes(csvRows(cells));
  }

  appendBytes(data: Uint8Array): void {
    writing(this.path, () => writeFileSync(this.file, data));
    this.bytes += data.length;
  }

  /** A checkpoint must not count rows that a power cut could still take back. */
  sync(): void {
    writing(this.path, () => fsyncSync(this.file));
  }

  close(): void {
    closeSync(this.file);
  }
}

async function writeParquet(path: string, layout: RowsLayout, sources: readonly string[]): Promise<void> {
  async function* batches(): AsyncGenerator<readonly Cells[]> {
    for (const source of sources) {
      const table = await openTable(source, { isWanted: () => true, decimal: 'point' });
      for await (const batch of table.batches) yield batch.cells;
    }
  }
  await writeBatches(`${path}.draft`, 'parquet', layout.fields, batches());
  renameSync(`${path}.draft`, path);
}

/** Whether the rows of a finished run are in their final form; throws if they are damaged. */
export function rowsAreFinished(folder: string, layout: RowsLayout, bytes: number): boolean {
  if (layout.format === 'parquet' && existsSync(finalPath(folder, layout))) return true;
  checkLength(textPath(folder, layout), bytes);
  return layout.format !== 'parquet';
}

export async function finishRows(folder: string, layout: RowsLayout, bytes: number): Promise<void> {
  if (!rowsAreFinished(folder, layout, bytes))
    await writeParquet(finalPath(folder, layout), layout, [textPath(folder, layout)]);
  if (layout.format === 'parquet') rmSync(textPath(folder, layout), { force: true });
}

/** Joins the rows of finished shards, in the order given. Returns the length of the text. */
export async function joinRows(folder: string, layout: RowsLayout, shards: readonly string[]): Promise<number> {
  const sources = shards.map((shard) => finalPath(shard, layout));
  if (layout.format === 'parquet') {
    await writeParquet(finalPath(folder, layout), layout, sources);
    return 0;
  }
  const target = new RowsFile(folder, layout, 0);
  const start = target.bytes;
  try {
    for (const source of sources)
      for await (const data of createReadStream(source, { start })) target.appendBytes(data);
    target.sync();
  } finally {
    target.close();
  }
  return target.bytes;
}
