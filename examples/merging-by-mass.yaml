# yaml-language-server: $schema=../spec.schema.json
title: How does the fraction of binaries that merge grow with their mass?
model: peters
samples: 2e4 # at each node
seed: 2
parameters:
  m1: { log: [5, 80], n: 9 }
  q: [0.25, 1]
  m2: q * m1
  a: { loguniform: [0.01, 10], unit: au }
  e: thermal
derived:
  merges: t < 13.8 gyr
where: a * (1 - e) > 2 rsun
