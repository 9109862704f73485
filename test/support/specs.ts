export const EMRIS = {
  model: 'pn35',
  samples: 1e5,
  seed: 1,
  parameters: {
    m1: 4.3e6,
    m2: 10,
    rp: { loguniform: [2.5, 500], unit: 'rs' },
    one_minus_e: { loguniform: [1e-4, 1] },
  },
  histograms: [{ of: 't', scale: 'log', range: [1e3, 1e13], bins: 60 }],
};

export const BINARIES = {
  model: 'peters',
  samples: 2e4,
  seed: 5,
  parameters: { m1: { loguniform: [5, 50] }, m2: 10, a: { loguniform: [0.01, 1], unit: 'au' }, e: 'thermal' },
  histograms: [{ of: 't', scale: 'log', range: [1e2, 1e14], bins: 24 }],
};
