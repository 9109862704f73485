import { closeSync, fsyncSync, openSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { InputError } from '../../base/errors.js';
import { writing } from '../../base/files.js';

/** A file that grows chunk by chunk, and is cut back to the checkpoint on resuming. */
export class GrowingFile {
  bytes: number;
  private readonly path: string;
  private readonly file: number;

  constructor(path: string, bytes: number) {
    this.path = path;
    this.bytes = bytes;
    this.file = writing(path, () => {
      // Windows cannot truncate a file that is open for appending.
      closeSync(openSync(path, 'a'));
      truncateSync(path, bytes);
      return openSync(path, 'a');
    });
  }

  append(data: Uint8Array): void {
    writing(this.path, () => writeFileSync(this.file, data));
    this.bytes += data.length;
  }

  /** A checkpoint must not count what a power cut could still take back. */
  sync(): void {
    writing(this.path, () => fsyncSync(this.file));
  }

  close(): void {
    closeSync(this.file);
  }
}

export function checkLength(path: string, bytes: number): void {
  const size = statSync(path, { throwIfNoEntry: false })?.size ?? 0;
  if (size < bytes) {
    throw new InputError(
      `${path} is damaged: it has ${size} bytes, but the checkpoint counts ${bytes}. Restore it, or delete checkpoint.json to start from the beginning`,
    );
  }
}
