// Generates the parts of shaders/sweep/reduce.wgsl that depend on the spec.

import { flagsOf } from '../../models/model.js';
import { binGeometry, EDGE_SLACK } from '../../plan/histogram.js';
import type { BinAxis, Plan } from '../../plan/plan.js';
import { cellOffsets } from '../../plan/tally.js';
import { parameterValue } from './point-source.js';
import { float } from './wgsl.js';

function wideValue(plan: Plan, name: string): string {
  return Object.hasOwn(plan.model.outputs, name) ? `outputs.${name}` : `wide(${parameterValue(plan, name)})`;
}

function cellExpression(plan: Plan, axis: BinAxis): string {
  const { anchor, binsBelow, density, nudge, least, most } = binGeometry(plan, axis, EDGE_SLACK.f32);
  const value = wideValue(plan, axis.of);
  const twos = Math.round(Math.log2(axis.scale === 'log' ? anchor : Math.max(Math.abs(anchor), 1 / density)));
  const position =
    axis.scale === 'log'
      ? `log_position(${value}, Wide(${float(anchor / 2 ** twos)}, ${twos}), ${float(density * Math.LN2)})`
      : `linear_position(${value}, ${float(anchor / 2 ** twos)}, ${twos}, ${float(density * 2 ** twos)})`;
  return `cell_of(${position} + ${[nudge, binsBelow, axis.bins, least, most].map(float).join(', ')})`;
}

/** `rows` are the columns to write for every point, after which comes the status. */
export function reducerSource(plan: Plan, wantedOutputs: readonly string[], rows: readonly string[]): string {
  const offsets = cellOffsets(plan);
  const binning = plan.histograms.map(({ axes }, h) => {
    const cell = axes.reduce(
      (outer, axis) => `(${outer}) * ${axis.bins + 2}u + ${cellExpression(plan, axis)}`,
      '0u',
    );
    return `count_in(group, ${offsets[h]}u + ${cell}, 1u);`;
  });
  const moments = plan.statistics.map(
    (name, s) =>
      `gathered.moments[${s}] = merge_moments(gathered.moments[${s}], moments_of(${wideValue(plan, name)}));`,
  );
  const flags = flagsOf(plan.model).map(
    (name, i) => `if (outputs.${name}.mantissa != 0.0) { atomicAdd(&counters[HEADER_FLAGS + ${i}u], 1u); }`,
  );
  const values = rows.length === 0 ? [] : [...rows.map((name) => wideValue(plan, name)), 'Wide(f32(status), 0)'];
  const writing = values.map((value, column) => `rows[${column}u * chunk.count + offset] = ${value};`);
  return `fn outputs_are_sound(outputs: Outputs) -> bool {
  return ${['true', ...wantedOutputs.map((name) => `is_sound(outputs.${name})`)].join(' & ')};
}

fn record_values(group: u32, point: Point, outputs: Outputs) {
  ${[...binning, ...moments, ...flags].join('\n  ')}
}

fn write_row(offset: u32, point: Point, outputs: Outputs, status: u32) {
  ${writing.join('\n  ')}
}`;
}
