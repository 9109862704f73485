# yaml-language-server: $schema=../spec.schema.json
title: Hansen coefficients over harmonic number and eccentricity
model: hansen
parameters:
  power: -3
  m: 2
  k: { log: [10, 3000], n: 60 }
  e: { linear: [0.9, 0.99], n: 40 }
statistics: [flyby_re]
per_node: true
