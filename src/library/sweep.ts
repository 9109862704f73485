import { InputError } from '../base/errors.js';
import { Engine } from '../engine/engine.js';
import { preflight } from '../engine/preflight.js';
import { describeSweep } from '../engine/summary.js';
import { nodeColumns, type Summary, summaryOf } from '../jobs/sweep/results.js';
import { runSweep } from '../jobs/sweep/sweep-job.js';
import { noteEngine, type RunRecord } from '../jobs/sweep/sweep-state.js';
import { pointCount } from '../plan/plan.js';
import { loadSweep } from '../spec/load-sweep.js';
import { checkSpec, type Spec } from '../spec/spec.js';
import { type ComputeOptions, withWarnings } from './options.js';

export interface SweepOptions extends ComputeOptions {
  /** A folder for checkpoints and files, as `gwsweep sweep --out` has. Without it nothing is written. */
  readonly out?: string;
}

/** The contents of summary.json, and of nodes.csv if each node is reduced on its own. */
export interface SweepResult extends Summary {
  readonly nodes?: Readonly<Record<string, Float64Array | readonly string[]>>;
}

function withNodes(
  summary: Summary,
  nodes: Readonly<Record<string, number[] | string[]>> | undefined,
): SweepResult {
  const typed = Object.entries(nodes ?? {}).map(([name, values]) => [
    name,
    typeof values[0] === 'string' ? values : Float64Array.from(values as number[]),
  ]);
  return nodes === undefined ? summary : { ...summary, nodes: Object.fromEntries(typed) };
}

/** Runs a spec, given as the object that its YAML would be. Its paths are relative to the working folder. */
export async function sweep(spec: Spec, given: SweepOptions = {}): Promise<SweepResult> {
  const options = withWarnings(given);
  options.signal?.throwIfAborted();
  const loaded = await loadSweep(checkSpec(spec), { folder: '.', log: options.warn });
  if (options.out !== undefined) {
    const { summary, nodes } = await runSweep(loaded, options.out, options);
    return withNodes(summary, nodes);
  }
  if (spec.rows) throw new InputError('rows go to a file, so they need the option out; evaluate returns arrays');

  const { plan } = loaded;
  const total = pointCount(plan);
  const description = await describeSweep(loaded.spec, plan);
  return Engine.use(options, { model: plan.model, points: total }, async (engine) => {
    await preflight(engine, plan, total);
    await engine.prepare(plan);
    const record: RunRecord = { seconds: 0, contributors: [], events: [] };
    const began = performance.now();
    const tally = await engine.sweep(plan, {
      signal: options.signal,
      onChunk({ start, count }) {
        noteEngine(record, engine);
        options.onProgress?.(start + count, total);
      },
    });
    record.seconds = (performance.now() - began) / 1000;
    return withNodes(summaryOf(description, tally, record), description.nodes && nodeColumns(description, tally));
  });
}
