# yaml-language-server: $schema=../spec.schema.json
title: Eccentricity at 10 Hz of the binaries in a table
model: peters
table: binaries.csv
parameters:
  stop_fgw: 10Hz
histograms:
  - { of: e_final, scale: log, range: [1e-8, 1e-2], bins: 12 }
rows: true
