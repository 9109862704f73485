import { basename, extname, join } from 'node:path';
import type { CommandModule } from 'yargs';
import { InputError } from '../../src/base/errors.js';
import { runSweep } from '../../src/jobs/sweep/sweep-job.js';
import { MOST_SHARDS, type Shard } from '../../src/jobs/sweep/sweep-state.js';
import { ROW_FORMATS } from '../../src/tables/row-text.js';
import { defineCommand } from '../command.js';
import { log, progress } from '../console.js';
import { interruptSignal } from '../interruption.js';
import { count, ENGINE_OPTIONS, engineOptions, text } from '../options.js';
import { loadSpec, printResults, SPEC_OPTIONS, SPEC_POSITIONAL } from '../spec-options.js';

function parseShard(given: string): Shard {
  const parts = given.split('/');
  if (parts.length !== 2) throw new InputError(`--shard takes I/N, such as 0/8, not "${given}"`);
  const shards = count(parts[1], 'shard I/N: N', 1, MOST_SHARDS) as number;
  return { index: count(parts[0], 'shard I/N: I counts from 0, and', 0, shards - 1) as number, count: shards };
}

export const command: CommandModule = defineCommand({
  command: 'sweep <spec>',
  describe: 'Run a spec into histograms, statistics and rows; run it again to resume',
  builder: (yargs) =>
    yargs
      .positional('spec', SPEC_POSITIONAL)
      .options({
        out: text('The folder for the results [results/SPEC]'),
        shard: text('I/N: run only part I of N, counted from 0; see gwsweep merge'),
        rows: { choices: ROW_FORMATS, describe: 'Also write every point' },
        ...SPEC_OPTIONS,
        ...ENGINE_OPTIONS,
      })
      .example('$0 sweep examples/emri-decay.yaml --samples 1e6 --out results/decay', ''),
  async handler(args) {
    const options = engineOptions(args);
    const shard = args.shard === undefined ? undefined : parseShard(args.shard);
    const sweep = await loadSpec(args);
    const folder =
      args.out ?? join('results', basename(args.spec, extname(args.spec)) + (shard ? `-${shard.index}` : ''));
    const signal = interruptSignal(`The work so far is saved in ${folder}, and the same command resumes it`);
    if (sweep.spec.title !== undefined) log(sweep.spec.title);
    printResults(
      await runSweep(sweep, folder, { ...options, shard, signal, onProgress: progress('points') }),
      folder,
    );
  },
});
