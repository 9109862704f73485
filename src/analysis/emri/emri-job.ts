import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { writeAtomically, writeJson } from '../../base/files.js';
import { Engine } from '../../engine/engine.js';
import { preflight } from '../../engine/preflight.js';
import { provenanceOf } from '../../jobs/sweep/results.js';
import type { RunOptions } from '../../jobs/sweep/sweep-job.js';
import { provenanceFacts } from '../../jobs/sweep/sweep-report.js';
import { noteEngine, type RunRecord } from '../../jobs/sweep/sweep-state.js';
import { capture } from '../../models/capture.js';
import { writeReport } from '../../report/write-report.js';
import { RunFolder } from '../../store/run-folder.js';
import { FORMAT } from '../../store/stored.js';
import { csvTable } from '../../tables/row-text.js';
import { formatCount } from '../../units/numbers.js';
import { emriSections, rateColumns } from './emri-report.js';
import type { Nuclei } from './nuclei.js';
import { candidateAreas, familyColumns, isochrones, relaxationCurves } from './phase-space.js';
import { type Rates, ratesOf } from './rates.js';
import { type Budget, freshWalkState, Walker, type WalkState } from './walker.js';

export interface EmriOptions extends Omit<RunOptions, 'shard'> {
  /** With a folder, the run keeps checkpoints there and leaves its files. */
  readonly out?: string;
  readonly title?: string;
  /** What the user asked for, for the record. */
  readonly settings: object;
}

export interface EmriResults {
  readonly rates: readonly Rates[];
  /** summary.json. */
  readonly summary: object;
  readonly files: readonly string[];
}

interface EmriState extends RunRecord {
  readonly walks: WalkState;
}

async function walk(
  nuclei: Nuclei,
  budget: Budget,
  options: EmriOptions,
  folder?: RunFolder<EmriState>,
  saved?: EmriState,
): Promise<EmriState> {
  const state = saved ?? { walks: freshWalkState(), seconds: 0, contributors: [], events: [] };
  const walker = new Walker(nuclei.list, budget, state.walks);
  if (walker.isFinished) return state;
  if (saved !== undefined) options.log?.(`Resuming after ${formatCount(state.walks.next)} walks`);
  const points = walker.progress.total - state.walks.next;
  await Engine.use(options, { model: capture, points }, async (engine) => {
    const work = async (): Promise<void> => {
      await preflight(engine, walker.sampleOfRound(), points);
      const began = performance.now() - 1000 * state.seconds;
      await walker.run(engine, () => {
        state.seconds = (performance.now() - began) / 1000;
        noteEngine(state, engine);
        if (folder?.isSaveDue) folder.save(state);
        options.onProgress?.(state.walks.next, walker.progress.total);
        options.signal?.throwIfAborted();
      });
    };
    await (folder === undefined ? work() : folder.savingAfter(work, () => state));
  });
  return state;
}

function summaryOf(
  nuclei: Nuclei,
  rates: readonly Rates[],
  budget: Budget,
  record: RunRecord,
  settings: object,
): object {
  const parameters = (i: number): object =>
    Object.fromEntries(Object.entries(nuclei.varying).map(([header, values]) => [header, values[i]]));
  const results =
    rates.length === 1
      ? { ...rates[0], areas_dex2: candidateAreas(nuclei.list[0]) }
      : { nuclei: rates.map((own, i) => ({ parameters: parameters(i), ...own })) };
  const fixed = rates.length === 1 ? { ...nuclei.fixed, ...parameters(0) } : nuclei.fixed;
  return { format: FORMAT, ...results, parameters: fixed, seed: budget.seed, ...provenanceOf(record), settings };
}

/** Tables with one row a radius or a bin, for all nuclei. */
function* longTable(
  rates: readonly Rates[],
  columns: (own: Rates) => Record<string, number[]>,
): Generator<string> {
  for (const [nucleus, own] of rates.entries()) {
    const values = columns(own);
    const text = csvTable({ nucleus: Object.values(values)[0].map(() => nucleus), ...values });
    yield nucleus === 0 ? text : text.slice(text.indexOf('\n') + 1);
  }
}

function tablesOf(nuclei: Nuclei, rates: readonly Rates[]): Record<string, string | Iterable<string>> {
  const [first] = nuclei.list;
  const areas = candidateAreas(first);
  const bins = (edges: number[], name: string, unit: string): Record<string, number[]> => ({
    [`${name}_low${unit}`]: edges.slice(0, -1),
    [`${name}_high${unit}`]: edges.slice(1),
  });
  return {
    'rates.csv': csvTable(rateColumns(nuclei, rates)),
    'fraction.csv': longTable(rates, ({ fraction: { a_pc, ...rest } }) => ({ 'a[pc]': a_pc, ...rest })),
    'origins.csv': longTable(rates, ({ origins }) => ({
      ...bins(origins.edges_pc, 'a', '[pc]'),
      rate_per_gyr: origins.rate_per_gyr,
    })),
    'eccentricity.csv': longTable(rates, ({ eccentricity }) => ({
      ...bins(eccentricity.edges, 'e', ''),
      rate_per_gyr: eccentricity.rate_per_gyr,
    })),
    'isochrones.csv': csvTable(familyColumns(isochrones(first), 't[yr]')),
    'relaxation.csv': csvTable(familyColumns(relaxationCurves(first), 'gamma')),
    'areas.csv': csvTable(
      Object.fromEntries(
        (['gamma', 'peters', 'r', 'rqf'] as const).map((key) => [
          key === 'gamma' ? key : `area_${key}[dex^2]`,
          areas.map((area) => area[key]),
        ]),
      ),
    ),
  };
}

export async function runEmri(nuclei: Nuclei, budget: Budget, options: EmriOptions): Promise<EmriResults> {
  const conclude = (state: EmriState): EmriResults => {
    const rates = nuclei.list.map((nucleus, i) => ratesOf(nucleus, state.walks.finished[i], budget.target));
    return { rates, summary: summaryOf(nuclei, rates, budget, state, options.settings), files: [] };
  };
  const { out, settings, title = 'EMRI rates' } = options;
  if (out === undefined) return conclude(await walk(nuclei, budget, options));

  // The values as they were given, which no change to our arithmetic can alter.
  const digest = createHash('sha256').update(JSON.stringify(nuclei.varying)).digest('hex');
  const identity = {
    ...budget,
    parameters: nuclei.fixed,
    nuclei: digest,
    scale_with_mass: nuclei.scalesWithMass,
    tolerance: options.tolerance,
  };
  return RunFolder.use(
    out,
    { kind: 'emri', identity, description: settings },
    options.log,
    async (folder: RunFolder<EmriState>, saved) => {
      const state = await walk(nuclei, budget, options, folder, saved);
      const results = conclude(state);
      const tables = tablesOf(nuclei, results.rates);
      for (const [name, text] of Object.entries(tables)) writeAtomically(join(out, name), text);
      const facts = { seed: String(budget.seed), ...provenanceFacts(state) };
      await writeReport(out, {
        kind: 'emri',
        title,
        sections: emriSections(nuclei, results.rates),
        settings: { ...settings, fixed: nuclei.fixed },
        facts,
      });
      writeJson(join(out, 'summary.json'), results.summary);
      return { ...results, files: ['summary.json', ...Object.keys(tables), 'report.html'] };
    },
  );
}
