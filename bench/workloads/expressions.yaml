# The peters workload with a dependent parameter, two derived columns and a cut.
model: peters
samples: 2e7
seed: 1
parameters:
  m1: 10
  q: { uniform: [0.1, 1] }
  m2: q * m1
  a: { loguniform: [0.01, 1], unit: au }
  e: { uniform: [0.15, 0.999] }
derived:
  periapsis: a * (1 - e)
  merges: t < 13.8 gyr
where: m2 > 3 msun and periapsis > 2 rsun
histograms:
  - { of: t, scale: log, range: [1e-5, 1e17], bins: 88 }
