// Calls to Slurm's own commands. Arguments go as a list, so no shell ever reads them.

import { spawnSync } from 'node:child_process';
import { codeOf, messageOf, RunError } from '../base/errors.js';

/** Slurm's default, for when the controller cannot be asked. */
export const DEFAULT_MAX_ARRAY_SIZE = 1001;

/** Numbers are a cluster's own. There is a `cluster` where sbatch named one, as it does with -M. */
export interface SlurmJob {
  readonly job: string;
  readonly cluster?: string;
}

/** Through these, a user's environment would filter what we ask about, or turn it to another cluster. */
const FILTERS = /^(SQUEUE_|SCANCEL_|SCONTROL_|SLURM_CLUSTERS$)/;

function call(program: string, args: readonly string[], isHidden: (variable: string) => boolean): string {
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !isHidden(name)));
  const { error, status, stdout, stderr } = spawnSync(program, args, {
    env,
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
  });
  if (codeOf(error) === 'ENOENT')
    throw new RunError(
      `${program} is not on the PATH. This needs a machine that can submit to Slurm; --dry-run prints the scripts`,
    );
  if (error !== undefined || status !== 0)
    throw new RunError(`${program} failed: ${error?.message ?? stderr.trim()}`);
  return stdout;
}

function ask(program: string, cluster: string | undefined, args: readonly string[]): string {
  return call(program, [...(cluster === undefined ? [] : [`--clusters=${cluster}`]), ...args], (name) =>
    FILTERS.test(name),
  );
}

/** `hidden` are variables of the environment that must not reach it. */
export function sbatch(args: readonly string[], hidden: readonly string[] = []): SlurmJob {
  const answer = call('sbatch', ['--parsable', ...args], (name) => hidden.includes(name));
  const [, job, cluster] = /^(\d+)(?:;(\S+))?\s*$/m.exec(answer) ?? [];
  if (job === undefined) throw new RunError(`sbatch gave no job number, but: ${answer.trim()}`);
  return { job, cluster };
}

export function cancel({ job, cluster }: SlurmJob): void {
  ask('scancel', cluster, [job]);
}

function arrayLimitOf(cluster: string | undefined): number {
  let config: string;
  try {
    config = ask('scontrol', cluster, ['show', 'config']);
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

/** Array indices must stay below this, on whichever of `clusters` gets the job. */
export function maxArraySize(clusters: string | undefined): number {
  return Math.min(...(clusters?.split(',') ?? [undefined]).map(arrayLimitOf));
}

export interface QueuedTask extends SlurmJob {
  /** NaN for a job that is no array. */
  readonly task: number;
  readonly state: string;
}

export function isSameJob(a: SlurmJob, b: SlurmJob | undefined): boolean {
  return a.job === b?.job && a.cluster === b.cluster;
}

function queuedOn(cluster: string | undefined, jobs: readonly string[]): QueuedTask[] {
  let listing: string;
  try {
    listing = ask('squeue', cluster, [
      '--noheader',
      '--array',
      '--all',
      `--jobs=${jobs.join(',')}`,
      '--format=%F %K %T %o',
    ]);
  } catch (error) {
    // The answer about a single job that Slurm has forgotten.
    if (/Invalid job id/i.test(messageOf(error))) return [];
    throw error;
  }
  return listing.split('\n').flatMap((line) => {
    const [, job, task, state, script] = /^\s*(\d+) (\S+) (\S+) ?(.*)/.exec(line) ?? [];
    // Slurm gives a number out again. Names are the user's to choose, so the script tells ours from a stranger's.
    const isOurs = jobs.includes(job) && /^$|^\(null\)|(shard|merge)\.sbatch/.test(script);
    return isOurs ? [{ job, cluster, task: Number(task), state }] : [];
  });
}

/** The pending and running tasks of these jobs. */
export function queuedTasks(jobs: readonly SlurmJob[]): QueuedTask[] {
  return [...new Set(jobs.map(({ cluster }) => cluster))].flatMap((cluster) =>
    queuedOn(
      cluster,
      jobs.filter((own) => own.cluster === cluster).map(({ job }) => job),
    ),
  );
}
