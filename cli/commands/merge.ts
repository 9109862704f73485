import type { CommandModule } from 'yargs';
import { shardFoldersIn } from '../../src/cluster/submission.js';
import { mergeShards } from '../../src/jobs/merge.js';
import { defineCommand } from '../command.js';
import { log } from '../console.js';
import { flag, text } from '../options.js';
import { printResults } from '../spec-options.js';

export const command: CommandModule = defineCommand({
  command: 'merge <folders..>',
  describe: 'Join the shards of a sweep, in any order',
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
      })
      .example('$0 merge results/part-* --out results/whole', ''),
  async handler({ folders, out, partial }) {
    printResults(
      await mergeShards(
        folders.flatMap((folder) => shardFoldersIn(folder) ?? folder),
        out,
        { partial, log },
      ),
      out,
    );
  },
});
