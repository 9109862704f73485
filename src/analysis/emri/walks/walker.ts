// Runs the walks of many sites as one sweep. Its nodes are blocks of walks from one radius of one site,
// and each round of the calculation appends as many blocks to each radius as it has earned.

import { RunError } from '../../../base/errors.js';
import type { Engine } from '../../../engine/engine.js';
import { firstAbove } from '../../../numerics/roots.js';
import { Status } from '../../../physics/status.js';
import { type Columns, emptyColumns, type Plan } from '../../../plan/plan.js';
import { cellsOf, countsPerGroup, type Tally } from '../../../plan/tally.js';
import { type Progress, type Shard, WHOLE } from '../../../store/run.js';
import type { Site, SiteLoader, Sites } from './sites.js';
import { allocate, ECCENTRICITY_BINS, estimateRate, noOutcomes, type Outcomes, type Strata } from './strata.js';
import { type Budget, blocksOfPart, GROUP_SIZE, type Numbering, Schedule } from './walk-budget.js';
import { WALK_NUMBERS } from './walk-plan.js';
import { emptyBins, type Walked, walkedOf } from './walked.js';

/** The most that a round multiplies a site's walks by. */
const MOST_GROWTH = 16;

interface Walking {
  readonly pilot: Outcomes;
  readonly main: Outcomes;
  /** For each radius, the inspirals in each bin of e. */
  readonly bins: number[][];
  /** The blocks that each radius gets in the current round, and the number of the first of its latest. */
  blocks: number[];
  numbers: number[];
  /** The walks that the target seems to need after the current round. */
  beyond?: number;
}

/** Plain data, so that a checkpoint can hold it. */
export interface WalkState {
  readonly finished: Walked[];
  group: Walking[];
  round: number;
  /** Places in the sweep: of the current round's first block, and of the next walk. */
  firstBlock: number;
  next: number;
  /** A run that was begun in format 1 goes on taking each block's place for its number. */
  readonly numbersByPlace?: true;
}

export function freshWalkState(): WalkState {
  return { finished: [], group: [], round: 0, firstBlock: 0, next: 0 };
}

/** The walks of one shard. */
export interface Assignment {
  readonly sites: Sites;
  readonly budget: Budget;
  readonly split: Shard;
  readonly numbering: Numbering;
  readonly plan: Plan;
}

const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);

export class Walker {
  readonly plan: Plan;
  readonly state: WalkState;
  private readonly assignment: Assignment;
  private readonly schedule: Schedule;
  private loader: SiteLoader | undefined;
  /** The sites of the current group, and those of the next, which are prepared while this one walks. */
  private members: readonly Site[] = [];
  private coming: Promise<Site[]> | undefined;
  /** For each radius of the group: whose it is, and the block after its last. */
  private cells: { member: number; stratum: number }[] = [];
  private ends: number[] = [];

  constructor(assignment: Assignment, state: WalkState) {
    this.assignment = assignment;
    this.state = state;
    this.schedule = new Schedule(assignment.budget);
    this.plan = { ...assignment.plan, table: { read: async (first, count) => this.columnsOf(first, count) } };
    if (state.group.length === 0) this.beginGroup();
    else this.layOut();
  }

  /** The total is a guess, for as long as a target may call for more rounds. */
  get progress(): Progress {
    const { finished, group, round, next } = this.state;
    const { sites, budget, split } = this.assignment;
    const firstRound = this.schedule.roundSize / (budget.target === undefined ? split.count : 1);
    const ahead = group.map(({ blocks, beyond = 0 }) =>
      round === 0 ? Math.max(0, firstRound - sum(blocks) * this.plan.samples) : beyond,
    );
    const begun = this.roundEnd + sum(ahead);
    const total = Math.ceil((begun * sites.count) / (finished.length + group.length));
    return { done: next, total, isFinished: finished.length === sites.count };
  }

  /** Comes before the steps and the sample. */
  async open(engine: Engine): Promise<void> {
    this.loader = this.assignment.sites.open(engine);
    this.coming = this.loadGroup(this.state.finished.length);
    await this.takeGroup(engine);
  }

  close(): void {
    this.loader?.close?.();
  }

  /** A few walks from each of the current round's blocks: a sample of the work, to check an adapter on. */
  sampleOfRound(): Plan {
    const { firstBlock } = this.state;
    const blocks = this.roundEnd / this.plan.samples - firstBlock;
    const table = { read: async (first: number, count: number) => this.columnsOf(firstBlock + first, count) };
    return { ...this.plan, axes: [Math.min(blocks, 4096)], samples: 4, table, walkNumbers: undefined };
  }

  /** Yields whenever the state is whole. */
  async *steps(engine: Engine): AsyncGenerator<void> {
    while (this.state.group.length > 0) {
      for await (const [chunk, { tally }] of engine.chunks(this.plan, this.state.next, this.roundEnd)) {
        this.absorb(tally, chunk.count);
        this.state.next = chunk.start + chunk.count;
        if (this.state.next < this.roundEnd) yield;
      }
      this.beginRound();
      yield;
      if (this.state.round === 0) await this.takeGroup(engine);
    }
  }

  private get roundEnd(): number {
    return (this.ends.at(-1) ?? this.state.firstBlock) * this.plan.samples;
  }

  private groupFrom(first: number): number[] {
    return Array.from({ length: Math.min(GROUP_SIZE, this.assignment.sites.count - first) }, (_, i) => first + i);
  }

