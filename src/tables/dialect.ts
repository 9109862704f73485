// Finds the header and the delimiter of a text table from its first lines.

import { InputError } from '../base/errors.js';
import { formatCount } from '../units/numbers.js';
import { findUnit } from '../units/units.js';
import { looksNumeric } from './decimal.js';
import { parseAstropyHeader } from './ecsv.js';
import { DELIMITERS, type Delimiter, splitLine } from './fields.js';
import { parseHeader, unitText } from './header.js';
import type { TableColumn, TableOptions } from './table.js';

export interface Dialect {
  readonly columns: readonly TableColumn[];
  readonly delimiter: Delimiter;
  /** How many lines come before the data. */
  readonly skip: number;
}

export function isComment(line: string): boolean {
  return /^\s*#/.test(line);
}

/** Nothing but delimiters, as spreadsheets write an empty row, or the rule under a header. */
export function isBlank(line: string): boolean {
  return /^[\s,;|"]*$/.test(line) || /^[\s,;|+:=-]*(---|===)[\s,;|+:=-]*$/.test(line);
}

function isData(line: string): boolean {
  if (isComment(line)) return false;
  const words = line
    .replaceAll('"', '')
    .split(/[\s,;|]+/)
    .filter((word) => word !== '');
  return words.length > 0 && 2 * words.filter(looksNumeric).length > words.length;
}

function withoutEmptyEnd(fields: readonly string[]): string[] {
  return fields.slice(0, fields.findLastIndex((field) => field.trim() !== '') + 1);
}

function headerFields(line: string, delimiter: Delimiter): string[] {
  const text = line.replace(/^\s*#+ */, '');
  if (delimiter !== ' ') return withoutEmptyEnd(splitLine(text, delimiter));
  // Between spaces, "a (AU)" is still one column.
  const words = splitLine(text, ' ');
  return words.flatMap((word, i) =>
    /^[[(]/.test(word) && i > 0 ? [] : [/^[[(]/.test(words[i + 1] ?? '') ? `${word} ${words[i + 1]}` : word],
  );
}

/** A line of units, such as COMPAS puts above its header and VizieR below. */
function unitsIn(
  line: string | undefined,
  delimiter: Delimiter,
  width: number,
): (string | undefined)[] | undefined {
  const fields =
    line === undefined
      ? []
      : splitLine(line.replace(/^\s*#+ */, ''), delimiter).map((field) =>
          field.trim().replace(/^[[(](.*)[\])]$/, '$1'),
        );
  const isUnits =
    fields.length === width && !fields.some(looksNumeric) && fields.some((field) => findUnit(field) !== undefined);
  return isUnits ? fields.map(unitText) : undefined;
}

interface Candidate {
  readonly line: number;
  readonly delimiter: Delimiter;
  readonly fields: readonly string[];
  readonly score: number;
}

/** A header names wanted columns, and has as many fields as the rows below it. Of equals, the last wins. */
function bestHeader(lines: readonly string[], options: TableOptions): Candidate | undefined {
  let best: Candidate | undefined;
  for (let line = 0; line < lines.length; line++) {
    if (isBlank(lines[line])) continue;
    const below = lines
      .slice(line + 1, line + 200)
      .filter((text) => !isComment(text) && !isBlank(text))
      .slice(0, 10);
    if (isData(lines[line]) && ((best !== undefined && best.score >= 4) || below.every(isData))) break;
    for (const own of DELIMITERS) {
      const fields = headerFields(lines[line], own);
      const wanted = fields.filter((field) => options.isWanted(parseHeader(field))).length;
      // numpy.savetxt separates data by spaces, whatever its header uses.
      const fits = (delimiter: Delimiter): boolean =>
        below.some((text) => splitLine(text, delimiter).length === fields.length);
      const delimiter = (isComment(lines[line]) ? [own, ...DELIMITERS] : [own]).find(fits);
      const score = 4 * wanted + (delimiter === undefined ? 0 : fields.length > 1 ? 2 : 1);
      const isLater = best !== undefined && best.line < line && (wanted > 0 || isComment(lines[best.line]));
      if (best === undefined || score > best.score || (score === best.score && isLater))
        best = { line, delimiter: delimiter ?? own, fields, score };
    }
  }
  return best;
}

async function ecsvDialect(lines: readonly string[], label: string): Promise<Dialect> {
  const names = lines.findIndex((line) => !isComment(line) && line.trim() !== '');
  if (names < 0) throw new InputError(`${label}: the ECSV header is not followed by a line of column names`);
  const yaml = lines
    .slice(1, names)
    .filter((line) => !line.startsWith('##'))
    .map((line) => line.replace(/^# ?/, ''));
  return { ...(await parseAstropyHeader(yaml.join('\n'), label)), skip: names + 1 };
}

export async function detectDialect(
  lines: readonly string[],
  label: string,
  options: TableOptions,
): Promise<Dialect> {
  if (lines[0]?.startsWith('# %ECSV')) return ecsvDialect(lines, label);
  if (lines.every(isBlank))
    throw new InputError(
      `${label} is empty${lines.length > 100 ? ` in its first ${formatCount(lines.length)} lines, where the header must be` : ''}`,
    );
  const header = bestHeader(lines, options);
  if (header === undefined)
    throw new InputError(`${label}:1: the table has no header. Its first line must name the columns`);
  const { line, delimiter, fields } = header;
  const below = unitsIn(lines[line + 1], delimiter, fields.length);
  const above = below === undefined ? unitsIn(lines[line - 1], delimiter, fields.length) : undefined;
  const titles = lines
    .slice(0, above === undefined ? line : line - 1)
    .filter((text) => !isComment(text) && !isBlank(text));
  if (titles.length > 0)
    options.log?.(`${label}: the header is on line ${line + 1}; what stands above it was passed over`);
  return {
    columns: fields.map((field, i) => parseHeader(field, (below ?? above)?.[i])),
    delimiter,
    skip: line + (below === undefined ? 1 : 2),
  };
}
