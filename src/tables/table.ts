import type { SchemaElement } from 'hyparquet';
import type { ValueType } from './value-types.js';

export interface TableColumn {
  /** As the file has it. */
  readonly header: string;
  /** The header without its unit. */
  readonly name: string;
  /** From the header, or from what the format says about the column. */
  readonly unit: string | undefined;
  /** What the format says that it holds, whatever its cells look like. */
  readonly type?: ValueType;
  /** For arrays, whose cells are JSON: their type and shape as ECSV writes them, such as `float64[3]`. */
  readonly subtype?: string;
  /** The header of the column that says which of this one's cells are missing. */
  readonly mask?: string;
  /** Its part of a Parquet schema, if batches have `stored` values for it. */
  readonly parquet?: readonly SchemaElement[];
}

/** Text, or numbers with NaN where one is missing. */
export type Cells = string[] | Float64Array;

export interface Batch {
  readonly size: number;
  /** One entry a column. */
  readonly cells: readonly Cells[];
  /** For columns with a Parquet schema: the values as Parquet stores them, with null where one is missing. */
  readonly stored?: readonly (readonly unknown[] | undefined)[];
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
