// The CSV files of a rate calculation.

import type { Contents } from '../../../base/files.js';
import { type CaseColumns, type CaseTable, interleaved, rejectedAmong } from '../../../spec/list-cases.js';
import { csvTable } from '../../../tables/row-text.js';
import type { Presentation } from './presentation.js';
import type { Rates } from './rates.js';

/** One row a nucleus. */
export function rateColumns(
  nuclei: CaseTable,
  { rates: all, columns }: Presentation,
): Record<string, number[] | string[]> {
  const walked = (['rate_per_gyr', 'rate_error', 'plunge_rate_per_gyr', 'walks'] as const).map((key) => [
    key,
    all.map((rates) => rates[key]),
  ]);
  const own = {
    ...Object.fromEntries(walked),
    ...columns,
    warnings: all.map(({ warnings }) => [...new Set(warnings.map(({ code }) => code))].join(' ')),
    status: all.map(({ status = 'ok' }) => status),
  };
  const given = ({ numbers, varying }: Pick<CaseTable, 'numbers' | 'varying'>): CaseColumns => {
    const renamed = Object.entries(varying).map(([header, values]) => [
      header in own || header === 'nucleus' ? `input_${header}` : header,
      values,
    ]);
    return { nucleus: [...numbers], ...Object.fromEntries(renamed) };
  };
  const rejected = rejectedAmong(nuclei);
  const failed = { ...given(rejected), status: rejected.numbers.map(() => 'invalid_input') };
  return interleaved({ ...given(nuclei), ...own }, failed, [...nuclei.numbers, ...rejected.numbers]);
}

/** Tables with one row a radius or a bin, for all nuclei. */
function* longTable(
  { numbers }: CaseTable,
  rates: readonly Rates[],
  columns: (own: Rates) => Record<string, number[]>,
): Generator<string> {
  for (const [i, own] of rates.entries()) {
    const values = columns(own);
    const text = csvTable({ nucleus: Object.values(values)[0].map(() => numbers[i]), ...values });
    yield i === 0 ? text : text.slice(text.indexOf('\n') + 1);
  }
}

/** S(a) and both histograms of one species. `suffix` ends the files' names. */
export function walkTables(nuclei: CaseTable, rates: readonly Rates[], suffix = ''): Record<string, Contents> {
  const bins = (edges: number[], name: string, unit: string): Record<string, number[]> => ({
    [`${name}_low${unit}`]: edges.slice(0, -1),
    [`${name}_high${unit}`]: edges.slice(1),
  });
  return {
    [`fraction${suffix}.csv`]: longTable(nuclei, rates, ({ fraction: { a_pc, ...rest } }) => ({
      'a[pc]': a_pc,
      ...rest,
    })),
    [`origins${suffix}.csv`]: longTable(nuclei, rates, ({ origins }) => ({
      ...bins(origins.edges_pc, 'a', '[pc]'),
      rate_per_gyr: origins.rate_per_gyr,
    })),
    [`eccentricity${suffix}.csv`]: longTable(nuclei, rates, ({ eccentricity }) => ({
      ...bins(eccentricity.edges, 'e', ''),
      rate_per_gyr: eccentricity.rate_per_gyr,
    })),
  };
}
