// Turns the `histograms` and `statistics` of a spec into reducers.

import { at, InputError, unknownName } from '../base/errors.js';
import type { Model } from '../models/model.js';
import { LIMITS } from '../plan/limits.js';
import { type BinAxis, type Histogram, type Parameter, unitOf } from '../plan/plan.js';
import { formatCount, parseCount, parseQuantity } from '../units/numbers.js';
import { conversion, dimensionOf, parseUnit, type Unit } from '../units/units.js';
import { findInput, foldName } from './binding.js';
import type { HistogramSpec } from './spec.js';

interface Context {
  readonly model: Model;
  readonly parameters: readonly Parameter[];
}

/** The output, parameter, or complement of a parameter that `name` stands for. */
export function resolveColumn({ model, parameters }: Context, name: string): string {
  const given = parameters.flatMap((parameter) =>
    [parameter.name, model.inputs[parameter.name]?.complement ?? []].flat(),
  );
  const known = [...Object.keys(model.outputs), ...given];
  const column = [name, findInput(model, name)].find(
    (candidate) => candidate !== undefined && known.includes(candidate),
  );
  const found = column ?? known.find((candidate) => foldName(candidate) === foldName(name));
  if (found === undefined) throw new InputError(unknownName('column', name, known));
  return found;
}

/** The factor from one unit to another, where it is the same at every point. */
function fixedFactor(name: string, from: Unit | undefined, text: string): { unit: Unit; factor: number } {
  if (from === undefined) throw new InputError(`${name} is a pure number and takes no unit, but has "${text}"`);
  const unit = parseUnit(text, dimensionOf(from));
  const { factor, massPower } = conversion(from, unit);
  if (massPower !== 0) throw new InputError(`${name} is in ${from}; its ratio to ${unit} depends on the mass`);
  return { unit, factor };
}

function readAxis(
  context: Context,
  spec: HistogramSpec,
  pick: <T>(value: T | readonly [T, T]) => T,
  range: readonly (number | string)[],
): BinAxis {
  const of = at(['of'], () => resolveColumn(context, pick(spec.of)));
  const scale = pick(spec.scale ?? 'linear');
  const bins = at(['bins'], () => parseCount(pick(spec.bins), 'bins', 1, LIMITS.bins));
  return at(['range'], () => {
    const ends = range.map(parseQuantity);
    const own = unitOf(context, of);
    const text = pick(spec.unit ?? null) ?? ends[0].unit ?? ends[1].unit;
    const { unit, factor } = text === undefined ? { unit: own, factor: 1 } : fixedFactor(of, own, text);
    const [low, high] = ends.map((end) =>
      end.unit === undefined ? end.value : end.value / fixedFactor(of, unit, end.unit).factor,
    );
    if (!(low < high))
      throw new InputError(`the range [${low}, ${high}] of ${of} is empty; low must be below high`);
    if (scale === 'log' && low <= 0)
      throw new InputError(`a log range must be above 0, but that of ${of} starts at ${low}`);
    if (!Number.isFinite(scale === 'log' ? high / low : high - low))
      throw new InputError(`the range of ${of} is too wide for a double`);
    return { of, scale, low, high, bins, unit, factor };
  });
}

function readHistogram(context: Context, spec: HistogramSpec): Histogram {
  const dimensions = Array.isArray(spec.of) ? 2 : 1;
  const ranges = (Array.isArray(spec.range[0]) ? spec.range : [spec.range]) as readonly (readonly (
    | number
    | string
  )[])[];
  if (ranges.length !== dimensions) {
    throw new InputError(`range needs ${dimensions === 1 ? 'one [low, high]' : 'a [low, high] for each column'}`, [
      'range',
    ]);
  }
  for (const key of ['bins', 'scale', 'unit'] as const) {
    if (dimensions === 1 && Array.isArray(spec[key]))
      throw new InputError(`${key} has two values for one column`, [key]);
  }
  const axes = ranges.map((range, i) =>
    readAxis(context, spec, (value) => (Array.isArray(value) ? value[i] : value), range),
  );
  return { axes };
}

export function readHistograms(context: Context, specs: readonly HistogramSpec[]): Histogram[] {
  if (specs.length > LIMITS.histograms)
    throw new InputError(`${specs.length} histograms are more than the limit of ${LIMITS.histograms}`);
  const histograms = specs.map((spec, i) => at([i], () => readHistogram(context, spec)));
  const bins = histograms.reduce(
    (sum, { axes }) => sum + axes.reduce((product, axis) => product * axis.bins, 1),
    0,
  );
  if (bins > LIMITS.bins) {
    throw new InputError(
      `${formatCount(bins)} bins in all are more than the limit of ${formatCount(LIMITS.bins)}`,
    );
  }
  return histograms;
}

/** Every binned column has statistics. A spec that asks for nothing gets them for every numeric output. */
export function readStatistics(
  context: Context,
  names: readonly string[],
  histograms: readonly Histogram[],
): string[] {
  const binned = histograms.flatMap(({ axes }) => axes.map(({ of }) => of));
  const asked = [...new Set([...binned, ...names.map((name, i) => at([i], () => resolveColumn(context, name)))])];
  const { outputs } = context.model;
  return asked.length > 0 ? asked : Object.keys(outputs).filter((name) => outputs[name].labels === undefined);
}
