# yaml-language-server: $schema=../spec.schema.json
title: How long do two 30 M☉ holes take to merge?
model: peters
parameters:
  m1: 30
  m2: 30
  a: { log: [0.01, 10], n: 1000, unit: au }
  e: { linear: [0, 0.99], n: 1000 }
maps: [t]
