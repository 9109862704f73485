// The folder of a sweep that runs as a Slurm job array, and the state of its shards.

import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../base/errors.js';
import { readProgress } from '../jobs/merge.js';
import { shardRange } from '../jobs/sweep/sweep-state.js';
import { isLocked } from '../store/lock.js';
import type { Manifest } from '../store/run-folder.js';
import { readStored, writeStored } from '../store/stored.js';
import { shardFolder } from './scripts.js';
import { type QueuedTask, queuedTasks } from './slurm.js';

const SUBMISSION_FILE = 'submission.json';
export const JOB_NAME = 'gwsweep';

export interface Submission {
  readonly identity: Manifest<unknown>['identity'];
  readonly shards: number;
  readonly total: number;
  /** Task i of an array is shard base + i. */
  readonly arrays: { readonly job: string; readonly base: number }[];
  mergeJob?: string;
}

export function readSubmission(folder: string): Submission | undefined {
  return readStored(join(folder, SUBMISSION_FILE), 'Wait until its jobs have ended, delete it, and submit again');
}

export function writeSubmission(folder: string, submission: Submission): void {
  writeStored(join(folder, SUBMISSION_FILE), submission);
}

/** The folders of the shards that have begun, if `folder` is that of a submission. */
export function shardFoldersIn(folder: string): string[] | undefined {
  const submission = readSubmission(folder);
  if (submission === undefined) return undefined;
  const begun = Array.from({ length: submission.shards }, (_, index) => shardFolder(folder, index)).filter(
    (path) => existsSync(join(path, 'run.json')),
  );
  if (begun.length === 0)
    throw new InputError(`none of the ${submission.shards} shards of ${folder} has begun; see its logs folder`);
  return begun;
}

export interface ShardStatus {
  readonly shard: number;
  /** `stopped` has a checkpoint to resume from, and `waiting` has not begun and is not in the queue. */
  readonly state: 'done' | 'running' | 'queued' | 'stopped' | 'waiting' | 'damaged';
  readonly done: number;
  readonly points: number;
  readonly seconds: number;
  /** The Slurm job that has it now, or what is wrong with it. */
  readonly job?: string;
  readonly problem?: string;
}

export function shardStatus(path: string, shard: number, points: number, task?: QueuedTask): ShardStatus {
  try {
    const progress = readProgress(path);
    const isRunning = task === undefined ? isLocked(path) : task.state === 'RUNNING';
    const idle = task !== undefined ? 'queued' : progress === undefined ? 'waiting' : 'stopped';
    const state = progress?.isFinished ? 'done' : isRunning ? 'running' : idle;
    return { shard, state, done: progress?.done ?? 0, points, seconds: progress?.seconds ?? 0, job: task?.job };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { shard, state: 'damaged', done: 0, points, seconds: 0, problem: error.message };
  }
}

export function queueOf({ arrays, mergeJob }: Submission): QueuedTask[] {
  return queuedTasks([...arrays.map(({ job }) => job), ...(mergeJob === undefined ? [] : [mergeJob])], JOB_NAME);
}

export function shardStatuses(
  folder: string,
  submission: Submission,
  queue: readonly QueuedTask[],
): ShardStatus[] {
  const bases = new Map(submission.arrays.map(({ job, base }) => [job, base]));
  const tasks = new Map(queue.map((task) => [(bases.get(task.job) ?? Number.NaN) + task.task, task]));
  return Array.from({ length: submission.shards }, (_, index) => {
    const [start, end] = shardRange({ index, count: submission.shards }, submission.total);
    return shardStatus(shardFolder(folder, index), index, end - start, tasks.get(index));
  });
}

/** Whether the folder holds the joined results of all shards. */
export function isMerged(folder: string): boolean {
  return readProgress(folder)?.isFinished === true && existsSync(join(folder, 'summary.json'));
}
