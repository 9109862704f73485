# yaml-language-server: $schema=../spec.schema.json
title: In a toy Galaxy, what fraction of the close white-dwarf pairs does LISA see?
model: snr
samples: 3e5
seed: 5
parameters:
  m1: { normal: [0.6, 0.15], range: [0.2, 1.3] }
  q: { uniform: [0.4, 1] }
  m2: q * m1
  f_orb: { powerlaw: [1e-4, 5e-3], index: -3.667, unit: hz } # a steady flow towards the merger
  e: { uniform: [0, 0.3] }
  distance: { normal: [9, 3], range: [0.5, 25], unit: kpc }
derived:
  seen: snr > 7
histograms:
  - { of: [f_loudest, snr], scale: log, range: [[1e-4, 3e-2], [1e-3, 1e3]], bins: [50, 60] }
