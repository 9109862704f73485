import { InputError, messageOf } from '../base/errors.js';
import { parseHeader } from './header.js';
import type { TableColumn } from './table.js';

export interface AstropyHeader {
  readonly columns: readonly TableColumn[];
  readonly delimiter: ' ' | ',';
}

/** The YAML in which astropy describes a table's columns, in ECSV, Parquet and HDF5 alike. */
export async function parseAstropyHeader(text: string, label: string): Promise<AstropyHeader> {
  const { parse } = await import('yaml');
  let header: { datatype?: unknown; delimiter?: unknown } | null;
  try {
    header = parse(text, { logLevel: 'error', maxAliasCount: -1 });
  } catch (error) {
    throw new InputError(
      `${label}: the description of its columns is not valid YAML: ${messageOf(error).split('\n')[0]}`,
    );
  }
  if (!Array.isArray(header?.datatype))
    throw new InputError(`${label}: the description of its columns has no datatype list`);
  const columns = header.datatype.map((entry) => ({
    ...parseHeader(String(entry?.name), entry?.unit),
    isText: entry?.datatype === 'string',
  }));
  return { columns, delimiter: header.delimiter === ',' ? ',' : ' ' };
}
