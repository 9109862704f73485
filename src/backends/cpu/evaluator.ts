import { ABSENT, type Block, type BlockKernel, flagsOf, inRange, type Kernel } from '../../models/model.js';
import { Status } from '../../physics/status.js';
import { Calculator } from '../../plan/calculator.js';
import { type InputBinding, inputBindings } from '../../plan/inputs.js';
import {
  type Chunk,
  type Columns,
  emptyColumns,
  lateExpressions,
  type Plan,
  rangeOfColumn,
  resultsOf,
  wantedOutputs,
} from '../../plan/plan.js';
import { type Rows, reduceRows } from '../../plan/reducer.js';
import { areConsecutive, consecutive, Sampler } from '../../plan/sampler.js';
import { addFlagged, chunkTally, type Tally } from '../../plan/tally.js';
import type { ChunkResult } from '../backend.js';

const BLOCK_SIZE = 2048;
/** Ranges of one shape are tested several times as fast. */
const ANY_NUMBER = { above: -Infinity, atLeast: -Infinity, below: Infinity, atMost: Infinity } as const;

export function emptyRows(names: readonly string[], count: number): Rows {
  return { status: new Uint8Array(names.length > 0 ? count : 0), columns: emptyColumns(names, count) };
}

/** Samples, computes and reduces points in f64, a block at a time, on the calling thread. */
export class Evaluator {
  readonly block: Block;
  private readonly plan: Plan;
  private readonly sampler: Sampler;
  private readonly bindings: readonly InputBinding[];
  /** Every column that a reducer can name, for the current block. */
  private readonly current: Rows;
  private readonly wantedOutputs: readonly Float64Array[];
  private readonly totalMass: Float64Array = new Float64Array(BLOCK_SIZE);
  private readonly kernel: Kernel | BlockKernel;
  /** The cut that needs no output; and the derived columns with the other cut. */
  private readonly early: Calculator;
  private readonly late: Calculator;
  private compiled: ((count: number) => void) | undefined;

  constructor(plan: Plan, tolerance: number) {
    const { model } = plan;
    const wanted = wantedOutputs(plan);
    const outputs = emptyColumns(Object.keys(model.outputs), BLOCK_SIZE);
    const inputs = emptyColumns(Object.keys(model.inputs), BLOCK_SIZE);
    for (const values of Object.values(inputs)) values.fill(ABSENT);
    this.plan = plan;
    this.sampler = new Sampler(plan, BLOCK_SIZE);
    this.bindings = inputBindings(model, plan.parameters);
    this.block = {
      inputs,
      outputs,
      wanted: Object.fromEntries(Object.keys(outputs).map((name) => [name, wanted.includes(name)])),
      indices: new Float64Array(BLOCK_SIZE),
      seed: plan.seed,
      tolerance,
      work: { evaluations: 0 },
    };
    const columns = { ...inputs, ...this.sampler.values, ...outputs };
    this.early = new Calculator(plan.cuts?.before ? [plan.cuts.before] : [], columns, BLOCK_SIZE);
    this.late = new Calculator(lateExpressions(plan), columns, BLOCK_SIZE);
    const derived = Object.keys(plan.derived ?? {}).map((name, i) => [name, this.late.results[i]]);
    this.current = { status: new Uint8Array(BLOCK_SIZE), columns: { ...columns, ...Object.fromEntries(derived) } };
    this.wantedOutputs = wanted.map((name) => outputs[name]);
    this.kernel = model.kernel(this.block);
  }

  /** From now on a formula runs in its compiled form. */
  async compile(): Promise<void> {
    this.compiled = await this.plan.model.compile?.(this.block);
  }

  run(chunk: Chunk): ChunkResult {
    const began = performance.now();
    const tally = chunkTally(this.plan, chunk);
    const rows = emptyRows(this.plan.rows, chunk.count);
    if (chunk.only !== undefined) this.runPoints(chunk, chunk.only, tally, rows);
    for (let done = 0; done < chunk.count && chunk.only === undefined; done += BLOCK_SIZE) {
      this.runPoints(
        chunk,
        consecutive(chunk.start + done, Math.min(BLOCK_SIZE, chunk.count - done)),
        tally,
        rows,
      );
    }
    return { tally, rows, seconds: (performance.now() - began) / 1000 };
  }

  evaluationsAt(chunk: Chunk, index: number): number {
    const before = this.block.work.evaluations;
    this.computeBlock(chunk, Float64Array.of(index));
    return this.block.work.evaluations - before;
  }

  /** Adds some points of a chunk, given in rising order, to its tally and rows. */
  runPoints(chunk: Chunk, indices: Float64Array, tally: Tally, rows: Rows): void {
    for (let done = 0; done < indices.length; done += BLOCK_SIZE) {
      const count = Math.min(BLOCK_SIZE, indices.length - done);
      const places = indices.subarray(done, done + count);
      tally.recomputed += this.computeBlock(chunk, places);
      this.derive(count);
      this.countFlags(count, tally);
      reduceRows(this.plan, this.current, places, count, tally);
      if (this.plan.rows.length > 0) this.copyRows(chunk.start, places, rows);
    }
  }

