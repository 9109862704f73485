import { InputError } from '../../base/errors.js';
import type { EngineOptions } from '../../engine/choose-backend.js';
import { Engine } from '../../engine/engine.js';
import { preflight } from '../../engine/preflight.js';
import { binGeometry, EDGE_SLACK } from '../../plan/histogram.js';
import type { Plan } from '../../plan/plan.js';
import { mergeTally, sweepTally, type Tally } from '../../plan/tally.js';
import type { LoadedSweep } from '../../spec/load-sweep.js';
import { RunFolder } from '../../store/run-folder.js';
import { formatCount } from '../../units/numbers.js';
import { type SweepResults, writeResults } from './results.js';
import { finishRows, RowsFile } from './rows-file.js';
import {
  groupCount,
  noteEngine,
  packTally,
  type Shard,
  type StoredSweep,
  type SweepState,
  shardRange,
  sweepManifest,
  unpackTally,
  WHOLE,
} from './sweep-state.js';

export interface RunOptions extends EngineOptions {
  readonly shard?: Shard;
  /** Stops the run after saving it. */
  readonly signal?: AbortSignal;
  onProgress?(done: number, total: number): void;
  /** Receives the engine once it is open. */
  onEngine?(engine: Engine): void;
}

/** f32 places a value to about 1e-7 of itself, which matters once that is a thousandth of a bin. */
function warnOfFineBins(plan: Plan, log: RunOptions['log']): void {
  const fine = plan.histograms
    .flatMap(({ axes }) => axes)
    .find((axis) => binGeometry(plan, axis, EDGE_SLACK.f32).blur > 4e-3);
  if (fine !== undefined)
    log?.(`The bins of ${fine.of} are so narrow that f32 will misplace some points. --backend cpu will not`);
}

async function advance(
  engine: Engine,
  plan: Plan,
  description: StoredSweep,
  folder: RunFolder<SweepState>,
  state: SweepState,
  tally: Tally,
  options: RunOptions,
): Promise<void> {
  const [start, end] = shardRange(description.shard, description.total);
  const rows = description.rows && new RowsFile(folder.path, description.rows, state.rowBytes);
  state.rowBytes = rows?.bytes ?? 0;
  const checkpoint = (): SweepState => {
    rows?.sync();
    state.events.push(...engine.events.splice(0));
    return { ...state, tally: packTally(tally) };
  };
  const work = async (): Promise<void> => {
    await preflight(engine, plan, end - state.next);
    await engine.prepare(plan);
    if (engine.backend.kind === 'gpu') warnOfFineBins(plan, options.log);
    const began = performance.now() - 1000 * state.seconds;
    options.onProgress?.(state.next - start, end - start);
    for await (const [chunk, result] of engine.chunks(plan, state.next, end)) {
      // The rows come first: if the disk is full, the state still describes the chunk before.
      rows?.append(plan, chunk, result.rows);
      mergeTally(tally, result.tally);
      Object.assign(state, {
        next: chunk.start + chunk.count,
        rowBytes: rows?.bytes ?? 0,
        seconds: (performance.now() - began) / 1000,
      });
      noteEngine(state, engine);
      if (folder.isSaveDue) folder.save(checkpoint());
      options.onProgress?.(state.next - start, end - start);
      options.signal?.throwIfAborted();
    }
  };
  await folder.savingAfter(work, checkpoint).finally(() => rows?.close());
}

/** Runs a sweep, or what is left of it, into a folder. */
export async function runSweep(sweep: LoadedSweep, path: string, options: RunOptions = {}): Promise<SweepResults> {
  const { plan } = sweep;
  const manifest = await sweepManifest(sweep, options.shard ?? WHOLE, options.tolerance);
  const { description } = manifest;
  const [start, end] = shardRange(description.shard, description.total);
  if (description.shard.count > description.total)
    throw new InputError(`${description.total} points cannot fill ${description.shard.count} shards`);

  return RunFolder.use(path, manifest, options.log, async (folder: RunFolder<SweepState>, saved) => {
    const tally =
      saved === undefined ? sweepTally(plan) : unpackTally(description, groupCount(description), saved.tally);
    const state = saved ?? {
      next: start,
      rowBytes: 0,
      seconds: 0,
      contributors: [],
      events: [],
      tally: packTally(tally),
    };
    if (state.next === end) options.log?.(`${path} already holds this sweep's results`);
    else {
      if (state.next > start)
        options.log?.(`Resuming after ${formatCount(state.next - start)} of ${formatCount(end - start)} points`);
      await Engine.use(options, { model: plan.model, points: end - state.next }, (engine) => {
        options.onEngine?.(engine);
        return advance(engine, plan, description, folder, state, tally, options);
      });
    }
    if (description.rows !== undefined) await finishRows(path, description.rows, state.rowBytes);
    return writeResults(path, description, tally, state);
  });
}
