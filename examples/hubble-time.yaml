# yaml-language-server: $schema=../spec.schema.json
title: What fraction of black-hole binaries merges within a Hubble time?
model: peters
samples: 1e6
seed: 2
parameters:
  m1: { brokenpowerlaw: [5, 20, 80], index: [-1.3, -2.3] }
  q: { uniform: [0.1, 1] }
  m2: q * m1
  a: { loguniform: [0.01, 10], unit: au }
  e: thermal
derived:
  merges: t < 13.8 gyr
where: m2 > 3 msun and a * (1 - e) > 2 rsun
