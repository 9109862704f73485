import { DECAY_TIME_NAMES } from '../../../physics/loss-cone.js';
import { nodeFigure } from '../../../report/node-figure.js';
import {
  excerpt,
  type Figure,
  percent,
  type ReportTable,
  type Section,
  type Series,
  shown,
} from '../../../report/report.js';
import { DESCRIBED_ROWS } from '../../../spec/catalogue-rows.js';
import { type CaseColumns, caseName, interleaved, rejectedAmong } from '../../../spec/list-cases.js';
import { formatCount } from '../../../units/numbers.js';
import type { Nuclei } from '../power-law/nuclei.js';
import {
  areaTable,
  candidateAreas,
  isochroneFigures,
  relaxationFigures,
  TIME_LABELS,
} from '../power-law/phase-space.js';
import type { Rates } from './rates.js';

export function rateTable(rates: Rates): ReportTable {
  const measured = (label: string, rate: number, error: number): string[] => [
    label,
    shown(rate),
    `${shown(error, 2)}${rate > 0 ? ` (${percent(error / rate)})` : ''}`,
    '',
  ];
  return {
    header: ['', 'per Gyr', 'standard error', 'a_crit [pc]'],
    rows: [
      measured(`inspirals, from ${formatCount(rates.walks)} walks`, rates.rate_per_gyr, rates.rate_error),
      measured('plunges', rates.plunge_rate_per_gyr, rates.plunge_rate_error),
      ...DECAY_TIME_NAMES.map((time) => [
        `inspirals, step model with ${TIME_LABELS[time]}`,
        shown(rates.step[time].rate_per_gyr),
        '',
        shown(rates.step[time].a_crit_pc),
      ]),
    ],
  };
}

/** One row a nucleus. */
export function rateColumns(nuclei: Nuclei, all: readonly Rates[]): Record<string, number[] | string[]> {
  const steps = DECAY_TIME_NAMES.flatMap((time) => [
    [`a_crit_${time}[pc]`, all.map(({ step }) => step[time].a_crit_pc ?? Number.NaN)],
    [`step_${time}_per_gyr`, all.map(({ step }) => step[time].rate_per_gyr)],
  ]);
  const walked = (['rate_per_gyr', 'rate_error', 'plunge_rate_per_gyr', 'walks'] as const).map((key) => [
    key,
    all.map((rates) => rates[key]),
  ]);
  const own = {
    ...Object.fromEntries([...walked, ...steps]),
    warnings: all.map(({ warnings }) => warnings.map(({ code }) => code).join(' ')),
    status: all.map(() => 'ok'),
  };
  const given = ({ numbers, varying }: Pick<Nuclei, 'numbers' | 'varying'>): CaseColumns => {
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

/** Each kind of warning once, with the first nucleus that has it. */
export function warningLines(nuclei: Nuclei, all: readonly Rates[]): string[] {
  const found = all.flatMap(({ warnings }, index) => warnings.map((warning) => ({ ...warning, index })));
  return [...new Set(found.map(({ code }) => code))].map((kind) => {
    const same = found.filter(({ code }) => code === kind);
    const [{ message, index }] = same;
    return all.length === 1
      ? `Warning: ${message}`
      : `Warning for ${same.length} of ${all.length} nuclei, first ${caseName(nuclei, index)}: ${message}`;
  });
}

function nucleusFigures({ fraction, origins, eccentricity, step }: Rates): Figure[] {
  const edges = origins.edges_pc;
  const x = { label: 'initial a [pc]', scale: 'log', range: [edges[0], edges[edges.length - 1]] } as const;
  const steps = DECAY_TIME_NAMES.flatMap((time, i): Series[] => {
    const a = step[time].a_crit_pc;
    return a === null
      ? []
      : [
          {
            label: `step, ${TIME_LABELS[time]}`,
            style: 'dashed',
            colour: i + 1,
            x: [x.range[0], a, a, x.range[1]],
            y: [1, 1, 0, 0],
          },
        ];
  });
  const walks: Series = {
    label: 'walks',
    style: 'points',
    colour: 0,
    x: fraction.a_pc,
    y: fraction.s,
    error: fraction.s_error,
  };
  const perDecade = origins.rate_per_gyr.map((rate, i) => rate / Math.log10(edges[i + 1] / edges[i]));
  return [
    {
      name: 'fraction',
      title: 'Share of captures that are inspirals',
      x,
      y: { label: 'S', range: [-0.04, 1.04] },
      series: [...steps, walks],
    },
    {
      name: 'origins',
      title: 'Where inspirals come from',
      x,
      y: { label: 'inspirals per Gyr and decade of a' },
      series: [{ style: 'bars', x: edges, y: perDecade }],
    },
    {
      name: 'eccentricity',
      title: 'Eccentricity at the last stable orbit',
      x: { label: 'e where the periapsis reaches plunge_rp' },
      y: { label: 'inspirals per Gyr and bin' },
      series: [{ style: 'bars', x: eccentricity.edges, y: eccentricity.rate_per_gyr }],
    },
  ];
}

export function emriSections(nuclei: Nuclei, all: readonly Rates[]): Section[] {
  const [first] = nuclei.list;
  const which = all.length === 1 ? '' : ` of the first nucleus (${caseName(nuclei, 0)})`;
  const overNuclei = (name: string, title: string, values: number[], errors?: number[]): Figure[] => {
    // A catalogue's names tell its rows apart, but make no curves.
    const numeric = Object.entries(nuclei.varying).filter(
      ([header, column]) => typeof column[0] === 'number' || header === 'dynamics',
    );
    const figure = nodeFigure(name, title, Object.fromEntries(numeric), 'inspirals per Gyr', values, errors);
    return figure === undefined ? [] : [figure];
  };
  const overview: Section = {
    paragraphs: [
      `rates.csv has all ${formatCount(all.length + rejectedAmong(nuclei).numbers.length)} nuclei.`,
      ...rejectedAmong(nuclei).problems.slice(0, DESCRIBED_ROWS),
    ],
    figures: [
      ...overNuclei(
        'rates',
        'Inspiral rate from the walks',
        all.map(({ rate_per_gyr }) => rate_per_gyr),
        all.map(({ rate_error }) => rate_error),
      ),
      ...overNuclei(
        'step-rates',
        'Step model with R Qf t_P',
        all.map(({ step }) => step.rqf.rate_per_gyr),
      ),
    ],
    tables: [excerpt(rateColumns(nuclei, all))],
  };
  return [
    {
      paragraphs: [
        'Orbit-averaged, with an empty loss cone, no spin and no resonant relaxation.',
        ...warningLines(nuclei, all),
      ],
    },
    ...(nuclei.count === 1 ? [] : [overview]),
    { heading: `Rates${which}`, tables: [rateTable(all[0])], figures: nucleusFigures(all[0]) },
    {
      heading: `Phase space${which}`,
      paragraphs: [
        "After Zwick et al.'s figures 7 and 8. The areas lie between each curve of the lower plots and r_p = 3 r_S.",
      ],
      figures: [...isochroneFigures('isochrones', first), ...relaxationFigures('relaxation', first)],
      tables: [areaTable(candidateAreas(first))],
    },
  ];
}
