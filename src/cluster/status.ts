import { InputError, RunError } from '../base/errors.js';
import { type StoredSweep, shardRange } from '../jobs/sweep/sweep-state.js';
import { readManifest } from '../store/run-folder.js';
import type { QueuedTask } from './slurm.js';
import { isMerged, queueOf, readSubmission, type ShardStatus, shardStatus, shardStatuses } from './submission.js';

export interface FolderStatus {
  readonly done: number;
  readonly points: number;
  /** Whether the folder itself holds the final results. */
  readonly complete: boolean;
  readonly advice: string;
  readonly shards: readonly ShardStatus[];
}

function statusOf(
  folder: string,
  shards: readonly ShardStatus[],
  command: string,
  isMergeQueued: boolean,
): FolderStatus {
  const sum = (key: 'done' | 'points'): number => shards.reduce((total, shard) => total + shard[key], 0);
  const has = (...states: ShardStatus['state'][]): boolean => shards.some(({ state }) => states.includes(state));
  const complete = !has('damaged') && isMerged(folder);
  const isInHand = !has('stopped', 'waiting', 'damaged') && (has('running', 'queued') || isMergeQueued);
  const advice = complete
    ? 'The results are in summary.json.'
    : isInHand
      ? 'The rest is in hand.'
      : `The same gwsweep ${command} runs what is left.`;
  return { done: sum('done'), points: sum('points'), complete, advice, shards };
}

/** Of a submission, or of a single sweep or shard. */
export function folderStatus(folder: string, log: (message: string) => void): FolderStatus {
  const submission = readSubmission(folder);
  if (submission !== undefined) {
    let queue: QueuedTask[] = [];
    try {
      queue = queueOf(submission);
    } catch (error) {
      if (!(error instanceof RunError)) throw error;
      log(`Slurm's queue is not known, so this shows only what is on disk. ${error.message}`);
    }
    return statusOf(
      folder,
      shardStatuses(folder, submission, queue),
      'submit',
      queue.some(({ job }) => job === submission.mergeJob),
    );
  }
  const manifest = readManifest<StoredSweep>(folder);
  if (manifest?.kind !== 'sweep')
    throw new InputError(`${folder} is not the --out folder of a sweep or a submission`);
  const { shard, total } = manifest.description;
  const [start, end] = shardRange(shard, total);
  return statusOf(folder, [shardStatus(folder, shard.index, end - start)], 'sweep', false);
}
