import { setImmediate } from 'node:timers/promises';
import type { EngineOptions } from '../engine/choose-backend.js';
import type { OnProgress } from '../engine/collect-rows.js';
import { Engine } from '../engine/engine.js';
import { ownerOf } from '../report/write-report.js';
import {
  type Checkpoint,
  type Claim,
  differences,
  type Progress,
  type RunRecord,
  type Shard,
  WHOLE,
} from '../store/run.js';
import { checkOwnership, RunFolder, readCheckpoint, readManifest } from '../store/run-folder.js';
import { formatCount } from '../units/numbers.js';
import { checkShardCount, claimOf, type Job, type JobKind, type Part, type ShardWork } from './job.js';
import { describeContributors, finishedNotice, isByAnother, noteEngine } from './provenance.js';

export interface RunOptions extends EngineOptions {
  /** A folder for checkpoints and results. */
  readonly out?: string;
  readonly shard?: Shard;
  readonly onProgress?: OnProgress;
  /** Wraps the stretch in which there is work to save, and may give it a signal in place of `signal`. */
  guard?(work: (signal: AbortSignal) => Promise<void>): Promise<void>;
  /** Receives the engine once it is open. */
  onEngine?(engine: Engine): void;
}

type AnyWork = ShardWork<unknown, object>;

/** Steps that never wait for another thread would keep signals from being heard. */
const LISTEN_MS = 50;

async function takeSteps(
  work: AnyWork,
  engine: Engine,
  record: RunRecord,
  onStep: (progress: Progress) => void,
): Promise<void> {
  await work.prepare?.(engine);
  const began = performance.now() - 1000 * record.seconds;
  let listenedAt = performance.now();
  for await (const _ of work.steps(engine)) {
    record.seconds = (performance.now() - began) / 1000;
    noteEngine(record, engine);
    onStep(work.progress());
    if (performance.now() - listenedAt > LISTEN_MS) {
      await setImmediate();
      listenedAt = performance.now();
    }
    engine.options.signal?.throwIfAborted();
  }
}

function advance(work: AnyWork, record: RunRecord, options: RunOptions, folder?: RunFolder): Promise<void> {
  const compute = (signal: AbortSignal | undefined): Promise<void> =>
    Engine.use({ ...options, signal }, work.size(), (engine) => {
      options.onEngine?.(engine);
      const checkpoint = (): Checkpoint => {
        record.events.push(...engine.events.splice(0));
        return { ...work.state(), ...record, progress: work.progress() };
      };
      const run = (): Promise<void> =>
        takeSteps(work, engine, record, ({ done, total }) => {
          if (folder?.isSaveDue) folder.save(checkpoint());
          options.onProgress?.(done, total);
        }).catch((error) => {
          // Whatever a signal breaks off, the signal is the cause.
          throw signal?.aborted ? signal.reason : error;
        });
      return folder === undefined ? run() : folder.savingAfter(run, checkpoint);
    });
  return options.guard?.(compute) ?? compute(options.signal);
}

/** Whether the folder holds another unsharded run of the claim's command, or this one from another back end. */
function holdsAnother(path: string, claim: Claim, options: RunOptions): boolean {
  if (claim.shard.count > 1 || ownerOf(path) !== claim.kind) return false;
  const present = readManifest(path);
  if (present === undefined || present.shard.count > 1) return present === undefined;
  if (differences(present.identity, claim.identity).length > 0) return true;
  const checkpoint = readCheckpoint(path, present);
  return checkpoint?.progress.isFinished === true && isByAnother(checkpoint, options);
}

/** The run to go on with, if the folder holds one. */
function earlierRun(
  kind: JobKind,
  folder: RunFolder,
  claim: Claim,
  options: RunOptions,
): Part<unknown, Checkpoint<object>> | undefined {
  if (kind.replacesEarlier && holdsAnother(folder.path, claim, options)) {
    options.log?.(`Replacing the earlier ${kind.name} in ${folder.path}`);
    folder.startAfresh(kind.resultFile);
    return undefined;
  }
  const manifest = checkOwnership(folder.path, claim);
  const state = manifest && readCheckpoint<object>(folder.path, manifest);
  if (manifest === undefined || state === undefined) return undefined;
  const earlier = { description: manifest.description, state };
  kind.checkFiles?.({ ...earlier, folder: folder.path });
  return earlier;
}

/** Runs a job, or one shard of it, or what is left of that in its folder. */
export async function runJob<Description, State extends object, Result>(
  job: Job<Description, State, Result>,
  options: RunOptions = {},
): Promise<Result> {
  const { out, shard = WHOLE, log } = options;
  const { kind } = job;
  checkShardCount(job, shard.count);
  const claim = claimOf(job, shard, options.tolerance);

  const run = async (folder?: RunFolder): Promise<Result> => {
    const earlier = folder && (earlierRun(kind, folder, claim, options) as Part<Description, Checkpoint<State>>);
    const { seconds = 0, contributors = [], events = [] } = earlier?.state ?? {};
    const record: RunRecord = { seconds, contributors, events };
    const work = job.begin(shard, out, earlier);
    const { done, total, isFinished } = work.progress();
    if (isFinished) {
      const notice = finishedNotice(out as string, record, options);
      log?.(notice);
    } else if (done > 0) {
      log?.(
        `Resuming after ${formatCount(done)} of ${formatCount(total)} ${kind.noun}, from ${describeContributors(record)}`,
      );
    }
    folder?.describe({ ...claim, total, description: work.description });
    let state: State;
    try {
      if (!isFinished) await advance(work, record, options, folder);
      state = work.state();
    } finally {
      work.close?.();
    }
    const caveat = shard.count === 1 ? '' : ` (shard ${shard.index} of ${shard.count})`;
    return kind.finish({ description: work.description, state }, { shard, record, folder: out, caveat });
  };
  return out === undefined ? run() : RunFolder.use(out, log, run);
}
