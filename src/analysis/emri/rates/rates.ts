// One nucleus's results, in parsecs and per Gyr.

import { linspace } from '../../../numerics/spacing.js';
import { DECAY_TIME_NAMES, type DecayTime, stepModel } from '../../../physics/loss-cone.js';
import { lossCone, type Nucleus, relaxationTime } from '../../../physics/nucleus.js';
import { periodOfAxis } from '../../../physics/orbit.js';
import { percent } from '../../../report/report.js';
import { formatNumber } from '../../../units/numbers.js';
import { convert } from '../../../units/units.js';
import type { RateNucleus } from '../power-law/nuclei.js';
import { ECCENTRICITY_BINS, estimateRate, type Strata, shareError, strataOf } from '../walks/strata.js';
import type { Walked } from '../walks/walked.js';

/** From this slope on, the rate per ln a no longer falls towards the hole. */
const STEEP_CUSP = 2.25;
/** An S, or a share of the rate, that is not small. */
const NOTABLE = { share: 0.01, innerRate: 0.05 } as const;

const WARNINGS = [
  'depends_on_a_min',
  'depends_on_a_max',
  'loss_cone_not_empty',
  'few_inspirals',
  'target_missed',
] as const;

export interface Warning {
  readonly code: (typeof WARNINGS)[number];
  readonly message: string;
}

export interface Rates {
  readonly rate_per_gyr: number;
  readonly rate_error: number;
  readonly plunge_rate_per_gyr: number;
  readonly plunge_rate_error: number;
  /** The walks in the estimate; the pilot round's are not. */
  readonly walks: number;
  /** a_crit_pc is null where the decay time never equals the relaxation time. */
  readonly step: Readonly<Record<DecayTime, { readonly a_crit_pc: number | null; readonly rate_per_gyr: number }>>;
  readonly warnings: readonly Warning[];
  readonly fraction: {
    readonly a_pc: number[];
    readonly s: number[];
    readonly s_error: number[];
    readonly walks: number[];
  };
  /** Histograms of the inspiral rate: by initial semi-major axis, and by eccentricity at the last stable orbit. */
  readonly origins: { readonly edges_pc: number[]; readonly rate_per_gyr: number[] };
  readonly eccentricity: { readonly edges: number[]; readonly rate_per_gyr: number[] };
}

export function parsecs({ m_bh, m_co }: Nucleus, length: number): number {
  return convert(length, 'rg', 'pc', m_bh + m_co);
}

function warningsOf(
  nucleus: RateNucleus,
  { radii, rates }: Strata,
  walked: Walked,
  rate: number,
  shortfall: number | undefined,
): Warning[] {
  const shares = radii.map((_, i) => walked.inspirals[i] / walked.walks[i]);
  const innerShare =
    radii.reduce((sum, a, i) => sum + (a < 2 * nucleus.a_min ? (rates[i] * shares[i]) / rate : 0), 0) || 0;
  const full = radii.find(
    (a, i) =>
      shares[i] > NOTABLE.share && periodOfAxis(a) > relaxationTime(nucleus, a) * lossCone(nucleus.plunge_rp, a),
  );
  const seen = walked.inspirals.reduce((sum, count) => sum + count);
  const outerShare = shares[shares.length - 1];
  const messages: Record<Warning['code'], string | false> = {
    depends_on_a_min:
      (nucleus.gamma >= STEEP_CUSP || innerShare > NOTABLE.innerRate) &&
      `The rates hang on a_min: with gamma = ${formatNumber(nucleus.gamma)} the innermost radii weigh much${rate > 0 ? ` (${percent(innerShare)} of the inspirals start within 2 a_min)` : ''}.`,
    depends_on_a_max:
      outerShare > NOTABLE.share &&
      `The inspiral rate hangs on a_max: S is still ${formatNumber(outerShare, 2)} there.`,
    loss_cone_not_empty:
      full !== undefined &&
      `The loss cone is not empty: at a = ${formatNumber(parsecs(nucleus, full), 2)} pc, where S is not small, an orbit lasts longer than T s_lc. The model does not hold there.`,
    few_inspirals: seen < 30 && `${seen} walks ended as inspirals, too few for the rate's error to be trusted.`,
    target_missed:
      shortfall !== undefined && `The samples ran out at an error of ${percent(shortfall)}, above the target.`,
  };
  return WARNINGS.flatMap((code) => (messages[code] === false ? [] : [{ code, message: messages[code] }]));
}

export function ratesOf(nucleus: RateNucleus, walked: Walked, target: number | undefined): Rates {
  const strata = strataOf(nucleus);
  const { radii, rates, widths } = strata;
  const perGyr = (value: number): number => value * convert(1, 'gyr', 'tg', nucleus.m_bh + nucleus.m_co);
  const { rate, error } = estimateRate(strata, walked);
  const shares = radii.map((_, i) => walked.inspirals[i] / walked.walks[i]);
  const step = DECAY_TIME_NAMES.map((time) => {
    const { aCrit, rate: own } = stepModel(nucleus, time);
    return [time, { a_crit_pc: Number.isNaN(aCrit) ? null : parsecs(nucleus, aCrit), rate_per_gyr: perGyr(own) }];
  });
  // Gauss weights, laid end to end, make cells that each hold their own node.
  const edges = [nucleus.a_min];
  for (const width of widths) edges.push(edges[edges.length - 1] * Math.exp(width));
  return {
    rate_per_gyr: perGyr(rate),
    rate_error: perGyr(error),
    plunge_rate_per_gyr: perGyr(rates.reduce((sum, own, i) => sum + own * (1 - shares[i]), 0)),
    plunge_rate_error: perGyr(error),
    walks: walked.walks.reduce((sum, count) => sum + count),
    step: Object.fromEntries(step),
    warnings: warningsOf(
      nucleus,
      strata,
      walked,
      rate,
      target !== undefined && error > target * rate ? error / rate : undefined,
    ),
    fraction: {
      a_pc: radii.map((a) => parsecs(nucleus, a)),
      s: shares,
      s_error: radii.map((_, i) => shareError(walked, i)),
      walks: walked.walks,
    },
    origins: {
      edges_pc: edges.map((a) => parsecs(nucleus, a)),
      rate_per_gyr: rates.map((own, i) => perGyr(own * shares[i])),
    },
    eccentricity: {
      edges: linspace(0, 1, ECCENTRICITY_BINS + 1),
      rate_per_gyr: walked.eccentricities.map(perGyr),
    },
  };
}
