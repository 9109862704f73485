// Generates the WGSL of a plan's expressions, as calls of shaders/sweep/bounded.wgsl.

import type { Model, Range } from '../../models/model.js';
import { columnsIn, type Expression, stepsOf } from '../../plan/expression.js';
import { observedColumns, type Parameter, type Plan, rangeOfColumn } from '../../plan/plan.js';
import { type DrawError, distributionOfSource, drawError, rangeTests } from './draw-source.js';
import { float, ROUNDING } from './wgsl.js';

/** The relative errors that results may have. A dependent parameter's is small, since a decay time has it fourfold. */
const ALLOWED = { dependent: 5e-6, derived: 2e-5, timesOutputs: 10 } as const;

/** A walk's outcome is a draw, and is taken as it is: asking f64 for another would bias it. */
function outputError(model: Model, name: string): number {
  const { labels, exact, flag, accuracy = model.accuracy } = model.outputs[name];
  if (labels !== undefined || exact === true || flag !== undefined) return 0;
  return model.stochastic ? ROUNDING : accuracy;
}

/** The relative error that WGSL may leave in a derived column. */
export function derivedAccuracy({ model }: Plan, expression: Expression): number {
  const outputs = columnsIn([expression]).filter((name) => Object.hasOwn(model.outputs, name));
  return Math.max(ALLOWED.derived, ...outputs.map((name) => ALLOWED.timesOutputs * outputError(model, name)));
}

function sampleError({ model }: Plan, { name, source }: Parameter, isComplement: boolean): DrawError {
  const distribution = distributionOfSource(source);
  if (distribution !== undefined) return drawError(distribution, isComplement);
  const listed = source.kind === 'list' || source.kind === 'preset' ? Array.from(source.values) : undefined;
  const isExact = (value: number): boolean => Math.fround(value) === value;
  const areExact =
    model.inputs[name]?.choices ?? listed?.every((value) => isExact(isComplement ? 1 - value : value));
  return { relative: areExact ? 0 : ROUNDING, absolute: 0 };
}

function numberSource(value: number): string {
  if (value === 0) return 'exactly(0.0)';
  const twos = Math.round(Math.log2(Math.abs(value)));
  if (!(Math.abs(twos) <= 1000)) return 'lost_if(exactly(0.0), true)';
  const mantissa = value / 2 ** twos;
  return `Bounded(Wide(${float(mantissa)}, ${twos}), ${float(Math.fround(mantissa) === mantissa ? 0 : ROUNDING)})`;
}

/** The statements that compute expressions within one function. */
export class ExpressionWriter {
  private readonly plan: Plan;
  private readonly lines: string[];
  private readonly sampled: (name: string) => string;
  private readonly looseness: number;
  private readonly variables: Map<Expression, string> = new Map();

  /** It appends to `lines`. `sampled` gives the f32 of a parameter or its complement; `looseness` scales the outputs' errors. */
  constructor(plan: Plan, lines: string[], sampled: (name: string) => string, looseness = 1) {
    this.plan = plan;
    this.lines = lines;
    this.sampled = sampled;
    this.looseness = looseness;
  }

  /** The name of the Bounded that holds it. */
  variable(expression: Expression): string {
    for (const step of stepsOf([expression])) {
      if (this.variables.has(step)) continue;
      const name = `step_${this.variables.size}`;
      this.lines.push(`let ${name} = ${this.source(step)};`);
      this.variables.set(step, name);
    }
    return this.variables.get(expression) as string;
  }

  /** What must hold for the kernel to take a dependent parameter. e may round to 1, since 1 − e is tested too. */
  dependentTests(name: string, expression: Expression): string[] {
    const own = this.variable(expression);
    const input = this.plan.model.inputs[name];
    const range: Range =
      input?.complement === undefined ? rangeOfColumn(this.plan, name) : { above: input.range?.above, atLeast: 0 };
    const allowed = input?.split || range.integer ? 0 : ALLOWED.dependent;
    return [
      `${own}.error <= ${float(allowed)}`,
      ...[-2, 2].flatMap((side) => rangeTests(`narrow(${own}) * (1.0 + ${float(side)} * ${own}.error)`, range)),
      ...(range.integer ? [`fract(narrow(${own})) == 0.0`] : []),
    ];
  }

  /** What must hold for a derived column to stand. One that nothing reads need only be finite. */
  derivedTest(name: string, expression: Expression): string {
    const own = this.variable(expression);
    if (!observedColumns(this.plan).includes(name)) return `${own}.error != LOST`;
    return `${own}.error <= ${float(Math.min(0.01, derivedAccuracy(this.plan, expression) * this.looseness))}`;
  }

  private source(step: Expression): string {
    if (step.kind === 'number') return numberSource(step.value);
    if (step.kind === 'column') return this.columnSource(step.name);
    return `bounded_${step.operation}(${step.operands.map((operand) => this.variables.get(operand)).join(', ')})`;
  }

  private columnSource(name: string): string {
    const { model, parameters } = this.plan;
    if (Object.hasOwn(model.outputs, name)) {
      const [value, error] = [
        `wide_times(outputs.${name}, 1.0)`,
        float(outputError(model, name) * this.looseness),
      ];
      const { errorScale } = model.outputs[name];
      if (errorScale === undefined) return `settled(${value}, ${error}, 0.0)`;
      return `bounded(${value}, ${error}, wide_times(outputs.${errorScale}, ${error}))`;
    }
    const own = parameters.find((parameter) => parameter.name === name);
    const given = own ?? (parameters.find(({ complement }) => complement === name) as Parameter);
    const { relative, absolute } = sampleError(this.plan, given, own === undefined);
    const value = `wide(${this.sampled(name)})`;
    if (absolute === 0) return `Bounded(${value}, ${float(relative)})`;
    return `bounded(${value}, ${float(relative)}, wide(${float(Math.min(absolute, 1e30))}))`;
  }
}
