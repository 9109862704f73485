import {
  closeSync,
  existsSync,
  fsyncSync,
  mkdirSync,
  openSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, resolve } from 'node:path';
import { codeOf, InputError, messageOf, RunError } from './errors.js';

const REASONS: Readonly<Record<string, string>> = {
  ENOENT: 'there is no such file or folder',
  EISDIR: 'it is a folder',
  ENOTDIR: 'part of the path is a file',
  EEXIST: 'a file is in the way',
  EACCES: 'permission is denied',
  EROFS: 'the file system is read-only',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'the file is larger than the system allows',
};

export function readFailure(path: string, error: unknown): InputError {
  return new InputError(`cannot read ${path}: ${REASONS[codeOf(error) ?? ''] ?? messageOf(error)}`);
}

/** Runs a write, and turns the system's error into one that names the file. A bad path is the user's mistake. */
export function writing<T>(path: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    const code = codeOf(error);
    if (code === undefined) throw error;
    const message = `cannot write ${path}: ${REASONS[code] ?? messageOf(error)}`;
    throw ['ENOENT', 'EISDIR', 'ENOTDIR', 'EEXIST', 'EACCES'].includes(code)
      ? new InputError(message)
      : new RunError(message);
  }
}

/** Node's own recursive mkdir never returns where a parent exists but takes no children, as /proc does. */
export function makeFolder(path: string): void {
  const missing: string[] = [];
  for (let folder = resolve(path); !existsSync(folder) && folder !== missing[0]; folder = dirname(folder))
    missing.unshift(folder);
  writing(path, () => {
    for (const folder of missing.length > 0 ? missing : [path]) {
      try {
        mkdirSync(folder);
      } catch (error) {
        // Shards that start together make the same parents.
        if (statSync(folder, { throwIfNoEntry: false })?.isDirectory()) continue;
        if (codeOf(error) !== 'ENOENT') throw error;
        throw new InputError(`cannot write ${path}: no folder can be made in ${dirname(folder)}`);
      }
    }
  });
}

export type Contents = string | Iterable<string | Uint8Array>;

/** After a crash or a full disk, the file is whole: either the old one or the new. */
export function writeAtomically(path: string, contents: Contents): void {
  const draft = `${path}.draft`;
  writing(path, () => {
    const file = openSync(draft, 'w');
    try {
      for (const piece of typeof contents === 'string' ? [contents] : contents) writeFileSync(file, piece);
      fsyncSync(file);
    } catch (error) {
      rmSync(draft, { force: true });
      throw error;
    } finally {
      closeSync(file);
    }
    renameSync(draft, path);
  });
}

export function writeJson(path: string, value: unknown): void {
  writeAtomically(path, `${readableJson(value)}\n`);
}

/** Indented, with each array of numbers on one line. */
export function readableJson(value: unknown, indent = ''): string {
  const isFlat = Array.isArray(value) && value.every((item) => typeof item !== 'object' || item === null);
  if (typeof value !== 'object' || value === null || isFlat) return JSON.stringify(value);
  const inner = `${indent}  `;
  const items = Array.isArray(value)
    ? value.map((item) => readableJson(item, inner))
    : Object.entries(value).flatMap(([key, item]) =>
        item === undefined ? [] : [`${JSON.stringify(key)}: ${readableJson(item, inner)}`],
      );
  const [open, close] = Array.isArray(value) ? '[]' : '{}';
  return items.length === 0 ? open + close : `${open}\n${inner}${items.join(`,\n${inner}`)}\n${indent}${close}`;
}
