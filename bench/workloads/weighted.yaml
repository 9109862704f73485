# The peters workload, with a weight for each point.
model: peters
samples: 2e7
seed: 1
parameters:
  m1: 10
  m2: 10
  a: { loguniform: [0.01, 1], unit: au }
  e: { uniform: [0.15, 0.999] }
weight: e * a / au
histograms:
  - { of: t, scale: log, range: [1e-5, 1e17], bins: 88 }
