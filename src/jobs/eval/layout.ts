import type { EngineOptions } from '../../engine/choose-backend.js';
import { type Columns, labelsOf, type Parameter, type Plan, unitOf } from '../../plan/plan.js';
import type { Rows } from '../../plan/reducer.js';
import type { Catalogue } from '../../spec/catalogue.js';
import type { OutputField, RowFormat } from '../../tables/row-text.js';
import { isMissing } from '../../tables/row-writer.js';
import type { Batch, Cells } from '../../tables/table.js';
import { readNumber } from '../../units/numbers.js';
import { findUnit, withUnit } from '../../units/units.js';
import { rowCells } from '../row-cells.js';

/** Typed formats need a type for each column of text. Identifiers such as 007 or a 64-bit seed stay text. */
function holdsNumbers(cells: Cells): boolean {
  if (cells instanceof Float64Array) return true;
  const present = cells.filter((cell) => !isMissing(cell));
  return (
    present.length > 0 &&
    present.every(
      (cell) =>
        /^[+-]?inf$/i.test(cell) ||
        (Number.isFinite(readNumber(cell)) && !/^\s*[+-]?(0\d|\d{16,}\s*$)|_/.test(cell)),
    )
  );
}

/** Lays out the result: the table's columns, the values given for every row, the outputs, and the status. */
export class Layout {
  private readonly plan: Plan;
  private readonly catalogue: Catalogue;
  private readonly constants: readonly Parameter[];
  private readonly kept: readonly number[];
  private readonly isTyped: boolean;

  constructor(plan: Plan, catalogue: Catalogue, constants: readonly Parameter[], format: RowFormat) {
    this.plan = plan;
    this.catalogue = catalogue;
    this.constants = constants;
    this.isTyped = format !== 'csv';
    this.kept = catalogue.table.columns
      .map((_, index) => index)
      .filter((index) => ![...catalogue.overridden.values()].includes(index));
  }

  fields(first: Batch | undefined, log: EngineOptions['log']): OutputField[] {
    const { plan, catalogue } = this;
    const own = (name: string): OutputField => {
      const unit = unitOf(plan, name);
      return {
        name,
        unit,
        kind: labelsOf(plan.model, name) ? 'text' : 'number',
        header: withUnit(name, unit === 'msun' ? undefined : unit),
      };
    };
    const added = [
      ...this.constants.map(({ name }) => own(name)),
      ...plan.rows.map(own),
      { name: 'status', kind: 'text' as const },
    ];
    const passed = this.kept.map((index): OutputField => {
      const column = catalogue.table.columns[index];
      const match = catalogue.matched.find((candidate) => candidate.index === index);
      const unit = match?.parameter.unit ?? findUnit(column.unit ?? '') ?? column.unit;
      const isNumeric =
        match === undefined
          ? !column.isText && first !== undefined && holdsNumbers(first.cells[index])
          : match.choices === undefined;
      const header =
        column.header !== column.name || (unit === 'msun' && column.unit === undefined)
          ? column.header
          : withUnit(column.name, unit);
      const clashes = added.some(({ name }) => name === column.name);
      if (clashes)
        log?.(`The column "${column.header}" has the name of an output, and is kept as "input_${column.header}"`);
      const prefix = clashes ? 'input_' : '';
      return { name: prefix + column.name, unit, kind: isNumeric ? 'number' : 'text', header: prefix + header };
    });
    return [...passed, ...added];
  }

  cells(batch: Batch, columns: Columns, rows: Rows): Cells[] {
    const passed = this.kept.map((index) => {
      const match = this.catalogue.matched.find(
        (candidate) => candidate.index === index && candidate.choices === undefined,
      );
      const cells = batch.cells[index];
      return match !== undefined && this.isTyped && Array.isArray(cells) ? columns[match.parameter.name] : cells;
    });
    const constants = this.constants.map(({ name, source }): Cells => {
      const value = source.kind === 'constant' ? source.value : Number.NaN;
      return new Array(batch.size).fill(labelsOf(this.plan.model, name)?.[value] ?? String(value));
    });
    return [...passed, ...constants, ...rowCells(this.plan, rows)];
  }
}
