import { dirname, resolve } from 'node:path';
import type { CommandModule } from 'yargs';
import { InputError } from '../../src/base/errors.js';
import { dryRun, MOST_SUBMITTED_SHARDS, type SubmitOptions, submit } from '../../src/cluster/submit.js';
import { tableSpecOf } from '../../src/spec/load-sweep.js';
import { sizeOf } from '../../src/tables/open-table.js';
import { ROW_FORMATS } from '../../src/tables/row-text.js';
import { defineCommand } from '../command.js';
import { log, print } from '../console.js';
import { count, ENGINE_OPTIONS, engineOptions, flag, repeatable, tableOptions, text } from '../options.js';
import { loadSpec, SPEC_OPTIONS, SPEC_POSITIONAL } from '../spec-options.js';

export const command: CommandModule = defineCommand({
  command: 'submit <spec>',
  describe: 'Run a sweep as a Slurm job array with a merge after it; run it again for what is unfinished',
  builder: (yargs) =>
    yargs
      .parserConfiguration({
        'populate--': true,
        'greedy-arrays': false,
        'parse-numbers': false,
        'parse-positional-numbers': false,
      })
      .positional('spec', SPEC_POSITIONAL)
      .options({
        shards: { ...text('How many tasks'), demandOption: true },
        out: { ...text('A folder that all nodes share'), demandOption: true },
        'dry-run': flag('Print the script and the sbatch commands, and do nothing'),
        partition: text('For sbatch'),
        account: text('For sbatch'),
        time: text('For sbatch: the limit of one task, which requeues itself if it needs more'),
        mem: text('For sbatch'),
        gpus: text('For sbatch, for each task'),
        gres: text('For sbatch, for each task'),
        'cpus-per-task': text('For sbatch'),
        parallel: text('The most tasks to run at once'),
        sbatch: repeatable('Any other option, as in --sbatch=--qos=long; or put them all after --'),
        'merge-sbatch': repeatable('The same, for the merge job alone'),
        rows: { choices: ROW_FORMATS, describe: 'Also write every point' },
        ...SPEC_OPTIONS,
        ...ENGINE_OPTIONS,
      })
      .example('$0 submit examples/emri-decay.yaml --shards 64 --out results/big --gpus 1 --dry-run', ''),
  async handler(args) {
    const { tolerance } = engineOptions(args);
    const shards = count(args.shards, 'shards', 1, MOST_SUBMITTED_SHARDS) as number;
    if (args.in === '-') throw new InputError('the tasks cannot read your stdin; save the table to a file');
    const sweep = await loadSpec(args);
    const folder = dirname(args.spec);
    const table = tableSpecOf(sweep.spec, { folder, table: tableOptions(args) });
    if (table.file !== undefined && sizeOf(table.file) === undefined)
      throw new InputError('the tasks cannot read a pipe; save the table to a file');
    const formula = sweep.spec.formula && {
      ...sweep.spec.formula,
      module: resolve(folder, sweep.spec.formula.module),
    };
    const forwarded = {
      backend: args.backend,
      adapter: args.adapter,
      tolerance: args.tolerance,
      threads: args.threads,
      'chunk-size': args.chunkSize,
    };
    const options: SubmitOptions = {
      ...args,
      shards,
      tolerance,
      parallel: count(args.parallel, 'parallel'),
      sbatch: [
        ...(args.gres === undefined ? [] : [`--gres=${args.gres}`]),
        ...(args.sbatch ?? []),
        ...((args['--'] ?? []) as string[]),
      ],
      frozenSpec: {
        ...sweep.spec,
        formula,
        table: table.file === undefined ? undefined : { ...table, file: resolve(table.file) },
      },
      sweepArguments: [
        ...Object.entries(forwarded).flatMap(([name, value]) =>
          value === undefined ? [] : [`--${name}=${value}`],
        ),
        ...(args.unit ?? []).map((unit) => `--unit=${unit}`),
      ],
    };
    if (args.dryRun) return print(await dryRun(sweep, args.out, options));
    print((await submit(sweep, args.out, options)).join('\n'));
    log('gwsweep status shows their progress.');
  },
});
