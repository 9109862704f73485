import { asyncBufferFromFile, parquetMetadataAsync, parquetRead, parquetSchema } from 'hyparquet';
import { compressors } from 'hyparquet-compressors';
import { InputError, messageOf } from '../base/errors.js';
import { parseAstropyHeader } from './ecsv.js';
import { parseHeader } from './header.js';
import { BATCH_ROWS, type Batch, type Table, toCells } from './table.js';

/** Reads one row group at a time. Units come from the column names, or from astropy's description. */
export async function openParquet(path: string, label: string): Promise<Table> {
  const unreadable = (error: unknown): never => {
    throw new InputError(`${label} is not a readable Parquet file: ${messageOf(error)}`);
  };
  const file = await asyncBufferFromFile(path);
  const metadata = await parquetMetadataAsync(file).catch(unreadable);
  const description = metadata.key_value_metadata?.find(({ key }) => key === 'table_meta_yaml')?.value;
  const described = description === undefined ? [] : (await parseAstropyHeader(description, label)).columns;
  const fields = parquetSchema(metadata).children.map(({ element }) => element);
  const columns = fields.map(({ name, type }) => ({
    ...parseHeader(name, described.find(({ header }) => header === name)?.unit),
    isText: type === 'BYTE_ARRAY',
  }));

  async function* batches(): AsyncGenerator<Batch> {
    let rowStart = 0;
    for (const group of metadata.row_groups) {
      const size = Number(group.num_rows);
      const values = fields.map((): unknown[] => new Array(size));
      await parquetRead({
        file,
        metadata,
        compressors,
        rowStart,
        rowEnd: rowStart + size,
        onChunk(chunk) {
          const column = values[fields.findIndex(({ name }) => name === chunk.columnName)];
          for (let i = 0; i < chunk.columnData.length; i++)
            column[chunk.rowStart - rowStart + i] = chunk.columnData[i];
        },
      }).catch(unreadable);
      rowStart += size;
      for (let first = 0; first < size; first += BATCH_ROWS) {
        yield {
          size: Math.min(BATCH_ROWS, size - first),
          cells: values.map((column) => toCells(column.slice(first, first + BATCH_ROWS))),
        };
      }
    }
  }
  return { label, columns, estimatedRows: Number(metadata.num_rows), batches: batches() };
}
