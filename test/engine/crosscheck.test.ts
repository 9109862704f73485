import { describe, expect, test } from 'vitest';
import { crosscheck, disagreements } from '../../src/engine/crosscheck.js';
import { Engine } from '../../src/engine/engine.js';
import { preflight } from '../../src/engine/preflight.js';
import { GPUS } from '../support/adapters.js';
import { gwsweep, planOf, write } from '../support/helpers.js';
import { EMRIS } from '../support/specs.js';

const WALKS = {
  model: 'capture',
  samples: 4000,
  parameters: { a: '0.01pc', dynamics: ['peters', 'pn35'] },
  histograms: [{ of: 'inspiral', range: [-0.5, 1.5], bins: 2 }],
};

/** The plan with one constant changed in its shader alone. */
function withWrongShader(plan, group, changes) {
  const shader = plan.model.shader();
  const constants = { ...shader.constants, [group]: { ...shader.constants[group], ...changes } };
  return { ...plan, model: { ...plan.model, shader: () => ({ ...shader, constants }) } };
}

function check(plan, options, points) {
  const job = { model: plan.model, points };
  return Engine.use(options, job, (gpu) =>
    Engine.use({ backend: 'cpu' }, job, (cpu) => crosscheck(plan, cpu, gpu, points)),
  );
}

describe.each(GPUS)('$label', ({ options }) => {
  const masses = { m1: { loguniform: [1, 1e10] }, m2: { loguniform: [1, 100] } };
  const wide = { ...masses, rp: { loguniform: [4, 1e8], unit: 'rs' }, one_minus_e: { loguniform: [1e-10, 1] } };
  const stops = {
    stop_fgw: { loguniform: [1e-4, 1e3], unit: 'hz' },
    stop_t: { loguniform: [1e-6, 1e12], unit: 'yr' },
    stop_rp: { loguniform: [2, 30], unit: 'rs' },
  };
  const stopped = {
    m1: { loguniform: [1, 100] },
    m2: 10,
    a: { loguniform: [1e-5, 1], unit: 'au' },
    e: 'thermal',
    ...stops,
  };
  const orders = { power: [-8, -3, -1, 2, 5], m: [-6, -2, 0, 3, 6] };

  test.each([
    ['timescales', 1e4, wide],
    ['peters', 1e4, wide],
    ['peters', 1e4, stopped],
    ['pn35', 1e4, wide],
    ['pn35', 1e4, stopped],
    ['schwarzschild', 2000, { ...wide, coordinates: 'harmonic' }],
    [
      'schwarzschild',
      2000,
      {
        m1: 1e5,
        m2: 10,
        rp: { loguniform: [2, 100], unit: 'rs' },
        e: 'thermal',
        ...stops,
        stop_fgw: { loguniform: [1e-3, 1], unit: 'hz' },
        stop_rp: { loguniform: [1, 6], unit: 'rs' },
      },
    ],
    [
      'hansen',
      150,
      {
        ...orders,
        k: { loguniform: [1e-3, 1e6] },
        k_im: { loguniform: [1e-4, 5] },
        one_minus_e: { loguniform: [1e-6, 1] },
      },
    ],
    [
      'passage',
      3000,
      {
        eta: { loguniform: [1e-4, 0.25] },
        p: { loguniform: [6, 200], unit: 'rg' },
        one_minus_e: { loguniform: [1e-6, 1] },
      },
    ],
    [
      'fmode',
      1000,
      {
        m_bh: { loguniform: [1.2, 20] },
        star: ['SLy4', 'LS220'],
        lambda: 400,
        p: { uniform: [6, 20], unit: 'rg' },
        one_minus_e: { loguniform: [1e-9, 1] },
      },
    ],
    ['capture', 4000, WALKS.parameters],
  ])('agrees with f64 over the range of %s', async (model, samples, parameters) => {
    const result = await check(await planOf({ model, samples, seed: 11, parameters }), options, 1e4);
    expect(disagreements(result)).toEqual([]);
    expect(result.outputs[0].errors.length).toBeGreaterThan(result.points / 3);
    expect(result.recomputed).toBeLessThan(result.points / 10);
  });

  test('fails a kernel with one coefficient off by 1 %', async () => {
    const result = await check(withWrongShader(await planOf(EMRIS), 'FLUX', { pnDivisor: 56.56 }), options, 5000);
    expect(result.agrees).toBe(false);
    expect(disagreements(result).join()).toMatch(/t is off by.*changed bin in t/);
    expect(result.outputs[0].worstAt['rp[rs]']).toBeLessThan(10);
  });
});

test('fails walks whose relaxation is off by a quarter', async () => {
  const plan = await planOf(WALKS);
  const { relaxationFactor } = plan.model.shader().constants.NUCLEUS;
  const result = await check(
    withWrongShader(plan, 'NUCLEUS', { relaxationFactor: 1.25 * relaxationFactor }),
    GPUS[0].options,
    8000,
  );
  expect(disagreements(result).join()).toMatch(/the mean of inspiral is off/);
});

test('before a long run, gpu refuses a wrong adapter and auto leaves it', async () => {
  const right = await planOf(EMRIS);
  const wrong = withWrongShader(right, 'FLUX', { pnDivisor: 56.56 });
  const after = (backend, plan) =>
    Engine.use({ backend }, { model: plan.model, points: 1e9 }, async (engine) => {
      await preflight(engine, plan, 1e9);
      return [engine.backend.kind, engine.events];
    });
  expect(await after('auto', right)).toEqual(['gpu', []]);
  const fine = await planOf({ ...EMRIS, histograms: [{ ...EMRIS.histograms[0], bins: 9e5 }] });
  expect(await after('gpu', fine)).toEqual(['gpu', [expect.stringContaining('Use wider bins')]]);
  expect(await after('auto', wrong)).toEqual([
    'cpu',
    [expect.stringMatching(/disagrees with the CPU mirror.*Going on with the CPU/)],
  ]);
  await expect(after('gpu', wrong)).rejects.toThrow(/disagrees with the CPU mirror: t is off/);
});

test('the command prints the errors and the worst inputs, and exits 1 on a disagreement', async () => {
  const agreed = await gwsweep('crosscheck --samples 3000', [write('spec.json', EMRIS)]);
  expect(agreed).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/median +99.9 % +worst.*rp\[rs\]=.*of 3,000.*agree/s),
  });
  // gpu.js sees only the function's text, and takes this Math for the usual one.
  const module = write('own-math.mjs', 'const Math = { sqrt: (x) => x }; export default (x) => Math.sqrt(x);');
  const spec = write('spec.json', {
    formula: { module },
    samples: 1000,
    parameters: { x: { uniform: [0.1, 1] } },
  });
  expect(await gwsweep('crosscheck', [spec])).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/DISAGREE/),
  });
});

test.each(['pn35', 'peters', 'schwarzschild', 'hansen', 'capture'])(
  'the back ends agree on the workload %s',
  async (name) => {
    expect(await gwsweep(`crosscheck bench/workloads/${name}.yaml --samples 1e4`)).toMatchObject({ code: 0 });
  },
);
