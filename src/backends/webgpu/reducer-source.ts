// Generates the parts of shaders/sweep/reduce.wgsl that depend on the spec.

import { flagsOf } from '../../models/model.js';
import { binGeometry, EDGE_SLACK } from '../../plan/histogram.js';
import type { BinAxis, Plan } from '../../plan/plan.js';
import { wantedOutputs } from '../../plan/plan.js';
import { cellOffsets } from '../../plan/tally.js';
import { ExpressionWriter } from './expression-source.js';
import { parameterValue } from './point-source.js';
import { allOf, float } from './wgsl.js';

function wideValue(plan: Plan, name: string): string {
  const place = Object.keys(plan.derived ?? {}).indexOf(name);
  if (place >= 0) return `derived.column_${place}`;
  return Object.hasOwn(plan.model.outputs, name) ? `outputs.${name}` : `wide(${parameterValue(plan, name)})`;
}

/** Of an input with a complement, the smaller of the two goes, with 1 in place of the exponent if it is the complement. */
function rowValue(plan: Plan, name: string): string {
  const other = plan.parameters.find((parameter) => parameter.name === name)?.complement;
  if (other === undefined) return wideValue(plan, name);
  return `Wide(min(point.inputs.${name}, point.inputs.${other}), i32(point.inputs.${name} > point.inputs.${other}))`;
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

/** `derive` gives the derived columns of a point that the model found ok, and its final status. */
function deriveSource(plan: Plan, looseness: number): string {
  const { derived = {}, cuts, weight } = plan;
  const lines: string[] = [];
  const writer = new ExpressionWriter(plan, lines, (name) => parameterValue(plan, name), looseness);
  const values = Object.values(derived).map(({ expression }) => `${writer.variable(expression)}.value`);
  const tests = Object.entries(derived).map(([name, { expression }]) => writer.derivedTest(name, expression));
  const condition = cuts?.after && writer.variable(cuts.after);
  if (condition !== undefined) tests.push(`is_true(${condition})`);
  if (weight !== undefined) tests.push(`is_summable(${wideValue(plan, weight)})`);
  const isSound = allOf(wantedOutputs(plan).map((name) => `is_sound(outputs.${name})`));
  const otherwise =
    condition === undefined ? 'NEEDS_F64' : `select(NEEDS_F64, STATUS_CUT, is_false(${condition}))`;
  return `struct Derived { ${['status: u32', ...values.map((_, i) => `column_${i}: Wide`)].join(', ')} }

fn derive(point: Point, outputs: Outputs) -> Derived {
  ${lines.join('\n  ')}
  var derived = Derived(${['0u', ...values].join(', ')});
  derived.status = select(NEEDS_F64, select(${otherwise}, STATUS_OK, ${allOf(tests)}), ${isSound});
  return derived;
}`;
}

/** `rows` are the columns to write for every point, after which comes the status. */
export function reducerSource(plan: Plan, rows: readonly string[], looseness: number): string {
  const offsets = cellOffsets(plan);
  const weight = plan.weight && wideValue(plan, plan.weight);
  const binning = plan.histograms.map(({ axes }, h) => {
    const cell = axes.reduce(
      (outer, axis) => `(${outer}) * ${axis.bins + 2}u + ${cellExpression(plan, axis)}`,
      '0u',
    );
    const slot = `${offsets[h]}u + ${cell}`;
    return weight === undefined ? `count_in(group, ${slot}, 1u);` : `weigh_in(group, ${slot}, ${weight});`;
  });
  const moments = plan.statistics.map((name, s) => {
    const own = `moments_of(${wideValue(plan, name)}${weight === undefined ? '' : `, ${weight}`})`;
    return `gathered.moments[${s}] = merge_moments(gathered.moments[${s}], ${own});`;
  });
  const flags = flagsOf(plan.model).map(
    (name, i) => `if (outputs.${name}.mantissa != 0.0) { atomicAdd(&counters[HEADER_FLAGS + ${i}u], 1u); }`,
  );
  const values = rows.length === 0 ? [] : [...rows.map((name) => rowValue(plan, name)), 'Wide(f32(status), 0)'];
  const writing = values.map((value, column) => `rows[${column}u * chunk.count + offset] = ${value};`);
  return `${deriveSource(plan, looseness)}

fn record_values(group: u32, point: Point, outputs: Outputs, derived: Derived) {
  ${[...binning, ...moments, ...flags].join('\n  ')}
}

fn write_row(offset: u32, point: Point, outputs: Outputs, derived: Derived, status: u32) {
  ${writing.join('\n  ')}
}`;
}
