# yaml-language-server: $schema=../spec.schema.json
title: What eccentricity do the binaries of a table have at 10 Hz?
model: peters
table: binaries.csv
parameters:
  stop_fpeak: 10Hz
histograms:
  - { of: e_final, scale: log, range: [1e-8, 1e-2], bins: 12 }
rows: true
