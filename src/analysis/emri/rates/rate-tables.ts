// The CSV files of a rate calculation.

import type { Contents } from '../../../base/files.js';
import { csvTable } from '../../../tables/row-text.js';
import type { Nuclei } from '../power-law/nuclei.js';
import { candidateAreas, familyColumns, isochrones, relaxationCurves } from '../power-law/phase-space.js';
import { rateColumns } from './rate-report.js';
import type { Rates } from './rates.js';

/** Tables with one row a radius or a bin, for all nuclei. */
function* longTable(
  { numbers }: Nuclei,
  rates: readonly Rates[],
  columns: (own: Rates) => Record<string, number[]>,
): Generator<string> {
  for (const [i, own] of rates.entries()) {
    const values = columns(own);
    const text = csvTable({ nucleus: Object.values(values)[0].map(() => numbers[i]), ...values });
    yield i === 0 ? text : text.slice(text.indexOf('\n') + 1);
  }
}

export function emriTables(nuclei: Nuclei, rates: readonly Rates[]): Record<string, Contents> {
  const [first] = nuclei.list;
  const areas = candidateAreas(first);
  const bins = (edges: number[], name: string, unit: string): Record<string, number[]> => ({
    [`${name}_low${unit}`]: edges.slice(0, -1),
    [`${name}_high${unit}`]: edges.slice(1),
  });
  return {
    'rates.csv': csvTable(rateColumns(nuclei, rates)),
    'fraction.csv': longTable(nuclei, rates, ({ fraction: { a_pc, ...rest } }) => ({ 'a[pc]': a_pc, ...rest })),
    'origins.csv': longTable(nuclei, rates, ({ origins }) => ({
      ...bins(origins.edges_pc, 'a', '[pc]'),
      rate_per_gyr: origins.rate_per_gyr,
    })),
    'eccentricity.csv': longTable(nuclei, rates, ({ eccentricity }) => ({
      ...bins(eccentricity.edges, 'e', ''),
      rate_per_gyr: eccentricity.rate_per_gyr,
    })),
    'isochrones.csv': csvTable(familyColumns(isochrones(first), 't[yr]')),
    'relaxation.csv': csvTable(familyColumns(relaxationCurves(first), 'gamma')),
    'areas.csv': csvTable(
      Object.fromEntries(
        (['gamma', 'peters', 'r', 'rqf'] as const).map((key) => [
          key === 'gamma' ? key : `area_${key}[dex^2]`,
          areas.map((area) => area[key]),
        ]),
      ),
    ),
  };
}
