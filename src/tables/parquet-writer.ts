import type { KeyValue, SchemaElement } from 'hyparquet';
import { ByteWriter, ParquetWriter } from 'hyparquet-writer';
import { InputError, messageOf } from '../base/errors.js';
import { bare, isString } from './parquet-types.js';
import { astropyEntry, distinctNames, headerOf, type OutputField, typeOf } from './row-text.js';
import type { RowWriter, Sink } from './sink.js';
import { parquetValues } from './typed-cells.js';
import { bitsOf, isInteger, type ValueType } from './value-types.js';

/** The writer has its own copy of the reader's types. */
type WriterSchema = ParquetWriter['schema'];

/** Rows of a row group, and the values at which one of a wide table ends early. */
const GROUP_ROWS: number = 2 ** 16;
const GROUP_VALUES: number = 2 ** 22;

function elementFor(type: ValueType): Omit<SchemaElement, 'name'> {
  if (type === 'int64' || type === 'int32') return { type: type === 'int64' ? 'INT64' : 'INT32' };
  if (isInteger(type))
    return {
      type: type === 'uint64' ? 'INT64' : 'INT32',
      converted_type: `${type.startsWith('u') ? 'U' : ''}INT_${bitsOf(type)}` as SchemaElement['converted_type'],
    };
  if (type === 'float32' || type === 'float64') return { type: type === 'float32' ? 'FLOAT' : 'DOUBLE' };
  return type === 'bool' ? { type: 'BOOLEAN' } : { type: 'BYTE_ARRAY', converted_type: 'UTF8' };
}

/** The library writes an INTEGER's width as Arrow cannot read it. The converted type says the same. */
function portable(element: SchemaElement): SchemaElement {
  const { logical_type: logical } = element;
  if (logical?.type !== 'INTEGER') return element;
  const converted = `${logical.isSigned ? '' : 'U'}INT_${logical.bitWidth}` as SchemaElement['converted_type'];
  return { ...element, logical_type: undefined, converted_type: converted };
}

function schemaFor(field: OutputField, name: string): SchemaElement[] {
  const [top, ...nested] = field.parquet ?? [{ repetition_type: 'OPTIONAL', ...elementFor(typeOf(field)) }];
  return [{ ...top, name }, ...(nested as SchemaElement[])].map(portable);
}

/** Whether bare values sort as what they mean does. If not, their least and greatest would mislead a query. */
function sortsBare(element: SchemaElement): boolean {
  const annotation = element.converted_type ?? element.logical_type?.type;
  return annotation === undefined || isString(element) || /^(INT_|TIME|DATE)/.test(annotation);
}

function longestOf(values: readonly unknown[], longest: number): number {
  return values.reduce<number>((most, value) => Math.max(most, (value as string | null)?.length ?? 0), longest);
}

export function parquetWriter(sink: Sink, fields: readonly OutputField[]): RowWriter {
  const names = distinctNames(fields.map((field, i) => headerOf(field) || `col${i}`));
  const schemas = fields.map((field, i) => schemaFor(field, names[i]));
  const schema = [{ name: 'root', num_children: fields.length }, ...schemas.flat()];
  const bytes = new ByteWriter();
  const parquet = new ParquetWriter({ writer: bytes, schema: schema.map(bare) as WriterSchema });
  // astropy sizes its arrays of text by these.
  const textLengths = new Map(schemas.flatMap(([{ type }], i) => (type === 'BYTE_ARRAY' ? [[i, 1]] : [])));
  let waiting = fields.map((): (readonly unknown[])[] => []);
  let waitingRows = 0;

  const drain = async (): Promise<void> => {
    await sink.put(bytes.getBytes().slice());
    bytes.index = 0;
  };
  const flush = async (): Promise<void> => {
    const columnData = waiting.map((pieces, i) => ({
      name: names[i],
      data: ([] as unknown[]).concat(...pieces),
      statistics: schemas[i].every(sortsBare),
      // The library's dictionary takes -0 for 0.
      encoding: pieces.some((piece) => piece.some((value) => Object.is(value, -0)))
        ? ('PLAIN' as const)
        : undefined,
    }));
    for (const [i, longest] of textLengths) textLengths.set(i, longestOf(columnData[i].data, longest));
    const rowGroupSize = waitingRows;
    [waiting, waitingRows] = [fields.map(() => []), 0];
    try {
      if (rowGroupSize > 0) await parquet.write({ columnData, rowGroupSize });
    } catch (error) {
      throw new InputError(`cannot write these columns as Parquet: ${messageOf(error)}. Write CSV or ECSV`);
    }
    await drain();
  };
  const astropyMetadata = (): KeyValue[] => {
    const entries = fields.map(
      (field, i) => `- ${JSON.stringify(astropyEntry(names[i], field), null, 1).replace(/\n/g, '')}`,
    );
    return [
      { key: 'table_meta_yaml', value: ['datatype:', ...entries].join('\n') },
      ...[...textLengths].map(([i, longest]) => ({ key: `table::len::${names[i]}`, value: String(longest) })),
    ];
  };
  return {
    async write(cells) {
      const columns = cells.map((column, i) =>
        'stored' in column ? column.stored : parquetValues(fields[i], column),
      );
      for (const [i, values] of columns.entries()) waiting[i].push(values);
      waitingRows += columns[0].length;
      if (waitingRows >= GROUP_ROWS || waitingRows * fields.length >= GROUP_VALUES) await flush();
    },
    async close() {
      await flush();
      // The values went in bare. The footer says what they mean.
      parquet.schema = schema as WriterSchema;
      parquet.kvMetadata = astropyMetadata();
      await parquet.finish();
      await drain();
      await sink.close();
    },
  };
}
