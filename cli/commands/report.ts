import { join } from 'node:path';
import type { CommandModule } from 'yargs';
import { redrawReport } from '../../src/report/write-report.js';
import { defineCommand } from '../command.js';
import { print } from '../console.js';

export const command: CommandModule = defineCommand({
  command: 'report <folder>',
  describe: "Draw a folder's report.html and SVG plots again",
  builder: (yargs) =>
    yargs
      .positional('folder', { type: 'string', demandOption: true, describe: 'The --out of an earlier command' })
      .example('$0 report results/emri-decay', ''),
  async handler({ folder }) {
    await redrawReport(folder);
    print(join(folder, 'report.html'));
  },
});
