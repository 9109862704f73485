import { mkdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { InputError, RunError } from '../base/errors.js';
import { writeAtomically, writeJson, writing } from '../base/files.js';
import { sweepManifest, WHOLE } from '../jobs/sweep/sweep-state.js';
import type { LoadedSweep } from '../spec/load-sweep.js';
import { lockFolder } from '../store/lock.js';
import { checkOwnership, differences } from '../store/run-folder.js';
import {
  arrayArguments,
  formatRanges,
  mergeArguments,
  mergeScript,
  quoted,
  type Resources,
  shardScript,
} from './scripts.js';
import { cancel, DEFAULT_MAX_ARRAY_SIZE, maxArraySize, type QueuedTask, sbatch } from './slurm.js';
import {
  isMerged,
  JOB_NAME,
  queueOf,
  readSubmission,
  type ShardStatus,
  type Submission,
  shardStatuses,
  writeSubmission,
} from './submission.js';

/** The tasks read this copy of the spec, so that editing the original cannot split a sweep in two. */
const FROZEN_SPEC = 'submitted-spec.json';
export const MOST_SUBMITTED_SHARDS = 1e5;

export interface SubmitOptions extends Resources {
  readonly shards: number;
  readonly tolerance: number | undefined;
  /** The spec with every option folded in and every path absolute. */
  readonly frozenSpec: object;
  /** Further arguments of each task's `gwsweep sweep`. */
  readonly sweepArguments: readonly string[];
}

async function checkedSubmission(
  sweep: LoadedSweep,
  folder: string,
  { shards, tolerance }: SubmitOptions,
): Promise<Submission> {
  const manifest = await sweepManifest(sweep, WHOLE, tolerance);
  const { total } = manifest.description;
  if (shards > total) throw new InputError(`${total} points cannot fill ${shards} shards`);
  if (folder.includes('\\'))
    throw new InputError(`Slurm drops the backslash from the path ${folder}; choose another --out`);
  checkOwnership(folder, manifest);
  const present = readSubmission(folder);
  if (present === undefined) return { identity: manifest.identity, shards, total, arrays: [] };
  const keys = differences(
    { ...present.identity, '--shards': present.shards },
    { ...manifest.identity, '--shards': shards },
  );
  if (keys.length > 0)
    throw new InputError(
      `${folder} holds a submission of another spec, which differs in ${keys.join(', ')}. Choose another --out`,
    );
  return present;
}

/** The shards that are neither finished nor in hand, by the base of their array. */
function arraysFor(statuses: readonly ShardStatus[], limit: number): Map<number, number[]> {
  const damaged = statuses.find(({ state }) => state === 'damaged');
  if (damaged !== undefined) throw new InputError(damaged.problem as string);
  const arrays = new Map<number, number[]>();
  for (const { shard, state } of statuses) {
    const base = shard - (shard % limit);
    if (state === 'stopped' || state === 'waiting')
      (arrays.get(base) ?? arrays.set(base, []).get(base))?.push(shard);
  }
  return arrays;
}

function scriptsFor(folder: string, { shards, sweepArguments }: SubmitOptions): Record<string, string> {
  return {
    'shard.sbatch': shardScript(folder, shards, [join(folder, FROZEN_SPEC), ...sweepArguments]),
    'merge.sbatch': mergeScript(folder),
  };
}

/** The scripts and the commands that `submit` would run. It writes nothing and needs no Slurm. */
export async function dryRun(sweep: LoadedSweep, path: string, options: SubmitOptions): Promise<string> {
  const folder = resolve(path);
  const submission = await checkedSubmission(sweep, folder, options);
  const arrays = [...arraysFor(shardStatuses(folder, submission, []), DEFAULT_MAX_ARRAY_SIZE)];
  const after = arrays.map((_, i) => `ARRAY_JOB_${i + 1}`);
  const commands = [
    ...arrays.map(([base, indices]) => arrayArguments(folder, JOB_NAME, base, indices, options)),
    mergeArguments(folder, JOB_NAME, after, options),
  ];
  const commented = (text: string): string => text.trimEnd().replace(/^/gm, '# ');
  const scripts = scriptsFor(folder, options);
  return [
    scripts['shard.sbatch'],
    commented(`merge.sbatch:\n${scripts['merge.sbatch']}`),
    '',
    commented(`Submitted with:\n${commands.map((args) => ['sbatch', ...args.map(quoted)].join(' ')).join('\n')}`),
  ].join('\n');
}

function submitJobs(
  folder: string,
  submission: Submission,
  queue: readonly QueuedTask[],
  options: SubmitOptions,
): string[] {
  const statuses = shardStatuses(folder, submission, queue);
  const arrays = arraysFor(statuses, maxArraySize());
  const isMergeQueued = queue.some(({ job }) => job === submission.mergeJob);
  if (arrays.size === 0 && isMergeQueued)
    return ['Every unfinished shard, and the merge, is already in the queue.'];

  writing(folder, () => mkdirSync(join(folder, 'logs'), { recursive: true }));
  writeJson(join(folder, FROZEN_SPEC), options.frozenSpec);
  for (const [name, script] of Object.entries(scriptsFor(folder, options)))
    writeAtomically(join(folder, name), script);
  const after = new Set(
    statuses.flatMap(({ job, state }) => (job === undefined || state === 'done' ? [] : [job])),
  );
  const messages: string[] = [];
  for (const [base, indices] of arrays) {
    const job = sbatch(arrayArguments(folder, JOB_NAME, base, indices, options));
    // Recorded at once: if the next sbatch fails, a second submit must know of this one.
    submission.arrays.push({ job, base });
    writeSubmission(folder, submission);
    after.add(job);
    messages.push(`Job ${job}: shards ${formatRanges(indices)} of ${submission.shards}`);
  }
  if (isMergeQueued) cancel(submission.mergeJob as string);
  try {
    submission.mergeJob = sbatch(mergeArguments(folder, JOB_NAME, [...after], options));
  } catch (error) {
    throw new RunError(
      `${[...messages, (error as Error).message].join('. ')}. The merge job is not queued; --merge-sbatch gives it options of its own`,
    );
  }
  writeSubmission(folder, submission);
  return [...messages, `Job ${submission.mergeJob}: the merge`];
}

/** Queues what is unfinished and not already queued, and a merge after it. Returns what it did. */
export async function submit(sweep: LoadedSweep, path: string, options: SubmitOptions): Promise<string[]> {
  const folder = resolve(path);
  await checkedSubmission(sweep, folder, options);
  if (isMerged(folder)) return [`${path} already holds this sweep's results.`];
  // The lock is the shards folder's, since the merge job takes that of the folder itself.
  const shards = join(folder, 'shards');
  writing(shards, () => mkdirSync(shards, { recursive: true }));
  const lock = await lockFolder(shards);
  try {
    const submission = await checkedSubmission(sweep, folder, options);
    return submitJobs(folder, submission, queueOf(submission), options);
  } finally {
    await lock.release();
  }
}
