import { preflight } from '../../engine/preflight.js';
import type { Ending, Job, JobKind, ShardWork } from '../../jobs/job.js';
import { RESULT_FORMAT, shardField, writeOutcome } from '../../jobs/outcome.js';
import { type Provenance, provenanceFacts, provenanceOf } from '../../jobs/provenance.js';
import { joinCases, rejectedAmong, sliceCases, valuesGiven } from '../../spec/list-cases.js';
import { type Shard, WHOLE } from '../../store/run.js';
import { digestOf } from '../../store/stored.js';
import { csvTable } from '../../tables/row-text.js';
import { modelIdentity, type Nuclei, present, sitesOf } from './cusps.js';
import type { PowerLawRates } from './power-law/rates.js';
import type { Presentation } from './rates/presentation.js';
import { emriSections } from './rates/rate-report.js';
import { rateColumns, walkTables } from './rates/rate-tables.js';
import type { Rates } from './rates/rates.js';
import type { Profile } from './relaxed/profile.js';
import type { RelaxedRates } from './relaxed/rates.js';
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
  readonly presentation: Presentation;
  readonly rates: readonly Rates[];
  readonly summary: EmriSummary;
  readonly files: readonly string[];
}

/** What either model gives for a nucleus. */
type NucleusRates = Partial<PowerLawRates & RelaxedRates>;

/** summary.json. A single nucleus has its rates at the top, and several have theirs in `nuclei`. */
export interface EmriSummary extends NucleusRates, Provenance {
  readonly format: number;
  readonly cusp: string;
  readonly nuclei?: readonly (Omit<NucleusRates, 'rate_per_gyr' | 'status'> & {
    readonly nucleus: number;
    readonly parameters: object;
    readonly rate_per_gyr: number | null;
    readonly status: string;
    readonly problem?: string;
  })[];
  readonly profile?: Profile;
  readonly parameters: object;
  readonly seed: number;
  readonly settings: object;
}

function emriSummary(
  { nuclei, budget, settings }: EmriRequest,
  presentation: Presentation,
  ending: Ending,
): EmriSummary {
  const { rates } = presentation;
  const parameters = (i: number, { varying }: Pick<Nuclei, 'varying'> = nuclei): object =>
    Object.fromEntries(Object.entries(varying).map(([header, values]) => [header, values[i]]));
  const rejected = rejectedAmong(nuclei);
  const entries = [
    ...rates.map((own, i) => ({
      nucleus: nuclei.numbers[i],
      parameters: parameters(i),
      ...own,
      status: own.status ?? 'ok',
    })),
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
    ? { ...rates[0], ...presentation.details() }
    : { nuclei: entries.sort((a, b) => a.nucleus - b.nucleus) };
  return {
    format: RESULT_FORMAT,
    cusp: nuclei.cusp ?? 'powerlaw',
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
    const finished = stretches.flatMap((same, s) => {
      const sites = sitesOf(lists[s]);
      return same[0].state.walks.finished.map(({ facts }, site) =>
        addParts(
          sites.strataOf(site, facts),
          same.map(({ state }) => state.walks.finished[site]),
        ),
      );
    });
    const nuclei = {
      ...lists[0],
      ...joinCases(lists),
      list: lists.flatMap<unknown>(({ list }) => list),
    } as Nuclei;
    return {
      description: { ...parts[0].description, nuclei, split: WHOLE },
      state: { walks: { ...freshWalkState(), finished } },
    };
  },

  async finish({ description, state }, ending) {
    const { nuclei, budget, split, settings, title = 'EMRI rates' } = description;
    const { target } = budgetOfPart(budget, split);
    const presentation = present(nuclei, state.walks.finished, target);
    const { rates } = presentation;
    const summary = emriSummary(description, presentation, ending);
    const results = { nuclei, presentation, rates, summary };
    if (ending.folder === undefined) return { ...results, files: [] };
    const report = {
      kind: this.name,
      title: title + ending.caveat,
      sections: emriSections(nuclei, presentation),
      settings: { ...settings, fixed: nuclei.fixed },
      facts: { seed: String(budget.seed), ...provenanceFacts(ending.record) },
    };
    const files = {
      'rates.csv': csvTable(rateColumns(nuclei, presentation)),
      ...walkTables(nuclei, rates),
      ...presentation.files(),
    };
    return {
      ...results,
      files: await writeOutcome(ending.folder, this.resultFile, { result: summary, report, files }),
    };
  },
};

function emriWork(request: EmriRequest, shard: Shard, walks: WalkState): ShardWork<StoredEmri, EmriState> {
  const { nuclei: all } = request;
  const allotment = allotmentOf(shard, all.list.length);
  const { from, to, split } = allotment;
  const nuclei = { ...all, ...sliceCases(all, from, to), list: all.list.slice(from, to) } as Nuclei;
  const whole = sitesOf(all);
  const budget = budgetOfPart(request.budget, split);
  const numbering = numberingOf(whole, budget, allotment);
  const walker = new Walker(
    { sites: sitesOf(nuclei), budget, split, numbering, plan: walkPlan(whole, budget) },
    walks,
  );
  const left = (): number => walker.progress.total - walks.next;
  return {
    description: { ...request, nuclei, split },
    size: () => ({ model: whole.model, points: left() }),
    progress: () => walker.progress,
    state: () => ({ walks }),
    async prepare(engine) {
      await walker.open(engine);
      await preflight(engine, walker.sampleOfRound(), left());
    },
    steps: (engine) => walker.steps(engine),
    close: () => walker.close(),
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
      ...modelIdentity(nuclei),
    },
    total: sitesOf(nuclei).count * new Schedule(budget).roundSize,
    pieces: nuclei.list.length * MOST_SPLITS,
    begin: (shard, _, earlier) => emriWork(request, shard, earlier?.state.walks ?? freshWalkState()),
  };
}