  private computeBlock(chunk: Chunk, places: Float64Array): number {
    this.numberPoints(chunk, places);
    this.sampler.fill(chunk, places, places.length);
    this.convertInputs(places.length);
    this.admit(places.length);
    return this.compute(places.length);
  }

  private numberPoints(chunk: Chunk, places: Float64Array): void {
    const { walkNumbers, samples } = this.plan;
    const { indices } = this.block;
    indices.set(places);
    if (walkNumbers === undefined) return;
    const firsts = (chunk.columns as Columns)[walkNumbers];
    const firstNode = Math.floor(chunk.start / samples);
    for (let i = 0; i < places.length; i++)
      indices[i] = firsts[Math.floor(places[i] / samples) - firstNode] + (places[i] % samples);
  }

  /** A dependent parameter is checked after the cut, which may be there to keep it in range. */
  private admit(count: number): void {
    const { parameters } = this.plan;
    this.current.status.fill(Status.ok);
    for (const { name, source } of parameters)
      if (source.kind !== 'constant' && source.kind !== 'expression') this.checkRange(name, count);
    this.early.run(count);
    for (const condition of this.early.results) this.cut(condition, count);
    for (const { name, source } of parameters) if (source.kind === 'expression') this.checkRange(name, count);
  }

  private checkRange(name: string, count: number): void {
    const { status, columns } = this.current;
    const values = columns[name];
    const range = { ...ANY_NUMBER, ...rangeOfColumn(this.plan, name) };
    for (let i = 0; i < count; i++)
      if (!inRange(values[i], range) && status[i] === Status.ok) status[i] = Status.invalid_input;
  }

  private cut(condition: Float64Array, count: number): void {
    const { status } = this.current;
    for (let i = 0; i < count; i++)
      if (condition[i] !== 1 && status[i] === Status.ok)
        status[i] = condition[i] === 0 ? Status.cut : Status.undefined_value;
  }

  private derive(count: number): void {
    const { status, columns } = this.current;
    const { cuts, derived = {}, weight } = this.plan;
    this.late.run(count);
    if (cuts?.after) this.cut(this.late.results.at(-1) as Float64Array, count);
    for (const name of Object.keys(derived)) {
      const values = columns[name];
      for (let i = 0; i < count; i++)
        if (!Number.isFinite(values[i]) && status[i] === Status.ok) status[i] = Status.undefined_value;
      if (name === weight) this.checkRange(name, count);
    }
  }

  private convertInputs(count: number): void {
    const { totalMass } = this;
    totalMass.fill(0);
    for (const { name, parameter, complemented, factor, massPower } of this.bindings) {
      if (parameter === undefined) continue;
      const values = this.sampler.values[parameter.name];
      const input = this.block.inputs[name];
      if (complemented) for (let i = 0; i < count; i++) input[i] = 1 - values[i];
      else if (massPower === 0) for (let i = 0; i < count; i++) input[i] = values[i] * factor;
      else if (massPower > 0) for (let i = 0; i < count; i++) input[i] = values[i] * factor * totalMass[i];
      else for (let i = 0; i < count; i++) input[i] = (values[i] * factor) / totalMass[i];
      if (this.plan.model.totalMass.includes(name)) for (let i = 0; i < count; i++) totalMass[i] += input[i];
    }
  }

  /** Returns how many points a compiled formula left to f64. */
  private compute(count: number): number {
    const { kernel } = this;
    const { status } = this.current;
    let recomputed = 0;
    if (typeof kernel !== 'function') {
      kernel.run(count, status);
    } else if (this.compiled === undefined) {
      for (let i = 0; i < count; i++) if (status[i] === Status.ok) status[i] = kernel(i);
    } else {
      this.compiled(count);
      const [values] = Object.values(this.block.outputs);
      for (let i = 0; i < count; i++) {
        if (status[i] !== Status.ok || Number.isFinite(values[i])) continue;
        status[i] = kernel(i);
        recomputed++;
      }
    }
    for (const values of this.wantedOutputs) {
      for (let i = 0; i < count; i++)
        if (status[i] === Status.ok && !Number.isFinite(values[i])) status[i] = Status.overflow;
    }
    return recomputed;
  }

  private countFlags(count: number, tally: Tally): void {
    const { status, columns } = this.current;
    for (const name of flagsOf(this.plan.model)) {
      const values = columns[name];
      let flagged = 0;
      for (let i = 0; i < count; i++) if (status[i] === Status.ok) flagged += values[i];
      addFlagged(tally, name, flagged);
    }
  }

  private copyRows(start: number, indices: Float64Array, rows: Rows): void {
    const { status, columns } = this.current;
    const count = indices.length;
    const copy = <Values extends Uint8Array | Float64Array>(values: Values, target: Values): void => {
      if (areConsecutive(indices, count)) target.set(values.subarray(0, count), indices[0] - start);
      else for (let i = 0; i < count; i++) target[indices[i] - start] = values[i];
    };
    copy(status, rows.status);
    for (const [name, target] of Object.entries(rows.columns)) copy(columns[name], target);
    const results = Object.keys(resultsOf(this.plan)).flatMap((name) => rows.columns[name] ?? []);
    for (let i = 0; i < count; i++)
      if (status[i] !== Status.ok) for (const target of results) target[indices[i] - start] = Number.NaN;
  }
}
