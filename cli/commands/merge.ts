import type { CommandModule } from 'yargs';
import { commandOf, shardFoldersIn } from '../../src/cluster/submission.js';
import { mergeShards } from '../../src/jobs/merge.js';
import { defineCommand } from '../command.js';
import { log, progress } from '../console.js';
import { loadJobCommand } from '../job-command.js';
import { flag, JSON_OPTION, text } from '../options.js';

export const command: CommandModule = defineCommand({
  command: 'merge <folders..>',
  describe: 'Join the shards of a long job, in any order',
  builder: (yargs) =>
    yargs
      .positional('folders', {
        type: 'string',
        array: true,
        demandOption: true,
        describe: 'The folders of the shards, or that of gwsweep submit',
      })
      .options({
        out: { ...text('The folder for the joined results'), demandOption: true },
        partial: flag('Join the finished shards although some are missing'),
        ...JSON_OPTION,
      })
      .example('$0 merge results/part-* --out results/whole', ''),
  async handler({ folders, out, partial, json }) {
    const shards = folders.flatMap((folder) => shardFoldersIn(folder) ?? folder);
    const job = await loadJobCommand(commandOf(shards[0]));
    job.print(await mergeShards(job.kind, shards, out, { partial, log, onProgress: progress('shards') }), {
      out,
      json,
    });
  },
});
