// Migrations of what format 1 stored. Its shapes are spelt out here, so that no later change can alter them.

import {
  type Checkpoint,
  type Identity,
  type Manifest,
  type RunRecord,
  type Shard,
  shardRange,
  WHOLE,
} from './run.js';

type OldIdentity = Identity & { readonly shard?: Shard };

interface OldSpec {
  readonly statistics?: readonly unknown[];
  readonly histograms?: readonly unknown[];
}

interface OldManifest {
  readonly kind: 'sweep' | 'emri';
  readonly identity: OldIdentity;
  readonly description: { readonly spec?: OldSpec; readonly total?: number };
}

interface OldWalks {
  readonly finished: readonly object[];
  readonly group: readonly object[];
  readonly next: number;
}

type OldCheckpoint = RunRecord & ({ readonly next: number } | { readonly walks: OldWalks });

/** It held the shard, and listed the default statistics, which grow with a model's outputs. */
function identityFromFormat1({ shard: _, ...identity }: OldIdentity, spec: OldSpec | undefined): Identity {
  const reliesOnDefaults = spec !== undefined && !spec.statistics?.length && !spec.histograms?.length;
  return reliesOnDefaults ? { ...identity, statistics: 'default' } : identity;
}

/** A rate calculation did not describe its nuclei; its own command does that when it resumes. */
export function manifestFromFormat1({ kind, identity, description }: OldManifest): Manifest {
  const shard = identity.shard ?? WHOLE;
  const [start, end] = shardRange(shard, description.total ?? (identity.samples as number));
  return {
    kind,
    identity: identityFromFormat1(identity, description.spec),
    shard,
    total: end - start,
    description: kind === 'sweep' ? description : undefined,
  };
}

export function checkpointFromFormat1(old: OldCheckpoint, { shard, total, description }: Manifest): Checkpoint {
  if ('next' in old) {
    const done = old.next - shardRange(shard, (description as { total: number }).total)[0];
    return { ...old, progress: { done, total, isFinished: done === total } };
  }
  const { finished, group, next } = old.walks;
  const isFinished = group.length === 0 && finished.length > 0;
  const allowed = Math.max(next + 1, total * (finished.length + group.length));
  const migrated = {
    ...old,
    walks: { ...old.walks, group: group.map((walking) => ({ ...walking, numbers: [] })), numbersByPlace: true },
    progress: { done: next, total: isFinished ? next : allowed, isFinished },
  };
  return migrated;
}

interface OldSubmission {
  readonly identity: OldIdentity;
  readonly mergeJob?: string;
}

/** Only sweeps could be submitted. `spec` is the copy that the tasks read. */
export function submissionFromFormat1(
  { identity, mergeJob, ...rest }: OldSubmission,
  spec: OldSpec | undefined,
): object {
  const merge = mergeJob === undefined ? undefined : { job: mergeJob };
  return { ...rest, kind: 'sweep', identity: identityFromFormat1(identity, spec), merge };
}
