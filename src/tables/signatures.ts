// The first bytes of the binary formats that we read.

import { closeSync, openSync, readSync } from 'node:fs';

const HDF5 = Buffer.from('\x89HDF\r\n\x1a\n', 'latin1');
const SHORTEST_USER_BLOCK = 512;

export function isGzip(head: Buffer): boolean {
  return head[0] === 0x1f && head[1] === 0x8b;
}

/** HDF5 may begin after a block of anything, 512, 1024, 2048 or more bytes long. */
function hasUserBlock(head: Buffer, path: string | undefined): boolean {
  const file = path === undefined ? undefined : openSync(path, 'r');
  const bytes = Buffer.alloc(HDF5.length);
  const read = (at: number): number =>
    file === undefined ? head.subarray(at).copy(bytes) : readSync(file, bytes, 0, bytes.length, at);
  try {
    for (let at = SHORTEST_USER_BLOCK; read(at) === bytes.length; at *= 2) if (bytes.equals(HDF5)) return true;
    return false;
  } finally {
    if (file !== undefined) closeSync(file);
  }
}

/** `path` is given if the bytes lie in a file as they are. */
export function binaryFormatOf(head: Buffer, path: string | undefined): 'parquet' | 'fits' | 'hdf5' | undefined {
  const start = head.toString('latin1', 0, 16);
  if (start.startsWith('PAR1')) return 'parquet';
  if (start.startsWith('SIMPLE  =')) return 'fits';
  // An archive can hold an HDF5 file where a user block would end.
  if (start.startsWith('PK\x03\x04') || head.toString('latin1', 257, 262) === 'ustar') return undefined;
  return start.startsWith('\x89HDF') || hasUserBlock(head, path) ? 'hdf5' : undefined;
}
