import type { CommandModule } from 'yargs';
import { evalTable } from '../../src/jobs/eval/eval-table.js';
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

export const command: CommandModule = defineCommand({
  command: 'eval <model> [values..]',
  describe: 'Compute a model for one point, or for every row of a table',
  builder: (yargs) =>
    yargs
      .positional('model', { type: 'string', demandOption: true, describe: 'See gwsweep models' })
      .positional('values', { type: 'string', array: true, describe: 'name=value, for every row' })
      .options({
        ...TABLE_OPTIONS,
        out: text('A file for the rows: .csv, .tsv, .ecsv, those with .gz, or .parquet [stdout]'),
        format: { choices: ROW_FORMATS, describe: "[by --out's extension, or else csv]" },
        seed: text('For a model that draws random numbers [0]'),
        ...ENGINE_OPTIONS,
      })
      .example('$0 eval pn35 m1=4.3e6 m2=10 a=0.01pc e=0.999', '')
      .example('$0 eval peters --in examples/binaries.csv stop_fgw=10Hz', ''),
  async handler(args) {
    const out = args.out ?? '-';
    const { format } = outputFormat(out, args.format);
    const model = await loadModel(args.model);
    const table = tableOptions(args);
    await evalTable(model, {
      ...engineOptions(args),
      constants: byInput(model, assignments(args.values)),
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
