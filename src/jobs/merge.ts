import { existsSync, realpathSync } from 'node:fs';
import { InputError } from '../base/errors.js';
import { emptyTally, mergeTally } from '../plan/tally.js';
import { differences, type Manifest, RunFolder, readCheckpoint, readManifest } from '../store/run-folder.js';
import { type SweepResults, writeResults } from './sweep/results.js';
import { joinRows, rowsAreFinished } from './sweep/rows-file.js';
import {
  addContributor,
  groupCount,
  packTally,
  type RunRecord,
  type StoredSweep,
  type SweepState,
  shardRange,
  unpackTally,
  WHOLE,
} from './sweep/sweep-state.js';

export interface ShardProgress {
  readonly folder: string;
  readonly manifest: Manifest<StoredSweep>;
  readonly done: number;
  readonly points: number;
  readonly seconds: number;
  readonly isFinished: boolean;
}

/** Undefined for a folder in which no sweep has begun. */
export function readProgress(folder: string): ShardProgress | undefined {
  const manifest = readManifest<StoredSweep>(folder);
  if (manifest === undefined) return undefined;
  if (manifest.kind !== 'sweep')
    throw new InputError(`${folder} holds the results of gwsweep ${manifest.kind}, not of a sweep`);
  const { shard, total, rows } = manifest.description;
  const [start, end] = shardRange(shard, total);
  const state = readCheckpoint<SweepState>(folder);
  const isFinished = state?.next === end && (rows === undefined || rowsAreFinished(folder, rows, state.rowBytes));
  return {
    folder,
    manifest,
    done: (state?.next ?? start) - start,
    points: end - start,
    seconds: state?.seconds ?? 0,
    isFinished,
  };
}

function checkShards(folders: readonly string[]): ShardProgress[] {
  const shards = folders.map((folder) => {
    const progress = readProgress(folder);
    if (progress === undefined)
      throw new InputError(`${folder} ${existsSync(folder) ? 'holds no sweep' : 'does not exist'}`);
    return progress;
  });
  const seen = new Map<number, string>();
  const sweepOf = ({ manifest }: ShardProgress): Manifest<unknown>['identity'] => ({
    ...manifest.identity,
    shard: undefined,
    'the number of shards': manifest.description.shard.count,
  });
  for (const shard of shards) {
    const keys = differences(sweepOf(shards[0]), sweepOf(shard));
    if (keys.length > 0)
      throw new InputError(
        `${shard.folder} is a shard of another sweep than ${shards[0].folder}: they differ in ${keys.join(', ')}`,
      );
    const { index } = shard.manifest.description.shard;
    if (seen.has(index))
      throw new InputError(`shard ${index} is given twice: as ${seen.get(index)} and as ${shard.folder}`);
    seen.set(index, shard.folder);
  }
  return shards.sort((a, b) => a.manifest.description.shard.index - b.manifest.description.shard.index);
}

function describeGaps(shards: readonly ShardProgress[]): string | undefined {
  const { count } = shards[0].manifest.description.shard;
  const indexOf = ({ manifest }: ShardProgress): number => manifest.description.shard.index;
  // The gaps between those present, since there may be far too many shards to list.
  const missing = [-1, ...shards.map(indexOf)].flatMap((before, i) => {
    const [first, end] = [before + 1, i < shards.length ? indexOf(shards[i]) : count];
    return end - first > 8
      ? [`${first}-${end - 1}`]
      : Array.from({ length: end - first }, (_, j) => String(first + j));
  });
  const unfinished = shards.filter(({ isFinished }) => !isFinished).map(indexOf);
  const gaps = Object.entries({ missing, unfinished }).filter(([, indices]) => indices.length > 0);
  return gaps.length === 0
    ? undefined
    : `of ${count} shards, ${gaps.map(([state, indices]) => `${state}: ${indices.join(', ')}`).join('; ')}`;
}

export interface MergeOptions {
  /** Merge the finished shards although others are missing. */
  readonly partial?: boolean;
  log?(message: string): void;
}

export async function mergeShards(
  folders: readonly string[],
  path: string,
  { partial, log }: MergeOptions = {},
): Promise<SweepResults> {
  const shards = checkShards(folders);
  if (existsSync(path) && folders.some((folder) => realpathSync(folder) === realpathSync(path)))
    throw new InputError(`${path} is one of the shards; choose another --out`);
  const finished = shards.filter(({ isFinished }) => isFinished);
  const gaps = describeGaps(shards);
  if (gaps !== undefined && (!partial || finished.length === 0))
    throw new InputError(`${gaps}. Run them, or pass --partial to merge the finished ones`);

  const description = { ...shards[0].manifest.description, shard: WHOLE };
  const manifest = {
    ...shards[0].manifest,
    identity: { ...shards[0].manifest.identity, shard: WHOLE },
    description,
  };
  const tally = emptyTally(description, 0, groupCount(description));
  const record: RunRecord = { seconds: 0, contributors: [], events: [] };
  for (const { folder, manifest: own } of finished) {
    const state = readCheckpoint<SweepState>(folder) as SweepState;
    mergeTally(tally, unpackTally(description, tally.groups, state.tally));
    record.seconds += state.seconds;
    record.events.push(...state.events.map((event) => `shard ${own.description.shard.index}: ${event}`));
    for (const contributor of state.contributors) addContributor(record, contributor);
  }

  return RunFolder.use(path, manifest, log, async (target: RunFolder<SweepState>, saved) => {
    if (gaps !== undefined) {
      if (saved !== undefined)
        throw new InputError(
          `${path} holds this sweep's checkpoint, which a partial merge would spoil. Choose another --out`,
        );
      record.events.push(`Partial merge: ${gaps}`);
      log?.(`Partial merge: ${gaps}`);
    }
    const rowBytes =
      description.rows === undefined
        ? 0
        : await joinRows(
            path,
            description.rows,
            finished.map(({ folder }) => folder),
          );
    if (gaps === undefined) target.save({ ...record, next: description.total, rowBytes, tally: packTally(tally) });
    return writeResults(path, description, tally, record);
  });
}
