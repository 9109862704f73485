// The folder of a run that can be resumed: run.json says whose it is, and checkpoint.json how far it has got.

import { existsSync, mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { InputError, RunError } from '../base/errors.js';
import { writing } from '../base/files.js';
import { type Lock, lockFolder } from './lock.js';
import { readStored, writeStored } from './stored.js';

export const MANIFEST_FILE = 'run.json';
const CHECKPOINT_FILE = 'checkpoint.json';
const CHECKPOINT_MS = 2000;
/** Names that gwsweep writes. Other files, such as the spec itself, may share the folder. */
export const RESULT_FILES: RegExp =
  /^((summary|checkpoint|run|report)\.(json|html)|(rows|histograms|nodes|node-histograms|rates)\.(csv|ecsv|parquet))$/;

export interface Manifest<Description> {
  readonly kind: 'sweep' | 'emri';
  /** Everything that the results depend on. Two runs are the same if these are equal. */
  readonly identity: Readonly<Record<string, unknown>>;
  readonly description: Description;
}

export function readManifest<Description>(folder: string): Manifest<Description> | undefined {
  return readStored(join(folder, MANIFEST_FILE), 'Restore it, or start again in another folder');
}

export function readCheckpoint<State>(folder: string): State | undefined {
  return readStored(
    join(folder, CHECKPOINT_FILE),
    'Restore it, or delete it to start this run from the beginning',
  );
}

/** The keys in which two identities differ. */
export function differences(a: Manifest<unknown>['identity'], b: Manifest<unknown>['identity']): string[] {
  const plain = (value: unknown): unknown => JSON.parse(JSON.stringify(value ?? null));
  return [...new Set([...Object.keys(a), ...Object.keys(b)])].filter(
    (key) => !isDeepStrictEqual(plain(a[key]), plain(b[key])),
  );
}

/** Refuses a folder that holds anything of another run's. True if it holds this one's. */
export function checkOwnership(folder: string, manifest: Pick<Manifest<unknown>, 'kind' | 'identity'>): boolean {
  const present = readManifest(folder);
  const advice = 'Choose another --out, or delete the folder';
  if (present === undefined) {
    const foreign = existsSync(folder)
      ? writing(folder, () => readdirSync(folder)).find((name) => RESULT_FILES.test(name))
      : undefined;
    if (foreign !== undefined)
      throw new InputError(`${folder} already holds ${foreign}, which is not from this run. ${advice}`);
    return false;
  }
  if (present.kind !== manifest.kind)
    throw new InputError(`${folder} holds the results of gwsweep ${present.kind}. ${advice}`);
  const keys = differences(present.identity, manifest.identity);
  if (keys.length > 0)
    throw new InputError(
      `${folder} holds the results of another spec, which differs in ${keys.join(', ')}. ${advice}`,
    );
  return true;
}

export class RunFolder<State> {
  readonly path: string;
  private readonly lock: Lock;
  private dueAt: number = performance.now() + CHECKPOINT_MS;

  private constructor(path: string, lock: Lock) {
    this.path = path;
    this.lock = lock;
  }

  /** Claims the folder for the length of `work`, which receives the last checkpoint if there is one. */
  static async use<State, Result>(
    path: string,
    manifest: Manifest<unknown>,
    log: ((message: string) => void) | undefined,
    work: (folder: RunFolder<State>, saved: State | undefined) => Promise<Result>,
  ): Promise<Result> {
    writing(path, () => mkdirSync(path, { recursive: true }));
    const lock = await lockFolder(path, log);
    try {
      if (!checkOwnership(path, manifest)) writeStored(join(path, MANIFEST_FILE), manifest);
      return await work(new RunFolder(path, lock), readCheckpoint<State>(path));
    } finally {
      await lock.release();
    }
  }

  save(state: State): void {
    this.lock.verify();
    const began = performance.now();
    writeStored(join(this.path, CHECKPOINT_FILE), state);
    // On a slow file system, saving takes at most a twentieth of the time.
    this.dueAt = performance.now() + Math.max(CHECKPOINT_MS, 20 * (performance.now() - began));
  }

  /** Runs `work`, and saves the state when it ends, however it ends. */
  async savingAfter(work: () => Promise<void>, state: () => State): Promise<void> {
    try {
      await work();
      this.save(state());
    } catch (error) {
      try {
        this.save(state());
      } catch {
        // The checkpoint before this one is still whole, and the first error is the one to report.
      }
      throw error instanceof RunError
        ? new RunError(`${error.message}. The same command resumes from the last checkpoint`)
        : error;
    }
  }

  get isSaveDue(): boolean {
    this.lock.verify();
    return performance.now() >= this.dueAt;
  }
}
