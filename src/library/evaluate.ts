import { InputError } from '../base/errors.js';
import { collectRows, columnPlan } from '../engine/collect-rows.js';
import { Engine } from '../engine/engine.js';
import { STATUS_NAMES } from '../physics/status.js';
import { LIMITS } from '../plan/limits.js';
import { type Columns, labelsOf, type Parameter, pointCount, resultsOf, shownUnit } from '../plan/plan.js';
import { bindDefinitions } from '../spec/bind-definitions.js';
import { constantParameter, findChoice, resolveInput, resolveUnit } from '../spec/binding.js';
import { readDefinitions } from '../spec/definitions.js';
import { loadModelFor } from '../spec/model-files.js';
import { resolveColumn } from '../spec/reducer-specs.js';
import type { Spec } from '../spec/spec.js';
import { parseHeader } from '../tables/header.js';
import { parseCount } from '../units/numbers.js';
import { isPlain, unscaled } from '../units/written-unit.js';
import { type ComputeOptions, warnOfUnknown, withWarnings } from './options.js';

/** Keys are inputs, with a unit where they need one: `'a[au]'`. A number, a string such as '0.01pc' or an expression holds for every point. */
export type Inputs = Readonly<Record<string, number | string | ArrayLike<number> | readonly string[]>>;

export interface EvaluateOptions extends ComputeOptions, Pick<Spec, 'derived' | 'where'> {
  /** By default all, and the derived columns. */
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
  warnOfUnknown(options, ['outputs', 'seed', 'derived', 'where']);
  const model = await loadModelFor(
    modelName,
    Object.fromEntries(Object.entries(inputs).filter(([, value]) => typeof value === 'string')),
  );
  const given = Object.entries(inputs).map(([header, values]) => ({ ...parseHeader(header), header, values }));
  const specs = given.map(({ name, unit, values }) => {
    const value = typeof values === 'string' ? values : 1;
    return [name, unit === undefined ? value : { value, unit }];
  });
  const doubled = given.find(({ name }, i) => given.findIndex((other) => other.name === name) < i);
  if (doubled !== undefined) throw new InputError(`${doubled.name} is given twice`);
  const definitions = readDefinitions(model, {
    parameters: Object.fromEntries(specs),
    derived: options.derived,
    where: options.where,
  });
  const { signature } = definitions;
  const columns: Columns = {};
  const sources = given.filter(({ name }) => Object.hasOwn(definitions.sources, name));
  const parameters = sources.map(({ name: key, unit, header, values }): Parameter => {
    const name = resolveInput(signature, key);
    if (typeof values === 'number' || typeof values === 'string')
      return constantParameter(signature, name, values, unit);
    if (typeof values?.length !== 'number')
      throw new InputError(`${header} must be a number, a string or an array`);
    const { choices } = signature.inputs[name];
    const read = (value: unknown): number =>
      choices !== undefined ? findChoice(choices, String(value)) : typeof value === 'number' ? value : Number.NaN;
    const written = resolveUnit(signature, name, unit);
    columns[name] =
      values instanceof Float64Array && choices === undefined && isPlain(written)
        ? values
        : Float64Array.from(values as ArrayLike<unknown>, (value) => unscaled(read(value), written));
    return { name, unit: written.unit, source: { kind: 'column' } };
  });
  const lengths = Object.entries(columns).map(([name, { length }]) => `${name} has ${length}`);
  if (new Set(Object.values(columns).map(({ length }) => length)).size > 1)
    throw new InputError(`the arrays must be equally long, but ${lengths.join(', ')}`);

  const bound = bindDefinitions(definitions, parameters, model.outputs);
  const dependents = bound.parameters.filter(({ name }) =>
    definitions.dependents.some((own) => own.name === name),
  );
  const known = { model, derived: bound.derived, parameters: dependents };
  const names = options.outputs?.map((name) => resolveColumn(known, name)) ?? Object.keys(resultsOf(known));
  if (names.length === 0) throw new InputError('outputs must name at least one');
  const plan = columnPlan(model, bound, columns, parseCount(options.seed ?? 0, 'seed', 0, LIMITS.seed), names);
  const described = <T>(pick: (name: string) => T | undefined): Record<string, T> =>
    Object.fromEntries(names.flatMap((name) => (pick(name) === undefined ? [] : [[name, pick(name) as T]])));
  return Engine.use(
    withWarnings(options),
    { model, points: pointCount(plan), prefersF64: true },
    async (engine) => {
      const { columns: outputs, status, recomputed, flagged } = await collectRows(engine, plan, options);
      const { kind: backend, adapter } = engine.backend;
      const [units, labels] = [
        described((name) => shownUnit(plan, name)),
        described((name) => labelsOf(plan, name)?.slice()),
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
