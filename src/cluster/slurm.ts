// Calls to Slurm's own commands. Arguments go as a list, so no shell ever reads them.

import { spawnSync } from 'node:child_process';
import { codeOf, RunError } from '../base/errors.js';

/** Slurm's default, for when the controller cannot be asked. */
export const DEFAULT_MAX_ARRAY_SIZE = 1001;

function call(program: string, args: readonly string[]): string {
  const { error, status, stdout, stderr } = spawnSync(program, args, { encoding: 'utf8', maxBuffer: 2 ** 28 });
  if (codeOf(error) === 'ENOENT')
    throw new RunError(
      `${program} is not on the PATH. This needs a machine that can submit to Slurm; --dry-run prints the scripts`,
    );
  if (error !== undefined || status !== 0)
    throw new RunError(`${program} failed: ${error?.message ?? stderr.trim()}`);
  return stdout;
}

/** Returns the job's number. */
export function sbatch(args: readonly string[]): string {
  const answer = call('sbatch', ['--parsable', ...args]);
  const id = /^(\d+)(;.*)?$/m.exec(answer)?.[1];
  if (id === undefined) throw new RunError(`sbatch gave no job number, but: ${answer.trim()}`);
  return id;
}

export function cancel(id: string): void {
  call('scancel', [id]);
}

/** Array indices must stay below this. */
export function maxArraySize(): number {
  let config: string;
  try {
    config = call('scontrol', ['show', 'config']);
  } catch {
    // sbatch is next, and says what is wrong.
    return DEFAULT_MAX_ARRAY_SIZE;
  }
  const limits = [/^MaxArraySize\s*=\s*(\d+)/m, /max_array_tasks=(\d+)/].map((pattern) =>
    Number(pattern.exec(config)?.[1] ?? Infinity),
  );
  const limit = Math.min(...limits);
  if (limit === 0) throw new RunError('job arrays are switched off on this cluster (MaxArraySize = 0)');
  return Number.isFinite(limit) ? limit : DEFAULT_MAX_ARRAY_SIZE;
}

export interface QueuedTask {
  readonly job: string;
  /** NaN for a job that is no array. */
  readonly task: number;
  readonly state: string;
}

/** The pending and running tasks of these jobs. Asking by number would be an error once Slurm has forgotten one. */
export function queuedTasks(jobs: readonly string[], name: string): QueuedTask[] {
  if (jobs.length === 0) return [];
  const lines = call('squeue', [
    '--noheader',
    '--array',
    '--all',
    `--name=${name},${name}-merge`,
    '--format=%F %K %T',
  ]).split('\n');
  const tasks = lines
    .map((line) => line.trim().split(' '))
    .map(([job, task, state]) => ({ job, task: Number(task), state }));
  return tasks.filter(({ job }) => jobs.includes(job));
}
