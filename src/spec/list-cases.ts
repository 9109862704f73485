// Grids, draws and tables of things that are not single points of a model: nuclei, and binaries to match.

import { at, InputError } from '../base/errors.js';
import { rangeOf, type Signature } from '../models/model.js';
import { inputsOf } from '../plan/inputs.js';
import { type Columns, type Parameter, pointCount } from '../plan/plan.js';
import { sampleChunk } from '../plan/sampler.js';
import { formatCount, formatNumber } from '../units/numbers.js';
import { withUnit } from '../units/units.js';
import { bindParameters, rangeProblem } from './binding.js';
import { readParameters } from './parameter-specs.js';
import type { ParameterSpec } from './spec.js';

export interface CaseOptions {
  readonly parameters: Readonly<Record<string, ParameterSpec>>;
  readonly units?: Readonly<Record<string, string>>;
  readonly table?: { readonly parameters: readonly Parameter[]; readonly columns: Columns };
  /** At each node, if a parameter is random. */
  readonly draws?: number;
  readonly seed?: number;
  readonly limit: number;
}

/** What tells cases apart. */
export interface CaseTable {
  /** How many there are in all, and the places among them of those at hand. */
  readonly count: number;
  readonly numbers: readonly number[];
  /** By header, as the user gave them. */
  readonly varying: Readonly<Record<string, number[] | string[]>>;
  readonly fixed: Readonly<Record<string, number | string>>;
}

export interface Cases extends CaseTable {
  /** Each case's inputs, in the signature's units. */
  readonly inputs: readonly Record<string, number>[];
}

export function sliceCases({ count, numbers, varying, fixed }: CaseTable, from: number, to: number): CaseTable {
  const columns = Object.entries(varying).map(([header, values]) => [header, values.slice(from, to)]);
  return { count, numbers: numbers.slice(from, to), varying: Object.fromEntries(columns), fixed };
}

export function joinCases(parts: readonly CaseTable[]): CaseTable {
  const [{ count, varying, fixed }] = parts;
  const columns = Object.keys(varying).map((header) => [
    header,
    parts.flatMap((part): (number | string)[] => part.varying[header]),
  ]);
  return { count, numbers: parts.flatMap(({ numbers }) => numbers), varying: Object.fromEntries(columns), fixed };
}

/** The varying parameters of one case, for a message. */
export function caseName({ varying }: Pick<CaseTable, 'varying'>, index: number): string {
  return Object.entries(varying)
    .map(
      ([header, values]) =>
        `${header}=${typeof values[index] === 'number' ? formatNumber(values[index]) : values[index]}`,
    )
    .join(' ');
}

/** Lists every case, and refuses them all if one is unsound. */
export function listCases(
  signature: Signature,
  { parameters: specs, units = {}, table, draws, seed = 0, limit }: CaseOptions,
): Cases {
  const axes = table === undefined ? [] : [Object.values(table.columns)[0].length];
  const parameters = at(['parameters'], () =>
    bindParameters(signature, [...(table?.parameters ?? []), ...readParameters(signature, specs, units, axes)]),
  );
  const random = parameters.find(({ source }) => source.kind === 'random');
  if (random !== undefined && draws === undefined && axes.length === 0)
    throw new InputError(`${random.name} is random, so --draws must say how many to draw`);
  if (random === undefined && draws !== undefined)
    throw new InputError('--draws needs a parameter that is a distribution');
  const points = { parameters, axes, samples: draws ?? 1, seed };
  const count = pointCount(points);
  if (count > limit)
    throw new InputError(
      `${formatCount(count)} cases are more than the limit of ${formatCount(limit)} for ${signature.name}`,
    );

  const values = sampleChunk(points, { start: 0, count, columns: table?.columns });
  const varying: Record<string, number[] | string[]> = {};
  const fixed: Record<string, number | string> = {};
  for (const { name, unit, source } of parameters) {
    const { choices } = signature.inputs[name];
    const column =
      choices === undefined ? Array.from(values[name]) : Array.from(values[name], (value) => choices[value]);
    if (source.kind === 'constant') fixed[withUnit(name, unit)] = column[0];
    else if (source.kind !== 'preset') varying[withUnit(name, unit)] = column;
  }
  const inputs = Array.from({ length: count }, (_, index) => {
    const own = inputsOf(signature, parameters, ({ name }) => values[name][index]);
    const problems = parameters.map(({ name }) =>
      rangeProblem(name, values[name][index], rangeOf(signature.inputs[name])),
    );
    const problem = problems.find((text) => text !== undefined) ?? signature.conflict?.(own);
    if (problem !== undefined)
      throw new InputError(`case ${index + 1} (${caseName({ varying }, index)}): ${problem}`);
    return own;
  });
  return { inputs, count, numbers: inputs.map((_, index) => index), varying, fixed };
}
