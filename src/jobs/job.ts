// A job is a list of independent pieces of work, a state that adds, and a way to finish. Whatever is described
// so gets checkpoints, signals, progress, shards, `merge`, `status` and `submit` from the runner.

import { InputError } from '../base/errors.js';
import type { JobSize } from '../engine/choose-backend.js';
import type { OnProgress } from '../engine/collect-rows.js';
import type { Engine } from '../engine/engine.js';
import type { Claim, Identity, Progress, RunRecord, Shard } from '../store/run.js';
import { formatCount } from '../units/numbers.js';

/** A shard, or the whole. Both parts are plain data that survives JSON. */
export interface Part<Description, State> {
  readonly description: Description;
  readonly state: State;
}

export interface StoredPart<Description, State> extends Part<Description, State> {
  readonly folder: string;
}

export interface Ending {
  readonly shard: Shard;
  readonly record: RunRecord;
  /** For a report's title: what tells a shard, or a merge that lacks some, from the whole. */
  readonly caveat: string;
  /** Where files go, if anywhere. */
  readonly folder: string | undefined;
}

/** What can be done with a job's stored data alone. */
export interface JobKind<Description = unknown, State extends object = object, Result = unknown> {
  /** The command. */
  readonly name: string;
  /** What its progress counts, in the plural. */
  readonly noun: string;
  /** It is written last, so that a script which finds it can rely on the rest. */
  readonly resultFile: string;
  /** An unsharded run takes the place of another's in its folder, and is not refused. */
  readonly replacesEarlier?: true;
  /** Throws if files of the job's own do not fit its checkpoint. */
  checkFiles?(part: StoredPart<Description, State>): void;
  /** Adds finished shards, given in order. Files of the job's own are joined in `folder`. */
  merge(
    parts: readonly StoredPart<Description, State>[],
    folder: string,
    onProgress?: OnProgress,
  ): Promise<Part<Description, State>>;
  finish(part: Part<Description, State>, ending: Ending): Promise<Result>;
}

/** One shard under way. */
export interface ShardWork<Description, State> {
  readonly description: Description;
  /** Of what is left. */
  size(): JobSize;
  progress(): Progress;
  state(): State;
  /** Checks and compiles, outside the time that is reported. */
  prepare?(engine: Engine): Promise<void>;
  /** Does what is left, and yields whenever the state is whole. It must leave the main thread free to take a signal. */
  steps(engine: Engine): AsyncIterable<void>;
  close?(): void;
}

export interface Job<Description = unknown, State extends object = object, Result = unknown> {
  readonly kind: JobKind<Description, State, Result>;
  readonly identity: Identity;
  /** About how much work there is in all. */
  readonly total: number;
  /** The most shards that it can fill. */
  readonly pieces: number;
  begin(
    shard: Shard,
    folder: string | undefined,
    earlier: Part<Description, State> | undefined,
  ): ShardWork<Description, State>;
}

export function checkShardCount({ kind, pieces }: Job, count: number): void {
  if (count > pieces)
    throw new InputError(
      `the ${kind.noun} of this job cannot fill ${formatCount(count)} shards; the most is ${formatCount(pieces)}`,
    );
}

/** The tolerance belongs to the engine, but changes the results of any job. */
export function claimOf({ kind, identity }: Job, shard: Shard, tolerance: number | undefined): Claim {
  return { kind: kind.name, identity: { ...identity, tolerance }, shard };
}
