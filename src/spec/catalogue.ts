// A table as a model's inputs: which column is which, in what unit, and what is wrong with a row.

import { InputError, nearestName, unknownName } from '../base/errors.js';
import { type InputColumn, type Range, rangeOf, type Signature } from '../models/model.js';
import type { Columns, Parameter } from '../plan/plan.js';
import type { Batch, Cells, Table, TableColumn, TableOptions } from '../tables/table.js';
import { readNumber, readPlainNumber } from '../units/numbers.js';
import { findUnit } from '../units/units.js';
import { findChoice, findInput, foldName, rangeProblem, resolveUnit } from './binding.js';

/** Bad rows that are described one by one; the rest are counted. */
export const DESCRIBED_ROWS = 5;

export interface CatalogueOptions extends Omit<TableOptions, 'isWanted'> {
  /** The table's name for an input, and the unit of one that has none; both by input. */
  readonly columns?: Readonly<Record<string, string>>;
  readonly units?: Readonly<Record<string, string>>;
  /** Inputs that are set elsewhere. Their columns are left out. */
  readonly overridden?: readonly string[];
  readonly weight?: string;
  /** Further columns to read if the table has them. */
  readonly extras?: readonly string[];
  readonly label?: string;
}

export interface MatchedColumn {
  /** Its place in the table. */
  readonly index: number;
  readonly parameter: Parameter;
  readonly choices: InputColumn['choices'];
  readonly range: Range;
}

export interface Catalogue {
  readonly table: Table;
  readonly matched: readonly MatchedColumn[];
  /** The place in the table of each overridden input that it has. */
  readonly overridden: ReadonlyMap<string, number>;
  /** The name of the weight's parameter. */
  readonly weight: string | undefined;
}

function isNamed(column: TableColumn, name: string): boolean {
  return [column.header, column.name].some((own) => foldName(own) === foldName(name));
}

function indexOfNamed(table: Table, name: string): number {
  const places = (test: (column: TableColumn) => boolean): number[] =>
    table.columns.flatMap((column, i) => (test(column) ? [i] : []));
  const exact = places(({ header, name: own }) => header === name || own === name);
  const found = exact.length > 0 ? exact : places((column) => isNamed(column, name));
  if (found.length === 0)
    throw new InputError(
      `${table.label}: ${unknownName(
        'column',
        name,
        table.columns.map(({ header }) => header),
      )}`,
    );
  if (found.length > 1)
    throw new InputError(
      `${table.label}: columns ${found.map((i) => i + 1).join(' and ')} are both called ${name}`,
    );
  return found[0];
}

/** Inputs to places. A column that is named for an input settles its whole group, such as a, rp and period. */
function assignColumns(
  signature: Signature,
  table: Table,
  named: Readonly<Record<string, string>>,
): Map<string, number> {
  const assigned = new Map(Object.entries(named).map(([input, name]) => [input, indexOfNamed(table, name)]));
  const groupOf = (input: string): readonly string[] =>
    signature.oneOf.find((group) => group.includes(input)) ?? [input];
  const taken = new Set(assigned.values());
  table.columns.forEach((column, index) => {
    const input = findInput(signature, column.name);
    if (input === undefined || taken.has(index) || groupOf(input).some((other) => Object.hasOwn(named, other)))
      return;
    const rival = groupOf(input).find((other) => assigned.has(other));
    if (rival !== undefined) {
      const first = table.columns[assigned.get(rival) as number];
      const what = rival === input ? input : 'the same thing';
      throw new InputError(
        `${table.label}: the columns "${first.header}" and "${column.header}" both give ${what}. Choose one, as in --column '${rival}=${first.header}'`,
      );
    }
    assigned.set(input, index);
  });
  return assigned;
}

