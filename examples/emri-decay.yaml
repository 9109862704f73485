# yaml-language-server: $schema=../spec.schema.json
title: How long do ten million EMRIs take to decay, at 3.5PN?
model: pn35
samples: 1e7
seed: 1
parameters:
  m1: 4.3e6
  m2: { powerlaw: [5, 50], index: -2.35 }
  rp: { loguniform: [5, 500], unit: rs }
  one_minus_e: { loguniform: [1e-4, 1] }
histograms:
  - { of: t, scale: log, range: [1e1, 1e14], bins: 78 }
