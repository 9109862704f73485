// Runs the walks of many nuclei as one sweep. Its nodes are blocks of walks from one radius of one nucleus,
// and each round of the calculation appends as many blocks to each radius as it has earned.

import { RunError } from '../../base/errors.js';
import type { Engine } from '../../engine/engine.js';
import { cellsOf } from '../../engine/summary.js';
import { capture } from '../../models/capture.js';
import { NUCLEUS_COLUMNS } from '../../models/nucleus-columns.js';
import { firstAbove } from '../../numerics/roots.js';
import { Status } from '../../physics/status.js';
import { LIMITS } from '../../plan/limits.js';
import { type Columns, emptyColumns, type Parameter, type Plan } from '../../plan/plan.js';
import { countsPerGroup, type Tally } from '../../plan/tally.js';
import { rowPlan } from '../../spec/row-plan.js';
import type { RateNucleus } from './nuclei.js';
import {
  allocate,
  ECCENTRICITY_BINS,
  estimateRate,
  noOutcomes,
  type Outcomes,
  type Strata,
  strataOf,
} from './strata.js';

export interface Budget {
  /** Walks for each nucleus; with a target, the most that may be spent. */
  readonly samples: number;
  /** The relative standard error to reach. */
  readonly target?: number;
  readonly seed: number;
}

/** Nuclei that are walked together. */
const GROUP_SIZE = 64;
/** The pilot round only steers the others. Its walks stay out of the estimate, which they would bias. */
const PILOT_SHARE = 0.06;
/** The first round's walks when a target is set. */
const FIRST_ROUND = 50000;

export interface Walked extends Outcomes {
  /** The inspiral rate in each bin of e at the last stable orbit. */
  readonly eccentricities: number[];
}

interface Walking {
  readonly pilot: Outcomes;
  readonly main: Outcomes;
  /** For each radius, the inspirals in each bin of e. */
  readonly bins: number[][];
  /** The blocks that each radius gets in the current round. */
  blocks: number[];
}

/** Plain data, so that a checkpoint can hold it. */
export interface WalkState {
  readonly finished: Walked[];
  group: Walking[];
  round: number;
  /** The current round's first block, and the next point to run. */
  firstBlock: number;
  next: number;
}

export function freshWalkState(): WalkState {
  return { finished: [], group: [], round: 0, firstBlock: 0, next: 0 };
}

const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);

export class Walker {
  readonly plan: Plan;
  readonly state: WalkState;
  private readonly nuclei: readonly RateNucleus[];
  private readonly budget: Budget;
  private readonly roundSize: number;
  private strata: Strata[] = [];
  /** For each radius of the group: whose it is, and the block after its last. */
  private cells: { member: number; stratum: number }[] = [];
  private ends: number[] = [];

  constructor(nuclei: readonly RateNucleus[], budget: Budget, state: WalkState) {
    this.nuclei = nuclei;
    this.budget = budget;
    this.state = state;
    this.roundSize = budget.target === undefined ? budget.samples : Math.min(FIRST_ROUND, budget.samples);
    const samples = 2 ** Math.floor(Math.log2(Math.min(Math.max(this.roundSize / 2048, 4), 4096)));
    const names = Object.keys(NUCLEUS_COLUMNS) as (keyof typeof NUCLEUS_COLUMNS)[];
    const parameters = ['a' as const, ...names].map((name): Parameter => {
      const isFixed = name !== 'a' && nuclei.every((nucleus) => nucleus[name] === nuclei[0][name]);
      return {
        name,
        unit: capture.inputs[name].unit,
        source: isFixed ? { kind: 'constant', value: nuclei[0][name] } : { kind: 'column' },
      };
    });
    const axis = { scale: 'linear', unit: undefined, factor: 1 } as const;
    this.plan = {
      ...rowPlan(capture, parameters, budget.seed, []),
      axes: [Math.floor(LIMITS.points / samples)],
      samples,
      perNode: true,
      histograms: [
        {
          axes: [
            { ...axis, of: 'inspiral', low: 0.5, high: 1.5, bins: 1 },
            { ...axis, of: 'e_lso', low: 0, high: 1, bins: ECCENTRICITY_BINS },
          ],
        },
      ],
      table: { read: async (first, count) => this.columnsOf(first, count) },
    };
    if (state.group.length === 0) this.beginGroup();
    else this.layOut();
  }

  get isFinished(): boolean {
    return this.state.finished.length === this.nuclei.length;
  }

  /** Where the current round ends, and a guess at where all of them will. */
  get progress(): { roundEnd: number; total: number } {
    const { finished, group, round, firstBlock } = this.state;
    const roundEnd = (this.ends.at(-1) ?? firstBlock) * this.plan.samples;
    const later =
      this.nuclei.length - finished.length - group.length + (round === 0 ? (1 - PILOT_SHARE) * group.length : 0);
    return { roundEnd, total: roundEnd + later * this.roundSize };
  }

  /** A few walks from each of the current round's blocks: a sample of the work, to check an adapter on. */
  sampleOfRound(): Plan {
    const { firstBlock } = this.state;
    const blocks = this.progress.roundEnd / this.plan.samples - firstBlock;
    const table = { read: async (first: number, count: number) => this.columnsOf(firstBlock + first, count) };
    return { ...this.plan, axes: [Math.min(blocks, 4096)], samples: 4, table };
  }

