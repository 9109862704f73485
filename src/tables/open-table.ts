import { createReadStream, createWriteStream, mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { createGunzip } from 'node:zlib';
import { InputError } from '../base/errors.js';
import { readFailure } from '../base/files.js';
import { openDelimited } from './delimited.js';
import type { Table, TableOptions } from './table.js';

type Chunks = AsyncIterable<Uint8Array>;

const SIGNATURES = {
  parquet: 'PAR1',
  hdf5: '\x89HDF',
  gzip: '\x1f\x8b',
  zip: 'PK\x03\x04',
  fits: 'SIMPLE  =',
} as const;

export function labelOf(path: string): string {
  return path === '-' ? 'stdin' : path;
}

/** The bytes of a file, or of stdin for `-`. */
export async function* readBytes(path: string): AsyncGenerator<Uint8Array> {
  try {
    yield* path === '-' ? process.stdin : createReadStream(path, { highWaterMark: 2 ** 17 });
  } catch (error) {
    throw readFailure(labelOf(path), error);
  }
}

async function* gunzipped(chunks: Chunks, label: string): AsyncGenerator<Uint8Array> {
  try {
    yield* Readable.from(chunks).compose<NodeJS.ReadableStream & Chunks>(createGunzip({ chunkSize: 2 ** 17 }));
  } catch (error) {
    throw readFailure(label, error);
  }
}

/** The size of a regular file; undefined for a pipe. */
export function sizeOf(path: string): number | undefined {
  const stats = path === '-' ? undefined : statSync(path, { throwIfNoEntry: false });
  return stats?.isFile() ? stats.size : undefined;
}

/** Copies a stream to a file that lasts until the process exits, for readers that must seek or read twice. */
export async function spool(chunks: Chunks): Promise<string> {
  const folder = mkdtempSync(join(tmpdir(), 'gwsweep-'));
  process.once('exit', () => rmSync(folder, { recursive: true, force: true }));
  await pipeline(chunks, createWriteStream(join(folder, 'table')));
  return join(folder, 'table');
}

/** Opens a table of any format. Its first bytes tell which, not its name. */
export async function openTable(
  path: string,
  options: TableOptions,
  label: string = labelOf(path),
): Promise<Table> {
  const source = readBytes(path);
  let head = Buffer.alloc(0);
  while (head.length < 16) {
    const next = await source.next();
    if (next.done) break;
    head = Buffer.concat([head, next.value]);
  }
  async function* whole(): AsyncGenerator<Uint8Array> {
    try {
      if (head.length > 0) yield head;
      yield* source;
    } finally {
      await source.return(undefined);
    }
  }
  const is = (format: keyof typeof SIGNATURES): boolean =>
    head.toString('latin1', 0, 16).startsWith(SIGNATURES[format]);
  const size = sizeOf(path);
  if (is('zip') || is('fits'))
    throw new InputError(
      `${label} is ${is('zip') ? 'a spreadsheet or zip archive' : 'a FITS file'}. Save it as CSV, ECSV, Parquet or HDF5`,
    );
  if (is('gzip'))
    return openDelimited(gunzipped(whole(), label), label, size === undefined ? undefined : 3 * size, options);
  if (!is('parquet') && !is('hdf5')) return openDelimited(whole(), label, size, options);
  const seekable = size === undefined ? await spool(whole()) : path;
  await source.return(undefined);
  return is('parquet')
    ? (await import('./parquet.js')).openParquet(seekable, label)
    : (await import('./hdf5.js')).openHdf5(seekable, label, options);
}
