// The nuclei of a rate calculation: from values, grids, distributions and catalogues.

import { InputError } from '../../base/errors.js';
import { ABSENT, type Signature } from '../../models/model.js';
import { NUCLEUS_COLUMNS, nucleusConflict } from '../../models/nucleus-columns.js';
import { POSITIVE } from '../../models/orbit-columns.js';
import type { Population } from '../../physics/loss-cone.js';
import { byInput } from '../../spec/binding.js';
import { batchColumns, type CatalogueOptions, openCatalogue, rowPlace, rowProblem } from '../../spec/catalogue.js';
import { type CaseOptions, type CaseTable, listCases } from '../../spec/list-cases.js';
import { formatCount, formatNumber } from '../../units/numbers.js';

const MOST_NUCLEI = 20000;

/** With M ∝ σ⁴ and r0 ∝ GM/σ², r0 goes as √M, and the mass within it as M. */
const MASS_SCALING = { pivot: 4.3e6, r0: 0.5, n_stars: 1 } as const;

export interface RateNucleus extends Population {
  readonly decouple: number;
  readonly dynamics: number;
}

const RATE_COLUMNS = {
  ...NUCLEUS_COLUMNS,
  f_co: { description: 'Compact objects per star', range: POSITIVE, default: '1e-3' },
  a_min: { description: 'Inner end of the rate integral', unit: 'rg', range: POSITIVE, default: '25rs' },
  a_max: { description: 'Its outer end; r0 if not given', unit: 'rg', range: POSITIVE, optional: true },
} as const;

type RateInput = keyof typeof RATE_COLUMNS;

function nucleusOf(inputs: Readonly<Record<RateInput, number>>, scalesWithMass: boolean): RateNucleus {
  const ratio = scalesWithMass ? inputs.m_bh / MASS_SCALING.pivot : 1;
  const r0 = inputs.r0 * ratio ** MASS_SCALING.r0;
  return {
    ...inputs,
    r0,
    n_stars: inputs.n_stars * ratio ** MASS_SCALING.n_stars,
    a_max: inputs.a_max === ABSENT ? r0 : inputs.a_max,
  };
}

export function rateSignature(scalesWithMass: boolean): Signature<RateInput> {
  return {
    name: 'emri',
    inputs: RATE_COLUMNS,
    oneOf: [],
    totalMass: ['m_bh', 'm_co'],
    conflict(inputs) {
      const nucleus = nucleusOf(inputs, scalesWithMass);
      const { a_min, a_max } = nucleus;
      const ends = (): string =>
        `a_max (${formatNumber(a_max / 2)} rs) must be above a_min (${formatNumber(a_min / 2)} rs), by a factor of at most 1e15`;
      return (
        nucleusConflict(nucleus, nucleus.dynamics, 'a_min', a_min) ??
        (a_max <= a_min || a_max > 1e15 * a_min ? ends() : undefined)
      );
    },
  };
}

export interface Nuclei extends CaseTable {
  readonly list: readonly RateNucleus[];
  readonly scalesWithMass: boolean;
}

export interface NucleiOptions extends Pick<CaseOptions, 'parameters' | 'draws' | 'seed'> {
  readonly scalesWithMass: boolean;
  readonly table: CatalogueOptions & { readonly file?: string };
}

/** The catalogue's inputs, and its other columns as text, such as the galaxies' names. */
async function readCatalogue(
  signature: Signature,
  file: string,
  options: CatalogueOptions,
): Promise<{ table: CaseOptions['table']; labels: Record<string, string[]> }> {
  const catalogue = await openCatalogue(file, signature, options);
  const { matched, overridden, table } = catalogue;
  if (matched.length === 0)
    throw new InputError(`${table.label}: none of its columns is an input of emri. --column maps other names`);
  const used = [...matched.map(({ index }) => index), ...overridden.values()];
  const others = table.columns.flatMap(({ header }, index) =>
    used.includes(index) ? [] : [{ header, index, cells: [] as string[] }],
  );
  const values = matched.map((): number[] => []);
  for await (const batch of table.batches) {
    const columns = batchColumns(catalogue, batch);
    const before = values[0].length;
    if (before + batch.size > MOST_NUCLEI)
      throw new InputError(`${table.label} has more rows than the limit of ${formatCount(MOST_NUCLEI)} nuclei`);
    for (let row = 0; row < batch.size; row++) {
      const problem = rowProblem(catalogue, batch, columns, row);
      if (problem !== undefined) throw new InputError(rowPlace(catalogue, batch, row, before) + problem);
      for (const [i, { parameter }] of matched.entries()) values[i].push(columns[parameter.name][row]);
      for (const { index, cells } of others) cells.push(String(batch.cells[index][row]));
    }
  }
  if (values[0].length === 0) throw new InputError(`${table.label} has a header but no rows`);
  const parameters = matched.map(({ parameter }) => parameter);
  const columns = Object.fromEntries(parameters.map(({ name }, i) => [name, Float64Array.from(values[i])]));
  return {
    table: { parameters, columns },
    labels: Object.fromEntries(others.map(({ header, cells }) => [header, cells])),
  };
}

export async function listNuclei(options: NucleiOptions): Promise<Nuclei> {
  const signature = rateSignature(options.scalesWithMass) as Signature;
  const [columns, units] = [byInput(signature, options.table.columns), byInput(signature, options.table.units)];
  const overridden = Object.keys(byInput(signature, options.parameters));
  const { file } = options.table;
  const { table, labels } =
    file === undefined
      ? { table: undefined, labels: {} }
      : await readCatalogue(signature, file, { ...options.table, columns, units, overridden });
  const { inputs, varying, ...cases } = listCases(signature, { ...options, units, table, limit: MOST_NUCLEI });
  const spread = Object.entries(labels).map(([header, cells]) => [
    header,
    inputs.map((_, i) => cells[Math.floor((i * cells.length) / inputs.length)]),
  ]);
  const list = inputs.map((own) => nucleusOf(own as Record<RateInput, number>, options.scalesWithMass));
  return {
    ...cases,
    list,
    varying: { ...Object.fromEntries(spread), ...varying },
    scalesWithMass: options.scalesWithMass,
  };
}
