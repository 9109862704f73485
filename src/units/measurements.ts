// Numbers as published tables print them.

import { withoutMarkup } from './written-unit.js';

const PLAIN = String.raw`(?:\d+\.?\d*|\.\d+)`;
const EXPONENT = String.raw`[eEdD][+-]?\d+`;
const ERROR = `${PLAIN}(?:${EXPONENT})?`;
const LOPSIDED = String.raw`(?:[\^_]?\s*\+\s*${ERROR}[\s,/]*[\^_]?\s*-|[\^_]?\s*-\s*${ERROR}[\s,/]*[\^_]?\s*\+)\s*${ERROR}`;
/** (7), (0.07), (1.2–1.6), ± 0.01, +0.1 −0.2 and ^+0.1_−0.2. */
const UNCERTAINTY = [
  String.raw`\(\s*±?\s*${PLAIN}\s*\)`,
  String.raw`(?:±|\+or-|\+\s*\/?\s*-)\s*${ERROR}`,
  String.raw`\(\s*${PLAIN}\s*[-–,]\s*${PLAIN}\s*\)`,
  LOPSIDED,
  String.raw`\(${LOPSIDED}\)`,
].join('|');
const POWER = String.raw`(?:[eEdD]|[x×*·]\s*10\s*(?:\^|\*\*|(?=[+-])))\s*([+-]?\d+)`;
const MEASUREMENT = new RegExp(
  String.raw`^(\(?)\s*([+-]?${PLAIN})(${EXPONENT})?\s*(${UNCERTAINTY})?\s*(\)?)\s*(?:${POWER})?$`,
);
const LONGEST = 100;

/** The central value of 1.3382(7), 1.44 ± 0.01 or (4.1 +0.3 −0.2) × 10^6. NaN for a limit, a range and all else. */
export function readMeasurement(cell: string): number {
  const match = cell.length > LONGEST ? null : MEASUREMENT.exec(withoutMarkup(cell));
  if (match === null) return Number.NaN;
  const [, open, digits, exponent, uncertainty = '', close, power] = match;
  // In 1.4 ± 0.1e8 the power may belong to both. A number in brackets alone is a guess, or an accountant's debt.
  const isInDoubt = exponent === undefined && open === '' && /[eEdD]\+?0*[1-9]/.test(uncertainty);
  const isWhole = open.length === close.length && (open === '' || uncertainty !== '');
  if (isInDoubt || !isWhole || (exponent !== undefined && power !== undefined)) return Number.NaN;
  return Number(`${digits}e${power ?? exponent?.slice(1) ?? 0}`);
}

export function isMissingMark(cell: string): boolean {
  return /^\s*(|[*?_–—…]|-+|\.+|\*+|\\?(nodata|ldots|dots|cdots)|nan|na|n\/a|null|none|indef|#n\/a|<na>)\s*$/i.test(
    cell,
  );
}

/** −99, 999 and −9.99 mark a missing logarithm; no quantity of ours is that large or small. */
export function isMissingLogarithm(value: number): boolean {
  return Math.abs(value) >= 99 || /^-9\.99+$/.test(String(value));
}