function matchInput(
  signature: Signature,
  table: Table,
  input: string,
  index: number,
  stated: string | undefined,
): MatchedColumn {
  const column = table.columns[index];
  const place = `${table.label}, column ${index + 1} ("${column.header}")`;
  if (
    column.unit !== undefined &&
    stated !== undefined &&
    findUnit(column.unit) !== undefined &&
    findUnit(column.unit) !== findUnit(stated)
  ) {
    throw new InputError(
      `${place}: the table says ${column.unit}, but ${stated} was asked for. A stated unit does not convert; leave it out`,
    );
  }
  try {
    const parameter: Parameter = {
      name: input,
      unit: resolveUnit(signature, input, stated ?? column.unit),
      source: { kind: 'column' },
    };
    return { index, parameter, choices: signature.inputs[input].choices, range: rangeOf(signature.inputs[input]) };
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${place}: ${error.message}`) : error;
  }
}

function warnOfNearMisses(
  signature: Signature,
  table: Table,
  assigned: ReadonlyMap<string, number>,
  log: (message: string) => void,
): void {
  // A missing required input is an error anyway. A misspelt optional one would silently keep its default.
  const optional = Object.keys(signature.inputs).filter((name) => {
    const column = signature.inputs[name];
    return (column.optional || column.default !== undefined) && !assigned.has(name);
  });
  table.columns.forEach(({ name }, index) => {
    const nearest =
      name.length > 4 && ![...assigned.values()].includes(index) ? nearestName(name, optional) : undefined;
    if (nearest !== undefined)
      log(
        `${table.label}: the column "${name}" is not an input. If it is ${nearest}, pass --column ${nearest}=${name}`,
      );
  });
}

export async function openCatalogue(
  path: string,
  signature: Signature,
  options: CatalogueOptions,
): Promise<Catalogue> {
  const { columns = {}, units = {}, extras = [], log = () => {} } = options;
  const names = [...Object.values(columns), ...extras, ...(options.weight === undefined ? [] : [options.weight])];
  const isWanted = (column: TableColumn): boolean =>
    findInput(signature, column.name) !== undefined || names.some((name) => isNamed(column, name));
  // Loaded here, so that an `eval` without a table does not wait for the readers.
  const { openTable } = await import('../tables/open-table.js');
  const table = await openTable(path, { ...options, isWanted }, options.label);
  const assigned = assignColumns(signature, table, columns);
  warnOfNearMisses(signature, table, assigned, log);

  const overridden = new Map([...assigned].filter(([input]) => options.overridden?.includes(input)));
  for (const [input, index] of overridden)
    log(`${table.label}: the given ${input} replaces the column "${table.columns[index].header}"`);
  const matched = [...assigned]
    .filter(([input]) => !overridden.has(input))
    .map(([input, index]) => matchInput(signature, table, input, index, units[input]));

  const further = (index: number, range: Range): string => {
    const known = matched.find((column) => column.index === index);
    const { name, unit } = table.columns[index];
    if (known === undefined)
      matched.push({
        index,
        parameter: { name, unit: findUnit(unit ?? ''), source: { kind: 'column' } },
        choices: undefined,
        range,
      });
    return known?.parameter.name ?? name;
  };
  const weight =
    options.weight === undefined ? undefined : further(indexOfNamed(table, options.weight), { atLeast: 0 });
  for (const name of extras)
    if (table.columns.some((column) => isNamed(column, name))) further(indexOfNamed(table, name), {});
  return { table, matched, overridden, weight };
}

/** It also respells, in `cells`, numbers that other programs could not read. */
function numbersOf(cells: Cells, choices: InputColumn['choices']): Float64Array {
  if (cells instanceof Float64Array)
    return choices === undefined ? cells.slice() : new Float64Array(cells.length).fill(Number.NaN);
  const values = new Float64Array(cells.length);
  for (let i = 0; i < cells.length; i++) {
    values[i] = choices === undefined ? readPlainNumber(cells[i]) : findChoice(choices, cells[i]);
    if (!Number.isNaN(values[i])) continue;
    values[i] = readNumber(cells[i]);
    if (Number.isFinite(values[i])) cells[i] = String(values[i]);
  }
  return values;
}

/** The matched columns as numbers. A cell that is none, and every cell of a broken row, becomes NaN. */
export function batchColumns({ matched }: Catalogue, batch: Batch): Columns {
  const columns = matched.map(({ index, parameter, choices }): [string, Float64Array] => [
    parameter.name,
    numbersOf(batch.cells[index], choices),
  ]);
  for (const row of batch.problems?.keys() ?? []) for (const [, values] of columns) values[row] = Number.NaN;
  return Object.fromEntries(columns);
}

/** The file and the line, or the row in a format without lines. `rowsBefore` counts the earlier batches. */
export function rowPlace({ table }: Catalogue, batch: Batch, row: number, rowsBefore: number): string {
  return batch.lines === undefined
    ? `${table.label}, row ${rowsBefore + row + 1}`
    : `${table.label}:${batch.lines[row]}`;
}

/** What makes a row invalid, to follow its place in a message; undefined if each cell is in range. */
export function rowProblem(
  { table, matched }: Catalogue,
  batch: Batch,
  columns: Columns,
  row: number,
): string | undefined {
  const broken = batch.problems?.get(row);
  if (broken !== undefined) return `: ${broken}`;
  for (const { index, parameter, choices, range } of matched) {
    const [cell, value] = [batch.cells[index][row], columns[parameter.name][row]];
    let problem = rangeProblem(parameter.name, value, range);
    if (problem === undefined) continue;
    if (choices !== undefined) problem = unknownName(parameter.name, String(cell), choices);
    else if (Number.isNaN(value))
      problem = typeof cell === 'number' || cell.trim() === '' ? 'the cell is empty' : `"${cell}" is not a number`;
    return `, column ${index + 1} ("${table.columns[index].header}"): ${problem}`;
  }
  return undefined;
}
