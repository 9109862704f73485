// Rows as CSV or ECSV text.

import { withUnit } from '../../units/units.js';
import type { Cells } from './table.js';

export const ROW_FORMATS = ['csv', 'ecsv', 'parquet'] as const;
export type RowFormat = (typeof ROW_FORMATS)[number];

export interface OutputField {
  readonly name: string;
  readonly unit?: string;
  readonly kind: 'number' | 'integer' | 'text';
  /** The CSV header, where it is not `name[unit]`. */
  readonly header?: string;
}

const NEEDS_CARE = /^[\s=+\-@#]|[",;\t\r\n]|\s$/;
const NUMBER = /^\s*[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?\s*$/;

/** Spreadsheets run text that starts with = + - or @ as a formula. An apostrophe in front keeps it text. */
export function csvCell(text: string): string {
  if (!NEEDS_CARE.test(text)) return text;
  const inert = /^(\s*[=+\-@]|[\t\r])/.test(text) && !NUMBER.test(text) ? `'${text}` : text;
  return /^[\s#]|[",;\t\r\n]|\s$/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

/** Numbers get the shortest text that reads back exactly, and NaN an empty cell. */
function columnText(cells: Cells): string[] {
  if (!(cells instanceof Float64Array)) return cells.map(csvCell);
  // JSON prints a whole array of doubles in one call, which is much faster than one at a time.
  const texts = JSON.stringify(Array.from(cells)).slice(1, -1).split(',');
  for (let i = 0; i < cells.length; i++)
    if (!Number.isFinite(cells[i])) texts[i] = Number.isNaN(cells[i]) ? '' : cells[i] > 0 ? 'inf' : '-inf';
  return texts;
}

export function csvRows(cells: readonly Cells[]): string {
  const columns = cells.map(columnText);
  let text = '';
  for (let i = 0; i < cells[0].length; i++) {
    let line = columns[0][i];
    for (let c = 1; c < columns.length; c++) line += `,${columns[c][i]}`;
    text += `${line}\n`;
  }
  return text;
}

export function headerOf(field: OutputField): string {
  return field.header ?? withUnit(field.name, field.unit);
}

export function csvHeader(fields: readonly OutputField[]): string {
  return `${fields.map((field) => csvCell(headerOf(field))).join(',')}\n`;
}

/** How astropy spells our units. It has none for rg, rs and tg, which stay in the column's name. */
const ASTROPY_UNITS: Readonly<Record<string, string>> = {
  msun: 'solMass',
  rsun: 'solRad',
  au: 'AU',
  day: 'd',
  hour: 'h',
  myr: 'Myr',
  gyr: 'Gyr',
  hz: 'Hz',
  khz: 'kHz',
};
const ECSV_TYPES = { number: 'float64', integer: 'int64', text: 'string' } as const;

export function ecsvHeader(fields: readonly OutputField[]): string {
  const described = fields.map(({ name, unit, kind }, i) => {
    const isGeometric = unit === 'rg' || unit === 'rs' || unit === 'tg';
    const plain = (isGeometric ? withUnit(name, unit) : name).replace(/\s+/g, ' ') || `col${i}`;
    return {
      name: /^[=+\-@#]/.test(plain) ? `'${plain}` : plain,
      unit:
        isGeometric || unit === undefined
          ? undefined
          : Object.hasOwn(ASTROPY_UNITS, unit)
            ? ASTROPY_UNITS[unit]
            : unit,
      datatype: ECSV_TYPES[kind],
    };
  });
  // Each entry is JSON, which is YAML. A spreadsheet would split it at commas, so no formula may start after one.
  const entries = described.map(
    (entry) =>
      `- ${JSON.stringify(entry)
        .replace(/"(?:[^"\\]|\\.)*"/g, (text) =>
          text.replace(/[,;]/g, (mark) => `\\x${mark.charCodeAt(0).toString(16)}`),
        )
        .replaceAll('":"', '": "')}`,
  );
  const lines = ['%ECSV 1.0', '---', "delimiter: ','", 'datatype:', ...entries];
  return `${lines.map((line) => `# ${line}\n`).join('')}${described.map(({ name }) => csvCell(name)).join(',')}\n`;
}

/** A small table at once. */
export function csvTable(
  columns: Readonly<Record<string, readonly number[] | readonly string[] | Float64Array>>,
): string {
  const cells = Object.values(columns).map(
    (values): Cells =>
      typeof values[0] === 'string' ? (values as string[]) : Float64Array.from(values as ArrayLike<number>),
  );
  return csvHeader(Object.keys(columns).map((name) => ({ name, kind: 'number' }))) + csvRows(cells);
}