  /** `onChunk` runs whenever the state is whole. */
  async run(engine: Engine, onChunk: () => void): Promise<void> {
    while (!this.isFinished) {
      for await (const [chunk, { tally }] of engine.chunks(this.plan, this.state.next, this.progress.roundEnd)) {
        this.absorb(tally, chunk.count);
        this.state.next = chunk.start + chunk.count;
        onChunk();
      }
      this.beginRound();
    }
  }

  private members(): readonly RateNucleus[] {
    return this.nuclei.slice(this.state.finished.length, this.state.finished.length + GROUP_SIZE);
  }

  private layOut(): void {
    this.strata = this.members().map(strataOf);
    const { group, firstBlock } = this.state;
    this.cells = group.flatMap(({ blocks }, member) => blocks.map((_, stratum) => ({ member, stratum })));
    this.ends = [];
    for (const count of group.flatMap(({ blocks }) => blocks))
      this.ends.push((this.ends.at(-1) ?? firstBlock) + count);
  }

  private beginGroup(): void {
    this.state.round = 0;
    this.state.group = this.members().map((nucleus) => {
      const strata = strataOf(nucleus);
      const each = Math.max(
        1,
        Math.round((PILOT_SHARE * this.roundSize) / this.plan.samples / strata.radii.length),
      );
      const bins = strata.radii.map(() => new Array<number>(ECCENTRICITY_BINS).fill(0));
      return { pilot: noOutcomes(strata), main: noOutcomes(strata), bins, blocks: strata.radii.map(() => each) };
    });
    this.layOut();
  }

  /** How many more walks a nucleus gets. */
  private walksDue({ pilot, main }: Walking, strata: Strata): number {
    const { target, samples } = this.budget;
    if (this.state.round === 0) return Math.max(1, this.roundSize - sum(pilot.walks));
    const { rate, error } = estimateRate(strata, main);
    if (target === undefined || error <= target * rate) return 0;
    // Aiming a little past the target saves a last small round.
    const growth = Math.min(1.1 * (error / (target * rate)) ** 2, 16) - 1;
    const left = samples - sum(pilot.walks) - sum(main.walks);
    return left < strata.radii.length * this.plan.samples ? 0 : Math.min(growth * sum(main.walks), left);
  }

  private beginRound(): void {
    const { state } = this;
    state.firstBlock = state.next / this.plan.samples;
    state.group.forEach((walking, member) => {
      const { pilot, main } = walking;
      const seen = {
        walks: pilot.walks.map((count, i) => count + main.walks[i]),
        inspirals: pilot.inspirals.map((count, i) => count + main.inspirals[i]),
      };
      const due = this.walksDue(walking, this.strata[member]);
      walking.blocks = due > 0 ? allocate(this.strata[member], seen, Math.floor(due / this.plan.samples)) : [];
    });
    state.round++;
    if (state.group.some(({ blocks }) => blocks.length > 0)) {
      this.layOut();
      return;
    }
    state.group.forEach(({ main, bins }, member) => {
      const { rates } = this.strata[member];
      state.finished.push({
        ...main,
        eccentricities: bins[0].map((_, bin) =>
          sum(rates.map((rate, i) => (rate * bins[i][bin]) / main.walks[i])),
        ),
      });
    });
    this.beginGroup();
  }

  private cellOf(block: number): (typeof this.cells)[number] {
    return this.cells[firstAbove(this.ends, block)];
  }

  private columnsOf(firstBlock: number, count: number): Columns {
    const members = this.members();
    const names = this.plan.parameters.filter(({ source }) => source.kind === 'column').map(({ name }) => name);
    const columns = emptyColumns(names, count);
    for (let row = 0; row < count; row++) {
      const { member, stratum } = this.cellOf(firstBlock + row);
      for (const name of names)
        columns[name][row] =
          name === 'a' ? this.strata[member].radii[stratum] : members[member][name as keyof RateNucleus];
    }
    return columns;
  }

  private absorb(tally: Tally, points: number): void {
    const stride = countsPerGroup(this.plan);
    const ended = Array.from({ length: tally.groups }, (_, group) => tally.counts[group * stride + Status.ok]);
    if (sum(ended) < points)
      throw new RunError(
        `${points - sum(ended)} walks did not come to an end, and leaving them out would bias the rate`,
      );
    ended.forEach((walks, group) => {
      const { member, stratum } = this.cellOf(tally.firstGroup + group);
      const { pilot, main, bins } = this.state.group[member];
      const outcomes = this.state.round === 0 ? pilot : main;
      // The middle row of cells is that of the inspirals; e lies in [0, 1], so its ends are empty.
      const byEccentricity = cellsOf(this.plan, tally.counts, group, 0).subarray(
        ECCENTRICITY_BINS + 3,
        2 * ECCENTRICITY_BINS + 3,
      );
      outcomes.walks[stratum] += walks;
      byEccentricity.forEach((count, bin) => {
        outcomes.inspirals[stratum] += count;
        if (outcomes === main) bins[stratum][bin] += count;
      });
    });
  }
}
