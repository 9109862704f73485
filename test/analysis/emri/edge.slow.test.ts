import { describe, expect, test } from 'vitest';
import { evaluate, sweep } from '../../../src/index.js';
import { BACKENDS, GPUS } from '../../support/adapters.js';
import { nucleiOf, walkedRates } from '../../support/emri.js';
import { relative, sum } from '../../support/helpers.js';

describe.each(BACKENDS)('on $label', ({ options }) => {
  const decouple = [1e-9, 1e-3, 1e-2];

  test('an orbit that radiation brings to the loss cone is an inspiral, and ends as peters has it', async () => {
    // So few stars hardly scatter: the orbits only decay, and never reach κ = 1e9.
    const nucleus = { gamma: 2.9, n_stars: 0.1, decouple: 1e-9 };
    const { outputs } = await evaluate('capture', { ...nucleus, 'a[rs]': Array(2000).fill(25) }, options);
    expect(sum(outputs.inspiral) / 2000).toBeGreaterThan(0.99);

    const edge = 0.16 * (2 - 0.16);
    const e = Array.from({ length: 500 }, (_, i) => Math.sqrt(((1 - edge) * (i + 0.5)) / 500));
    const decayed = await evaluate('peters', { m1: 4.3e6, m2: 10, a: '25rs', e, stop_rp: '4rs' });
    expect(Math.abs(sum(outputs.e_lso) / 2000 - sum(decayed.outputs.e_final) / 500)).toBeLessThan(0.015);
  });

  test.each([
    [0, '0.1pc'],
    [1.75, '0.01pc'],
    [2.1, '300rs'],
    [2.25, '50rs'],
    [2.4, '25rs'],
  ])('S does not hang on decouple for gamma = %d', async (gamma, a) => {
    const samples = options === GPUS[0].options ? 2e4 : 2000;
    const parameters = { gamma, a, dynamics: ['peters', 'pn35'], decouple };
    const { nodes } = await sweep({ model: 'capture', samples, parameters, statistics: ['inspiral'] }, options);
    nodes.inspiral_mean.forEach((share, i) => {
      const first = nodes.inspiral_mean[i - (i % decouple.length)];
      expect(share).toBeGreaterThan(0.01);
      expect(Math.abs(share - first)).toBeLessThan(4 * Math.sqrt((2 * first * (1 - first)) / samples));
    });
  });
});

test('a cusp with gamma = 2.25 gives about 800 inspirals per Gyr', async () => {
  const [{ rate_per_gyr }] = await walkedRates(await nucleiOf({ gamma: 2.25 }), { samples: 2e4 });
  expect(relative(rate_per_gyr, 800)).toBeLessThan(0.05);
});
