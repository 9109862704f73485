import { preflight } from '../../engine/preflight.js';
import type { Ending, Job, JobKind, ShardWork } from '../../jobs/job.js';
import { RESULT_FORMAT, shardField, writeOutcome } from '../../jobs/outcome.js';
import { provenanceFacts, provenanceOf } from '../../jobs/provenance.js';
import { capture } from '../../models/capture.js';
import { joinCases, rejectedAmong, sliceCases, valuesGiven } from '../../spec/list-cases.js';
import { type Shard, WHOLE } from '../../store/run.js';
import { digestOf } from '../../store/stored.js';
import type { Nuclei } from './power-law/nuclei.js';
import { candidateAreas } from './power-law/phase-space.js';
import { emriSections } from './rates/rate-report.js';
import { emriTables } from './rates/rate-tables.js';
import { type Rates, ratesOf } from './rates/rates.js';
import { strataOf } from './walks/strata.js';
import {
  allotmentOf,
  type Budget,
  budgetOfPart,
  MOST_SPLITS,
  numberingOf,
  Schedule,
} from './walks/walk-budget.js';
import { walkPlan } from './walks/walk-plan.js';
import { addParts } from './walks/walked.js';
import { freshWalkState, Walker, type WalkState } from './walks/walker.js';

export interface EmriRequest {
  readonly nuclei: Nuclei;
  readonly budget: Budget;
  readonly title?: string;
  /** What the user asked for, for the record. */
  readonly settings: object;
}

/** A shard has only its own nuclei. `split` is its part of them, if that is a part of one. */
interface StoredEmri extends EmriRequest {
  readonly split: Shard;
}

interface EmriState {
  readonly walks: WalkState;
}

export interface EmriResults {
  readonly nuclei: Nuclei;
  readonly rates: readonly Rates[];
  /** summary.json. */
  readonly summary: object;
  readonly files: readonly string[];
}

function emriSummary({ nuclei, budget, settings }: EmriRequest, rates: readonly Rates[], ending: Ending): object {
  const parameters = (i: number, { varying }: Pick<Nuclei, 'varying'> = nuclei): object =>
    Object.fromEntries(Object.entries(varying).map(([header, values]) => [header, values[i]]));
  const rejected = rejectedAmong(nuclei);
  const entries = [
    ...rates.map((own, i) => ({ nucleus: nuclei.numbers[i], parameters: parameters(i), ...own, status: 'ok' })),
    ...rejected.numbers.map((nucleus, i) => ({
      nucleus,
      parameters: parameters(i, rejected),
      rate_per_gyr: null,
      status: 'invalid_input',
      problem: rejected.problems[i],
    })),
  ];
  const isSingle = nuclei.count === 1;
  const results = isSingle
    ? { ...rates[0], areas_dex2: candidateAreas(nuclei.list[0]) }
    : { nuclei: entries.sort((a, b) => a.nucleus - b.nucleus) };
  return {
    format: RESULT_FORMAT,
    ...results,
    parameters: isSingle ? { ...nuclei.fixed, ...parameters(0) } : nuclei.fixed,
    seed: budget.seed,
    ...shardField(ending.shard),
    ...provenanceOf(ending.record),
    settings,
  };
}

export const EMRI: JobKind<StoredEmri, EmriState, EmriResults> = {
  name: 'emri',
  noun: 'walks',
  resultFile: 'summary.json',

  async merge(parts) {
    // The parts of one nucleus are neighbours, and each describes it.
    const byNucleus = new Map<number, (typeof parts)[number][]>();
    for (const part of parts) {
      const [first] = part.description.nuclei.numbers;
      (byNucleus.get(first) ?? byNucleus.set(first, []).get(first))?.push(part);
    }
    const stretches = [...byNucleus.values()];
    const lists = stretches.map(([{ description }]) => description.nuclei);
    const finished = stretches.flatMap((same, s) =>
      lists[s].list.map((nucleus, i) =>
        addParts(
          strataOf(nucleus),
          same.map(({ state }) => state.walks.finished[i]),
        ),
      ),
    );
    const nuclei = { ...lists[0], ...joinCases(lists), list: lists.flatMap(({ list }) => list) };
    return {
      description: { ...parts[0].description, nuclei, split: WHOLE },
      state: { walks: { ...freshWalkState(), finished } },
    };
  },

  async finish({ description, state }, ending) {
    const { nuclei, budget, split, settings, title = 'EMRI rates' } = description;
    const { target } = budgetOfPart(budget, split);
    const rates = nuclei.list.map((nucleus, i) => ratesOf(nucleus, state.walks.finished[i], target));
    const summary = emriSummary(description, rates, ending);
    if (ending.folder === undefined) return { nuclei, rates, summary, files: [] };
    const report = {
      kind: this.name,
      title: title + ending.caveat,
      sections: emriSections(nuclei, rates),
      settings: { ...settings, fixed: nuclei.fixed },
      facts: { seed: String(budget.seed), ...provenanceFacts(ending.record) },
    };
    const outcome = { result: summary, report, files: emriTables(nuclei, rates) };
    return { nuclei, rates, summary, files: await writeOutcome(ending.folder, this.resultFile, outcome) };
  },
};

function emriWork(request: EmriRequest, shard: Shard, walks: WalkState): ShardWork<StoredEmri, EmriState> {
  const { nuclei: all } = request;
  const allotment = allotmentOf(shard, all.list.length);
  const { from, to, split } = allotment;
  const nuclei = { ...all, ...sliceCases(all, from, to), list: all.list.slice(from, to) };
  const budget = budgetOfPart(request.budget, split);
  const numbering = numberingOf(all.list, budget, allotment);
  const walker = new Walker(
    { nuclei: nuclei.list, budget, split, numbering, plan: walkPlan(all.list, budget) },
    walks,
  );
  const left = (): number => walker.progress.total - walks.next;
  return {
    description: { ...request, nuclei, split },
    size: () => ({ model: capture, points: left() }),
    progress: () => walker.progress,
    state: () => ({ walks }),
    prepare: (engine) => preflight(engine, walker.sampleOfRound(), left()),
    steps: (engine) => walker.steps(engine),
  };
}

export function emriJob(request: EmriRequest): Job<StoredEmri, EmriState, EmriResults> {
  const { nuclei, budget } = request;
  return {
    kind: EMRI,
    identity: {
      ...budget,
      parameters: nuclei.fixed,
      nuclei: digestOf(valuesGiven(nuclei)),
      scale_with_mass: nuclei.scalesWithMass,
    },
    total: nuclei.list.length * new Schedule(budget).roundSize,
    pieces: nuclei.list.length * MOST_SPLITS,
    begin: (shard, _, earlier) => emriWork(request, shard, earlier?.state.walks ?? freshWalkState()),
  };
}
