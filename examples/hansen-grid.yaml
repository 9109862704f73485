# yaml-language-server: $schema=../spec.schema.json
title: At which harmonic does a passage drive a quadrupole hardest?
model: hansen
parameters:
  power: -3
  m: 2
  k: { log: [10, 3000], n: 200 }
  e: { linear: [0.9, 0.99], n: 150 }
derived:
  strength: flyby_re * (1 - e)^1.5 # without its growth towards e = 1
maps: [strength]
