// node examples/library.mjs
import { evaluate, sweep } from 'gwsweep';

const e = Float64Array.of(0, 0.5, 0.9, 0.99);
const { outputs, units } = await evaluate('peters', { m1: 10, m2: 10, a: '0.1au', e });
for (const [i, t] of outputs.t.entries()) console.log(`e = ${e[i]}: ${t.toPrecision(6)} ${units.t}`);

const { histograms, adapter } = await sweep(
  {
    model: 'peters',
    samples: 1e6,
    parameters: { m1: 10, m2: 10, a: { loguniform: [0.01, 1], unit: 'au' }, e: 'thermal' },
    histograms: [{ of: 't', unit: 'gyr', range: [0, 13.8], bins: 1 }],
  },
  { signal: AbortSignal.timeout(60_000) },
);
console.log(`${histograms[0].counts[0]} of a million merge within a Hubble time (${adapter})`);
