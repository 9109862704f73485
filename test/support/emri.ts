import { listNuclei } from '../../src/analysis/emri/cusps.js';
import { emriJob } from '../../src/analysis/emri/emri-job.js';
import { emri } from '../../src/index.js';
import { runJob } from '../../src/jobs/runner.js';
import { CPU, GPUS } from './adapters.js';

export const nucleiOf = (parameters, more = {}) =>
  listNuclei({ parameters, scalesWithMass: false, table: {}, ...more });
export const walkedRates = async (nuclei, budget, options = GPUS[0].options) =>
  (await runJob(emriJob({ nuclei, budget: { seed: 1, ...budget }, settings: {} }), options)).rates;

export const relaxedNucleus = async (parameters) => (await nucleiOf({ cusp: 'relaxed', ...parameters })).list[0];

/** A quick run of the relaxed model. */
export const relaxed = (parameters, options) =>
  emri({ cusp: 'relaxed', ...parameters }, { ...CPU.options, samples: 1000, log() {}, ...options });