  private loadGroup(first: number): Promise<Site[]> {
    const loading = Promise.all(this.groupFrom(first).map((site) => (this.loader as SiteLoader).load(site)));
    // A run that ends early never asks for it.
    loading.catch(() => {});
    return loading;
  }

  private async takeGroup({ options: { signal } }: Engine): Promise<void> {
    const close = (): void => this.close();
    signal?.addEventListener('abort', close);
    this.members = await (this.coming as Promise<Site[]>).finally(() =>
      signal?.removeEventListener('abort', close),
    );
    this.coming = this.loadGroup(this.state.finished.length + this.members.length);
  }

  private layOut(): void {
    const { group, firstBlock } = this.state;
    this.cells = group.flatMap(({ blocks }, member) => blocks.map((_, stratum) => ({ member, stratum })));
    this.ends = [];
    for (const count of group.flatMap(({ blocks }) => blocks))
      this.ends.push((this.ends.at(-1) ?? firstBlock) + count);
  }

  /** Numbers a round's blocks, and keeps those of this shard. With a target, a part has rounds of its own. */
  private deal(walking: Walking, member: number, blocks: readonly number[]): void {
    const { numbering, budget, split } = this.assignment;
    const { finished, round } = this.state;
    const used = (sum(walking.pilot.walks) + sum(walking.main.walks)) / this.plan.samples;
    let next = numbering(finished.length + member, round, used);
    walking.blocks = blocks.map((count, stratum) => {
      const [first, end] = blocksOfPart(round > 0 && budget.target === undefined ? split : WHOLE, count);
      walking.numbers[stratum] = next + first;
      next += count;
      return end - first;
    });
  }

  private beginGroup(): void {
    this.state.round = 0;
    this.state.group = this.groupFrom(this.state.finished.length).map((site, member) => {
      const radii = this.assignment.sites.radiusCount(site);
      const walking = {
        pilot: noOutcomes(radii),
        main: noOutcomes(radii),
        bins: emptyBins(radii),
        blocks: [],
        numbers: [],
      };
      this.deal(walking, member, new Array(radii).fill(this.schedule.pilotBlocks(radii)));
      return walking;
    });
    this.layOut();
  }

  /** How many more walks a site needs, within its budget. */
  private walksNeeded({ pilot, main }: Walking, strata: Strata): number {
    const { target, samples } = this.assignment.budget;
    const { rate, error } = estimateRate(strata, main);
    const left = samples - sum(pilot.walks) - sum(main.walks);
    if (target === undefined || error <= target * rate || left < strata.radii.length * this.plan.samples) return 0;
    // Aiming a little past the target saves a last small round.
    return Math.min((1.1 * (error / (target * rate)) ** 2 - 1) * sum(main.walks), left);
  }

  /** The blocks of a site's next round; none once it is finished. */
  private nextBlocks(walking: Walking, strata: Strata): number[] {
    const { pilot, main } = walking;
    const seen = {
      walks: pilot.walks.map((count, i) => count + main.walks[i]),
      inspirals: pilot.inspirals.map((count, i) => count + main.inspirals[i]),
    };
    if (this.state.round === 1)
      return allocate(strata, seen, this.schedule.firstRoundBlocks(strata.radii.length, sum(pilot.walks)));
    const needed = this.walksNeeded(walking, strata);
    const due = Math.min(needed, (MOST_GROWTH - 1) * sum(main.walks));
    walking.beyond = needed - due;
    return due > 0 ? allocate(strata, seen, Math.floor(due / this.plan.samples)) : [];
  }

  private beginRound(): void {
    const { state } = this;
    state.firstBlock = state.next / this.plan.samples;
    state.round++;
    state.group.forEach((walking, member) => {
      const blocks = this.nextBlocks(walking, this.members[member].strata);
      walking.blocks = [];
      if (blocks.length > 0) this.deal(walking, member, blocks);
    });
    if (state.group.some(({ blocks }) => blocks.length > 0)) {
      this.layOut();
      return;
    }
    state.group.forEach(({ main, bins, numbers }, member) => {
      const part = this.assignment.split.count > 1 ? { bins, numbers } : undefined;
      const { strata, facts } = this.members[member];
      state.finished.push({ ...walkedOf(strata, main, bins), facts, part });
    });
    this.beginGroup();
  }

  private cellOf(block: number): (typeof this.cells)[number] {
    return this.cells[firstAbove(this.ends, block)];
  }

  private numberOf(block: number): number {
    if (this.state.numbersByPlace) return block;
    const cell = firstAbove(this.ends, block);
    const { member, stratum } = this.cells[cell];
    return this.state.group[member].numbers[stratum] + block - (this.ends[cell - 1] ?? this.state.firstBlock);
  }

  private columnsOf(firstBlock: number, count: number): Columns {
    const names = this.plan.parameters.filter(({ source }) => source.kind === 'column').map(({ name }) => name);
    const columns = emptyColumns([...names, WALK_NUMBERS], count);
    for (let row = 0; row < count; row++) {
      const { member, stratum } = this.cellOf(firstBlock + row);
      const { strata, inputs } = this.members[member];
      columns[WALK_NUMBERS][row] = this.numberOf(firstBlock + row) * this.plan.samples;
      for (const name of names) columns[name][row] = name === 'a' ? strata.radii[stratum] : inputs[name];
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
