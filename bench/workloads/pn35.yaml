# 3.5PN decay times of EMRIs, down to a periapsis of 3 Schwarzschild radii.
model: pn35
samples: 1e7
seed: 1
parameters:
  m1: 4.3e6
  m2: 10
  rp: { loguniform: [5, 500], unit: rs }
  one_minus_e: { loguniform: [1e-4, 1] }
histograms:
  - { of: t, scale: log, range: [1e1, 1e14], bins: 78 }
