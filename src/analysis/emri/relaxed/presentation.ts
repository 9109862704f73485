import { EXACT_DYNAMICS } from '../../../physics/passage-law.js';
import { type Figure, type ReportTable, type Series, shown } from '../../../report/report.js';
import { csvTable } from '../../../tables/row-text.js';
import type { Presentation } from '../rates/presentation.js';
import { measuredRows, walkedOverNuclei, walkFigures } from '../rates/rate-report.js';
import { walkTables } from '../rates/rate-tables.js';
import type { Walked } from '../walks/walked.js';
import type { RelaxedNuclei } from './nuclei.js';
import { type Profile, profileColumns, profileFigures, profileOf } from './profile.js';
import { type RelaxedRates, relaxedRates } from './rates.js';

const MOST_SHOWN_NUCLEI = 2000;

/** Inspirals per Gyr, as Babak et al. (2017) adopt them. */
export function babakRate(m_bh: number): number {
  return 300 * (m_bh / 1e6) ** -0.19;
}

function rateTable(rates: RelaxedRates): ReportTable {
  const further = Object.entries(rates.species).flatMap(([name, own]) => measuredRows(own, ` of ${name}`));
  return {
    header: ['', 'per Gyr', 'standard error'],
    rows: [...measuredRows(rates), ...further, ['stars lost', shown(rates.star_losses_per_gyr), '']],
  };
}

function againstMass({ list, species }: RelaxedNuclei, all: readonly RelaxedRates[]): Figure[] {
  const masses = list.map(({ m_bh }) => m_bh);
  const ends = [Math.min(...masses), Math.max(...masses)];
  if (ends[0] === ends[1]) return [];
  const every = Math.ceil(all.length / MOST_SHOWN_NUCLEI);
  const picked = <T>(values: readonly T[]): T[] => values.filter((_, i) => i % every === 0);
  const points = [undefined, ...Object.keys(species)].map((name): Series => {
    const rates = picked(all).map((own) => (name === undefined ? own : own.species[name]));
    const [y, error] = [rates.map((own) => own.rate_per_gyr), rates.map((own) => own.rate_error)];
    return { label: name ?? 'm_co', style: 'points', x: picked(masses), y, error };
  });
  return [
    {
      name: 'rates-by-mass',
      title: `Inspiral rate against the hole's mass${every > 1 ? ` (one nucleus in ${every})` : ''}`,
      x: { label: 'm_bh [M☉]', scale: 'log' },
      y: { label: 'inspirals per Gyr', scale: 'log' },
      series: [
        ...points,
        { label: 'Babak et al. 2017', style: 'dashed', colour: 'ink', x: ends, y: ends.map(babakRate) },
      ],
    },
  ];
}

export function presentRelaxed(
  nuclei: RelaxedNuclei,
  finished: readonly Walked[],
  target: number | undefined,
): Presentation {
  const names = Object.keys(nuclei.species);
  const rates = nuclei.list.map((nucleus, i) =>
    relaxedRates(nuclei, nucleus, finished.slice(i * (names.length + 1), (i + 1) * (names.length + 1)), target),
  );
  const [first] = rates;
  let solved: Profile | undefined;
  const profile = (): Profile => {
    solved ??= profileOf(nuclei.list[0], nuclei.species);
    return solved;
  };
  const further = names.flatMap((name) =>
    (['rate_per_gyr', 'rate_error', 'plunge_rate_per_gyr'] as const).map((key) => [
      `${name}_${key}`,
      rates.map(({ species }) => species[name][key]),
    ]),
  );
  const hasOnlyMasses = Object.entries(nuclei.varying).every(
    ([header, values]) => header.startsWith('m_bh') || (typeof values[0] === 'string' && header !== 'dynamics'),
  );
  const end =
    nuclei.list[0].dynamics === EXACT_DYNAMICS ? 'e at the separatrix' : 'e where the periapsis reaches 4 r_S';
  const beside = names.map((name, i): Series => {
    const { a_pc, s } = first.species[name].fraction;
    return { label: name, style: 'line', colour: i + 1, x: a_pc, y: s };
  });
  return {
    rates,
    assumptions:
      "A steady, mass-segregated cusp under two-body relaxation. It has no spin, resonant relaxation, collisions or growth of the hole, and leaves out the stars' own potential.",
    columns: {
      ...Object.fromEntries(further),
      star_losses_per_gyr: rates.map((own) => own.star_losses_per_gyr),
      r0_pc: rates.map((own) => own.r0_pc),
      t_relax_gyr: rates.map((own) => own.t_relax_gyr),
    },
    overview: () => [...againstMass(nuclei, rates), ...(hasOnlyMasses ? [] : walkedOverNuclei(nuclei, rates))],
    table: () => rateTable(first),
    details: () => ({ profile: profile() }),
    sections: (which) =>
      first.status !== undefined
        ? []
        : [
            {
              heading: `Rates${which}`,
              tables: [rateTable(first)],
              figures: walkFigures(first, end, beside, 'm_co'),
            },
            {
              heading: `The cusp${which}`,
              paragraphs: [
                `r0 = ${shown(first.r0_pc)} pc, where the relaxation time is ${shown(first.t_relax_gyr, 3)} Gyr.`,
              ],
              figures: profileFigures(profile()),
            },
          ],
    files: () =>
      Object.assign(
        { 'profile.csv': csvTable(profileColumns(profile())) },
        ...names.map((name) =>
          walkTables(
            nuclei,
            rates.map(({ species }) => species[name]),
            `-${name}`,
          ),
        ),
      ),
  };
}
