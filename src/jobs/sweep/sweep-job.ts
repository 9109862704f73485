import { preflight } from '../../engine/preflight.js';
import type { Plan } from '../../plan/plan.js';
import { emptyTally, mergeTally, sweepTally } from '../../plan/tally.js';
import type { LoadedSweep } from '../../spec/load-sweep.js';
import { type Shard, shardRange } from '../../store/run.js';
import type { Job, JobKind, Part, ShardWork } from '../job.js';
import { writeOutcome } from '../outcome.js';
import { nodeColumns, type SweepResults, summaryOf, sweepTables } from './results.js';
import { checkRows, finishRows, joinRows, RowsFile } from './rows-file.js';
import { sweepReport } from './sweep-report.js';
import {
  groupCount,
  narrowed,
  narrowedTally,
  packTally,
  type RowsLayout,
  type StoredSweep,
  type SweepState,
  storedSweepOf,
  sweepIdentity,
  tallyOf,
} from './sweep-state.js';

export const SWEEP: JobKind<StoredSweep, SweepState, SweepResults> = {
  name: 'sweep',
  noun: 'points',
  resultFile: 'summary.json',

  checkFiles({ folder, description, state }) {
    if (description.rows !== undefined) checkRows(folder, description.rows, state.rowBytes);
  },

  async merge(parts, folder, onProgress) {
    const description = parts.map((part) => part.description).reduce(narrowed);
    const tally = emptyTally(description, 0, groupCount(description));
    for (const part of parts) mergeTally(tally, narrowedTally(part, description));
    const sources = parts.map((part) => ({ folder: part.folder, layout: part.description.rows as RowsLayout }));
    const rowBytes = description.rows ? await joinRows(folder, description.rows, sources, onProgress) : 0;
    return { description, state: { next: description.total, rowBytes, tally: packTally(tally) } };
  },

  async finish(part, { shard, record, folder }) {
    const { description } = part;
    const tally = tallyOf(part);
    const summary = summaryOf(description, shard, tally, record);
    const nodes = description.nodes && nodeColumns(description, tally);
    if (folder === undefined) return { summary, nodes, files: [] };
    const { rows } = description;
    const files = {
      ...sweepTables(description, tally, nodes),
      ...(rows && { [`rows.${rows.format}`]: () => finishRows(folder, rows) }),
    };
    const report = sweepReport(description, summary, nodes);
    return {
      summary,
      nodes,
      files: await writeOutcome(folder, this.resultFile, { result: summary, report, files }),
    };
  },
};

function sweepWork(
  whole: Plan,
  fresh: StoredSweep,
  shard: Shard,
  folder: string | undefined,
  earlier: Part<StoredSweep, SweepState> | undefined,
): ShardWork<StoredSweep, SweepState> {
  const description = earlier === undefined ? fresh : narrowed(fresh, earlier.description);
  const plan: Plan = {
    ...whole,
    statistics: description.statistics,
    rows: description.rows?.fields.slice(1, -1).map(({ name }) => name) ?? [],
  };
  const [start, end] = shardRange(shard, description.total);
  const tally = earlier === undefined ? sweepTally(plan) : narrowedTally(earlier, description);
  let { next, rowBytes } = earlier?.state ?? { next: start, rowBytes: 0 };
  let rows: RowsFile | undefined;
  return {
    description,
    size: () => ({ model: plan.model, points: end - next }),
    progress: () => ({ done: next - start, total: end - start, isFinished: next === end }),
    state() {
      rows?.sync();
      return { next, rowBytes, tally: packTally(tally) };
    },
    async prepare(engine) {
      rows = description.rows && new RowsFile(folder as string, description.rows, rowBytes);
      await preflight(engine, plan, end - next);
      await engine.prepare(plan);
    },
    async *steps(engine) {
      for await (const [chunk, result] of engine.chunks(plan, next, end)) {
        // The rows come first: if the disk is full, the state still describes the chunk before.
        rows?.append(plan, chunk, result.rows);
        mergeTally(tally, result.tally);
        [next, rowBytes] = [chunk.start + chunk.count, rows?.bytes ?? 0];
        yield;
      }
    },
    close: () => rows?.close(),
  };
}

export async function sweepJob(sweep: LoadedSweep): Promise<Job<StoredSweep, SweepState, SweepResults>> {
  const description = await storedSweepOf(sweep);
  return {
    kind: SWEEP,
    identity: sweepIdentity(sweep, description),
    total: description.total,
    pieces: description.total,
    begin: (shard, folder, earlier) => sweepWork(sweep.plan, description, shard, folder, earlier),
  };
}
