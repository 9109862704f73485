// HDF5 tables: a group of equally long datasets with `units` attributes, as COMPAS writes them, or one
// compound dataset, as astropy does.

import { Dataset, File, Group, ready } from 'h5wasm/node';
import { InputError, messageOf, unknownName } from '../base/errors.js';
import { parseAstropyHeader } from './ecsv.js';
import { parseHeader } from './header.js';
import {
  BATCH_ROWS,
  type Batch,
  type Cells,
  type Table,
  type TableColumn,
  type TableOptions,
  toCells,
} from './table.js';

const ASTROPY_SUFFIX = '.__table_column_meta__';
const DEEPEST_GROUP = 8;

interface Candidate {
  readonly path: string;
  readonly columns: readonly TableColumn[];
  readonly lengths: readonly number[];
  read(first: number, end: number): Cells[];
}

function sliceOf(dataset: Dataset, first: number, end: number): ArrayLike<unknown> {
  return dataset.slice([[first, end]]) as ArrayLike<unknown>;
}

function ofColumns(path: string, datasets: readonly [string, Dataset][]): Candidate {
  const unit = ({ attrs }: Dataset): unknown => [(attrs.units ?? attrs.unit)?.value].flat()[0];
  return {
    path,
    columns: datasets.map(([name, dataset]) => parseHeader(name, unit(dataset))),
    lengths: datasets.map(([, dataset]) => dataset.shape?.[0] ?? 0),
    read: (first, end) => datasets.map(([, dataset]) => toCells(sliceOf(dataset, first, end))),
  };
}

async function ofRecords(dataset: Dataset, description: unknown, label: string): Promise<Candidate> {
  const lines = description instanceof Dataset ? (description.value as string[]) : undefined;
  const described = lines === undefined ? [] : (await parseAstropyHeader(lines.join('\n'), label)).columns;
  const names = dataset.metadata.compound_type?.members.map(({ name }) => name) ?? [];
  return {
    path: dataset.path,
    columns: names.map((name) => parseHeader(name, described.find(({ header }) => header === name)?.unit)),
    lengths: names.map(() => dataset.shape?.[0] ?? 0),
    read(first, end) {
      const records = sliceOf(dataset, first, end) as unknown[][];
      return names.map((_, column) => toCells(records.map((record) => record[column])));
    },
  };
}

async function candidatesIn(group: Group, label: string, depth: number): Promise<Candidate[]> {
  const found: Candidate[] = [];
  const plain: [string, Dataset][] = [];
  for (const name of group.keys()) {
    const item = group.get(name);
    if (item instanceof Group && depth < DEEPEST_GROUP)
      found.push(...(await candidatesIn(item, label, depth + 1)));
    if (!(item instanceof Dataset) || item.shape?.length !== 1 || name.endsWith(ASTROPY_SUFFIX)) continue;
    if (item.metadata.compound_type === undefined) plain.push([name, item]);
    else found.push(await ofRecords(item, group.get(name + ASTROPY_SUFFIX), label));
  }
  return plain.length > 0 ? [ofColumns(group.path, plain), ...found] : found;
}

function choose(candidates: readonly Candidate[], label: string, options: TableOptions): Candidate {
  const nameOf = (path: string): string => path.replace(/^\/+|\/+$/g, '') || '/';
  if (candidates.length === 0) throw new InputError(`${label} holds no one-dimensional datasets`);
  if (options.group !== undefined) {
    const named = candidates.find(({ path }) => nameOf(path) === nameOf(options.group as string));
    if (named !== undefined) return named;
    throw new InputError(
      `${label}: ${unknownName(
        'group',
        options.group,
        candidates.map(({ path }) => nameOf(path)),
      )}`,
    );
  }
  const scores = candidates.map(({ columns }) => columns.filter((column) => options.isWanted(column)).length);
  const best = candidates.filter((_, i) => scores[i] === Math.max(...scores));
  if (best.length > 1)
    throw new InputError(
      `${label}: choose a group with --group, one of ${best.map(({ path }) => nameOf(path)).join(', ')}`,
    );
  if (candidates.length > 1)
    options.log?.(`${label}: reading the group ${nameOf(best[0].path)}; --group chooses another`);
  return best[0];
}

export async function openHdf5(path: string, label: string, options: TableOptions): Promise<Table> {
  (await ready).activate_throwing_error_handler();
  const guarded = async <T>(action: () => T | Promise<T>): Promise<T> => {
    try {
      return await action();
    } catch (error) {
      if (error instanceof InputError) throw error;
      throw new InputError(
        `${label} is not a readable HDF5 file: ${/.*: (.*)\n.*\n.*\s*$/.exec(messageOf(error))?.[1] ?? messageOf(error)}`,
      );
    }
  };
  const file = await guarded(() => new File(path, 'r'));
  const { columns, lengths, read } = await guarded(async () =>
    choose(await candidatesIn(file, label, 0), label, options),
  );
  const [rows] = lengths;
  const uneven = lengths.findIndex((length) => length !== rows);
  if (uneven >= 0) {
    throw new InputError(
      `${label}: ${columns[0].header} has ${rows} rows, but ${columns[uneven].header} has ${lengths[uneven]}`,
    );
  }
  async function* batches(): AsyncGenerator<Batch> {
    try {
      for (let first = 0; first < rows; first += BATCH_ROWS) {
        const end = Math.min(rows, first + BATCH_ROWS);
        yield { size: end - first, cells: await guarded(() => read(first, end)) };
      }
    } finally {
      file.close();
    }
  }
  return { label, columns, estimatedRows: rows, batches: batches() };
}
