// A column's name and unit, from the ways in which headers write them.

import { findUnit } from '../units/units.js';
import type { TableColumn } from './table.js';

/** The ways in which files say that a column has no unit. */
export function unitText(text: unknown): string | undefined {
  const trimmed = typeof text === 'string' ? text.trim() : '';
  return /^(-*|none|dimensionless|1)$/i.test(trimmed) ? undefined : trimmed;
}

/** Reads `a[au]`, `a (AU)` and `a/au`. The digit of COMPAS's `Mass(1)` is part of the name. */
export function parseHeader(header: string, statedUnit?: unknown): TableColumn {
  const text = header.trim();
  const bracketed = /^(.+?)\s*(?:\[([^[\]]*)\]|\(([^()]*[^\d()][^()]*)\))$/.exec(text);
  const divided = /^(.+?)\s*\/\s*(\S+)$/.exec(text);
  const match = bracketed ?? (divided !== null && findUnit(divided[2]) !== undefined ? divided : null);
  return {
    header: text,
    name: match?.[1] ?? text,
    unit: unitText(match?.[2] ?? match?.[3]) ?? unitText(statedUnit),
  };
}
