# yaml-language-server: $schema=../spec.schema.json
title: What eccentricity is left at 3 Schwarzschild radii?
model: pn35
samples: 2e6
seed: 3
parameters:
  m1: { lognormal: [1e6, 0.7] }
  m2: { normal: [10, 1.5] }
  rp: { loguniform: [5, 100], unit: rs }
  e: thermal
histograms:
  - { of: e_final, scale: log, range: [1e-4, 1], bins: 80 }
