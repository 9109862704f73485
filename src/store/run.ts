// What every long job keeps: run.json says whose a folder is, and checkpoint.json how far it has got.

import { isDeepStrictEqual } from 'node:util';

export interface Shard {
  /** From 0. */
  readonly index: number;
  readonly count: number;
}

export const WHOLE: Shard = { index: 0, count: 1 };
export const MOST_SHARDS = 1e12;

/** The shard's first piece of `total`, and the one after its last. */
export function shardRange({ index, count }: Shard, total: number): [number, number] {
  const edge = (i: number): number => Number((BigInt(total) * BigInt(i)) / BigInt(count));
  return [edge(index), edge(index + 1)];
}

/** Everything that the results depend on. Two runs are of the same job if these are equal. */
export type Identity = Readonly<Record<string, unknown>>;

export interface Claim {
  /** The command. */
  readonly kind: string;
  readonly identity: Identity;
  readonly shard: Shard;
}

export interface Manifest<Description = unknown> extends Claim {
  /** How much work the shard looked to be at its start. */
  readonly total: number;
  /** All that it takes to merge the shard and write its results, without the job's input files. */
  readonly description: Description;
}

export interface Progress {
  readonly done: number;
  /** An estimate, for a job that decides as it goes how far to go. */
  readonly total: number;
  readonly isFinished: boolean;
}

/** A back end that has had a part in the results. */
export interface Contributor {
  readonly backend: 'gpu' | 'cpu';
  readonly adapter: string;
  readonly tolerance: number;
  readonly version: string;
}

/** Who computed a run, for how long, and what went wrong on the way. */
export interface RunRecord {
  seconds: number;
  contributors: Contributor[];
  events: string[];
}

export type Checkpoint<State = unknown> = State & RunRecord & { readonly progress: Progress };

/** The keys in which two identities differ. */
export function differences(a: Identity, b: Identity): string[] {
  const plain = (value: unknown): unknown => JSON.parse(JSON.stringify(value ?? null));
  return [...new Set([...Object.keys(a), ...Object.keys(b)])].filter(
    (key) => !isDeepStrictEqual(plain(a[key]), plain(b[key])),
  );
}
