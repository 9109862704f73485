import type { CommandModule } from 'yargs';
import { InputError } from '../../src/base/errors.js';
import { evalTable } from '../../src/jobs/eval/eval-table.js';
import type { Grid } from '../../src/jobs/eval/grid-rows.js';
import { loadModel } from '../../src/models/index.js';
import { byInput } from '../../src/spec/binding.js';
import { outputFormat } from '../../src/tables/output-format.js';
import { ROW_FORMATS } from '../../src/tables/row-text.js';
import { defineCommand } from '../command.js';
import { endProgress, progress } from '../console.js';
import {
  assignments,
  count,
  ENGINE_OPTIONS,
  engineOptions,
  TABLE_OPTIONS,
  tableOptions,
  text,
} from '../options.js';

/** A list, a range or a distribution. */
const VARIES = /^\s*[[{]|[,:]|^(thermal|kroupa)$/;

async function gridOf(
  ranged: readonly [string, string][],
  draws: number | undefined,
  file: string | undefined,
): Promise<Grid | undefined> {
  if (ranged.length === 0 && draws === undefined) return undefined;
  if (file !== undefined)
    throw new InputError(
      `${ranged[0]?.[0] ?? '--draws'} would multiply the rows, which eval does not do with --in. A sweep with table and rows does`,
    );
  // A single point does not wait for the parser of specs.
  const { parameterWords } = await import('../parameter-words.js');
  return { ranges: parameterWords(ranged.map((entry) => entry.join('='))), draws };
}

export const command: CommandModule = defineCommand({
  command: 'eval <model> [values..]',
  describe: 'Compute a model for one point, a grid, or every row of a table',
  builder: (yargs) =>
    yargs
      .positional('model', { type: 'string', demandOption: true, describe: 'See gwsweep models' })
      .positional('values', {
        type: 'string',
        array: true,
        describe:
          'name=value, for every row. Without --in also name=a,b,c, name=FROM:TO:N, name=log:FROM:TO:N or a distribution',
      })
      .options({
        ...TABLE_OPTIONS,
        out: text('A file for the rows: .csv, .tsv, .ecsv, those with .gz, or .parquet [stdout]'),
        format: { choices: ROW_FORMATS, describe: "[by --out's extension, or else csv]" },
        draws: text('How many rows to draw, where a value is a distribution'),
        seed: text('For those, and for a model that draws random numbers [0]'),
        ...ENGINE_OPTIONS,
      })
      .example('$0 eval pn35 m1=4.3e6 m2=10 a=0.01pc e=0.999', '')
      .example('$0 eval peters m1=10 m2=10 a=log:0.01au:1au:21 e=0,0.5,0.9', '')
      .example('$0 eval peters --in examples/binaries.csv stop_fgw=10Hz', ''),
  async handler(args) {
    const out = args.out ?? '-';
    const { format } = outputFormat(out, args.format);
    const model = await loadModel(args.model);
    const table = tableOptions(args);
    const values = Object.entries(byInput(model, assignments(args.values)));
    const ranged = values.filter(([, word]) => VARIES.test(word));
    await evalTable(model, {
      ...engineOptions(args),
      constants: Object.fromEntries(values.filter((entry) => !ranged.includes(entry))),
      grid: await gridOf(ranged, count(args.draws, 'draws'), args.in),
      table: { ...table, columns: byInput(model, table.columns), units: byInput(model, table.units) },
      out,
      format,
      seed: count(args.seed, 'seed', 0),
      // A bar would be torn apart by rows that go to the same terminal.
      onProgress: out === '-' && process.stdout.isTTY ? undefined : progress('rows'),
    });
    endProgress();
  },
});
