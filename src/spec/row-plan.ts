import type { Model } from '../models/model.js';
import { LIMITS } from '../plan/limits.js';
import type { Parameter, Plan } from '../plan/plan.js';
import { bindParameters } from './binding.js';

/** A plan that reduces nothing: each row of a table, however long, goes in, and its outputs come out. */
export function rowPlan(
  model: Model,
  parameters: readonly Parameter[],
  seed = 0,
  outputs: readonly string[] = Object.keys(model.outputs),
): Plan {
  return {
    model,
    parameters: bindParameters(model, parameters),
    axes: [LIMITS.points],
    samples: 1,
    seed,
    perNode: false,
    histograms: [],
    statistics: [],
    rows: outputs,
  };
}
