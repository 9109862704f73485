import { InputError } from '../base/errors.js';
import { collectRows, columnPlan } from '../engine/collect-rows.js';
import { Engine } from '../engine/engine.js';
import { loadModel } from '../models/index.js';
import { STATUS_NAMES } from '../physics/status.js';
import { LIMITS } from '../plan/limits.js';
import { type Columns, type Parameter, pointCount } from '../plan/plan.js';
import { constantParameter, findChoice, resolveInput, resolveUnit } from '../spec/binding.js';
import { resolveColumn } from '../spec/reducer-specs.js';
import { parseHeader } from '../tables/header.js';
import { parseCount } from '../units/numbers.js';
import { isPlain, unscaled } from '../units/written-unit.js';
import { type ComputeOptions, withWarnings } from './options.js';

/** Keys are inputs, with a unit where they need one: `'a[au]'`. A number or a string such as '0.01pc' holds for every point. */
export type Inputs = Readonly<Record<string, number | string | ArrayLike<number> | readonly string[]>>;

export interface EvaluateOptions extends ComputeOptions {
  /** By default all. */
  readonly outputs?: readonly string[];
  /** For a model that draws random numbers. */
  readonly seed?: number;
}

export interface Evaluation {
  /** NaN where the status is not ok. */
  readonly outputs: Readonly<Record<string, Float64Array>>;
  readonly units: Readonly<Record<string, string>>;
  /** For an output such as stopped_by, the words that its values stand for. */
  readonly labels: Readonly<Record<string, readonly string[]>>;
  /** Places in `statusNames`; 0 is ok. */
  readonly status: Uint8Array;
  readonly statusNames: readonly string[];
  readonly backend: 'gpu' | 'cpu';
  readonly adapter: string;
  /** Points that a shader passed to the f64 mirror. */
  readonly recomputed: number;
  /** By flag, the points that are ok but out of the physics' range, whether or not it is among the outputs. */
  readonly flagged: Readonly<Record<string, number>>;
}

/** Computes a model at every point of equally long arrays. */
export async function evaluate(
  modelName: string,
  inputs: Inputs,
  options: EvaluateOptions = {},
): Promise<Evaluation> {
  const model = await loadModel(modelName);
  const columns: Columns = {};
  const parameters = Object.entries(inputs).map(([header, values]): Parameter => {
    const { name: given, unit } = parseHeader(header);
    const name = resolveInput(model, given);
    if (typeof values === 'number' || typeof values === 'string')
      return constantParameter(model, name, values, unit);
    if (typeof values?.length !== 'number')
      throw new InputError(`${header} must be a number, a string or an array`);
    const { choices } = model.inputs[name];
    const read = (value: unknown): number =>
      choices !== undefined ? findChoice(choices, String(value)) : typeof value === 'number' ? value : Number.NaN;
    const written = resolveUnit(model, name, unit);
    columns[name] =
      values instanceof Float64Array && choices === undefined && isPlain(written)
        ? values
        : Float64Array.from(values as ArrayLike<unknown>, (value) => unscaled(read(value), written));
    return { name, unit: written.unit, source: { kind: 'column' } };
  });
  const lengths = Object.entries(columns).map(([name, { length }]) => `${name} has ${length}`);
  if (new Set(Object.values(columns).map(({ length }) => length)).size > 1)
    throw new InputError(`the arrays must be equally long, but ${lengths.join(', ')}`);

  const names =
    options.outputs?.map((name) => resolveColumn({ model, parameters: [] }, name)) ?? Object.keys(model.outputs);
  if (names.length === 0) throw new InputError('outputs must name at least one');
  const plan = columnPlan(
    model,
    parameters,
    columns,
    parseCount(options.seed ?? 0, 'seed', 0, LIMITS.seed),
    names,
  );
  const described = <T>(pick: (name: string) => T | undefined): Record<string, T> =>
    Object.fromEntries(names.flatMap((name) => (pick(name) === undefined ? [] : [[name, pick(name) as T]])));
  return Engine.use(
    withWarnings(options),
    { model, points: pointCount(plan), prefersF64: true },
    async (engine) => {
      const { columns: outputs, status, recomputed, flagged } = await collectRows(engine, plan, options);
      const { kind: backend, adapter } = engine.backend;
      const [units, labels] = [
        described((name) => model.outputs[name].unit),
        described((name) => model.outputs[name].labels?.slice()),
      ];
      return {
        outputs,
        units,
        labels,
        status,
        statusNames: [...STATUS_NAMES],
        backend,
        adapter,
        recomputed,
        flagged,
      };
    },
  );
}
