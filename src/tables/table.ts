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
