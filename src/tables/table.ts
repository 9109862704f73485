import { findUnit } from '../units/units.js';

export interface TableColumn {
  /** As the file has it. */
  readonly header: string;
  /** The header without its unit. */
  readonly name: string;
  /** From the header, or from what the format says about the column. */
  readonly unit: string | undefined;
  /** The format says that it is text, whatever its cells look like. */
  readonly isText?: boolean;
}

/** Text, or numbers with NaN where one is missing. */
export type Cells = string[] | Float64Array;

export interface Batch {
  readonly size: number;
  /** One entry a column. */
  readonly cells: readonly Cells[];
  /** Each row's line in a text file. */
  readonly lines?: readonly number[];
  /** Why a row could not be split into cells, by its place in the batch. */
  readonly problems?: ReadonlyMap<number, string>;
}

export interface Table {
  /** The file, as messages name it. */
  readonly label: string;
  readonly columns: readonly TableColumn[];
  readonly estimatedRows: number;
  readonly batches: AsyncIterable<Batch>;
}

export interface TableOptions {
  /** Whether the reader's caller is looking for this column. It tells a header from a title, and picks a group. */
  isWanted(column: TableColumn): boolean;
  readonly group?: string;
  readonly decimal?: 'point' | 'comma';
  readonly encoding?: string;
  log?(message: string): void;
}

/** Rows of a batch from a binary format. */
export const BATCH_ROWS: number = 2 ** 14;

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

/** Values from a binary format. Whole numbers that a double cannot hold stay exact, as text. */
export function toCells(values: ArrayLike<unknown>): Cells {
  if (values instanceof Float64Array) return values;
  const all = Array.from(values);
  if (all.every((value) => typeof value === 'number' || value === null || value === undefined)) {
    return Float64Array.from(all, (value) => (value as number | null) ?? Number.NaN);
  }
  const text = (value: unknown): string => {
    if (value instanceof Date) return value.toISOString();
    if (value instanceof Uint8Array) return new TextDecoder().decode(value);
    return typeof value === 'object'
      ? JSON.stringify(value, (_, part) => (typeof part === 'bigint' ? String(part) : part))
      : String(value);
  };
  return all.map((value) => (value === null || value === undefined ? '' : text(value)));
}
