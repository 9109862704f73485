import { capture } from '../../../models/capture.js';
import { NUCLEUS_COLUMNS } from '../../../models/nucleus-columns.js';
import { LIMITS } from '../../../plan/limits.js';
import type { Parameter, Plan } from '../../../plan/plan.js';
import { rowPlan } from '../../../spec/row-plan.js';
import type { RateNucleus } from '../power-law/nuclei.js';
import { ECCENTRICITY_BINS } from './strata.js';
import { type Budget, Schedule } from './walk-budget.js';

export const WALK_NUMBERS = 'walk number';

/**
 * A sweep whose nodes are blocks of walks, without its table. It is made for all nuclei of a job, because
 * a constant can round otherwise in WGSL than a column does, and every shard must get the single run's walks.
 */
export function walkPlan(nuclei: readonly RateNucleus[], budget: Budget): Plan {
  const samples = new Schedule(budget).blockSize;
  const names = Object.keys(NUCLEUS_COLUMNS) as (keyof typeof NUCLEUS_COLUMNS)[];
  const parameters = ['a' as const, ...names].map((name): Parameter => {
    const isFixed = name !== 'a' && nuclei.every((nucleus) => nucleus[name] === nuclei[0][name]);
    return {
      name,
      unit: capture.inputs[name].unit,
      source: isFixed ? { kind: 'constant', value: nuclei[0][name] } : { kind: 'column' },
    };
  });
  const axis = { scale: 'linear', unit: undefined, factor: 1 } as const;
  return {
    ...rowPlan(capture, parameters, budget.seed, []),
    axes: [Math.floor(LIMITS.points / samples)],
    samples,
    perNode: true,
    histograms: [
      {
        axes: [
          { ...axis, of: 'inspiral', low: 0.5, high: 1.5, bins: 1 },
          { ...axis, of: 'e_lso', low: 0, high: 1, bins: ECCENTRICITY_BINS },
        ],
      },
    ],
    walkNumbers: WALK_NUMBERS,
  };
}
