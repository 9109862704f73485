# yaml-language-server: $schema=../spec.schema.json
# This spec runs the code in gas-drag.mjs.
title: How long do binaries take to decay with gas drag?
formula: { module: gas-drag.mjs, output: t, unit: yr }
samples: 1e6
seed: 4
parameters:
  m1: { loguniform: [5, 50] }
  m2: 10
  a: { loguniform: [0.01, 1], unit: au }
  e: { uniform: [0, 0.9] }
  t_gas: { loguniform: [10, 1000], unit: myr }
histograms:
  - { of: t, scale: log, range: [1e2, 1e9], bins: 70 }
