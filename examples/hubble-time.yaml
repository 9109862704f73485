# yaml-language-server: $schema=../spec.schema.json
# A population at each node of a grid. stopped_by is 0 for a merger and 3 for the time limit.
title: Black-hole binaries that merge within a Hubble time
model: peters
samples: 5e4
seed: 2
parameters:
  m1: { log: [5, 80], n: 9 }
  m2: [5, 30]
  a: { loguniform: [0.01, 10], unit: au }
  e: thermal
  stop_t: 13.8Gyr
histograms:
  - { of: stopped_by, range: [-0.5, 3.5], bins: 4 }
statistics: [t]
