# yaml-language-server: $schema=../spec.schema.json
title: How loud are the made-up binaries of a table in LISA?
model: snr
table: sources.csv
derived:
  seen: snr > 7
rows: true
