import { emriJob } from '../../src/analysis/emri/emri-job.js';
import { listNuclei } from '../../src/analysis/emri/power-law/nuclei.js';
import { runJob } from '../../src/jobs/runner.js';
import { GPUS } from './adapters.js';

export const nucleiOf = (parameters, more = {}) =>
  listNuclei({ parameters, scalesWithMass: false, table: {}, ...more });
export const walkedRates = async (nuclei, budget, options = GPUS[0].options) =>
  (await runJob(emriJob({ nuclei, budget: { seed: 1, ...budget }, settings: {} }), options)).rates;
